"""Chooses claims that hold jointly, from how often each failed in some runs.

Claims are ordered by how often they fail, and added until the runs that fail any of them would
pass the budget. Each run is judged by the order that the other runs give, as in conformal
prediction, so no run vouches for a claim that it helped to choose.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]

# A side of a range is scaled by the mean of this share of the runs, the farthest on that side.
TAIL = 0.02
# That mean, in standard deviations of a normal law.
TAIL_DEVIATIONS = 2.42
# A table seldom shows its short side's true reach, so that side gets this share of the other.
LEAST_SIDE = 0.5
# A number that mostly stays exactly as it is, as a lasso's zeros do, has no scale for a range.
MOSTLY = 0.8
CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Caution:
    """``share`` of ρ is spent on the runs. The rest covers what runs from one table cannot show.

    Among near ties, the table's luckiest gap looks real. So a claim may fail in at most
    ``cap`` · ρ / √m of the runs, where m counts the contested claims beside it.
    """

    share: float
    cap: float
    around_own: bool
    # A number that depends on the size, or on mixing sites, need not come back at one site.
    holds_own: bool = True


# Fitted on the tuning tables of the calibration benchmark, and judged on the others.
ON_A_TABLE = Caution(share=0.55, cap=0.6, around_own=True)
# Fresh runs need no allowance, but the statement must then pass on runs that did not choose it.
ON_FRESH_RUNS = Caution(share=0.3, cap=math.inf, around_own=False)
# These runs already allow for what the sites leave unknown. Fitted as ON_A_TABLE was.
AT_A_NEW_SITE = Caution(share=0.9, cap=1.5, around_own=False, holds_own=False)


class Events(NamedTuple):
    """Claims that hold or fail: a row for each run, and a column for each claim."""

    failed: Matrix
    candidates: NDArray[np.bool_]


class Numbers(NamedTuple):
    """Claims of a range. ``present`` is the index of the `Events` that the numbers exist."""

    own: Matrix
    runs: Matrix
    present: int


class Claims(NamedTuple):
    """All but at most ``exceptions`` of the ``claimed`` hold."""

    claimed: NDArray[np.bool_]
    exceptions: int


class Ranges(NamedTuple):
    """NaN where no range is claimed."""

    low: Matrix
    high: Matrix


def runs_that_may_fail(runs: int, failed: int, rho: float, caution: Caution) -> int:
    """Of the ``runs`` that succeeded. Below 0, no statement at all can be made."""
    left = rho - failed / (runs + failed)
    return math.floor(left * caution.share * (runs + failed + 1)) - 1


def choose(
    events: Sequence[Events],
    numbers: Sequence[Numbers],
    may_fail: int,
    rho: float,
    caution: Caution,
) -> tuple[list[Claims], list[Ranges]]:
    """The boldest statement that at most ``may_fail`` runs contradict."""
    runs = len(events[0].failed)
    counts = [np.count_nonzero(group.failed, axis=0) for group in events]
    exceptions, surprised = _exceptions(events, counts, may_fail // 2 if numbers else may_fail)
    # For each run, the least rate of failure among the claims that it fails.
    risk = np.where(surprised, -1.0, np.inf)
    eligible = []
    for group, count, allowed in zip(events, counts, exceptions, strict=True):
        most = (
            0
            if allowed
            else min(may_fail, _cap(count[group.candidates] / runs, rho, caution) * runs)
        )
        eligible.append(group.candidates & (count <= most))
        # Left out, a run's own failure does not count against the claim.
        risky = np.flatnonzero(group.candidates & (count > 0) & (count - 1 <= most))
        if len(risky) and not allowed:
            rates = np.where(group.failed[:, risky], (count[risky] - 1).astype(np.float32), np.inf)
            risk = np.minimum(risk, rates.min(axis=1) / runs)
    spreads = [_Spread(group, eligible[group.present]) for group in numbers]
    reach = np.max([spread.reach for spread in spreads], axis=0) if spreads else np.zeros(runs)
    if spreads:
        tails = [math.erfc(TAIL_DEVIATIONS * far / math.sqrt(2)) / 2 for far in reach.tolist()]
        risk = np.minimum(risk, tails)
    level = np.sort(risk)[may_fail]
    claims = [
        Claims(able & ((count == 0) | (count < level * runs - 1e-3)), allowed)
        for able, count, allowed in zip(eligible, counts, exceptions, strict=True)
    ]
    width = reach[risk >= level].max()
    return claims, [
        spread.ranges(width, claims[group.present].claimed, caution)
        for spread, group in zip(spreads, numbers, strict=True)
    ]


def _cap(rates: Matrix, rho: float, caution: Caution) -> float:
    contested = np.count_nonzero(rates > rho / 5)
    return min(1.0, caution.cap * rho / math.sqrt(max(1, int(contested))))


def _exceptions(
    events: Sequence[Events], counts: Sequence[Matrix], may_fail: int
) -> tuple[list[int], Matrix]:
    """Among very many claims, most runs fail one that no other run fails. Allow for that many.

    Also gives the runs that have more such surprises than are allowed.
    """
    surprises = np.array(
        [
            np.count_nonzero(group.failed[:, group.candidates & (count == 1)], axis=1)
            for group, count in zip(events, counts, strict=True)
        ]
    )
    allowed = np.zeros(len(events), dtype=int)
    while (over := surprises > allowed[:, None]).any(axis=0).sum() > may_fail:
        worst = over.sum(axis=1).argmax()
        allowed[worst] = surprises[worst, over[worst]].min()
    return allowed.tolist(), np.asarray(over.any(axis=0))


class _Spread:
    """Each number's median and its scale on either side, and how far out each run lies."""

    def __init__(self, group: Numbers, able: NDArray[np.bool_]) -> None:
        self._own = group.own
        self._centre, self._below, self._above = np.full((3, len(group.own)), np.nan)
        self.reach = np.zeros(len(group.runs))
        for columns in _chunks(np.flatnonzero(able), len(group.runs)):
            self._measure(columns, group.runs[:, columns])

    def _measure(self, columns: Matrix, values: Matrix) -> None:
        values = np.where(np.isfinite(values), values, self._own[columns])
        is_steady = (values == self._own[columns]).mean(axis=0) >= MOSTLY
        is_constant = (values == self._own[columns]).all(axis=0)
        self._centre[columns[is_constant]] = self._own[columns[is_constant]]
        self._below[columns[is_constant]] = self._above[columns[is_constant]] = 0
        columns, values = columns[~is_steady], values[:, ~is_steady]
        if not len(columns):
            return
        ordered = np.sort(values, axis=0)
        centre, k = ordered[len(values) // 2], max(2, round(TAIL * len(values)))
        gaps = values - centre
        lowest, highest = centre - ordered[: k + 1], ordered[: -k - 2 : -1] - centre
        below, above = lowest[:k].mean(axis=0), highest[:k].mean(axis=0)
        floors = LEAST_SIDE * above, LEAST_SIDE * below
        for gap, tail, floor in ((-gaps, lowest, floors[0]), (gaps, highest, floors[1])):
            # The scale without this run: the next farthest takes its place in the tail.
            scale = np.maximum((tail.sum(axis=0) - np.maximum(gap, tail[k])) / k, floor)
            far = np.divide(gap, scale, out=np.zeros_like(gap), where=scale > 0)
            self.reach = np.maximum(self.reach, far.max(axis=1))
        self._centre[columns] = centre
        self._below[columns], self._above[columns] = np.maximum((below, above), floors)

    def ranges(self, width: float, claimed: NDArray[np.bool_], caution: Caution) -> Ranges:
        """A fresh study centres on the table's own value, and resamples may be biased from it."""
        own, centre = self._own, np.where(claimed, self._centre, np.nan)
        low = (np.minimum(centre, own) if caution.around_own else centre) - width * self._below
        high = (np.maximum(centre, own) if caution.around_own else centre) + width * self._above
        if not caution.holds_own:
            return Ranges(low, high)
        return Ranges(np.minimum(low, own), np.maximum(high, own))


def _chunks(columns: Matrix, runs: int) -> Iterator[Matrix]:
    step = max(1, CELLS_AT_ONCE // runs)
    for start in range(0, len(columns), step):
        yield columns[start : start + step]
