"""Every booster on wine: its error, against the sample at which nine pairs in ten agree."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

import algorithms

from ...inference.verdicts import Verdict
from ...presenting.wording import counted
from ...report.notation import scientific
from ...results.exhibits import Chart, Series, TextTable
from ...results.suite import Check, Evidence
from ...suites.claim import Claim, Context
from . import baselines, curve, rule_lists, tasks
from .tasks import EPSILON, R_BOOST, R_BOOST_STAR, R_META_BOOST, RHO, Booster, Task

RULES = "ReplicableBoostingClassifier"
# Each list of rules, and the power of ten at which the defaults give it.
LISTS = {
    f"{RULES}, {counted(rules, 'rule')}": power
    for rules, power in ((1, 5), (3, 6), (5, 7), (10, 8))
}
FIXED_ROUNDS, PRIVACY = 15, 1.0
ERROR_RUNS, META_ERROR_RUNS = 40, 4
META_PLAN = curve.Plan(tasks.wine, (12, 12.5, 13), 10)


@dataclass(frozen=True)
class Contender:
    """``run(size, source, rng)`` is tried with a size of 10 to each of ``powers``, in turn.

    ``look`` is its entry in the figure's legend, which near relatives share.
    """

    name: str
    look: str
    run: Callable[[int, algorithms.Source, np.random.Generator], Any]
    powers: Sequence[int]
    most_pairs: int = 400


@dataclass(frozen=True)
class Standing:
    """Sizes are the examples that one run draws. ``size`` lies from ``low`` to ``high``."""

    name: str
    look: str
    size: float
    low: float
    high: float
    errors: list[float]
    fitted: bool = False

    def title(self) -> str:
        """Its name, and the classifier's ``rho`` at this size where that is not the default."""
        rho = _rho_meant_for(10 ** LISTS[self.name], self.size) if self.name in LISTS else RHO
        return self.name if math.isclose(rho, RHO) else f"{self.name} (rho = {rho:.2g})"

    def error(self) -> tuple[float, float, float]:
        """The mean, and two standard errors to each side."""
        mean = float(np.mean(self.errors))
        margin = 2 * float(np.std(self.errors, ddof=1)) / math.sqrt(len(self.errors))
        return mean, max(0.0, mean - margin), mean + margin


def claims(full: bool) -> list[Claim]:
    statement = "On wine, five rules replicate with fewer examples than the paper’s boosters need"
    ladders = sum(len(contender.powers) for contender in contenders())
    return [Claim("boosters-compared", statement, _compare, intervals=ladders)] if full else []


def contenders() -> list[Contender]:
    def rules(name: str, power: int) -> Contender:
        run = functools.partial(_rules_meant_for, 10**power)
        return Contender(name, RULES, run, range(power - 2, power + 2), 2000)

    def on_one_sample(name: str, run: Callable[..., Any], powers: range) -> Contender:
        return Contender(name, name, lambda n, source, rng: run(source.draw(n), rng), powers)

    def papers(booster: Booster) -> Contender:
        run = functools.partial(_with_call_size, booster)
        return Contender(booster.name, "rBoost and rBoost*", run, range(6, 15))

    return [
        *(rules(name, power) for name, power in LISTS.items()),
        on_one_sample("fixed steps", _fixed_steps, range(4, 10)),
        on_one_sample("SmoothBoost", _smooth, range(6, 15)),
        on_one_sample("Bregman projections", _bregman, range(6, 15)),
        on_one_sample("BoostingForPeople", _for_people, range(7, 15)),
        papers(R_BOOST),
        papers(R_BOOST_STAR),
    ]


def _rules_meant_for(size: int, n: int, source: algorithms.Source, rng: np.random.Generator) -> Any:
    """The model that the defaults give at ``size``, from n examples."""
    return rule_lists.fit(source.draw(n), rng, rho=_rho_meant_for(size, n))


def _rho_meant_for(size: int, n: float) -> float:
    return float(1 - (1 - RHO) ** math.sqrt(size / n))


