"""A clustering."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...kinds.base import Matrix
from ...kinds.clusterings import cluster_measure
from ...kinds.labels import UNKNOWN
from ...outputs.parts import Part
from .. import wording
from . import labels
from .base import ABSENT, DRAWN_ROWS, spread

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Presenter(labels.Presenter):
    chance_of = "same cluster"
    claim = "core"
    needs_table = True

    def findings(self) -> Iterator[str]:
        own = self.reading.own
        chances = {label: self.chances[own == label].mean() for label in np.unique(own).tolist()}
        known = [label for label in chances if not np.isnan(chances[label])]
        if texts := [
            f"{_whose(label)} ({wording.chance(chances[label])})"
            for label in sorted(known, key=lambda label: -chances[label])
        ]:
            yield wording.line_of(f"A point's mean chance of staying{self.where}: ", texts)

    def clauses(self) -> Iterator[str]:
        core = self.part.claimed["label"]
        points = "all" if core.all() else f"a core of {int(core.sum()):,} of the"
        yield f"groups {points} {len(core):,} points{self.where} as here{self.but('label')}"

    def similarities(self) -> list[str]:
        measures = self.part.measures
        of_clusters = {cluster_measure(label) for label in range(-1, len(measures))}
        return [f"{name}: {spread(measures[name])}" for name in measures if name not in of_clusters]

    def header(self) -> tuple[str, ...]:
        return "cluster", "points", "in its core", "Jaccard similarity (90% range)"

    def label_cells(self, place: int) -> tuple[str, str]:
        label = self.reading.own[place]
        same = self.part.measures.get(cluster_measure(label))
        return _name(label), spread(same, "") if same and not self.is_withheld else ""

    def table_note(self) -> str:
        return "Each core stays together, and apart from the others."

    def caption(self) -> str:
        return (
            "The height is the chance that a point stays with its cluster in a fresh study. The "
            "statement covers the solid points, which are the cores, and not the hatched ones."
        )

    def draw(self, axes: "Axes", level: str) -> None:
        from .. import marks

        core, own = self.part.claimed["label"], self.reading.own
        order = self.order()
        marks.draw_steps(axes, self.chances[order], core[order], "core")
        clusters, sizes = np.unique(own, return_counts=True)
        for end in np.cumsum(sizes)[:-1].tolist():
            axes.axvline(end, color="black", linewidth=0.8)
        if len(clusters) <= DRAWN_ROWS:
            axes.set_xticks(np.cumsum(sizes) - sizes / 2, list(map(_name, clusters)))
        axes.set(xlabel="points, by cluster", ylabel="chance of staying")

    def order(self) -> Matrix:
        order = super().order()
        return order[np.argsort(self.reading.own[order], kind="stable")]

    def claim_on(self, group: str, place: int) -> str:
        return _whose(self.reading.own[place])

    def observed(self, second: Mapping[str, Part]) -> list[Any]:
        """By the names that the first study gave its clusters."""
        last, labels = self.reading.own.max(), self.reading.vector(second).tolist()
        return ["a new cluster" if label > last else _whose(label) for label in labels]


def _name(label: int) -> str:
    return "noise" if label < 0 else str(label)


def _whose(label: int) -> str:
    return ABSENT if label == UNKNOWN else "noise" if label < 0 else f"cluster {label}"
