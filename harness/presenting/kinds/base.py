"""What the presenter of every kind does with one part of a forecast."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from ...kinds.base import Mask, Measure
from ...outputs.parts import Part
from ...results.exhibits import TextTable
from ...results.forecast_parts import PartForecast
from .. import wording

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHOWN_ROWS = 14
DRAWN_ROWS = 25
# A value of the frame's column "claim".
CONTESTED = "contested"
ABSENT = "absent"


class Outcome(NamedTuple):
    """How one claim fared in a second study. ``place`` is that of the entry that it is about."""

    place: int
    name: str
    claim: str
    observed: Any
    held: bool


class PartPresenter:
    """Matplotlib is imported only inside `draw`."""

    # What an entry's chance is the chance of, as the frame names it.
    chance_of: ClassVar[str]
    # What the frame says of a claimed entry, unless `claims` has more to say.
    claim: ClassVar[str]
    header: ClassVar[tuple[str, ...]]
    caption: ClassVar[str]
    most_rows: ClassVar[int] = SHOWN_ROWS
    # Parts with a lower number are drawn first.
    figure_order: ClassVar[int] = 0
    # For an audit: how two outputs differ, and whether that is in which members they hold or in
    # nothing but their order.
    differs: ClassVar[str] = "in value"
    has_members: ClassVar[bool] = False
    is_order: ClassVar[bool] = False
    observed_caption: ClassVar[str] = "Diamonds and crosses mark what the second study gave."

    def __init__(self, part: PartForecast) -> None:
        self.part, self.reading = part, part.reading
        # The entries whose claims a second study failed, which a figure must not leave out.
        self.failed: list[int] = []

    @classmethod
    def of(cls, part: PartForecast) -> "PartPresenter":
        return cls(part)

    @property
    def is_single(self) -> bool:
        """Whether the part is one value, which shares a table with others like it."""
        return False

    @property
    def names_itself(self) -> bool:
        """Whether its clauses say which part they are about."""
        return self.is_single

    def names(self) -> list[str]:
        return [self.part.name] if self.is_single else self.reading.entry_names()

    def values(self) -> Any:
        """The frame's column "value"."""
        return self.reading.here

    def claims(self) -> list[str]:
        """What the statement says of each entry, in a word or two."""
        return self.where_claimed(self.claim)

    @cached_property
    def claim_words(self) -> list[str]:
        return self.claims()

    def clauses(self) -> Iterator[str]:
        """The part's claims, with the fresh study as their subject."""
        raise NotImplementedError

    def remarks(self, where: str) -> Iterator[str]:
        """What is reported beside the statement."""
        if texts := [self.measure_text(*named) for named in self.measures().items()]:
            yield f"Likeness to the own answer{where}, typical (90% range). {'; '.join(texts)}."

    def measures(self) -> dict[str, Measure]:
        return self.part.measures

    def measure_text(self, name: str, measure: Measure) -> str:
        typical, low, high = (f"{x:.2f}" for x in (measure.typical, measure.low, measure.high))
        return f"{name}: {typical}" + (f" ({low} to {high})" if low != high else "")

    def places(self, most: int) -> list[int]:
        """The entries that say the most, in the order in which to show them."""
        return list(range(min(most, len(self.reading.here))))

    def cells(self, place: int) -> tuple[str, ...]:
        """An entry's row of the table, after its name."""
        raise NotImplementedError

    def table(self, caption: str) -> TextTable:
        names = self.names()
        rows = [(wording.short(names[i]), *self.cells(i)) for i in self.places(self.most_rows)]
        return cut_table(caption, self.header, rows, len(names))

    def table_with(self, following: "PartPresenter") -> TextTable | None:
        """One table for this part and the next, if they belong together."""
        return None

    def draw(self, axes: "Axes", level: str) -> None:
        raise NotImplementedError

    def figure_rows(self) -> int | None:
        """How many entries the figure lists, or None if it shows them all without names."""
        return len(self.drawn())

    def drawn(self) -> list[int]:
        usual = self.places(DRAWN_ROWS)
        whole = usual if set(self.failed) <= set(usual) else [*self.failed, *usual]
        return list(dict.fromkeys(whole))[:DRAWN_ROWS]

    def outcomes(self, group: str, failed: Mask, second: Mapping[str, Part]) -> Iterator[Outcome]:
        """Each claim of a group in a ``second`` study. ``failed`` has a cell for each."""
        names, observed = self.names(), self.observed(second)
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
        return self.reading.vector(second)

    def observed_marks(self, second: Mapping[str, Part]) -> list[tuple[float, float, bool]]:
        """Each is x, y and whether its claims held."""
        x, claimed = self.positions(second), self.part.entries_claimed()
        rows = enumerate(self.drawn())
        return [(x[at], y, at not in self.failed) for y, at in rows if claimed[at]]

    def where_claimed(self, words: Any) -> list[str]:
        return list(np.where(self.part.entries_claimed(), words, CONTESTED).tolist())

    def named(self, chosen: Mask) -> list[str]:
        names = self.reading.entry_names()
        return [names[place] for place in np.flatnonzero(chosen[: len(names)]).tolist()]

    def but(self, group: str) -> str:
        allowed = self.part.exceptions.get(group)
        return f" (all but at most {allowed:,})" if allowed else ""


def cut_table(
    caption: str, header: tuple[str, ...], rows: Sequence[tuple[str, ...]], count: int
) -> TextTable:
    if count > len(rows):
        rows = [*rows, (f"… {wording.count(count - len(rows))} more", *[""] * (len(header) - 1))]
    return TextTable(caption, header, tuple(rows))
