"""A clustering: labels whose names mean nothing, so each run's are matched to the reference's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from ..outputs import alignment
from ..outputs.parts import Part
from ..versions import made_by
from .base import SWITCHING, Matrix, Measure, Reading, layout_of
from .labels import Labelling
from .sets import jaccard

MOST_MEASURED = 30


@dataclass(frozen=True, kw_only=True)
class Clustering(Labelling):
    """``here`` numbers the clusters from 0, with −1 for noise."""

    words: ClassVar[tuple[str, ...]] = ("clustering",)

    kind: Literal["clustering"] = "clustering"

    @classmethod
    def read(cls, own: Part, parts: Sequence[Part], asked: str | None) -> Iterator[Reading]:
        yield cls(**layout_of(own, alignment.cluster_codes(own.values)))

    def vector_of(self, part: Part | None) -> Matrix:
        return alignment.with_labels_of(self.own, super().vector_of(part)).astype(np.int32)

    def codes_of(self, cells: Matrix) -> Matrix:
        return alignment.cluster_codes(cells)

    def form_needed(self, part: Part) -> str | None:
        are_fractions = part.values.dtype.kind == "f" and np.any(part.values % 1 > 0)
        return "the label of each point's cluster" if are_fractions else None

    def similarity(self, vectors: Matrix, pool: int | None, *, fresh: bool) -> dict[str, Measure]:
        own = self.own
        rand = [adjusted_rand(own, labels) for labels in vectors]
        return {"Adjusted Rand index": Measure.of(rand)} | {
            cluster_measure(label): Measure.of(jaccard(own == label, vectors == label))
            for label in np.unique(own)[:MOST_MEASURED].tolist()
        }


def names_switch(own: Part, parts: Sequence[Part]) -> bool:
    """Whether the runs' labels come close to the reference's only once they are renamed."""
    ours = alignment.cluster_codes(own.values)
    if not 0 < ours.max() < alignment.MOST_MATCHED:
        return False
    # Density-based methods mark noise with −1, and find more clusters in one run than in another.
    numbered = [p.values for p in parts if p.values.dtype.kind == "i" and p.values.size]
    counts = {int(v.max()) for v in numbered if v.min() == -1 and len(np.unique(v)) == v.max() + 2}
    if made_by() >= 3 and len(counts) > 2 and all(v.min() >= -1 for v in numbered):
        return True
    switched = 0
    for part in parts:
        if part.values.shape == own.values.shape:
            differs = (part.values != own.values).ravel()
            theirs = alignment.cluster_codes(part.values)
            # Points that come and go as noise would hide a change of names.
            has_noise = made_by() >= 3 and min(ours.min(), theirs.min()) < 0
            judged = (ours >= 0) & (theirs >= 0) if has_noise else np.ones(len(ours), dtype=bool)
            if (unequal := differs[judged].sum()) > 0.2 * judged.sum():
                switched += (alignment.with_labels_of(ours, theirs) != ours)[
                    judged
                ].sum() < unequal / 2
    return switched > SWITCHING * len(parts)


def cluster_measure(label: int) -> str:
    return f"Jaccard similarity of {'the noise' if label < 0 else f'cluster {label}'}"


def adjusted_rand(first: Matrix, second: Matrix) -> float:
    """As scikit-learn's, whose checks take longer than many a fit."""

    def pairs_within(labels: Matrix) -> float:
        sizes = np.unique(labels, return_counts=True)[1].astype(float)
        return float(sizes @ (sizes - 1))

    ours, theirs = pairs_within(first), pairs_within(second)
    both = pairs_within((first.astype(np.int64) << 32) + second)
    expected = ours * theirs / max(1, len(first) * (len(first) - 1))
    most = (ours + theirs) / 2
    return (both - expected) / (most - expected) if most > expected else 1.0
