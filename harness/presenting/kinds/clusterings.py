"""A clustering."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...kinds.base import Matrix, Measure
from ...kinds.clusterings import cluster_measure
from ...kinds.labels import UNKNOWN
from ...outputs.parts import Part
from ...results.exhibits import TextTable
from ..wording import listed
from .base import ABSENT, DRAWN_ROWS, SHOWN_ROWS, cut_table
from .labels import CasesPresenter

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Presenter(CasesPresenter):
    chance_of = "same cluster"
    claim = "core"
    header = "cluster", "points", "core", "Jaccard"
    caption = "The chance that each point stays with its cluster, cluster by cluster."

    def clauses(self) -> Iterator[str]:
        cores = [
            f"{core:,} of {size:,}{' as noise' * (label < 0)}"
            for label, size, core in self._sizes()
        ]
        yield (
            "keeps each cluster's core together and apart from the other cores"
            f"{self.but('label')}. The cores hold {listed(cores)} points"
        )

    def measures(self) -> dict[str, Measure]:
        measures = self.part.measures
        of_clusters = {cluster_measure(label) for label in range(-1, len(measures))}
        return {name: measure for name, measure in measures.items() if name not in of_clusters}

    def table(self, caption: str) -> TextTable:
        rows = []
        for label, size, core in self._sizes():
            same = self.part.measures.get(cluster_measure(label))
            jaccard = f"{same.typical:.2f} ({same.low:.2f} to {same.high:.2f})" if same else ""
            rows.append((_name(label), f"{size:,}", f"{core:,}", jaccard))
        return cut_table(caption, self.header, rows[:SHOWN_ROWS], len(rows))

    def claim_on(self, group: str, place: int) -> str:
        return _whose(self.reading.own[place])

    def observed(self, second: Mapping[str, Part]) -> list[Any]:
        """By the names that the first study gave its clusters."""
        last, labels = self.reading.own.max(), self.reading.vector(second).tolist()
        return ["a new cluster" if label > last else _whose(label) for label in labels]

    def order(self) -> Matrix:
        order = super().order()
        return order[np.argsort(self.reading.own[order], kind="stable")]

    def draw(self, axes: "Axes", level: str) -> None:
        from .. import marks

        chances, own = np.array(self.part.chances), self.reading.own
        marks.draw_steps(axes, chances, self.claims(), self.order())
        labels, sizes = np.unique(own, return_counts=True)
        for end in np.cumsum(sizes)[:-1].tolist():
            axes.axvline(end, color="black", linewidth=0.8)
        if len(labels) <= DRAWN_ROWS:
            axes.set_xticks(np.cumsum(sizes) - sizes / 2, list(map(_name, labels)))
        axes.set(xlabel="points, by cluster", ylabel="chance of staying")

    def _sizes(self) -> Iterator[tuple[int, int, int]]:
        """Each cluster's label, its size and that of its core."""
        own, core = self.reading.own, self.part.claimed["label"]
        for label in np.unique(own).tolist():
            yield label, int((own == label).sum()), int(core[own == label].sum())


def _name(label: int) -> str:
    return "noise" if label < 0 else str(label)


def _whose(label: int) -> str:
    return ABSENT if label == UNKNOWN else "noise" if label < 0 else f"cluster {label}"