@functools.cache
def _grid() -> Any:
    return algorithms.quantile_grid(tasks.wine().data.points)


def _smooth_options() -> dict[str, Any]:
    return {"gamma": tasks.wine().learner.gamma, "epsilon": EPSILON, "grid": _grid()}


def _fixed_steps(sample: algorithms.CountSample, rng: np.random.Generator) -> algorithms.Vote:
    return algorithms.r_fixed_step_boost(sample, grid=_grid(), rounds=FIXED_ROUNDS, rng=rng)


def _smooth(sample: algorithms.CountSample, rng: np.random.Generator) -> algorithms.Vote:
    return algorithms.smooth_boost(sample, **_smooth_options())


def _bregman(sample: algorithms.CountSample, rng: np.random.Generator) -> algorithms.Vote:
    return algorithms.bregman_boost(sample, **_smooth_options())


def _for_people(sample: algorithms.CountSample, rng: np.random.Generator) -> algorithms.Vote:
    return algorithms.boosting_for_people(sample, privacy=PRIVACY, rng=rng, **_smooth_options())


def _with_call_size(
    booster: Booster, size: int, source: algorithms.Source, rng: np.random.Generator
) -> algorithms.Vote:
    learner = tasks.wine().learner
    return booster.run(source, learner, rho=RHO, epsilon=EPSILON, rng=rng, call_size=size)


def climb(contender: Contender, task: Task, context: Context) -> Standing | None:
    """Audit ever larger sizes until one is certified. None if no size is, or none was refuted."""
    refuted = None
    for size in (10**power for power in contender.powers):
        run = functools.partial(contender.run, size)
        verdict = context.audit(
            run,
            lambda n, rng: task.data.source(rng),
            name=contender.name,
            n=size,
            rho=RHO,
            pairs=contender.most_pairs,
            sequential=True,
        ).verdict
        if verdict == Verdict.REFUTED:
            refuted = size
        elif verdict == Verdict.CERTIFIED:
            if refuted is None:
                return None
            errors, drawn = _further_runs(run, task, ERROR_RUNS, context)
            low = drawn * refuted / size
            return Standing(contender.name, contender.look, drawn, low, drawn, errors)
    return None


def _further_runs(
    run: Callable[..., Any], task: Task, times: int, context: Context
) -> tuple[list[float], float]:
    """Each run's error, and the mean number of examples that one drew."""

    def once(rng: np.random.Generator) -> tuple[float, int]:
        source = task.data.source(rng)
        return task.error(run(source, rng)), source.drawn

    errors, drawn = zip(*context.repeat(once, times), strict=True)
    return list(errors), sum(drawn) / times


def _fit_meta_boost(context: Context) -> Standing:
    """A pair takes over a second, which is too long for a ladder of audits."""
    found = curve.measure_curve(META_PLAN, context)
    size, low, high = (
        curve.size_at_target(scale)
        for scale in (curve.fitted_scale(found.points), *curve.plausible_scales(found.points))
    )
    run = functools.partial(_with_call_size, R_META_BOOST, round(size))
    errors, _ = _further_runs(run, found.task, META_ERROR_RUNS, context)
    size, low, high = (call * found.drawn_per_size for call in (size, low, high))
    return Standing(R_META_BOOST.name, R_META_BOOST.name, size, low, high, errors, fitted=True)


