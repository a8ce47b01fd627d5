"""Labels of fixed cases."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ...kinds.base import Matrix, plain_cell
from ...outputs.parts import Part
from ...results.exhibits import TextTable
from .. import wording
from .base import ABSENT, PartPresenter, cut_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Presenter(PartPresenter):
    chance_of: ClassVar[str] = "same label"
    claim: ClassVar[str] = "keeps its label"
    needs_table: ClassVar[bool] = False
    differs = "in some of its entries"
    observed_caption = "A cross marks each case that was claimed, and changed in the second study."

    def findings(self) -> Iterator[str]:
        counts = Counter(self.outlooks.tolist())
        if not counts[""]:
            rest = [
                f"{counts[word]:,} are {word}" for word in ("uncertain", "unlikely") if counts[word]
            ]
            likely = f"{counts['likely']:,} are likely to keep their label"
            yield f"Of {len(self.chances):,} cases{self.where}, {wording.joined([likely, *rest])}."
        unsteady = self.by_chance(self.outlooks != "likely")[::-1]
        yield from self.with_chances("The least steady cases", unsteady)

    def strength(self) -> float:
        return float(np.nan_to_num(self.chances).mean())

    def clauses(self) -> Iterator[str]:
        kept = self.part.claimed["label"]
        cases = f"{int(kept.sum()):,} particular cases of the {len(kept):,}"
        if kept.all():
            cases = f"all {len(kept):,} cases"
        yield f"keeps the labels of {cases}{self.where}{self.but('label')}"

    def similarities(self) -> list[str]:
        texts = []
        for churn in self.part.measures.values():
            typical, low, high = map(wording.percent, (churn.typical, churn.low, churn.high))
            spread = f" (in 90% of runs {low} to {high})" * (low != high)
            texts.append(f"{typical} of labels change{spread}")
        return texts

    def table(self, most: int, *, with_claims: bool = False) -> TextTable:
        """A row for each label."""
        own, claimed, rows = self.reading.own, self.part.claimed["label"], []
        codes, firsts = np.unique(own, return_index=True)
        for code, first in zip(codes[:most].tolist(), firsts.tolist(), strict=False):
            kept = np.flatnonzero(claimed & (own == code))
            name, steadiness = self.label_cells(first)
            cells = name, f"{(own == code).sum():,}", f"{len(kept):,}", steadiness
            rows.append((*cells, *[wording.spans(kept)] * with_claims))
        header = *self.header(), *["which those are, from 0"] * with_claims
        return cut_table(self.part.name if self.where else "", header, rows, len(codes))

    def header(self) -> tuple[str, ...]:
        return "label", "cases", "claimed to keep it", "mean chance of keeping it"

    def label_cells(self, place: int) -> tuple[str, str]:
        """The label of this case, and how steady that label is."""
        chance = self.chances[self.reading.own == self.reading.own[place]].mean()
        return wording.short(str(self.reading.here[place])), wording.chance(chance)

    def figure_rows(self) -> None:
        return None

    def caption(self) -> str:
        return (
            "The height is the chance that a case keeps its label in a fresh study. The statement "
            "covers the solid cases, and not the hatched ones."
        )

    def draw(self, axes: "Axes", level: str) -> None:
        from .. import marks

        claimed, order = self.part.claimed["label"], self.order()
        marks.draw_steps(axes, self.chances[order], claimed[order], "claimed to keep its label")
        axes.set(xlabel="cases, the least steady first", ylabel="chance of the same label")

    def order(self) -> Matrix:
        return np.lexsort((self.part.claimed["label"], self.chances))

    def observed_marks(self, second: Mapping[str, Part]) -> list[tuple[float, float, bool]]:
        steps = np.argsort(self.order())
        return [
            (steps[place] + 0.5, np.nan_to_num(self.chances[place]), False) for place in self.failed
        ]

    def claim_on(self, group: str, place: int) -> str:
        return f"label {self.reading.here[place]}"

    def observed(self, second: Mapping[str, Part]) -> list[Any]:
        cells = self.reading.cells_of(second.get(self.reading.path), None).tolist()
        return [ABSENT if cell is None else plain_cell(cell) for cell in cells]
