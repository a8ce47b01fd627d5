"""A ranking."""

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

SHOWN_ORDERS = 5


class Presenter(PartPresenter):
    chance_of = "first"
    claim = "rank"
    header = "member", "rank here", "ranks", "chance first"
    caption = "Each member's rank here, and its range in a fresh study."
    differs = "only in the order of its members"
    is_order = True
    reading: Ranking

    def clauses(self) -> Iterator[str]:
        names, size, but = self.reading.names, len(self.reading.names), self.but("before")
        before = np.zeros((size + 1, size + 1), dtype=bool)
        before[self.reading.pairs()] = self.part.claimed["before"]
        leading, before = self.named(before[:, size]), before[:size, :size]
        cuts = [k for k in range(1, size) if before[:k, k:].all()]
        spans = list(itertools.pairwise([0, *cuts, size]))
        tiers = [names[start:stop] for start, stop in spans]
        within = [(start, before[start:stop, start:stop]) for start, stop in spans]
        count = sum(int(block.sum()) for _, block in within)
        if cuts and len(tiers) <= SHOWN_NAMES:
            texts = (short(tier[0]) if len(tier) == 1 else f"{{{listed(tier)}}}" for tier in tiers)
            yield f"ranks {' before '.join(texts)}{'' if count else but}"
        else:
            within, count = [(0, before)], int(before.sum())
        if count:
            direct = [
                f"{short(names[start + a])} before {short(names[start + b])}"
                for start, block in within
                for a, b in np.argwhere(block & ~(block @ block))[:SHOWN_ORDERS].tolist()
            ][:SHOWN_ORDERS]
            if len(direct) == count:
                yield f"puts {', '.join(direct)}{but}"
            else:
                orders = f"{int(before.sum()):,} of the {size * (size - 1) // 2:,} pairwise orders"
                yield f"keeps {orders}{but}, such as {', '.join(direct[:3])}"
        if leading:
            yield f"keeps {listed(leading)} ahead of any newcomer{but}"

    def cells(self, place: int) -> tuple[str, ...]:
        chance = wording.chance(self.part.chances[place])
        return str(self.reading.here[place]), self._ranks(place), chance

    def draw(self, axes: "Axes", level: str) -> None:
        from matplotlib.ticker import MaxNLocator

        from .. import marks

        reading, sure = self.reading, self.part.entries_claimed()
        last = len(reading.here) + 0.5 * reading.is_partial
        low = np.nan_to_num(self.part.ends.low, nan=1)
        high = np.minimum(np.nan_to_num(self.part.ends.high, nan=last, posinf=last), last)
        rows = [
            marks.Span(reading.names[i], reading.own[i], low[i], high[i], sure[i])
            for i in self.drawn()
        ]
        words = None if sure.all() else ("some orders hold", "no order holds")
        label = f"rank here, and its range in a fresh study ({level} jointly)"
        marks.draw_spans(axes, rows, label, words)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))

    def outcomes(self, group: str, failed: Mask, second: Mapping[str, Part]) -> Iterator[Outcome]:
        names, claimed = [*self.reading.names, "any newcomer"], self.part.claimed[group]
        ranks = [f"rank {r:.0f}" if np.isfinite(r) else ABSENT for r in self.positions(second)]
        pairs = (side[claimed].tolist() for side in (*self.reading.pairs(), failed))
        for a, b, fails in zip(*pairs, strict=True):
            claim, seen = f"before {short(names[b])}", f"{ranks[a]} against {ranks[b]}"
            yield Outcome(a, names[a], claim, seen, not fails)

    def positions(self, second: Mapping[str, Part]) -> Any:
        """Ranks from 1, among all that the second study ranks."""
        vector, ranks = self.reading.vector(second), self.reading.ranks_in(second)
        return np.where(np.isfinite(vector), 1 + np.searchsorted(np.sort(ranks), vector), np.nan)

    def _ranks(self, place: int) -> str:
        low, high = (float(end[place]) for end in self.part.ends)
        if np.isnan(low) or (low == 1 and np.isinf(high)):
            return "any"
        if np.isinf(high):
            return f"{low:.0f} or worse"
        return f"{low:.0f}" + (f" to {high:.0f}" if high > low else "")
