"""Numbers: each gets a range, and may keep its sign."""

import contextlib
import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from ..errors import InputError
from ..inference.statements import Claims, Events, Ranges
from ..outputs import alignment
from ..outputs.libraries.statsmodels import COEFFICIENTS
from ..outputs.parts import Part
from . import rankings
from .base import (
    MOST_ENTRIES_MEASURED,
    RUNS_LOOKED_AT,
    SWITCHING,
    Alignment,
    Difference,
    Mask,
    Matrix,
    Reading,
    layout_of,
    nearly_most,
    places_of,
    unequal,
)
from .names import part_name
from .sets import Set

MOST_STACKED = 10_000
# The share of runs that must stop exactly at a number for it to be the table's extreme.
AT_THE_EDGE = 0.1


class _Unstacked(list[Matrix]):
    """The runs' own vectors, where a matrix of them would double the memory. Takes ``[:, j]``."""

    def __getitem__(self, where: Any) -> Any:
        return np.array([vector[where[1]] for vector in self])


@dataclass(frozen=True, kw_only=True)
class Numbers(Reading):
    words: ClassVar[tuple[str, ...]] = ("numbers", "loadings")
    measure: ClassVar[str] = "largest distance"
    has_ranges: ClassVar[bool] = True

    kind: Literal["number"] = "number"

    @classmethod
    def check(cls, own: Part) -> None:
        if own.values.dtype == object and own.values.size:
            raise InputError(f"kind: {part_name(own.path)} holds text, and not numbers")

    @classmethod
    def read(cls, own: Part, parts: Sequence[Part], asked: str | None) -> Iterator[Reading]:
        """Named numbers that are sorted are a ranking too, and those that come and go a set."""
        is_listed = own.names and not (asked or own.path.endswith(COEFFICIENTS))
        listings = list(listings_of(own, parts)) if is_listed else []
        yield from listings
        yield cls(
            **layout_of(own, own.values.astype(float)),
            is_partial=any(isinstance(listing, Set) for listing in listings),
            aligned=arbitrary_in(own, parts[:RUNS_LOOKED_AT], asked),
        )

    @classmethod
    def difference(cls, ours: Part, theirs: Part, path: str) -> Difference:
        a, b = ours.values.astype(float), theirs.values.astype(float)
        differing = unequal(a, b)
        found = Difference(path, cls.kind, places=places_of(ours, differing))
        with np.errstate(all="ignore"):
            gaps = np.abs(a - b)[differing]
            if not np.isfinite(distance := float(gaps.max(initial=0))):
                return found
            # Each entry on its own scale, or one huge entry would hide a real change in a small
            # one. The floor keeps rounding around an exact zero from looking like a change of 100%.
            largest = max(np.abs(whole[np.isfinite(whole)]).max() for whole in (a, b))
            scales = np.maximum(np.maximum(np.abs(a), np.abs(b))[differing], 1e-6 * largest)
            share = float((gaps / scales).max(initial=0)) if largest else 0.0
            found = found._replace(size=distance, relative=share if np.isfinite(share) else None)
            if a.ndim in (1, 2) and a.shape[-1] > 1:
                flipped = alignment.with_signs_of(a, b, -1 if alignment.sign_axis(a) != 0 else 0)
                found = found.unless_aligned("sign", float(np.abs(a - flipped).max()))
            if a.ndim == 2 and 1 < len(a) <= alignment.MOST_MATCHED and found.up_to is None:
                matched = alignment.in_row_order_of(a, b)
                found = found.unless_aligned("order", float(np.abs(a - matched).max()))
        return found

    @functools.cached_property
    def own(self) -> Matrix:
        return np.array(self.here, dtype=float)

    def vector_of(self, part: Part | None) -> Matrix:
        values = np.full(len(self.here), np.nan)
        with contextlib.suppress(ValueError):  # text in place of numbers
            values = self.cells_of(part, np.nan).astype(float, copy=False)
        if not self.aligned:
            return values
        own, shaped = self.own.reshape(self.shape), values.reshape(self.shape)
        if self.aligned == "rows":
            return alignment.in_row_order_of(own, shaped).ravel()
        return alignment.with_signs_of(own, shaped, -1 if self.aligned == "signs" else 0).ravel()

    def vectors(self, runs: Sequence[Mapping[str, Part]]) -> Any:
        if len(self.here) > MOST_STACKED:
            return _Unstacked(map(self.vector, runs))
        return super().vectors(runs)

    def failures(self, vectors: Matrix) -> dict[str, Matrix]:
        """A claim of the group "range" fails here only if its number is missing."""
        own = self.own
        missing, flipped = np.empty((2, len(vectors), len(own)), dtype=bool)
        for row, vector in enumerate(vectors):
            missing[row] = ~np.isfinite(vector)
            flipped[row] = ((vector > 0) != (own > 0)) | ((vector < 0) != (own < 0))
        if self.is_partial:
            flipped &= ~missing
            missing[:] = False
        flipped |= missing
        return {"range": missing, "sign": flipped}

    def candidates(self) -> dict[str, Mask]:
        return {"range": np.isfinite(self.own), "sign": np.isfinite(self.own)}

    def successes(self, vectors: Matrix, events: Mapping[str, Events]) -> Matrix:
        return np.asarray(len(vectors) - np.count_nonzero(events["sign"].failed, axis=0))

    def unchanged(self, vectors: Matrix, events: Mapping[str, Events]) -> Mask:
        own, absent = self.own, ~np.isfinite(self.own)
        return np.array([((row == own) | (absent & ~np.isfinite(row))).all() for row in vectors])

    def distance(self, vectors: Matrix, events: Mapping[str, Events]) -> float:
        own = self.own
        step = max(1, len(own) // MOST_ENTRIES_MEASURED)
        gaps = vectors[:, ::step] - own[::step]
        gaps = gaps[:, np.isfinite(gaps).mean(axis=0) > 0.5]
        gaps = np.where(np.isfinite(gaps), gaps, 0)
        bias, spread = np.abs(np.median(gaps, axis=0)), gaps.std(axis=0)
        scale = np.maximum(spread, 1e-6 * np.abs(own[np.isfinite(own)]).max(initial=0) + 1e-300)
        # Two standard deviations count as one would for a choice, since a range allows for bias.
        return 1 - math.erfc(nearly_most(bias / scale) / 2 / math.sqrt(2)) / 2

    def form_needed(self, part: Part) -> str | None:
        return None if part.is_numeric or not part.values.size else "numbers"

    def blind_spots(self, vectors: Matrix) -> dict[str, Mask]:
        own, slack = self.own, 1e-12 * np.abs(self.own)
        below, above, known = np.zeros((3, len(own)), dtype=int)
        for vector in vectors:
            below += vector < own - slack
            above += vector > own + slack
            known += np.isfinite(vector + own)
        still = (below + above == 0) & (known > 0)
        # Where some zeros come and go, the method makes them, as the lasso does.
        if ((own == 0) & ~still).any():
            still &= own != 0
        stops = (np.minimum(below, above) == 0) & (known - below - above > AT_THE_EDGE * known)
        return {"never-varies": still, "extreme-value": stops & ~still & (own != 0)}

    def tidied_ranges(self, ranges: Ranges, claims: Mapping[str, Claims]) -> Ranges:
        """A range stops at zero where the sign is claimed without exception."""
        own, sure = self.own, claims["sign"].claimed & (claims["sign"].exceptions == 0)
        low = np.where(sure & (own >= 0), np.maximum(ranges.low, 0), ranges.low)
        return Ranges(low, np.where(sure & (own <= 0), np.minimum(ranges.high, 0), ranges.high))


def arbitrary_in(own: Part, parts: Sequence[Part], asked: str | None) -> Alignment:
    ours = own.values.astype(float)
    if ours.ndim not in (1, 2) or asked in ("number", "numbers") or not np.isfinite(ours).all():
        return ""
    axis = alignment.sign_axis(ours)
    if asked == "loadings" or (axis is not None and (ours != 0).sum(axis).max() > 1):
        return "column signs" if axis == 0 else "signs"
    theirs = [
        p.values.astype(float) for p in parts if p.is_numeric and p.values.shape == ours.shape
    ]

    def switches(align: Any, gap: float) -> bool:
        """Whether runs lie close to the reference once aligned, and some were far before."""
        after = [np.linalg.norm(align(ours, values) - ours) for values in theirs]
        moved = sum(not np.array_equal(align(ours, values), values) for values in theirs)
        return moved > SWITCHING * len(theirs) and bool(np.quantile(after, 0.9) < gap / 4)

    if ours.shape[-1] > 1 and switches(
        alignment.with_signs_of, np.linalg.norm(ours, axis=-1).min()
    ):
        return "signs"
    if ours.ndim == 2 and 1 < len(ours) <= alignment.MOST_MATCHED:
        from scipy.spatial.distance import pdist

        return "rows" if switches(alignment.in_row_order_of, 2 * pdist(ours).min()) else ""
    return ""


def listings_of(own: Part, parts: Sequence[Part]) -> Iterator[Reading]:
    names = list(own.names or ())
    is_fixed = all(part.names is own.names or list(part.names or ()) == names for part in parts)
    steps = [np.diff(p.values) for p in (own, *parts[:RUNS_LOOKED_AT]) if p.is_numeric and p.names]
    is_sorted = own.ordered and any(
        all((way * step >= 0).all() for step in steps) for way in (1, -1)
    )
    if is_fixed and not (is_sorted and len(names) > 2 and names != sorted(names)):
        return
    listed = [part.listing() for part in parts]
    if is_sorted and 1 < len(names) <= rankings.LONGEST:
        yield from rankings.Ranking.read(own, listed, None, of_names=True)
    elif any(set(part.members()) != set(names) for part in listed):
        yield from Set.read(own, listed, None, of_names=True)
