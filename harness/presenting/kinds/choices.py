"""A choice."""

from collections.abc import Iterator

import numpy as np

from ..wording import listed
from .base import CONTESTED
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
