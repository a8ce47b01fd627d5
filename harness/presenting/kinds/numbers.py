"""Numbers, and the table of a regression."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...outputs.parts import Part
from ...results.exhibits import TextTable
from .. import wording
from ..wording import SHOWN_NAMES, between, listed, number, short
from .base import ABSENT, CONTESTED, SHOWN_ROWS, PartPresenter, cut_table
from .sets import Significance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHOWN_RANGES = 4


class Presenter(PartPresenter):
    chance_of = "same sign"
    header = "entry", "here", "range", "sign", "same sign"
    caption = "Each number here, and its range in a fresh study."

    @property
    def is_single(self) -> bool:
        return not self.reading.shape

    @property
    def names_itself(self) -> bool:
        return self.is_single or self.reading.path.endswith(".params")

    def values(self) -> Any:
        return self.reading.own

    def claims(self) -> list[str]:
        own = self.reading.own
        signs = np.where(own > 0, "positive", np.where(own < 0, "negative", "zero"))
        return self.where_claimed(np.where(self.part.claimed["sign"], signs, "range"))

    def clauses(self) -> Iterator[str]:
        (low, high), own, names = self.part.ends, self.reading.own, self.names()
        ranged = np.flatnonzero(np.isfinite(low)).tolist()
        if not self.is_single and not self.reading.names:
            names = [f"entry {name}" for name in names]
        gives = "gives, of those that it lists," if self.reading.is_partial else "gives"
        if 0 < len(ranged) <= SHOWN_RANGES:
            yield f"{gives} " + ", ".join(
                f"{short(names[i])} {'=' if low[i] == high[i] else 'from'} "
                + between(low[i], high[i])
                for i in ranged
            )
        elif ranged:
            noun = "coefficients" if self.reading.path.endswith(".params") else "numbers"
            share = "all" if len(ranged) == len(own) else f"{len(ranged):,} of the"
            yield f"{gives} {share} {len(own):,} {noun} within their ranges{self.but('range')}"
        signs, but = self.part.claimed["sign"], self.but("sign")
        if self.is_single and ranged and (low[0] == 0) == (high[0] == 0):
            return  # The range says it.
        if len(own) > 1 and signs.all() and abs(np.sign(own).sum()) == len(own):
            yield f"keeps them all {'positive' if own[0] > 0 else 'negative'}{but}"
            return
        if (signs & (own != 0)).sum() > SHOWN_NAMES:
            yield f"keeps the signs of {int((signs & (own != 0)).sum()):,}{but}"
            signs = signs & (own == 0)
        for word, side in (("positive", own > 0), ("negative", own < 0), ("at zero", own == 0)):
            if kept := [names[place] for place in np.flatnonzero(signs & side).tolist()]:
                yield f"keeps {listed(kept)} {word}{but}"

    def places(self, most: int) -> list[int]:
        own, chances = self.reading.own, np.array(self.part.chances)
        if len(own) <= most:
            return super().places(most)
        return list(
            np.lexsort((-np.abs(np.nan_to_num(own)), -chances * (own != 0)))[:most].tolist()
        )

    def cells(self, place: int) -> tuple[str, ...]:
        low, high = (float(end[place]) for end in self.part.ends)
        own = float(self.reading.own[place])
        sign = "+" if own > 0 else "−" if own < 0 else "0"
        return (
            number(own, (high - low) / 10),
            between(low, high) if np.isfinite(low) else "none",
            sign if self.part.claimed["sign"][place] else CONTESTED,
            wording.chance(self.part.chances[place]),
        )

    def table_with(self, following: PartPresenter) -> TextTable | None:
        names, terms = self.names(), following.reading.names
        if not (
            isinstance(following, Significance)
            and self.reading.path == following.reading.path.removesuffix("significant") + "params"
            and set(names) == set(terms)
        ):
            return None
        rows = []
        for place in self.places(SHOWN_ROWS):
            here, chance, claim = following.cells(terms.index(names[place]))
            claim = {"in": "significant", "out": "not significant"}.get(claim, claim)
            rows.append((short(names[place]), *self.cells(place)[:3], here, chance, claim))
        header = "term", "here", "range", "sign", "p < 0.05 here", "chance of that", "forecast"
        return cut_table("", header, rows, len(names))

    def claim_on(self, group: str, place: int) -> str:
        if group == "range":
            return between(*(float(end[place]) for end in self.part.ends))
        return self.claim_words[place]

    def observed(self, second: Mapping[str, Part]) -> list[Any]:
        return [ABSENT if np.isnan(x) else x for x in self.positions(second).tolist()]

    def draw(self, axes: "Axes", level: str) -> None:
        from .. import marks

        (low, high), names, sure = self.part.ends, self.names(), self.part.claimed["sign"]
        rows = [
            marks.Span(names[i], self.reading.own[i], low[i], high[i], sure[i])
            for i in self.drawn()
        ]
        label = f"value here, and its range in a fresh study ({level} jointly)"
        marks.draw_spans(axes, rows, label, ("sign holds", "sign contested"))
        if axes.get_xlim()[0] < 0 < axes.get_xlim()[1]:
            axes.axvline(0, color="black", linewidth=0.7, zorder=1)
