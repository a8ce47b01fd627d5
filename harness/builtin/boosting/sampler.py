"""The rejection sampler's failure rate and output law, on counts and on rows."""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

import algorithms

from ...report.notation import scientific
from ...results.bounds import ProbabilityResult
from ...results.suite import Evidence
from ...suites.claim import Claim, Context

POINTS = np.arange(20)
CHANCES = (POINTS + 1) / 210
LABELS = np.where(POINTS % 2 == 0, 1, -1)

# The lemma is tightest for a single example and a large δ.
DELTA = 0.25
LEMMA_TRIALS = 400
STARVED_SIZE, STARVED_INPUT = 3, 12
# The tolerance is nine standard errors: four for the interval and five to spare.
STARVED_TRIALS, TOLERANCE = 3600, 0.075
LAW_SIZE, LAW_TRIALS, LAW_LEVEL, LAW_BOUND = 10_000, 300, 1e-4, 0.05

MakeSource = Callable[[np.random.Generator], algorithms.Source]


def mu(points: NDArray[Any], labels: NDArray[Any]) -> NDArray[np.float64]:
    weights: NDArray[np.float64] = np.exp(-points / 12) * np.where(labels > 0, 1.0, 0.4)
    return weights


KEPT_MASS = CHANCES * mu(POINTS, LABELS)
DENSITY = float(KEPT_MASS.sum())


def claims() -> list[Claim]:
    statement = "The rejection sampler fails at most δ of the time, and its output follows D_μ"
    return [Claim("rejection-sampler", statement, _check_sampler, intervals=8)]


def counts(rng: np.random.Generator) -> algorithms.Source:
    return algorithms.FiniteDistribution(POINTS, CHANCES, LABELS).source(rng)


def rows(rng: np.random.Generator) -> algorithms.Source:
    def draw(n: int, rng: np.random.Generator) -> tuple[Any, Any]:
        points = rng.choice(POINTS, n, p=CHANCES)
        return points, LABELS[points]

    return algorithms.FunctionSource(draw, rng)


def _check_sampler(context: Context) -> Evidence:
    enough = algorithms.rejection_input_size(1, DENSITY, DELTA)
    exact = float(stats.binom.cdf(STARVED_SIZE - 1, STARVED_INPUT, DENSITY))
    results = []
    for form, make in (("counts", counts), ("rows", rows)):
        failing = functools.partial(context.check_probability, vectorized=True)
        results.append(
            failing(
                functools.partial(_fails, make, 1, enough),
                at_most=DELTA,
                trials=LEMMA_TRIALS,
                name=f"{form}: fails on the lemma’s input",
            )
        )
        results += [
            failing(
                functools.partial(_fails, make, STARVED_SIZE, STARVED_INPUT),
                trials=STARVED_TRIALS,
                name=f"{form}: fails on too little, {side.replace('_', ' ')}",
                **{side: round(exact + gap, 3)},
            )
            for side, gap in (("at_least", -TOLERANCE), ("at_most", TOLERANCE))
        ]
        results.append(check_law(form, make, context))
    return Evidence(
        results=tuple(results),
        method=f"The distribution has 20 points, and μ depends on both point and label, with "
        f"density {DENSITY:.3f}. To keep one example with δ = {DELTA} the lemma asks for {enough}, "
        f"which fail with exact chance {scientific((1 - DENSITY) ** enough)}: the lemma is loose. "
        f"So the sampler is also asked for {STARVED_SIZE} out of {STARVED_INPUT}, where the exact "
        f"chance of failure is {exact:.1%}, and must come within {100 * TOLERANCE:g} points of "
        "that.\n\n"
        f"An output of {LAW_SIZE:,} examples strays if its distribution function is anywhere more "
        f"than {_allowed_gap():.3f} from that of D_μ. By the Dvoretzky–Kiefer–Wolfowitz inequality "
        f"a true sample does so with chance at most {LAW_LEVEL:g}.",
    )


def check_law(form: str, make: MakeSource, context: Context) -> ProbabilityResult:
    return context.check_probability(
        functools.partial(_strays, make),
        at_most=LAW_BOUND,
        trials=LAW_TRIALS,
        name=f"{form}: output strays from D_μ",
    )


def _fails(
    make: MakeSource, size: int, input_size: int, rng: np.random.Generator, trials: int
) -> NDArray[np.bool_]:
    source, failed = make(rng), np.zeros(trials, dtype=bool)
    for trial in range(trials):
        try:
            algorithms.rejection_sample(source, size, mu, input_size=input_size, rng=rng)
        except algorithms.RejectionSamplingError:
            failed[trial] = True
    return failed


def _allowed_gap() -> float:
    return math.sqrt(math.log(2 / LAW_LEVEL) / (2 * LAW_SIZE))


def _strays(make: MakeSource, rng: np.random.Generator) -> bool:
    enough = algorithms.rejection_input_size(LAW_SIZE, DENSITY, DELTA)
    sample = algorithms.rejection_sample(make(rng), LAW_SIZE, mu, input_size=enough, rng=rng)
    shares = np.bincount(sample.points, sample.counts, len(POINTS)) / LAW_SIZE
    return bool(np.abs(np.cumsum(shares - KEPT_MASS / DENSITY)).max() > _allowed_gap())
