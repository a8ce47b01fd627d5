"""A choice."""

from collections.abc import Iterator, Mapping

import numpy as np

from ...kinds.base import Mask
from ...kinds.choices import option_of
from ...outputs.parts import Part
from ..wording import listed
from .base import ABSENT, CONTESTED, Outcome
from .sets import SelectionPresenter


class Presenter(SelectionPresenter):
    chance_of = "chosen"
    header = "option", "here", "chance", "forecast"
    caption = "The chance of each option in a fresh study."
    figure_order = 1
    names_itself = True

    def claims(self) -> list[str]:
        otherwise = "ruled out" if self.part.claims else CONTESTED
        return list(np.where(self.part.entries_claimed(), "possible", otherwise).tolist())

    def clauses(self) -> Iterator[str]:
        part = self.part
        options = self.named(part.entries_claimed())
        options.sort(key=lambda name: -part.chances[self.reading.names.index(name)])
        yield f"gives {f'{part.name} = ' if self.reading.path else ''}{listed(options, 'or')}"

    def remarks(self, where: str) -> Iterator[str]:
        if len(self.part.chances) > 1 and not self.part.claimed["out"][:-1].any():
            yield f"No option that came up{where} is ruled out."

    def outcomes(self, group: str, failed: Mask, second: Mapping[str, Part]) -> Iterator[Outcome]:
        """One claim, since one option is taken."""
        out, names = self.part.claimed[group], self.reading.names
        claim = (
            listed(self.named(~out), "or") if out[-1] else f"not {listed(self.named(out), 'or')}"
        )
        taken = option_of(second[self.reading.path]) if self.reading.path in second else ABSENT
        place = names.index(taken) if taken in names else len(names)
        yield Outcome(place, self.part.name, claim, taken, not failed.any())

    def observed_marks(self, second: Mapping[str, Part]) -> list[tuple[float, float, bool]]:
        taken = self.positions(second)
        return [(1, y, not self.failed) for y, at in enumerate(self.drawn()) if taken[at] > 0]
