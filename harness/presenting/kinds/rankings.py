"""A ranking."""

import functools
import itertools
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...kinds.base import Mask
from ...kinds.rankings import Ranking
from ...outputs.parts import Part
from .. import wording
from ..wording import SHOWN_NAMES, listed, short
from .base import ABSENT, Outcome, PartPresenter

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHOWN_LEADERS, SHOWN_ORDERS = 2, 3


class Presenter(PartPresenter):
    chance_of = "first"
    claim = "rank"
    differs = "only in the order of its members"
    is_order = True
    reading: Ranking

    def findings(self) -> Iterator[str]:
        leaders = self.reading.own == 1
        if not (known := self.by_chance(leaders)):
            return  # Its rivals' chances, told alone, would read as its own.
        yield from self.with_chances("Chance of ranking first again", known)
        rivals = self.by_chance(~leaders & (self.chances >= 0.01))
        yield from self.with_chances("Others that may rank first", rivals)

    def strength(self) -> float:
        return float(np.nan_to_num(self.chances[:1]).sum())

    def clauses(self) -> Iterator[str]:
        names, size, but = self.names, len(self.names), self.but("before") + self.aside
        before = self._before[:size, :size]
        cuts = [k for k in range(1, size) if before[:k, k:].all()]
        spans = list(itertools.pairwise([0, *cuts, size]))
        within = [(start, before[start:stop, start:stop]) for start, stop in spans]
        if cuts and len(spans) <= SHOWN_NAMES:
            first, *later = (_tier(names[start:stop]) for start, stop in spans)
            yield f"ranks {first} ahead of {', then '.join(later)}{but}"
        else:
            within = [(0, before)]
        behind = {
            names[start + a]: [names[start + b] for b in np.flatnonzero(row)]
            for start, block in within
            for a, row in enumerate(block)
            if row.any()
        }
        texts = [f"{short(a)} ahead of {listed(b, most=SHOWN_ORDERS)}" for a, b in behind.items()]
        if len(texts) > SHOWN_LEADERS:
            orders = f"{int(before.sum()):,} of the {size * (size - 1) // 2:,} pairwise orders"
            yield f"keeps {orders}{but}, such as {texts[0]}"
        elif texts:
            yield f"puts {', and '.join(texts)}{but}"
        if leading := self.named(self._before[:, size]):
            yield f"keeps {listed(leading)} ahead of any newcomer{but}"

    def header(self) -> tuple[str, ...]:
        return "member", "rank here", "in a fresh study", "chance of first"

    def cells(self, place: int) -> tuple[str, ...]:
        chance = wording.chance(self.chances[place])
        return str(self.reading.here[place]), self._ranks(place), chance

    def brief_cell(self, place: int) -> str:
        return f"{self.reading.here[place]} ({self._ranks(place)})"

    def claimed_cell(self, place: int) -> str:
        behind = self._before[place]
        texts = self.named(behind)
        if len(texts) > SHOWN_NAMES:
            texts = [f"those in rows {wording.spans(np.flatnonzero(behind[:-1]) + 1)}"]
        texts += ["any newcomer"] * bool(behind[-1])
        return f"ahead of {wording.joined(texts)}" if texts else ""

    def caption(self) -> str:
        return (
            "A dot is the member's rank in your data, and its line the ranks that the statement "
            "leaves it in a fresh study. A hollow dot marks a member of which nothing is claimed."
        )

    def draw(self, axes: "Axes", level: str) -> None:
        from matplotlib.ticker import MaxNLocator

        from .. import marks

        reading, sure = self.reading, self.part.entries_claimed()
        last = len(reading.here) + 0.5 * reading.is_partial
        low = np.nan_to_num(self.part.ends.low, nan=1)
        high = np.minimum(np.nan_to_num(self.part.ends.high, nan=last, posinf=last), last)
        rows = [
            marks.Span(self.names[i], reading.own[i], low[i], high[i], sure[i])
            for i in self.drawn()
        ]
        words = None if sure.all() else ("some orders claimed", "none claimed")
        label = f"rank here, and its range in a fresh study ({level} jointly)"
        marks.draw_spans(axes, rows, label, words)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))

    def outcomes(self, group: str, failed: Mask, second: Mapping[str, Part]) -> Iterator[Outcome]:
        names, claimed = [*self.reading.names, "any newcomer"], self.part.claimed[group]
        ranks = [f"rank {r:.0f}" if np.isfinite(r) else ABSENT for r in self.positions(second)]
        pairs = (side[claimed].tolist() for side in (*self.reading.pairs(), failed))
        for a, b, fails in zip(*pairs, strict=True):
            claim, seen = f"ahead of {short(names[b])}", f"{ranks[a]} against {ranks[b]}"
            yield Outcome(a, names[a], claim, seen, not fails)

    def positions(self, second: Mapping[str, Part]) -> Any:
        """Ranks from 1, among all that the second study ranks."""
        vector, ranks = self.reading.vector(second), self.reading.ranks_in(second)
        return np.where(np.isfinite(vector), 1 + np.searchsorted(np.sort(ranks), vector), np.nan)

    @functools.cached_property
    def _before(self) -> Mask:
        """Whether each member is claimed ahead of each other one. The last is any newcomer."""
        before = np.zeros((len(self.names) + 1,) * 2, dtype=bool)
        before[self.reading.pairs()] = self.part.claimed["before"]
        return before

    def _ranks(self, place: int) -> str:
        low, high = self.ends_at(place)
        if np.isnan(low) or (low == 1 and np.isinf(high)):
            return "any"
        if np.isinf(high):
            return f"{low:.0f} or worse"
        return f"{low:.0f}" + (f" to {high:.0f}" if high > low else "")


def _tier(names: list[str]) -> str:
    return short(names[0]) if len(names) == 1 else f"{{{listed(names, most=5)}}}"
