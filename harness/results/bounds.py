"""The results of checking a bound on a probability, at one sample size or at many."""

from dataclasses import dataclass
from typing import Literal

from ..inference.intervals import Interval
from ..inference.verdicts import Verdict
from .base import Judged, Origin


@dataclass(frozen=True, repr=False, kw_only=True)
class ProbabilityResult(Judged):
    """What `check_probability` found. It is true only if it is certified.

    Attributes:
        verdict: On the claim that the chance is ``relation`` ("at most" or "at least") ``bound``.
        successes: How often the event happened, in ``trials``.
        interval: ``(low, high)`` for its chance, at ``confidence``.
        seed: The seed that repeats it.
    """

    kind: Literal["probability"] = "probability"
    name: str
    relation: Literal["at most", "at least"]
    bound: float
    confidence: float
    seed: int
    trials: int
    successes: int
    interval: Interval
    verdict: Verdict
    origin: Origin


@dataclass(frozen=True, kw_only=True)
class TailPoint:
    n: int
    bound: float
    trials: int
    successes: int
    interval: Interval
    exact: float | None
    verdict: Verdict


@dataclass(frozen=True, repr=False, kw_only=True)
class TailResult(Judged):
    """What `check_tail_bound` found. The confidence holds for all its points together.

    Attributes:
        verdict: On the bound, at all the sizes together.
        points: For each size, its ``n``, ``bound``, ``successes``, ``trials``, ``interval``,
            ``verdict``, and the ``exact`` chance if one was given.
        seed: The seed that repeats it.
    """

    kind: Literal["tail bound"] = "tail bound"
    name: str
    confidence: float
    seed: int
    points: tuple[TailPoint, ...]
    verdict: Verdict
    origin: Origin
