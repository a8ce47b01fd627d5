"""Labels of fixed cases."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ...kinds.base import Matrix, Measure, plain_cell
from ...outputs.parts import Part
from .. import wording
from .base import ABSENT, PartPresenter

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class CasesPresenter(PartPresenter):
    """Its figure has a step for each of many cases."""

    observed_caption = "A cross marks each case that was claimed, and changed in the second study."

    def figure_rows(self) -> None:
        return None

    def order(self) -> Matrix:
        return np.lexsort((self.part.claimed["label"], np.array(self.part.chances)))

    def observed_marks(self, second: Mapping[str, Part]) -> list[tuple[float, float, bool]]:
        steps = np.argsort(self.order())
        return [(steps[place] + 0.5, self.part.chances[place], False) for place in self.failed]


class Presenter(CasesPresenter):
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

    def claim_on(self, group: str, place: int) -> str:
        return f"label {self.reading.here[place]}"

    def observed(self, second: Mapping[str, Part]) -> list[Any]:
        cells = self.reading.cells_of(second.get(self.reading.path), None).tolist()
        return [ABSENT if cell is None else plain_cell(cell) for cell in cells]

    def draw(self, axes: "Axes", level: str) -> None:
        from .. import marks

        marks.draw_steps(axes, np.array(self.part.chances), self.claims(), self.order())
        axes.set(xlabel="cases, the least steady first", ylabel="chance of the same label")
