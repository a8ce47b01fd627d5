"""Labels of fixed cases, such as predictions: each case may keep its label."""

import functools
import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from ..inference.statements import Events
from ..outputs import alignment
from ..outputs.parts import Part
from .base import (
    OUTLYING,
    Difference,
    Mask,
    Matrix,
    Measure,
    Reading,
    layout_of,
    places_of,
    plain_cell,
    unequal,
)

UNKNOWN = -2


@dataclass(frozen=True, kw_only=True)
class Labelling(Reading):
    """A vector holds a small code for each case's label."""

    measure: ClassVar[str] = "share of entries that differ"

    def vector_of(self, part: Part | None) -> Matrix:
        values = self.cells_of(part, None)
        known = np.not_equal(values, None) if values.dtype == object else slice(None)  # type: ignore[call-overload]
        codes = np.full(len(values), UNKNOWN, dtype=np.int32)
        codes[known] = self.codes_of(
            np.array(values[known].tolist()) if values.dtype == object else values
        )
        return codes

    def codes_of(self, cells: Matrix) -> Matrix:
        raise NotImplementedError

    def vectors(self, runs: Sequence[Mapping[str, Part]]) -> Any:
        if self.own.max(initial=0) >= 50:
            return super().vectors(runs)
        return np.array([np.minimum(self.vector(run), 127).astype(np.int8) for run in runs])

    def failures(self, vectors: Matrix) -> dict[str, Matrix]:
        return {"label": vectors != self.own}

    def candidates(self) -> dict[str, Mask]:
        return {"label": np.ones(len(self.here), dtype=bool)}

    def successes(self, vectors: Matrix, events: Mapping[str, Events]) -> Matrix:
        return np.asarray(len(vectors) - np.count_nonzero(events["label"].failed, axis=0))

    def distance(self, vectors: Matrix, events: Mapping[str, Events]) -> float:
        failed, runs = events["label"].failed, len(vectors)
        columns = np.flatnonzero(np.count_nonzero(failed, axis=0) > runs / 2)
        if len(columns) <= OUTLYING * (len(self.here) - 1):
            return 0.5
        # Among many clusters a point may merely wander, so it must go to one other label.
        rivals = [
            np.unique(vectors[failed[:, c], c], return_counts=True)[1].max() for c in columns[:200]
        ]
        return (float(np.median(rivals)) + 0.5) / (runs + 1)


@dataclass(frozen=True, kw_only=True)
class Labels(Labelling):
    words: ClassVar[tuple[str, ...]] = ("labels",)

    kind: Literal["labels"] = "labels"

    @classmethod
    def read(cls, own: Part, parts: Sequence[Part], asked: str | None) -> Iterator[Reading]:
        yield cls(**layout_of(own, own.values))

    @classmethod
    def difference(cls, ours: Part, theirs: Part, path: str) -> Difference:
        differing = unequal(ours.values, theirs.values)
        places = places_of(ours, differing)
        found = Difference(path, cls.kind, float(differing.mean()), None, places)
        if ours.values.dtype.kind != theirs.values.dtype.kind or ours.values.ndim != 1:
            return found
        a, b = alignment.cluster_codes(ours.values), alignment.cluster_codes(theirs.values)
        if not 1 <= max(a.max(), b.max()) < min(alignment.MOST_MATCHED, len(a) / 4):
            return found
        return found.unless_aligned("names", float((alignment.with_labels_of(a, b) != a).mean()))

    @functools.cached_property
    def own(self) -> Matrix:
        return np.array([self._levels[label] for label in self.here], dtype=np.int32)

    def vector_of(self, part: Part | None) -> Matrix:
        values = self.cells_of(part, None)
        if values.dtype == object and None not in self._levels:
            coded = map(self._levels.get, values.tolist(), itertools.repeat(UNKNOWN))
            if (codes := np.fromiter(coded, np.int32, len(values))).min(initial=0) >= 0:
                return codes  # Every text is one of the reference's, as it mostly is.
        return super().vector_of(part)

    def codes_of(self, cells: Matrix) -> Matrix:
        levels, inverse = np.unique(cells, return_inverse=True)
        ours = [self._levels.get(plain_cell(level), UNKNOWN) for level in levels.tolist()]
        return np.array(ours, dtype=np.int32)[inverse]

    def form_needed(self, part: Part) -> str | None:
        theirs = {type(plain_cell(cell)) for cell in part.values.ravel().tolist()}
        is_alike = theirs - {type(None)} <= set(map(type, self.here))
        return None if is_alike else f"labels such as {self.here[0]!r}"

    def similarity(self, vectors: Matrix, pool: int | None, *, fresh: bool) -> dict[str, Measure]:
        return {"Churn": Measure.of([np.mean(labels != self.own) for labels in vectors])}

    @functools.cached_property
    def _levels(self) -> dict[Any, int]:
        return {label: code for code, label in enumerate(dict.fromkeys(self.here))}