def _compare(context: Context) -> Evidence:
    wine = tasks.wine()
    found = {contender.name: climb(contender, wine, context) for contender in contenders()}
    found[R_META_BOOST.name] = _fit_meta_boost(context)
    standings = [standing for standing in found.values() if standing]
    ada_errors, _ = _further_runs(
        lambda source, rng: baselines.ada_boost(wine, _grid(), source.draw(10**12)),
        wine,
        ERROR_RUNS,
        context,
    )
    return Evidence(
        checks=checks(found, f"{RULES}, 5 rules", [R_BOOST.name, R_BOOST_STAR.name]),
        charts=(chart(standings, float(np.mean(ada_errors))),),
        tables=(_table(standings),),
        method="Each booster is audited at ρ = 0.1 on ever larger samples, ten times apart, until "
        "one is certified. That size is its point, and the line to its left ends at the largest "
        "size that was refuted. rMetaBoost is too slow for that: its point and 95% range are read "
        "from a fitted curve, as in the claim on its sample size, and are no certificate.\n\n"
        "The rule lists and the fixed steps are this project’s own. Each list is the one that the "
        "defaults give at 10⁵, 10⁶, 10⁷ or 10⁸ examples, kept the same at other sizes by its rho. "
        f"The others share one grid of stumps. Fixed steps run {FIXED_ROUNDS} rounds, and "
        f"BoostingForPeople has a privacy of {PRIVACY:g}. rBoost, rBoost* and rMetaBoost get less "
        "than the paper’s size for each call, and all that a run draws is counted. AdaBoost’s "
        "weights are real numbers, so its vote repeats at no size.\n\n"
        f"All this holds for wine alone. {wine.about}",
    )


def checks(found: dict[str, Standing | None], ours: str, theirs: list[str]) -> tuple[Check, ...]:
    lost = [name for name, standing in found.items() if standing is None]
    statement = "Each ladder has a size that was refuted, and a larger one that was certified"
    bracketed = Check(statement, f"not for {', '.join(lost)}" if lost else "all have", not lost)
    sizes = {name: (s.low, s.high) for name, s in found.items() if s}
    if lost:
        return (bracketed,)
    enough, too_few = sizes[ours][1], min(sizes[name][0] for name in theirs)
    return bracketed, Check(
        f"{ours} is certified below a size at which {' and '.join(theirs)} are refuted",
        f"{scientific(enough)} against {scientific(too_few)}",
        enough < too_few,
    )


def chart(standings: Sequence[Standing], ada_boost_error: float) -> Chart:
    series = []
    for look in dict.fromkeys(standing.look for standing in standings):
        alike = [standing for standing in standings if standing.look == look]
        mean, low, high = zip(*([100 * e for e in s.error()] for s in alike), strict=True)
        sizes = tuple(standing.size for standing in alike)
        style: Literal["hollow", "points"] = "hollow" if alike[0].fitted else "points"
        series.append(Series(_legend_entry(alike), sizes, mean, style, low, high, look))
        series += [
            Series("", (s.low, s.high), (y, y), "dotted" if s.fitted else "line", group=look)
            for s, y in zip(alike, mean, strict=True)
        ]
    return Chart(
        caption="Error on wine against the examples that make nine pairs in ten agree. A filled "
        "point is certified, and its line ends where the booster was refuted. The hollow point is "
        "fitted, with its 95% range. Upright bars span two standard errors of the mean error. "
        "The classifier has its default rho of 0.1 unless another is given.",
        x_label="examples at which nine pairs in ten give the same model "
        f"(AdaBoost, which errs on {ada_boost_error:.1%}: never)",
        y_label="error on wine, %",
        series=tuple(series),
        log_x=True,
    )


def _legend_entry(alike: Sequence[Standing]) -> str:
    """Points that share a look are named from the top down."""
    ordered = sorted(alike, key=lambda standing: standing.error(), reverse=True)
    names = ", ".join(standing.title().removeprefix(f"{RULES}, ") for standing in ordered)
    if len(alike) == 1:
        return f"{names} (fitted)" if alike[0].fitted else names
    return f"{'classifier, ' * (alike[0].look == RULES)}from the top: {names}"


def _table(standings: Sequence[Standing]) -> TextTable:
    rows = tuple(
        (
            standing.title(),
            "fitted" if standing.fitted else "measured",
            scientific(standing.size),
            f"{scientific(standing.low)} to {scientific(standing.high)}",
            "{:.1%} ({:.1%} to {:.1%})".format(*standing.error()),
        )
        for standing in standings
    )
    header = ("Booster", "Point", "Examples", "Their range", "Mean error")
    return TextTable("The points of the figure.", header, rows)
