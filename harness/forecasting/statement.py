"""Turns the evidence on every part into one statement."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..inference.statements import (
    Caution,
    Claims,
    Events,
    Numbers,
    Ranges,
    choose,
    runs_that_may_fail,
)
from ..kinds.base import Mask, Matrix
from ..results.forecast_parts import PartForecast, as_bits
from .evidence import Evidence


@dataclass
class Draft:
    """What is to be said of one part. ``chances`` is None where the runs tell nothing of it."""

    evidence: Evidence
    chances: Matrix | None = None
    claims: dict[str, Claims] = field(default_factory=dict)
    ranges: Ranges | None = None

    def is_claiming(self, group: str) -> bool:
        return group in self.claims and bool(self.claims[group].claimed.any())

    def keep(self, group: str, kept: Any) -> None:
        """Drop the group's other claims."""
        if made := self.claims.get(group):
            claimed = made.claimed & kept
            self.claims[group] = Claims(claimed, made.exceptions if claimed.any() else 0)

    def forget(self, entries: Mask) -> None:
        """Say nothing of these entries of a kind with ranges."""
        for group in self.claims:
            self.keep(group, ~entries)
        if self.ranges is not None:
            self.ranges = Ranges(*(np.where(entries, np.nan, end) for end in self.ranges))
        if self.chances is not None:
            self.chances = None if entries.all() else np.where(entries, np.nan, self.chances)

    def release_from_own(self) -> None:
        """A number that moves with n, as a standard error does, need not reach the table's."""
        if self.ranges is not None:
            own, vectors = self.evidence.reading.own, self.evidence.vectors
            least, most = (functools.reduce(pick, vectors) for pick in (np.fmin, np.fmax))
            low, high = self.ranges
            self.ranges = Ranges(
                np.where(own < least, np.maximum(low, least), low),
                np.where(own > most, np.minimum(high, most), high),
            )

    def finished(self, columns: Sequence[str], *, fresh: bool) -> PartForecast:
        """``columns`` names the table's features. ``fresh`` is whether the runs truly were."""
        reading: Any = self.evidence.reading
        claims, ranges, pool = self.claims, self.ranges, reading.pool(columns)
        if ranges is not None:
            ranges = reading.tidied_ranges(ranges, claims)
            is_known = np.isfinite(ranges.low) & ~np.isnan(ranges.high)
            claims["range"] = claims["range"]._replace(claimed=is_known)
        claims = reading.tidied(claims, pool)
        chances = self.chances
        return PartForecast(
            reading=reading,
            chances=() if chances is None else _plain(np.round(chances, 4)),
            claims={g: as_bits(made.claimed) for g, made in claims.items() if made.claimed.any()},
            exceptions={g: made.exceptions for g, made in claims.items() if made.exceptions},
            low=_plain(ranges.low) if ranges else (),
            high=_plain(ranges.high) if ranges else (),
            measures={}
            if chances is None or np.isnan(chances).any()
            else reading.similarity(self.evidence.vectors, pool, fresh=fresh),
        )


def draft_statement(
    evidence: Sequence[Evidence],
    failed: int,
    rho: float,
    caution: Caution,
    distorted: Sequence[Evidence] = (),
) -> list[Draft]:
    """``failed`` counts the runs that gave no output. Nothing is said of ``distorted`` parts."""
    runs = len(evidence[0].vectors)
    may_fail = runs_that_may_fail(runs, failed, rho, caution)
    drafts = [
        Draft(part, None if part in distorted else part.successes() / (runs + failed))
        for part in evidence
    ]
    claimable = [draft for draft in drafts if draft.chances is not None and may_fail >= 0]
    events: list[Events] = []
    numbers: list[Numbers] = []
    for part in (draft.evidence for draft in claimable):
        if part.reading.has_ranges:
            numbers.append(Numbers(part.reading.own, part.vectors, present=len(events)))
        events += part.events.values()
    chosen = choose(events, numbers, may_fail, rho, caution) if events else ([], [])
    claims, ranges = iter(chosen[0]), iter(chosen[1])
    for draft in claimable:
        draft.claims = {group: next(claims) for group in draft.evidence.events}
        draft.ranges = next(ranges) if draft.evidence.reading.has_ranges else None
    return drafts


def make_statement(
    evidence: Sequence[Evidence],
    failed: int,
    rho: float,
    caution: Caution,
    columns: Sequence[str] = (),
) -> tuple[PartForecast, ...]:
    drafts = draft_statement(evidence, failed, rho, caution)
    return tuple(draft.finished(columns, fresh=not caution.around_own) for draft in drafts)


def _plain(values: Matrix) -> tuple[Any, ...]:
    return tuple(np.where(np.isfinite(values), values, None).tolist())  # type: ignore[call-overload]
