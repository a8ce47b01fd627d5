"""The paper's headline: how the three boosters' budgets grow as ε and γ shrink."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NoReturn

import numpy as np

import algorithms

from ...report.notation import scientific
from ...results.exhibits import Chart, Guide, Series, TextTable
from ...results.suite import Check, Evidence
from ...suites.claim import Claim, Context
from . import tasks
from .tasks import EPSILON, R_BOOST, R_BOOST_STAR, R_META_BOOST, RHO, Booster, Task

BOOSTERS = R_BOOST, R_BOOST_STAR, R_META_BOOST
STYLES: tuple[Literal["dotted", "dashed", "line"], ...] = "dotted", "dashed", "line"
# Only this far out do the theorems' leading terms lead, and their logarithms fade.
FAR = np.geomspace(1e-30, 1e-25, 11).tolist()
SLOPE_TOLERANCE = 0.15


@dataclass(frozen=True)
class Axis:
    """``exponents`` are the theorems', for each booster, if the learner needs 1/(ργ)² examples."""

    symbol: str
    plotted: Sequence[float]
    exponents: tuple[int, int, int]


ALONG_EPSILON = Axis("ε", np.geomspace(1e-10, 0.3, 60).tolist(), (5, 4, 1))
ALONG_GAMMA = Axis("γ", np.geomspace(1e-3, 0.055, 30).tolist(), (8, 8, 8))
# The exponents in 1/γ of the theorems' second terms, which are all that a free learner leaves.
FREE_EXPONENTS = 6, 3, 3


@dataclass(frozen=True)
class FreeLearner:
    """Stands for a learner that needs a single example. It can be budgeted but not run."""

    gamma: float

    def sample_size(self, rho: float, delta: float) -> int:
        return 1

    def learn(self, sample: algorithms.CountSample, **options: object) -> NoReturn:
        raise TypeError("no learner gets by on one example; this one is for budgets only")


Setting = Callable[[float], tuple[algorithms.WeakLearner, float]]


def claims(full: bool) -> list[Claim]:
    epsilons = (0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6) if full else (0.1, 1e-3, 1e-5)
    gammas = (0.055, 0.04, 0.028, 0.02, 0.01) if full else (0.055, 0.028)
    statement = "The three boosters’ budgets grow with the theorems’ exponents in 1/ε and 1/γ"
    return [Claim("boosting-budgets", statement, functools.partial(compare, epsilons, gammas))]


def compare(epsilons: Sequence[float], gammas: Sequence[float], context: Context) -> Evidence:
    wine = tasks.wine()
    grid = algorithms.quantile_grid(wine.data.points)

    def by_epsilon(epsilon: float) -> tuple[algorithms.WeakLearner, float]:
        return wine.learner, epsilon

    @functools.cache
    def by_gamma(gamma: float) -> tuple[algorithms.WeakLearner, float]:
        return algorithms.StumpLearner(grid, gamma), EPSILON

    slopes = [
        *_slopes(ALONG_EPSILON, "stumps", by_epsilon, ALONG_EPSILON.exponents),
        *_slopes(ALONG_GAMMA, "stumps", by_gamma, ALONG_GAMMA.exponents),
        *_slopes(ALONG_GAMMA, "free", lambda g: (FreeLearner(g), EPSILON), FREE_EXPONENTS),
    ]
    rng = np.random.default_rng(context.next_seed())
    drawn_by_epsilon = _drawn(wine, by_epsilon, epsilons, rng)
    drawn_by_gamma = _drawn(wine, by_gamma, gammas, rng)
    most = max(*_shares(by_epsilon, drawn_by_epsilon), *_shares(by_gamma, drawn_by_gamma))
    within = Check("No run drew more than its budget", f"at most {most:.3%} of it", most <= 1)
    crossing = crossover(wine.learner)
    costs = [total(booster, wine.learner, EPSILON) for booster in BOOSTERS]
    return Evidence(
        checks=(*(slope.check() for slope in slopes), within),
        charts=(
            _chart(ALONG_EPSILON, by_epsilon, drawn_by_epsilon, crossing),
            _chart(ALONG_GAMMA, by_gamma, drawn_by_gamma, None),
        ),
        tables=(
            TextTable(
                "Slopes of ln(budget) against ln(1/ε) and ln(1/γ), by least squares.",
                ("Booster", "Against", "Learner", "Theorem", "Plotted range", "10⁻³⁰ to 10⁻²⁵"),
                tuple(slope.row() for slope in slopes),
            ),
            _drawn_table(wine.learner, epsilons, drawn_by_epsilon),
        ),
        method="rMetaBoost’s budget is the smallest only below the crossover at ε = "
        f"{scientific(crossing)}, where it is "
        f"{scientific(total(R_META_BOOST, wine.learner, crossing))} examples. At ε = {EPSILON} it "
        f"is {scientific(costs[2] / costs[0])} times that of the original rBoost, and rBoost*’s is "
        f"{costs[1] / costs[0]:.0f} times rBoost’s. {_least_drawn(drawn_by_epsilon)}\n\n"
        f"Budgets are computed, at ρ = {RHO}; each marker is one real run on wine. The stump "
        "learner needs about 1/(ργ)² examples, so its cost leads in γ and all three boosters have "
        "exponent 8. The paper’s gain in γ, from 6 to 3, is in the other term, and shows only with "
        "a free learner: one that is taken to need a single example. Over the plotted ranges "
        "logarithms and lower terms bend the slopes, so the checks are made far out."
        f"\n\n{wine.about}",
    )


