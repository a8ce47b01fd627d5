"""A set, and the set of a regression's significant terms."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ...kinds.base import Mask
from ...outputs.parts import Part
from ...results.forecast_parts import PartForecast
from .. import wording
from ..wording import listed
from .base import ABSENT, Outcome, PartPresenter

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LIKELY = 0.9


class SelectionPresenter(PartPresenter):
    observed_caption = "The second study is marked at 100% where it has an entry, and else at 0%."

    def values(self) -> Any:
        return self.reading.own > 0

    def places(self, most: int) -> list[int]:
        own = self.reading.own
        order = np.lexsort((-np.array(self.part.chances), -own))
        ours, others = order[own[order] > 0], order[own[order] == 0]
        room = most - min(len(others), most // 3)
        if len(ours) > room:  # from the surest to the least sure
            ours = ours[np.linspace(0, len(ours) - 1, room).round().astype(int)]
        return list(np.append(ours, others)[:most].tolist())

    def cells(self, place: int) -> tuple[str, ...]:
        here = "yes" if self.reading.here[place] else "no"
        return here, wording.chance(self.part.chances[place]), self.claim_words[place]

    def draw(self, axes: "Axes", level: str) -> None:
        from .. import marks

        bars = [
            marks.Bar(
                self.reading.names[i],
                self.part.chances[i],
                self.claim_words[i],
                self.reading.own[i] > 0,
            )
            for i in self.drawn()
        ]
        marks.draw_bars(axes, bars, f"chance of being {self.chance_of} in a fresh study")

    def positions(self, second: Mapping[str, Part]) -> Any:
        return (
            self.reading.vector(second)
            if self.reading.path in second
            else self.reading.own * np.nan
        )


class Presenter(SelectionPresenter):
    chance_of: ClassVar[str] = "selected"
    header = "member", "here", "chance", "forecast"
    caption: ClassVar[str] = "The chance that a fresh study selects each member."
    differs = "in its members"
    has_members = True

    @classmethod
    def of(cls, part: PartForecast) -> PartPresenter:
        return Significance(part) if part.reading.path.endswith(".significant") else cls(part)

    def claims(self) -> list[str]:
        return self.where_claimed(np.where(self.reading.own > 0, "in", "out"))

    def clauses(self) -> Iterator[str]:
        claimed = self.part.claimed
        kept, out = self.named(claimed["in"]), self.named(claimed["out"])
        if kept:
            yield f"selects {listed(kept)}{self.but('in')}"
        contested, allowed = len(self._contested()), self.part.exceptions.get("out")
        if claimed["out"][-1]:
            others = f"at most {allowed:,}" if allowed else "nothing"
            beyond = f" beyond the {contested:,} contested" if contested else ""
            yield f"{'adds' if kept else 'selects'} {others}{beyond}"
        elif out:
            yield f"leaves out {listed(out)}{self.but('out')}"

    def remarks(self, where: str) -> Iterator[str]:
        if places := self._contested():
            chances = np.array(self.part.chances)[places]
            is_likely = np.where(self.reading.own[places], chances, 1 - chances) >= LIKELY
            why = " Some are likely taken alone, but not sure enough to join the statement."
            names = listed(self.reading.names[place] for place in places)
            yield f"Contested{where}: {names}.{why * bool(is_likely.any())}"
        yield from super().remarks(where)

    def outcomes(self, group: str, failed: Mask, second: Mapping[str, Part]) -> Iterator[Outcome]:
        names, word, part = self.reading.names, self.chance_of, second.get(self.reading.path)
        chosen = (
            set(part.listing().members() if self.reading.of_names else part.members())
            if part
            else set()
        )
        for place in np.flatnonzero(self.part.claimed[group]).tolist():
            if place < len(names):
                name, seen = names[place], word if names[place] in chosen else f"not {word}"
            else:
                name, seen = "any other", listed(sorted(chosen - set(names))) or "none"
            claim = word if group == "in" else f"not {word}"
            yield Outcome(place, name, claim, seen if part else ABSENT, not failed[place])

    def _contested(self) -> list[int]:
        """The members that are claimed neither in nor out, those of the result first."""
        places = np.flatnonzero(~self.part.entries_claimed()).tolist() if self.part.chances else []
        return sorted(places, key=lambda i: (-self.reading.own[i], -self.part.chances[i]))


class Significance(Presenter):
    chance_of = "significant"
    caption = "The chance that a fresh study finds each term significant."
    names_itself = True

    def clauses(self) -> Iterator[str]:
        if kept := self.named(self.part.claimed["in"]):
            yield f"finds {listed(kept)} significant at 5%{self.but('in')}"
        if out := self.named(self.part.claimed["out"]):
            yield f"finds {listed(out)} not significant{self.but('out')}"

    def remarks(self, where: str) -> Iterator[str]:
        return iter(())
