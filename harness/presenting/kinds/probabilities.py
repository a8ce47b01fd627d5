"""Probabilities, and p-values with their chance of significance."""

import functools
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ...kinds.base import Matrix
from ...outputs.libraries.statsmodels import SIGNIFICANCE
from ...results.forecast_parts import PartForecast
from .. import wording
from . import scaled
from .base import PartPresenter

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PLAIN_P = re.compile(r"p[-_. ]?(val(ue)?s?)?|pr?\(?>\|\w+\|\)?", re.IGNORECASE)


class Presenter(scaled.Presenter):
    chance_of: ClassVar[str] = "same side of 0.5"
    scale: ClassVar[str] = "bounded"
    has_directions = False

    @classmethod
    def of(cls, part: PartForecast, where: str) -> PartPresenter:
        return (PValues if getattr(part.reading, "is_p_value", False) else cls)(part, where)

    def read_as(self) -> str:
        return super().read_as() + " (for p-values, say 'p-value')" * (not self.reading.path)


class PValues(scaled.Presenter):
    chance_of = "significant"
    neutral = SIGNIFICANCE
    side_words = "significant", "", "not significant"
    scale = "log"
    has_directions = True
    has_telling_ranges = False
    noun = "p-value"
    side = "side of 0.05"

    @functools.cached_property
    def sides(self) -> Matrix:
        return np.where(self.here < SIGNIFICANCE, 0, 2)

    @functools.cached_property
    def chances(self) -> Matrix:
        """The record has the chance of the same side."""
        return np.where(self.sides == 0, super().chances, 1 - super().chances)

    def __init__(self, part: PartForecast, where: str = "") -> None:
        super().__init__(part, where)
        if _PLAIN_P.fullmatch(part.name):  # "Significant" says it.
            self.aside = ""

    def findings(self) -> Iterator[str]:
        name = wording.short(self.part.name) if self.reading.path else "p"
        for side, again in ((0, " again"), (2, ", though not here")):
            places = self.by_chance(self.sides == side)
            if places and self.is_single:
                here = f"{name} = {self.here_text(0)} here."
                chance = wording.chance(self.chances[0])
                yield f"{here} Chance of significance{again * (side == 0)}: {chance}."
            elif places:
                lead = f"Chance of significance{self.where * bool(self.aside)}{again}: "
                yield wording.line_of(lead, list(map(self.with_chance, places)))

    def brief_cell(self, place: int) -> str:
        return f"{self.here_text(place)} (significant: {wording.chance(self.chances[place])})"

    def strength(self) -> float:
        return 2 * super().strength()

    def speaks_of_significance(self) -> bool:
        return bool(self.by_chance(self.sides == 0))

    def read_as(self) -> str:
        return super().read_as().replace("probability", "p-value")

    def header(self) -> tuple[str, ...]:
        return *super().header()[:-1], "chance of p < 0.05"

    def draw(self, axes: "Axes", level: str) -> None:
        """Or one tiny end would push all that matters into a corner."""
        super().draw(axes, level)
        smallest = np.nanmin(self.here[self.drawn()], initial=SIGNIFICANCE)
        axes.set_xlim(max(axes.get_xlim()[0], smallest / 1000), 1.2)
