"""What an interval says of a claim."""

from collections.abc import Iterable
from enum import StrEnum

from .intervals import Interval


class Verdict(StrEnum):
    """One of "certified", "refuted" or "inconclusive". Each is equal to that string."""

    CERTIFIED = "certified"
    REFUTED = "refuted"
    INCONCLUSIVE = "inconclusive"

    def __repr__(self) -> str:
        return repr(self.value)


def judge_at_least(interval: Interval, floor: float) -> Verdict:
    low, high = interval
    if low >= floor:
        return Verdict.CERTIFIED
    return Verdict.REFUTED if high < floor else Verdict.INCONCLUSIVE


def judge_at_most(interval: Interval, ceiling: float) -> Verdict:
    return judge_at_least((-interval[1], -interval[0]), -ceiling)


def combine(verdicts: Iterable[Verdict], expected: Verdict = Verdict.CERTIFIED) -> Verdict:
    """The verdict on a claim of several parts: ``expected`` only if every part came out so."""
    seen = set(verdicts)
    if seen == {expected}:
        return expected
    for contrary in (Verdict.REFUTED, Verdict.CERTIFIED):
        if contrary != expected and contrary in seen:
            return contrary
    return Verdict.INCONCLUSIVE
