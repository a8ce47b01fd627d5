"""Ratios, such as odds and hazard ratios: ranges on the log scale, and the side of 1."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from ..inference.statements import Claims, Ranges
from .base import Matrix
from .scaled import Scaled

# Beyond this log of a ratio, the scale grows slowly. An empty cell gives a ratio such as 1e10, or
# 0, and on the log scale a few such runs would stretch the range's other side as far.
FAR = 7.0
HUGE = 1e300
# A range that reaches this many times past its ratio is open on that side.
OPEN = 1e6


@dataclass(frozen=True, kw_only=True)
class Ratio(Scaled):
    words: ClassVar[tuple[str, ...]] = ("ratio",)
    bounds: ClassVar[tuple[float, float]] = 0, math.inf

    kind: Literal["ratio"] = "ratio"  # type: ignore[assignment]

    def to_scale(self, values: Matrix) -> Matrix:
        logs = np.log(np.where(values < 0, np.nan, np.clip(values, 1 / HUGE, HUGE)))
        beyond = np.maximum(np.abs(logs) - FAR, 0)
        return np.asarray(logs + np.sign(logs) * (np.log1p(beyond) - beyond))

    def from_scale(self, values: Matrix) -> Matrix:
        beyond = np.maximum(np.abs(values) - FAR, 0)
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(values + np.sign(values) * (np.expm1(beyond) - beyond)))

    def tidied_ranges(self, ranges: Ranges, claims: Mapping[str, Claims]) -> Ranges:
        (low, high), here = super().tidied_ranges(ranges, claims), np.array(self.here, dtype=float)
        low, high = np.where(low < here / OPEN, 0, low), np.where(high > here * OPEN, np.inf, high)
        return self.unless_whole(low, high)