def total(booster: Booster, learner: algorithms.WeakLearner, epsilon: float) -> float:
    return float(booster.budget(learner, rho=RHO, epsilon=epsilon).total)


def crossover(learner: algorithms.WeakLearner) -> float:
    """The ε, to within 2%, from which on down to 10^-30 rMetaBoost's budget is the smallest."""
    last = 0.0
    for epsilon in np.geomspace(1e-30, 0.5, 3500).tolist():
        *others, meta = (total(booster, learner, epsilon) for booster in BOOSTERS)
        if meta >= min(others):
            break
        last = epsilon
    return last


@dataclass(frozen=True)
class Slope:
    booster: str
    symbol: str
    learner: str
    exponent: int
    plotted: float
    far: float

    def check(self) -> Check:
        return Check(
            f"{self.booster} in 1/{self.symbol}, {self.learner}: the slope is within "
            f"{SLOPE_TOLERANCE} of {self.exponent}",
            f"{self.far:.3f}",
            abs(self.far - self.exponent) <= SLOPE_TOLERANCE,
        )

    def row(self) -> tuple[str, ...]:
        figures = str(self.exponent), f"{self.plotted:.2f}", f"{self.far:.2f}"
        return (self.booster, f"1/{self.symbol}", self.learner, *figures)


def fitted_slope(booster: Booster, setting: Setting, values: Sequence[float]) -> float:
    totals = [total(booster, *setting(value)) for value in values]
    return float(np.polyfit(-np.log(values), np.log(totals), 1)[0])


def _slopes(axis: Axis, learner: str, setting: Setting, exponents: Sequence[int]) -> list[Slope]:
    return [
        Slope(
            booster.name,
            axis.symbol,
            learner,
            exponent,
            fitted_slope(booster, setting, axis.plotted),
            fitted_slope(booster, setting, FAR),
        )
        for booster, exponent in zip(BOOSTERS, exponents, strict=True)
    ]


def _drawn(
    task: Task, setting: Setting, values: Sequence[float], rng: np.random.Generator
) -> list[Series]:
    def run(booster: Booster, learner: algorithms.WeakLearner, epsilon: float) -> float:
        source = task.data.source(rng)
        booster.run(source, learner, rho=RHO, epsilon=epsilon, rng=rng)
        return float(source.drawn)

    return [
        Series(
            f"{booster.name}: drawn",
            tuple(values),
            tuple(run(booster, *setting(value)) for value in values),
            "hollow",
            group=booster.name,
        )
        for booster in BOOSTERS
    ]


def _shares(setting: Setting, drawn: Sequence[Series]) -> list[float]:
    return [
        examples / total(booster, *setting(value))
        for booster, runs in zip(BOOSTERS, drawn, strict=True)
        for value, examples in zip(runs.x, runs.y, strict=True)
    ]


def _least_drawn(drawn: Sequence[Series]) -> str:
    *others, meta = drawn
    wins = [
        scientific(epsilon)
        for index, epsilon in enumerate(meta.x)
        if all(meta.y[index] < runs.y[index] for runs in others)
    ]
    where = f"those at ε = {', '.join(wins)}" if wins else "none"
    return f"Of the real runs, rMetaBoost drew the fewest examples in {where}."


def _chart(axis: Axis, setting: Setting, drawn: Sequence[Series], crossing: float | None) -> Chart:
    series = []
    for booster, style, runs in zip(BOOSTERS, STYLES, drawn, strict=True):
        totals = tuple(total(booster, *setting(value)) for value in axis.plotted)
        label = f"{booster.name}: budget"
        series += [Series(label, tuple(axis.plotted), totals, style, group=booster.name), runs]
    return Chart(
        caption=f"Computed budgets (lines) and examples drawn (markers) against {axis.symbol}."
        + (" Left of the vertical line, rMetaBoost’s budget is the smallest." if crossing else ""),
        x_label=axis.symbol,
        y_label="examples",
        series=tuple(series),
        # A label would lie on the three lines, just where they meet.
        guides=(Guide("x", crossing, ""),) if crossing else (),
        log_x=True,
        log_y=True,
    )


def _drawn_table(
    learner: algorithms.WeakLearner, epsilons: Sequence[float], drawn: Sequence[Series]
) -> TextTable:
    rows = []
    for index, epsilon in enumerate(epsilons):
        sizes = [
            size
            for booster, runs in zip(BOOSTERS, drawn, strict=True)
            for size in (total(booster, learner, epsilon), runs.y[index])
        ]
        rows.append(tuple(map(scientific, (epsilon, *sizes))))
    header = ("ε", *(name for booster in BOOSTERS for name in (booster.name, "drawn")))
    return TextTable("Each budget, and the examples that one run drew.", header, tuple(rows))
