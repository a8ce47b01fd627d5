"""What replicable boosting really costs: rMetaBoost's agreement against its sample size."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import algorithms

from ...inference.intervals import clopper_pearson
from ...inference.verdicts import Verdict
from ...report.notation import scientific
from ...results.exhibits import Chart, Guide, Series, TextTable
from ...results.suite import Evidence
from ...suites.claim import Claim, Context
from . import tasks
from .tasks import EPSILON, R_META_BOOST, RHO, Task

# On wine a pair then meets dozens of calls that go either way, so a few pairs refute.
TOO_SMALL = 10**8
TOO_SMALL_PAIRS = 5
# Half the 95% point of χ² with one degree of freedom.
LOG_LIKELIHOOD_DROP = 1.92


@dataclass(frozen=True)
class Plan:
    """``pairs`` pairs at a call size of 10 to each of ``powers``."""

    task: Callable[[], Task]
    powers: Sequence[float]
    pairs: int


@dataclass(frozen=True)
class Point:
    call_size: int
    pairs: int
    agreements: int


@dataclass(frozen=True)
class Curve:
    """A run draws about ``drawn_per_size`` times its call size, whatever that is."""

    task: Task
    points: list[Point]
    drawn_per_size: float


def claims(full: bool) -> list[Claim]:
    plans = [Plan(tasks.wine, (11, 12, 13, 16), 8)]
    if full:
        plans = [
            Plan(tasks.wine, (10, 11, 12, 12.5, 13, 14, 16), 14),
            Plan(tasks.majority, (3, 3.5, 4, 6), 14),
        ]
    return [
        Claim(
            "rmetaboost-sample-size",
            f"rMetaBoost replicates on wine with {scientific(TOO_SMALL)} examples a call, in place "
            "of the paper’s size",
            functools.partial(measure, plans),
            Verdict.REFUTED,
            intervals=1 + sum(len(plan.powers) for plan in plans),
        )
    ]


def measure(plans: Sequence[Plan], context: Context) -> Evidence:
    """The audit, the fit and the paper's sizes are those of the first plan's task."""
    task = plans[0].task()
    audit = context.audit(
        functools.partial(_boost, task, TOO_SMALL),
        task.source,
        name=f"rMetaBoost with call_size = {scientific(TOO_SMALL)}",
        on=task.name,
        n=_budget(task, TOO_SMALL).total,
        rho=RHO,
        pairs=TOO_SMALL_PAIRS,
    )
    curves = [measure_curve(plan, context) for plan in plans]
    curves[0].points.insert(0, Point(TOO_SMALL, audit.pairs, audit.agreements))
    at_paper = task.trace(R_META_BOOST, np.random.default_rng(context.next_seed())).drawn
    return Evidence(
        results=(audit,),
        charts=(
            _against_call_size(curves, context.confidence),
            _against_drawn(curves[0], at_paper, context.confidence),
        ),
        tables=(_costs(curves[0], at_paper), _counts(curves)),
        method=f"rMetaBoost with ρ = ε = {RHO}. These runs are not the paper’s setting: each "
        "weak-learner call and each check gets the stated number of examples, and all other "
        f"constants stay. The verdict is that of {scientific(TOO_SMALL)}; the curve only "
        "measures.\n\n"
        "A call on m examples flips with a chance in proportion to 1/√m. Where one flip changes "
        "the vote, agreement follows exp(−√(m₀/m)). The line is that curve, with m₀ fitted by "
        "maximum likelihood, and the size for 90% is read from it: a rough estimate, with no "
        "certificate. A vote ignores the order of its members, so where a flip only swaps the "
        "turns of tied stumps, as on majority, runs agree far sooner.\n\n"
        + "\n\n".join(curve.task.about for curve in curves)
        + f"\n\n{tasks.FLOAT_NOTE} Every measured size is far below that.",
    )


def fitted_scale(points: Sequence[Point]) -> float:
    """The m₀ for which agreement with chance exp(−√(m₀/m)) is likeliest to give these counts."""
    scales, log_likelihoods = _log_likelihoods(points)
    return float(scales[log_likelihoods.argmax()])


def size_at_target(scale: float) -> float:
    """The call size at which that law reaches 1 − ρ."""
    return scale / math.log(1 - RHO) ** 2


def plausible_scales(points: Sequence[Point]) -> tuple[float, float]:
    """The 95% likelihood-ratio range of m₀, which is only as good as that law."""
    scales, log_likelihoods = _log_likelihoods(points)
    kept = scales[log_likelihoods >= log_likelihoods.max() - LOG_LIKELIHOOD_DROP]
    return float(kept[0]), float(kept[-1])


def _log_likelihoods(points: Sequence[Point]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    sizes, pairs, agreed = np.array([(p.call_size, p.pairs, p.agreements) for p in points], float).T
    scales = np.geomspace(sizes.min() / 1e4, sizes.max() * 1e4, 4001)
    rates = np.sqrt(scales[:, np.newaxis] / sizes)
    return scales, np.log(-np.expm1(-rates)) @ (pairs - agreed) - rates @ agreed


def run_pair(task: Task, call_size: int, rng: np.random.Generator) -> tuple[bool, int]:
    """Whether two runs agree, and how many examples the first one drew."""
    shared = rng.integers(2**63, size=4)
    sources = task.data.source(rng), task.data.source(rng)
    first, second = (_boost(task, call_size, s, np.random.default_rng(shared)) for s in sources)
    return first == second, sources[0].drawn


def _budget(task: Task, call_size: int | None) -> algorithms.Budget:
    return R_META_BOOST.budget(task.learner, rho=RHO, epsilon=EPSILON, call_size=call_size)


def _boost(
    task: Task, call_size: int, source: algorithms.Source, rng: np.random.Generator
) -> algorithms.Vote:
    return R_META_BOOST.run(
        source, task.learner, rho=RHO, epsilon=EPSILON, rng=rng, call_size=call_size
    )


def measure_curve(plan: Plan, context: Context) -> Curve:
    task, points, ratios = plan.task(), [], []
    for size in (round(10**power) for power in plan.powers):
        outcomes = context.repeat(functools.partial(run_pair, task, size), plan.pairs)
        points.append(Point(size, plan.pairs, sum(agreed for agreed, _ in outcomes)))
        ratios += [drawn / size for _, drawn in outcomes]
    return Curve(task, points, float(np.mean(ratios)))


def _paper_call_size(task: Task) -> int:
    budget = _budget(task, None)
    return (budget.inner or budget).learner_size


def _measured(curve: Curve, stretch: float, confidence: float) -> Series:
    """The points, with each call size times ``stretch``."""
    points, name = curve.points, curve.task.name
    intervals = [clopper_pearson(p.agreements, p.pairs, confidence) for p in points]
    low, high = zip(*intervals, strict=True)
    x, y = zip(*((p.call_size * stretch, p.agreements / p.pairs) for p in points), strict=True)
    return Series(f"{name}: measured", x, y, "points", low, high, name)


def _fitted(curve: Curve, stretch: float, end: float) -> Series:
    name = curve.task.name
    x = np.geomspace(curve.points[0].call_size * stretch, end, 200)
    y = np.exp(-np.sqrt(fitted_scale(curve.points) * stretch / x))
    return Series(f"{name}: fitted", tuple(x.tolist()), tuple(y.tolist()), "line", group=name)


def _against_call_size(curves: Sequence[Curve], confidence: float) -> Chart:
    lead = curves[0]
    paper = float(_paper_call_size(lead.task))
    return Chart(
        caption="Agreement against the examples given to each call. The intervals are wide because "
        "they hold together with all others in this report.",
        x_label="examples for each weak-learner call and check",
        y_label="chance that two runs agree",
        series=(_fitted(lead, 1.0, paper), *(_measured(c, 1.0, confidence) for c in curves)),
        guides=(
            Guide("y", 1 - RHO, "1 − ρ"),
            Guide("x", paper, f"the paper’s size ({lead.task.name})"),
        ),
        log_x=True,
    )


def _against_drawn(curve: Curve, at_paper: int, confidence: float) -> Chart:
    budget, stretch = float(_budget(curve.task, None).total), curve.drawn_per_size
    return Chart(
        caption=f"The pairs on {curve.task.name}, against the examples that a whole run draws. At "
        "the paper’s sizes a run draws far less than its budget, which allows for the worst case.",
        x_label="examples drawn in one run",
        y_label="chance that two runs agree",
        series=(_fitted(curve, stretch, budget), _measured(curve, stretch, confidence)),
        guides=(
            Guide("y", 1 - RHO, "1 − ρ"),
            Guide("x", float(at_paper), "drawn at the paper’s sizes"),
            Guide("x", budget, "the paper’s budget"),
        ),
        log_x=True,
    )


def _costs(curve: Curve, at_paper: int) -> TextTable:
    def at_target(scale: float) -> tuple[str, str]:
        enough = size_at_target(scale)
        return scientific(enough), scientific(enough * curve.drawn_per_size)

    low, high = map(at_target, plausible_scales(curve.points))
    budget = _budget(curve.task, None).total
    rows = (
        ("90% agreement, by the fit", *at_target(fitted_scale(curve.points))),
        ("The fit’s 95% range", *map(" to ".join, zip(low, high, strict=True))),
        ("The paper’s sizes, drawn", *map(scientific, (_paper_call_size(curve.task), at_paper))),
        ("The paper’s sizes, budgeted", *map(scientific, (_paper_call_size(curve.task), budget))),
    )
    return TextTable(f"The cost in examples on {curve.task.name}.", ("", "A call", "A run"), rows)


def _counts(curves: Sequence[Curve]) -> TextTable:
    rows = tuple(
        (
            curve.task.name,
            scientific(point.call_size),
            scientific(point.call_size * curve.drawn_per_size),
            f"{point.agreements} of {point.pairs}",
        )
        for curve in curves
        for point in curve.points
    )
    return TextTable("The pairs behind the curve.", ("Task", "A call", "A run", "Agreed"), rows)
