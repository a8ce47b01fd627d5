"""Numbers with bounds, which are forecast on a scale where they have none."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from ..errors import InputError
from ..inference.statements import Claims, Ranges
from ..outputs.parts import Part
from .base import Matrix, Reading, layout_of
from .names import Suggested, part_name
from .numbers import Numbers, listings_of
from .sets import Set


@dataclass(frozen=True, kw_only=True)
class Scaled(Numbers):
    """`own` and vectors are on that scale, whose zero divides the two directions.

    ``here`` and the ranges of a record are as the analysis gave them.
    """

    bounds: ClassVar[tuple[float, float]]

    # Whether it was the part's name that suggested the kind.
    by_name: bool = False

    @classmethod
    def fits(cls, part: Part) -> bool:
        low, high = cls.bounds
        return part.is_numeric and not ((part.values < low) | (part.values > high)).any()

    @classmethod
    def check(cls, own: Part) -> None:
        if own.values.size and not cls.fits(own):
            raise InputError(
                f"kind: a {cls.words[0]} lies from {cls.bounds[0]:g} to {cls.bounds[1]:g}, and "
                f"{part_name(own.path)} holds something else. Name the parts that are meant, as in "
                f"kind={{'name': '{cls.words[0]}'}}"
            )

    @classmethod
    def read(cls, own: Part, parts: Sequence[Part], asked: str | None) -> Iterator[Reading]:
        listings = list(listings_of(own, parts)) if own.names else []
        yield from listings
        yield cls(
            **layout_of(own, own.values.astype(float)),
            is_partial=any(isinstance(listing, Set) for listing in listings),
            by_name=isinstance(asked, Suggested),
        ).settled(asked)

    def settled(self, asked: str | None) -> Self:
        return self

    def to_scale(self, values: Matrix) -> Matrix:
        """NaN for a value out of bounds."""
        raise NotImplementedError

    @functools.cached_property
    def own(self) -> Matrix:
        return self.to_scale(np.array(self.here, dtype=float))

    def vector_of(self, part: Part | None) -> Matrix:
        with np.errstate(all="ignore"):
            return self.to_scale(super().vector_of(part))

    def as_given(self, parts: Mapping[str, Part]) -> Matrix:
        return super().vector_of(parts.get(self.path))

    def tidied_ranges(self, ranges: Ranges, claims: Mapping[str, Claims]) -> Ranges:
        low, high = map(self.from_scale, super().tidied_ranges(ranges, claims))
        here = np.array(self.here, dtype=float)
        return self.unless_whole(np.minimum(low, here), np.maximum(high, here))

    def unless_whole(self, low: Matrix, high: Matrix) -> Ranges:
        """A range from bound to bound is no claim."""
        is_whole = (low <= self.bounds[0]) & (high >= self.bounds[1])
        return Ranges(np.where(is_whole, np.nan, low), np.where(is_whole, np.nan, high))
