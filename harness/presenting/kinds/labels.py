"""Labels of fixed cases."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ...kinds.base import Measure
from .. import wording
from .base import PartPresenter

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Presenter(PartPresenter):
    chance_of: ClassVar[str] = "same label"
    claim: ClassVar[str] = "keeps its label"
    header = "least steady cases", "here", "same label", "forecast"
    caption = "The chance that each case keeps its label, from the least steady to the most."
    most_rows = 5
    differs = "in some of its entries"

    def clauses(self) -> Iterator[str]:
        kept = self.part.claimed["label"]
        cases = f"{int(kept.sum()):,} particular cases of the {len(kept):,}"
        if kept.all():
            cases = f"all {len(kept):,} cases"
        yield f"keeps the labels of {cases}{self.but('label')}"

    def measure_text(self, name: str, measure: Measure) -> str:
        typical, low, high = map(wording.percent, (measure.typical, measure.low, measure.high))
        spread = f" ({low} to {high})" if low != high else ""
        return f"{name}, the share of cases whose label changes: {typical}{spread}"

    def places(self, most: int) -> list[int]:
        return list(np.argsort(self.part.chances, kind="stable")[:most].tolist())

    def cells(self, place: int) -> tuple[str, ...]:
        here, chance = str(self.reading.here[place]), self.part.chances[place]
        return wording.short(here), wording.chance(chance), self.claims()[place]

    def figure_rows(self) -> None:
        return None

    def draw(self, axes: "Axes", level: str) -> None:
        from .. import marks

        chances = np.array(self.part.chances)
        order = np.lexsort((self.part.claimed["label"], chances))
        marks.draw_steps(axes, chances, self.claims(), order)
        axes.set(xlabel="cases, the least steady first", ylabel="chance of the same label")
