"""How much model a sample can replicate, judged by its size and shape alone.

The constants were tuned on real tables, and prove nothing: docs/research/measurements.md says how
well they hold.
"""

import math
from dataclasses import dataclass

# The sample size, at ρ = 0.1, that the constants below are stated for.
_REFERENCE = 10**6
# Sizes go up in rungs of √10: from a tenth of the reference to 10,000 times it.
_LOWEST_RUNG, _HIGHEST_RUNG = -2, 8
# A rung starts this much of a step early, at most. Where exactly is up to the shared randomness,
# so that samples of nearly equal size seldom stand on different rungs.
_EARLY = 0.2


@dataclass(frozen=True)
class Plan:
    """``noise`` and ``least_score`` are on the scale of the scores, and ``cell`` of log-odds."""

    rules: int
    windows: int
    noise: float
    least_score: float
    ridge: float
    cell: float


def plan_for(size: float, features: int, rho: float, shift: float) -> Plan:
    """``shift`` is a shared uniform number from 0 to 1."""
    height = 2 * math.log10(size / _REFERENCE) - 2 * math.log10(_cost(rho)) if rho < 1 else math.inf
    rung = math.floor(min(max(height + _EARLY * shift, _LOWEST_RUNG), _HIGHEST_RUNG))
    scale = 10 ** (rung / 2)
    noise = 0.008 * scale**-0.15
    return Plan(
        rules=math.floor(3.25 * scale**0.25),
        windows=round(4 * scale**0.08),
        noise=noise,
        # Above what luck gives the best of many useless rules, and above sampling error.
        least_score=max(noise * (6 + math.log(features)), 2 / math.sqrt(size)),
        ridge=2e-4 * scale**-0.25,
        cell=scale**-0.1,
    )


def least_size(rho: float) -> float:
    """Below this many rows even the smallest plan is too ambitious."""
    return _REFERENCE * 10 ** (_LOWEST_RUNG / 2) * _cost(rho) if rho < 1 else 0.0


def _cost(rho: float) -> float:
    """The rows that ρ takes, for each that 0.1 takes: one plan agrees with chance exp(−c/√n)."""
    return (math.log1p(-0.1) / math.log1p(-max(rho, 1e-100))) ** 2
