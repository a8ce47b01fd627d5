"""Probabilities: ranges within 0 and 1. A p-value may also stay on its side of 0.05."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, Self

import numpy as np

from ..inference.statements import Claims, Ranges
from ..outputs.libraries.statsmodels import SIGNIFICANCE
from .base import Mask, Matrix
from .names import P_VALUE, usual_kind
from .scaled import Scaled

_SMALLEST_P = 1e-300
_NEARLY_ZERO = 1e-12


@dataclass(frozen=True, kw_only=True)
class Probability(Scaled):
    """A p-value's scale is that of its z statistic. A share's is the arcsine, on which its
    spread is the same everywhere and 0 and 1 are ordinary values."""

    words: ClassVar[tuple[str, ...]] = ("probability", P_VALUE)
    bounds: ClassVar[tuple[float, float]] = 0, 1

    kind: Literal["probability"] = "probability"  # type: ignore[assignment]
    is_p_value: bool = False

    def settled(self, asked: str | None) -> Self:
        return replace(self, is_p_value=P_VALUE in (asked, usual_kind(self.path)))

    def to_scale(self, values: Matrix) -> Matrix:
        from scipy.special import ndtri

        if not self.is_p_value:
            return np.asarray(np.arcsin(2 * values - 1))
        values = np.where((values >= 0) & (values <= 1), np.maximum(values, _SMALLEST_P), np.nan)
        z = ndtri(values / 2) - ndtri(SIGNIFICANCE / 2)
        return np.where(z == 0, _NEARLY_ZERO, z)  # 0.05 itself is not significant.

    def from_scale(self, values: Matrix) -> Matrix:
        from scipy.special import ndtr, ndtri

        if not self.is_p_value:
            return np.asarray((1 + np.sin(np.clip(values, -np.pi / 2, np.pi / 2))) / 2)
        p = np.minimum(2 * ndtr(values + ndtri(SIGNIFICANCE / 2)), 1)
        return np.where(np.abs(values) <= _NEARLY_ZERO, SIGNIFICANCE, p * (p > 2 * _SMALLEST_P))

    def blind_spots(self, vectors: Matrix) -> dict[str, Mask]:
        """A p-value that is too small for a float stands still, and is significant all the same."""
        is_tiny = self.is_p_value & (np.array(self.here, dtype=float) <= _SMALLEST_P)
        return {code: blind & ~is_tiny for code, blind in super().blind_spots(vectors).items()}

    def tidied_ranges(self, ranges: Ranges, claims: Mapping[str, Claims]) -> Ranges:
        low, high = super().tidied_ranges(ranges, claims)
        # From below 0.05 up to 1, a p-value's range rules out nothing that anyone would ask.
        is_idle = self.is_p_value & (low < SIGNIFICANCE) & (high >= 1)
        return Ranges(*(np.where((high > 0) & ~is_idle, end, np.nan) for end in (low, high)))

    def candidates(self) -> dict[str, Mask]:
        known = np.isfinite(self.own)
        return {"range": known, "sign": known & self.is_p_value}
