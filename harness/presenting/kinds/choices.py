"""A choice."""

import functools
from collections.abc import Iterator, Mapping
from typing import ClassVar

import numpy as np

from ...kinds.base import Mask
from ...kinds.choices import option_of
from ...outputs.parts import Part
from .. import wording
from ..wording import listed
from .base import ABSENT, CONTESTED, Outcome
from .sets import SelectionPresenter


class Presenter(SelectionPresenter):
    chance_of = "chosen"
    noun = "option"
    claim_texts: ClassVar[dict[str, str]] = {"possible": "possible", "ruled out": "ruled out"}

    @functools.cached_property
    def claims(self) -> list[str]:
        otherwise = "ruled out" if self.part.claims else CONTESTED
        return list(np.where(self.part.entries_claimed(), "possible", otherwise).tolist())

    def findings(self) -> Iterator[str]:
        ours = self.reading.own > 0
        if len(ours) == 1 and self.where and self.names[0].isdigit():
            return  # A constant beside the other parts, as a test's degrees of freedom are.
        for place in np.flatnonzero(ours).tolist():
            lead = f"{self.part.name}:" if self.reading.path else "The result is"
            again = f", and in {wording.chance(self.chances[place])} of fresh studies"
            found = f"{lead} {self.label(place)} here{again * (not self.is_withheld)}."
            rivals = list(map(self.with_chance, self.by_chance(~ours)))
            yield wording.line_of(f"{found} Otherwise ", rivals) if rivals else found

    def label(self, place: int) -> str:
        """In brackets where its own commas would run into those of a list."""
        name = super().label(place)
        return f"({name})" if "," in name else name

    def strength(self) -> float:
        return float(np.nan_to_num(self.chances)[self.reading.own > 0].sum())

    def clauses(self) -> Iterator[str]:
        places = np.flatnonzero(self.part.entries_claimed())
        options = list(map(self.label, places[np.argsort(-self.chances[places], kind="stable")]))
        name = f"{self.part.name} = " if self.reading.path else ""
        yield f"gives {name}{wording.listed(options, 'or')}"

    def table_note(self) -> str:
        return "Any option outside this table is ruled out." * bool(self.part.claims)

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
