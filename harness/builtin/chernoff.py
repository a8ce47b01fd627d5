"""The five tail bounds in the paper's proof for rThreshold, each against observed frequencies."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special, stats

import algorithms

from ..report.notation import chance
from ..results.bounds import TailResult
from ..results.suite import Check, Evidence
from ..suites.claim import Claim, Context
from .phis import Phi, bernoulli_phi, continuous_phi, doctor_visits_phi

# z and ρ where samples are counts, and where they are rows and must stay small.
ON_COUNTS = 0.1, 0.1
ON_ROWS = 0.25, 0.5
COUNT_LEVELS = (0.5, 0.1, 1e-2, 1e-3, 1e-4)
ROW_LEVELS = (0.5, 0.2, 0.05)
# Enough to certify the smallest bound, 10^-4, with a true tail of a tenth of that.
COUNT_TRIALS = 600_000
ROW_TRIALS = 2000
# The natural logarithms of the bounds at which the exact tail is compared, beyond those levels.
FAR_LOG_LEVELS = (-20, -100, -1000)


@dataclass(frozen=True)
class Tail:
    """Pr[event] ≤ exp(−m · rate), checked at the mean of φ for which the event is likeliest."""

    name: str
    event: str
    bound: str
    mean_over_z: float
    is_upper: bool
    is_strict: bool
    cut_off: Callable[[float, float, float], float]
    rate: Callable[[float, float], float]

    def last_count_below(self, m: int, z: float, rho: float) -> int:
        """For 0–1 values: the event is "count > this" if upper, and "count ≤ this" if not."""
        edge = round(m * self.cut_off(z, rho, self.mean_over_z * z), 6)
        return math.ceil(edge) - 1 if self.is_upper and not self.is_strict else math.floor(edge)

    def happens(self, sums: NDArray[np.float64], m: int, z: float, rho: float) -> NDArray[np.bool_]:
        # Rounded, so that a sum that is exactly at the cut-off counts as being there.
        excess = np.round(sums - m * self.cut_off(z, rho, self.mean_over_z * z), 6)
        if not self.is_upper:
            return excess <= 0
        return excess > 0 if self.is_strict else excess >= 0

    def exact_log(self, m: int, z: float, rho: float) -> float:
        """The logarithm of the binomial tail, which is often too small for a float."""
        edge, p = self.last_count_below(m, z, rho), self.mean_over_z * z
        # The terms fall off at least geometrically, so those beyond this add nothing.
        reach = int(40 * math.sqrt(m * p)) + 100
        first, last = (edge + 1, edge + reach) if self.is_upper else (edge - reach, edge)
        counts = np.arange(max(first, 0), min(last, m) + 1)
        return float(special.logsumexp(stats.binom.logpmf(counts, m, p)))


TAILS = (
    Tail("low-mean", "mean > 3z/4", "exp(−mz/24)", 0.5, True, True,
         lambda z, rho, p: 0.75 * z, lambda z, rho: z / 24),
    Tail("high-mean", "mean ≤ 3z/2", "exp(−mz/16)", 2, False, False,
         lambda z, rho, p: 1.5 * z, lambda z, rho: z / 16),
    Tail("upper-deviation", "mean − p ≥ 3zρ/16", "exp(−3zρ²m/2048)", 2, True, False,
         lambda z, rho, p: p + 3 * z * rho / 16, lambda z, rho: 3 * z * rho**2 / 2048),
    Tail("lower-deviation", "mean − p ≤ −3zρ/16", "exp(−9zρ²m/4096)", 2, False, False,
         lambda z, rho, p: p - 3 * z * rho / 16, lambda z, rho: 9 * z * rho**2 / 4096),
)  # fmt: skip

_PHIS = (
    f"Bernoulli values and real data are drawn as counts, with z = {ON_COUNTS[0]} and "
    f"ρ = {ON_COUNTS[1]}. The real φ is the number of doctor visits in the RAND Health Insurance "
    "Experiment (statsmodels’ randhie, 20,190 person-years), scaled, squared and capped at 1 to "
    f"give the required mean. The continuous φ is drawn row by row, with z = {ON_ROWS[0]} and "
    f"ρ = {ON_ROWS[1]}: it is a power of a uniform number, with the required mean."
)


def claims() -> list[Claim]:
    single = [
        Claim(
            f"chernoff-{tail.name}",
            f"Chernoff: Pr[{tail.event}] ≤ {tail.bound} at p = "
            f"{'z/2' if tail.mean_over_z < 1 else '2z'}",
            functools.partial(_one_mean, tail),
            intervals=3,
        )
        for tail in TAILS
    ]
    statement = "Two sample means differ by 3zρ/8 or more with chance ≤ ρ/2, at the paper’s m"
    return [*single, Claim("chernoff-two-means", statement, _two_means, intervals=3)]


def _phis(mean_over_z: float) -> list[tuple[Phi, float, float]]:
    makers = (bernoulli_phi, ON_COUNTS), (doctor_visits_phi, ON_COUNTS), (continuous_phi, ON_ROWS)
    return [(make(mean_over_z * z), z, rho) for make, (z, rho) in makers]


def _one_mean(tail: Tail, context: Context) -> Evidence:
    results = [check_tail(tail, *setting, context) for setting in _phis(tail.mean_over_z)]
    z, rho = ON_COUNTS
    rate = tail.rate(z, rho)
    far_sizes = {math.ceil(-level / rate) for level in FAR_LOG_LEVELS}
    checks = []
    for m in sorted(far_sizes | {algorithms.threshold_sample_size(z, rho)}):
        exact, bound = tail.exact_log(m, z, rho), -m * rate
        found = f"ln(tail) = {exact:,.1f}, ln(bound) = {bound:,.1f}"
        checks.append(
            Check(f"The binomial tail is within the bound at m = {m:,}", found, exact <= bound)
        )
    return Evidence(
        results=tuple(results),
        checks=tuple(checks),
        method="The sizes run through the range in which the bound can be seen to fail. Beyond it, "
        "and at the paper’s m, the exact binomial tail is compared with the bound in logarithms. "
        f"The mean p is the allowed one at which the event is likeliest.\n\n{_PHIS}",
    )


def check_tail(tail: Tail, phi: Phi, z: float, rho: float, context: Context) -> TailResult:
    rate = tail.rate(z, rho)

    def happens(m: int, rng: np.random.Generator, size: int) -> NDArray[np.bool_]:
        return tail.happens(phi.sums(m, rng, size), m, z, rho)

    def exact(m: int) -> float:
        return math.exp(tail.exact_log(m, z, rho))

    return context.check_tail_bound(
        happens,
        lambda m: math.exp(-m * rate),
        sizes=[
            math.ceil(-math.log(level) / rate)
            for level in (ROW_LEVELS if phi.needs_rows else COUNT_LEVELS)
        ],
        trials=ROW_TRIALS if phi.needs_rows else COUNT_TRIALS,
        exact=exact if phi.is_bernoulli else None,
        vectorized=True,
        name=phi.name,
    )


def _two_means(context: Context) -> Evidence:
    results = [
        context.check_probability(
            functools.partial(_means_differ, phi, z, rho),
            at_most=rho / 2,
            trials=ROW_TRIALS if phi.needs_rows else COUNT_TRIALS // 10,
            vectorized=True,
            name=f"{phi.name}, m = {algorithms.threshold_sample_size(z, rho):,}",
        )
        for phi, z, rho in _phis(2)
    ]
    z, rho = ON_COUNTS
    m = algorithms.threshold_sample_size(z, rho)
    exact = exact_chance_of_gap(m, 2 * z, math.ceil(m * 3 * z * rho / 8))
    return Evidence(
        results=tuple(results),
        checks=(
            Check("The exact binomial chance is at most ρ/2", chance(exact, 2), exact <= rho / 2),
        ),
        method=f"The mean is p = 2z, where the sample means vary most.\n\n{_PHIS}",
    )


def _means_differ(phi: Phi, z: float, rho: float, rng: np.random.Generator, size: int) -> Any:
    m = algorithms.threshold_sample_size(z, rho)
    return np.abs(phi.sums(m, rng, size) - phi.sums(m, rng, size)) >= m * 3 * z * rho / 8


def exact_chance_of_gap(m: int, p: float, gap: int) -> float:
    """Pr[two independent Binomial(m, p) counts differ by ``gap`` or more], for a positive gap."""
    reach = gap + int(40 * math.sqrt(m * p))
    counts = np.arange(max(0, int(m * p) - reach), min(m, int(m * p) + reach) + 1)
    return float(2 * stats.binom.pmf(counts, m, p) @ stats.binom.sf(counts + gap - 1, m, p))
