"""The results of checking a bound on a probability, at one sample size or at many."""

from dataclasses import dataclass
from typing import Literal

from ..inference.intervals import Interval
from ..inference.verdicts import Verdict
from .base import Judged, Origin


@dataclass(frozen=True, repr=False, kw_only=True)
class ProbabilityResult(Judged):
    """What `harness.check_probability` found. It is true only if it is certified."""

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
    """What `harness.check_tail_bound` found. The confidence holds for all its points together."""

    kind: Literal["tail bound"] = "tail bound"
    name: str
    confidence: float
    seed: int
    points: tuple[TailPoint, ...]
    verdict: Verdict
    origin: Origin
