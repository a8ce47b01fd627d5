"""A set, and the set of a regression's significant terms."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ...kinds.base import Mask
from ...outputs.libraries.statsmodels import SIGNIFICANT
from ...outputs.parts import Part
from ...results.forecast_parts import PartForecast
from .. import wording
from ..wording import listed
from .base import ABSENT, CONTESTED, Outcome, PartPresenter

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHOWN_OPEN = 6


class SelectionPresenter(PartPresenter):
    needs_table = False
    observed_caption = "The second study is marked at 100% where it has an entry, and else at 0%."
    # For each of the frame's claims, the words of tables and legends.
    claim_texts: ClassVar[dict[str, str]]

    def values(self) -> Any:
        return self.reading.own > 0

    def places(self, most: int) -> list[int]:
        own = self.reading.own
        order = np.lexsort((-self.chances, -own, ~self.told))
        if len(order) <= most:
            return list(order.tolist())
        ours, others = order[own[order] > 0], order[own[order] == 0]
        room = most - min(len(others), most // 3)
        if len(ours) > room:  # from the surest to the least sure
            ours = ours[np.linspace(0, len(ours) - 1, room).round().astype(int)]
        return list(np.append(ours, others)[:most].tolist())

    def header(self) -> tuple[str, ...]:
        return self.noun, f"{self.chance_of} here", "in a fresh study"

    def cells(self, place: int) -> tuple[str, ...]:
        outlook = f"{wording.chance(self.chances[place])} {self.outlooks[place]}".strip()
        return "yes" if self.reading.here[place] else "no", outlook

    def claimed_cell(self, place: int) -> str:
        return self.claim_texts.get(self.claims[place], "")

    def caption(self) -> str:
        return (
            f"Each bar is the chance that the {self.noun} is {self.chance_of} in a fresh study. "
            f"A triangle marks what is {self.chance_of} in your data. The statement covers the "
            "solid bars, and not the hatched ones."
        )

    def draw(self, axes: "Axes", level: str) -> None:
        from .. import marks

        bars = [
            marks.Bar(self.names[i], self.chances[i], self._look(i), self.reading.own[i] > 0)
            for i in self.drawn()
        ]
        words = [f"claimed {text}" for text in self.claim_texts.values()]
        marks.draw_bars(axes, bars, f"chance of being {self.chance_of} in a fresh study", words)

    def positions(self, second: Mapping[str, Part]) -> Any:
        return (
            self.reading.vector(second)
            if self.reading.path in second
            else self.reading.own * np.nan
        )

    def _look(self, place: int) -> int:
        claim = self.claims[place]
        return -1 if claim == CONTESTED else list(self.claim_texts).index(claim)


class Presenter(SelectionPresenter):
    chance_of: ClassVar[str] = "selected"
    noun = "member"
    claim_texts: ClassVar[dict[str, str]] = {"in": "selected", "out": "left out"}
    # What a fresh study does with a member, and with one that it leaves out.
    verbs: ClassVar[tuple[str, str]] = "selects", "leaves out"
    differs = "in its members"
    has_members = True

    @classmethod
    def of(cls, part: PartForecast, where: str) -> PartPresenter:
        is_of_tests = part.reading.path.endswith(SIGNIFICANT)
        return (Significance if is_of_tests else cls)(part, where)

    def claim_words(self) -> Any:
        return np.where(self.reading.own > 0, "in", "out")

    def findings(self) -> Iterator[str]:
        ours, what, outlooks = self.reading.own > 0, self.chance_of, self.outlooks
        if not (ours & self.told).any():
            yield f"Nothing is {what}{self.where or ' in your data'}."
        for outlook, lead in (
            ("likely", f"Likely to be {what} again"),
            ("uncertain", f"{what.capitalize()} here, but uncertain"),
            ("unlikely", f"Unlikely to be {what} again"),
        ):
            yield from self.with_chances(lead, self.by_chance(ours & (outlooks == outlook)))
        if unknown := self.named(ours & (outlooks == "")):
            yield f"{what.capitalize()} here{self.where}: {listed(unknown)}."
        rivals = self.by_chance(~ours & (outlooks != "unlikely"))
        yield from self.with_chances(f"Not {what} here, but may be", rivals)

    def strength(self) -> float:
        return float(np.nan_to_num(self.chances)[self.told & (self.reading.own > 0)].max(initial=0))

    def clauses(self) -> Iterator[str]:
        claimed, (selects, leaves_out) = self.part.claimed, self.verbs
        surest = np.argsort(-self.chances, kind="stable")
        kept = [self.names[i] for i in surest[(claimed["in"] & self.told)[surest]]]
        out = self.named(claimed["out"])
        first = f"{listed(kept)}{self.but('in')}"
        if not claimed["out"][-1]:
            if kept:
                yield f"{selects} {first}{', perhaps with others' * self._may_grow()}{self.aside}"
            if out:
                yield f"{leaves_out} {listed(out)}{self.but('out')}{self.aside}"
            return
        places = np.flatnonzero(~self.part.entries_claimed())
        places = places[np.argsort(-self.chances[places], kind="stable")]
        open_ones = listed(self.names[i] for i in places[:SHOWN_OPEN])
        if len(places) > SHOWN_OPEN:
            open_ones = f"{len(places):,} undecided {self.noun}s"
        if allowed := self.part.exceptions.get("out"):
            others = f"at most {allowed:,}{' more' * bool(kept)}"
            others += f" from outside {open_ones}" * bool(open_ones)
        elif open_ones:
            others = f"{'otherwise ' * bool(kept)}only from {open_ones}"
        else:
            others = "nothing else" if kept else "nothing"
        yield f"{selects} {f'{first}, and ' * bool(kept)}{others}{self.aside}"

    def may_be_vacuous(self) -> bool:
        """Its one claim is that no new member comes, and there may be none that could."""
        is_pool_known = any("candidates" in name for name in self.part.measures)
        return not (self.part.entries_claimed().any() or is_pool_known or not self.names)

    def table_note(self) -> str:
        if not self.part.claimed["out"][-1]:
            return ""
        return f"It is also claimed that no {self.noun} outside this table is {self.chance_of}."

    def outcomes(self, group: str, failed: Mask, second: Mapping[str, Part]) -> Iterator[Outcome]:
        names, word, part = self.reading.names, self.chance_of, second.get(self.reading.path)
        chosen = set(self.reading.as_read(part).members() if part else ())
        for place in np.flatnonzero(self.part.claimed[group]).tolist():
            if place < len(names):
                name, seen = names[place], word if names[place] in chosen else f"not {word}"
            else:
                name, seen = "any other", listed(sorted(chosen - set(names))) or "none"
            claim = word if group == "in" else f"not {word}"
            yield Outcome(place, name, claim, seen if part else ABSENT, not failed[place])

    def _may_grow(self) -> bool:
        """False for a mask of which every entry is claimed."""
        return not (self.reading.shape and self.part.entries_claimed().all())


class Significance(Presenter):
    chance_of = "significant"
    noun = "term"
    claim_texts: ClassVar[dict[str, str]] = {"in": "significant", "out": "not significant"}

    def speaks_of_significance(self) -> bool:
        return bool(self.by_chance(self.reading.own > 0))

    def clauses(self) -> Iterator[str]:
        return self.clauses_without([])

    def clauses_without(self, told_already: list[int]) -> Iterator[str]:
        others = ~np.isin(np.arange(len(self.names)), told_already)
        if kept := self.named(self.part.claimed["in"] & others):
            yield f"finds {listed(kept)} significant{self.but('in')}{self.aside}"
        if out := self.named(self.part.claimed["out"]):
            yield f"finds {listed(out)} not significant{self.but('out')}{self.aside}"

    def similarities(self) -> list[str]:
        return []

    def table_note(self) -> str:
        return "Significant means p < 0.05."
