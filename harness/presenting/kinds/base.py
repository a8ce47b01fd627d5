"""What the presenter of every kind does with one part of a forecast."""

import functools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from ...kinds.base import Mask, Matrix, Measure
from ...kinds.names import part_name
from ...outputs.libraries.statsmodels import COEFFICIENTS, SIGNIFICANT
from ...outputs.parts import Part
from ...results.exhibits import TextTable
from ...results.forecast_parts import PartForecast
from .. import wording

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DRAWN_ROWS = 25
# What the frame's column "claim" holds where nothing is claimed. It is never printed.
CONTESTED = "contested"
ABSENT = "absent"
_OF_A_FIT = re.compile(f"({re.escape(COEFFICIENTS)}|{re.escape(SIGNIFICANT)})$")
_INTERCEPTS = frozenset({"intercept", "(intercept)", "const", "_cons"})


class Outcome(NamedTuple):
    """How one claim fared in a second study. ``place`` is that of the entry that it is about."""

    place: int
    name: str
    claim: str
    observed: Any
    held: bool


class PartPresenter:
    """``where`` is " in NAME" if the output has several parts. Only `draw` imports matplotlib."""

    # What an entry's chance is the chance of, as the frame names it.
    chance_of: ClassVar[str]
    # What the frame says of a claimed entry, unless `claims` has more to say.
    claim: ClassVar[str]
    noun: str = "entry"
    # False where the findings say all that a short table would.
    needs_table: ClassVar[bool] = True
    # False where the statement's sentence should give another part's ranges, if there is one.
    has_telling_ranges: ClassVar[bool] = True
    scale: ClassVar[str] = "linear"
    # For an audit: how two outputs differ, and whether that is in which members they hold or in
    # nothing but their order.
    differs: ClassVar[str] = "in value"
    has_members: ClassVar[bool] = False
    is_order: ClassVar[bool] = False
    observed_caption: ClassVar[str] = "Diamonds and crosses mark what the second study gave."

    def __init__(self, part: PartForecast, where: str = "") -> None:
        self.part, self.reading, self.where = part, part.reading, where
        # The same, for the end of a clause.
        self.aside = f" ({where.strip()})" if where else ""
        # The entries whose claims a second study failed, which a figure must not leave out.
        self.failed: list[int] = []

    @classmethod
    def of(cls, part: PartForecast, where: str) -> "PartPresenter":
        return cls(part, where)

    def joined_with(
        self, following: "PartPresenter", outcome: str | None
    ) -> "PartPresenter | None":
        """One presenter of this part and the next, if they are best told together.

        ``outcome`` is what the output explains, if it is a plain linear regression.
        """
        return None

    # The entries

    @property
    def is_single(self) -> bool:
        """Whether the part is one value, which shares a table with others like it."""
        return False

    @property
    def is_fit(self) -> bool:
        """Whether the entries are the terms of a regression."""
        return bool(_OF_A_FIT.search(self.reading.path))

    @property
    def title(self) -> str:
        return title_of(self.part)

    @functools.cached_property
    def names(self) -> list[str]:
        return [self.part.name] if self.is_single else self.reading.entry_names()

    @functools.cached_property
    def chances(self) -> Matrix:
        """With NaN for those that are withheld."""
        return np.array(self.part.chances or [None] * len(self.reading.here), dtype=float)

    @functools.cached_property
    def outlooks(self) -> Matrix:
        """The word for each chance."""
        return np.array([wording.likelihood(chance) for chance in self.chances], dtype=str)

    @property
    def is_withheld(self) -> bool:
        return bool(np.isnan(self.chances).any())

    @functools.cached_property
    def told(self) -> Mask:
        """The entries that sentences speak of: all but an intercept."""
        told = np.array([not is_intercept(name) for name in self.names], dtype=bool)
        return told if told.any() or (self.is_single and self.where) else ~told

    @functools.cached_property
    def claims(self) -> list[str]:
        """What the statement says of each entry, as the frame has it."""
        return list(np.where(self.part.entries_claimed(), self.claim_words(), CONTESTED).tolist())

    def claim_words(self) -> Any:
        return self.claim

    def values(self) -> Any:
        """The frame's column "value"."""
        return self.reading.here

    def places(self, most: int) -> list[int]:
        """The entries that say the most, in the order in which to show them."""
        return list(range(min(most, len(self.reading.here))))

    # The words

    def findings(self) -> Iterator[str]:
        """What the reader came for, strongest first, with each one's chance taken alone."""
        return iter(())

    def strength(self) -> float:
        """Orders the parts that have findings: the chance of the first."""
        return float(np.nan_to_num(self.chances)[self.told].max(initial=0))

    def claims_anything(self) -> bool:
        return bool(self.part.claims)

    def clauses(self) -> Iterator[str]:
        """The part's claims, ranges apart, each with the fresh study as its subject."""
        raise NotImplementedError

    def ranges(self) -> list[int]:
        """The entries whose range is claimed. Those of all parts share one clause."""
        return []

    def range_text(self, place: int) -> str:
        raise NotImplementedError

    def may_be_vacuous(self) -> bool:
        """Whether, in a record of an older release, its claims may be unable to fail."""
        return False

    def shows_chances(self) -> bool:
        return True

    def speaks_of_significance(self) -> bool:
        return False

    def similarities(self) -> list[str]:
        return [f"{name}: {spread(measure)}" for name, measure in self.part.measures.items()]

    def read_as(self) -> str:
        return self.reading.words[0]

    # The table

    def header(self) -> tuple[str, ...]:
        raise NotImplementedError

    def cells(self, place: int) -> tuple[str, ...]:
        """An entry's row of the table, after its name."""
        raise NotImplementedError

    def brief_cell(self, place: int) -> str | None:
        """The row as one cell, if the part can be a column beside others with the same entries."""
        return None

    def claimed_cell(self, place: int) -> str:
        """All that the statement claims of an entry."""
        return "" if self.claims[place] == CONTESTED else self.claims[place]

    def table(self, most: int, *, with_claims: bool = False) -> TextTable:
        rows = [
            (wording.short(self.names[i]), *self.cells(i), *[self.claimed_cell(i)] * with_claims)
            for i in self.places(most)
        ]
        header = (*self.header(), *["claimed"] * with_claims)
        return cut_table(self.title if self.where else "", header, rows, len(self.names))

    def table_note(self) -> str:
        """What a reader of the whole table must know."""
        return ""

    # The figure

    def draw(self, axes: "Axes", level: str) -> None:
        raise NotImplementedError

    def caption(self) -> str:
        """It explains every mark."""
        raise NotImplementedError

    def figure_rows(self) -> int | None:
        """How many entries the figure lists, or None if it shows them all without names."""
        return len(self.drawn())

    def drawn(self) -> list[int]:
        usual = self.places(DRAWN_ROWS)
        whole = usual if set(self.failed) <= set(usual) else [*self.failed, *usual]
        return list(dict.fromkeys(whole))[:DRAWN_ROWS]

    # A second study

    def outcomes(self, group: str, failed: Mask, second: Mapping[str, Part]) -> Iterator[Outcome]:
        """Each claim of a group in a ``second`` study. ``failed`` has a cell for each."""
        names, observed = self.names, self.observed(second)
        for place in np.flatnonzero(self.part.claimed[group]).tolist():
            claim = self.claim_on(group, place)
            yield Outcome(place, names[place], claim, observed[place], not failed[place])

    def claim_on(self, group: str, place: int) -> str:
        raise NotImplementedError

    def observed(self, second: Mapping[str, Part]) -> list[Any]:
        """What a second study gave for each entry, as its author would say it."""
        raise NotImplementedError

    def positions(self, second: Mapping[str, Part]) -> Any:
        """Where that lies on the figure's horizontal axis."""
        return self.reading.as_given(second)

    def observed_marks(self, second: Mapping[str, Part]) -> list[tuple[float, float, bool]]:
        """Each is x, y and whether its claims held."""
        x, claimed = self.positions(second), self.part.entries_claimed()
        rows = enumerate(self.drawn())
        return [(x[at], y, at not in self.failed) for y, at in rows if claimed[at]]

    # For subclasses

    def named(self, chosen: Mask) -> list[str]:
        return list(map(self.label, np.flatnonzero(chosen[: len(self.names)] & self.told).tolist()))

    def ends_at(self, place: int) -> tuple[float, float]:
        return float(self.part.ends.low[place]), float(self.part.ends.high[place])

    def by_chance(self, chosen: Mask) -> list[int]:
        """The chosen entries that have a chance, from the highest to the lowest."""
        order = np.argsort(-self.chances, kind="stable")
        return list(order[(chosen & self.told & ~np.isnan(self.chances))[order]].tolist())

    def with_chances(self, lead: str, places: Iterable[int]) -> Iterator[str]:
        """A sentence that lists these entries, if there are any."""
        if texts := list(map(self.with_chance, places)):
            lines = 1 if self.needs_table or self.where else 2
            yield wording.line_of(f"{lead}{self.where}: ", texts, lines)

    def with_chance(self, place: int) -> str:
        return f"{self.label(place)} ({wording.chance(self.chances[place])})"

    def label(self, place: int) -> str:
        """What a sentence calls an entry."""
        name = wording.short(self.names[place])
        return name if self.reading.names or self.is_single else f"[{name}]"

    def but(self, group: str) -> str:
        allowed = self.part.exceptions.get(group)
        return f" (all but at most {allowed:,})" if allowed else ""


def is_intercept(name: str) -> bool:
    return name.lower() in _INTERCEPTS


def title_of(part: PartForecast) -> str:
    """What sentences call a part. Those of one regression share the regression's name."""
    return part_name(_OF_A_FIT.sub("", part.reading.path))


def spread(measure: Measure, lead: str = "in 90% of runs ") -> str:
    typical, low, high = (f"{x:.2f}" for x in (measure.typical, measure.low, measure.high))
    return typical + (f" ({lead}{low} to {high})" if low != high else "")


def cut_table(
    caption: str, header: tuple[str, ...], rows: Sequence[tuple[str, ...]], count: int
) -> TextTable:
    if count > len(rows):
        rows = [*rows, (f"… {wording.count(count - len(rows))} more", *[""] * (len(header) - 1))]
    return TextTable(caption, header, tuple(rows))
