"""Ratios."""

from ...results.forecast_parts import PartForecast
from ..wording import short
from . import scaled


class Presenter(scaled.Presenter):
    chance_of = "same side of 1"
    neutral = 1.0
    side_words = "below 1", "at 1", "above 1"
    scale = "log"
    has_directions = True
    noun = "ratio"

    def __init__(self, part: PartForecast, where: str = "") -> None:
        super().__init__(part, where)
        self.aside = ""  # `direction_claimed` names the part.

    def direction_claimed(self, place: int) -> str:
        named = f"with {short(self.title)} " * bool(self.where and not self.is_single)
        return named + super().direction_claimed(place)
