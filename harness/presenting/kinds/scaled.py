"""Numbers with bounds."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR

from ..wording import number
from . import numbers


class Presenter(numbers.Presenter):
    def read_as(self) -> str:
        return super().read_as() + ", going by the name" * getattr(self.reading, "by_name", False)

    def here_text(self, place: int) -> str:
        low, high = self.ends_at(place)
        return self._number(float(self.here[place]), (high - low) / 3)

    def between(self, place: int) -> str:
        low, high = self.ends_at(place)
        if low == high:
            return number(low)
        if math.isinf(high):
            return f"{self._number(low, low, ROUND_FLOOR)} upwards"
        ends = (low, ROUND_FLOOR), (high, ROUND_CEILING)
        return " to ".join(self._number(end, high - low, way) for end, way in ends)

    def _number(self, value: float, width: float, *rounding: str) -> str:
        """A small value keeps its own digits, however wide the range."""
        return "1" if value == 1 else number(value, min(value, width), *rounding)
