"""Numbers, and the coefficients of a regression with their significance."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ...kinds.base import Mask, Matrix
from ...outputs.libraries.statsmodels import COEFFICIENTS, SIGNIFICANT
from ...outputs.parts import Part
from .. import wording
from ..wording import SHOWN_NAMES, between, listed, number
from .base import ABSENT, Outcome, PartPresenter
from .sets import Significance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHOWN_TERMS = 3
# Numbers that differ this much, both in size and in spread, are taken to be in unlike units.
UNLIKE = 10


class Presenter(PartPresenter):
    chance_of: ClassVar[str] = "same sign"
    noun = "number"
    # The value that divides the two directions, and the words for below, at and above it.
    neutral: ClassVar[float] = 0.0
    side_words: ClassVar[tuple[str, str, str]] = "negative", "zero", "positive"
    side: ClassVar[str] = "direction"

    def joined_with(self, following: PartPresenter, outcome: str | None) -> PartPresenter | None:
        if (
            isinstance(following, Significance)
            and self.reading.path == following.reading.path.removesuffix(SIGNIFICANT) + COEFFICIENTS
            and set(self.names) == set(following.names)
        ):
            return Regression(self, following, outcome)
        return None

    @property
    def is_single(self) -> bool:
        return len(self.reading.here) == 1 and not self.reading.names

    @functools.cached_property
    def here(self) -> Matrix:
        return np.array(self.reading.here, dtype=float)

    @functools.cached_property
    def sides(self) -> Matrix:
        """An index into ``side_words`` for each entry."""
        return np.asarray(1 + (self.here > self.neutral) - (self.here < self.neutral).astype(int))

    @functools.cached_property
    def has_directions(self) -> bool:
        """False for amounts, such as ages or variances, whose sign is never in question."""
        is_mixed = len(set(self.sides[np.isfinite(self.here)].tolist())) > 1
        low, high = self.part.ends
        is_crossed = (low < self.neutral) & (self.neutral < high)
        # Runs that fail lower the chance of an amount too.
        is_near = ~(np.abs(self.here - self.neutral) > 2 * (high - low))
        is_in_doubt = is_crossed | (is_near & (self.chances < 1))
        return bool(is_mixed or is_in_doubt.any() or self.is_fit or "signs" in self.reading.aligned)

    def values(self) -> Any:
        return self.here

    def claim_words(self) -> Any:
        return np.where(self.part.claimed["sign"], np.array(self.side_words)[self.sides], "range")

    def places(self, most: int) -> list[int]:
        order = self._strongest_first() if len(self.here) > most else np.arange(len(self.here))
        return list(order[np.argsort(~self.told[order], kind="stable")][:most].tolist())

    def findings(self) -> Iterator[str]:
        if not self.has_directions:
            return
        places = self._strongest_first()
        places = places[(self.told & np.isfinite(self.here + self.chances))[places]]
        if self.is_single:
            for i in places:
                side = f"{self.side_words[self.sides[i]]} ({self.here_text(i)})"
                again = f"{wording.chance(self.chances[i])} of fresh studies"
                yield f"{self._label(i, 'The result')}: {side} here, and in {again}."
            return
        is_likely = self.outlooks[places] == "likely"
        name = wording.short(self.title)
        likely_to = f"{name} is likely to" if self.where else "Likely to"
        likely = [
            wording.line_of(
                f"{likely_to} be {self.side_words[side]} again for ",
                list(map(self.with_chance, places[is_likely & (self.sides[places] == side)])),
            )
            for side in dict.fromkeys(self.sides[places[is_likely]].tolist())
        ]
        if likely:  # As one finding, or a short summary would show one direction alone.
            yield " ".join(likely)
        if texts := list(map(self.with_chance, places[~is_likely])):
            lead = f"The direction{f' of {name}' * bool(self.where)} is uncertain for "
            yield wording.line_of(lead, texts)

    def strength(self) -> float:
        """A direction gives way to a selection or a test that is nearly as sure."""
        return super().strength() / 2

    def clauses(self) -> Iterator[str]:
        signs, but = self.part.claimed["sign"] & self.told, self.but("sign") + self.aside
        if not self.has_directions or (self.is_single and self.ranges()):
            return  # The range says it.
        if (directed := int((signs & (self.sides != 1)).sum())) > SHOWN_NAMES:
            yield f"keeps the direction of {directed:,} of {self.told.sum():,} {self.noun}s{but}"
            signs = signs & (self.sides == 1)
        groups: dict[str, list[str]] = {}
        for place in self._strongest_first():
            if signs[place]:
                groups.setdefault(self.direction_claimed(place), []).append(self._label(place))
        if texts := [f"{listed(names)} {direction}" for direction, names in groups.items()]:
            yield f"finds {', '.join(texts)}{but}"

    def direction_claimed(self, place: int) -> str:
        return self.side_words[int(self.sides[place])]

    def shows_chances(self) -> bool:
        return self.has_directions

    def ranges(self) -> list[int]:
        order = self._strongest_first()
        return list(order[(self.told & self._has_range)[order]].tolist())

    def range_text(self, place: int) -> str:
        low, high = self.ends_at(place)
        label = self._label(place, "a value")
        if self.where and not self.is_single:
            label = (
                label + self.where if self.is_fit else f"{wording.short(self.title)} for {label}"
            )
        listing = " (if listed)" * self.reading.is_partial
        return f"{label}{listing} {'=' if low == high else 'from'} {self.between(place)}"

    def header(self) -> tuple[str, ...]:
        return self.noun, "here", "fresh study's range", *["same direction"] * self.has_directions

    def cells(self, place: int) -> tuple[str, ...]:
        chance = [wording.chance(self.chances[place])] * self.has_directions
        return self.here_text(place), self._span(place), *chance

    def brief_cell(self, place: int) -> str:
        return f"{self.here_text(place)} ({self._span(place)})"

    def claimed_cell(self, place: int) -> str:
        words = ["range"] * bool(self._has_range[place])
        if self.part.claimed["sign"][place] and self.has_directions:
            words.append(self.side_words[self.sides[place]])
        return ", ".join(words)

    def between(self, place: int) -> str:
        return between(*self.ends_at(place))

    def here_text(self, place: int) -> str:
        low, high = self.ends_at(place)
        if self._is_counted:
            return f"{self.here[place]:.0f}"
        here = float(self.here[place])
        return number(here, min((high - low) / 3, abs(here) / 10))

    def caption(self) -> str:
        caption = f"A dot is the {self.noun} in your data, and its line the range in a fresh study."
        if self.has_directions:
            caption += f" The dot is filled where its side of {self.neutral:g} is claimed."
        if self._has_unlike_units():
            caption += " Units may differ, so each row has its own scale, with zero at the line."
        return caption

    def draw(self, axes: "Axes", level: str) -> None:
        from .. import marks

        here, low, high = (x / self._units() for x in (self.here, *self.part.ends))
        sure, places = self.part.claimed["sign"] | (not self.has_directions), self.drawn()
        rows = [marks.Span(self.names[i], here[i], low[i], high[i], sure[i]) for i in places]
        label = f"value here, and its range in a fresh study ({level} jointly)"
        words = (f"{self.side} claimed", "only the range") if self.has_directions else None
        marks.draw_spans(axes, rows, label, words, log=self.scale == "log")
        if self._has_unlike_units():
            marks.annotate_rows(axes, list(map(self.brief_cell, places)))
            axes.set(xticks=[0], xlabel=f"{label}; each row on its own scale")
        if axes.get_xlim()[0] <= self.neutral <= axes.get_xlim()[1]:
            axes.axvline(self.neutral, color="black", linewidth=0.7, zorder=1)

    def outcomes(self, group: str, failed: Mask, second: Mapping[str, Part]) -> Iterator[Outcome]:
        """That an amount with a range stayed positive is no further success."""
        is_implied = group == "sign" and not self.has_directions
        for outcome in super().outcomes(group, failed, second):
            if not (is_implied and outcome.held and self._has_range[outcome.place]):
                yield outcome

    def claim_on(self, group: str, place: int) -> str:
        if group == "range":
            return self.between(place)
        return self.claims[place]

    def observed(self, second: Mapping[str, Part]) -> list[Any]:
        return [ABSENT if np.isnan(x) else x for x in self.positions(second).tolist()]

    def observed_marks(self, second: Mapping[str, Part]) -> list[tuple[float, float, bool]]:
        units = self._units()[self.drawn()]
        return [(x / units[int(y)], y, held) for x, y, held in super().observed_marks(second)]

    @functools.cached_property
    def _is_counted(self) -> bool:
        return all(isinstance(cell, int) and abs(cell) < 10**9 for cell in self.reading.here)

    @functools.cached_property
    def _has_range(self) -> Mask:
        return np.asarray(np.isfinite(self.part.ends.low))

    def _label(self, place: int, whole: str = "the result") -> str:
        return whole if self.is_single and not self.reading.path else self.label(place)

    def _span(self, place: int) -> str:
        return self.between(place) if self._has_range[place] else "no claim"

    def _strongest_first(self) -> Matrix:
        """By the chance of the same direction, and then by the distance from neutral in ranges."""
        if not self.has_directions:
            return np.arange(len(self.here))
        low, high = self.part.ends
        with np.errstate(all="ignore"):
            distances = np.nan_to_num(np.abs(self.here - self.neutral) / (high - low))
        return np.lexsort((-distances, -np.nan_to_num(self.chances) * (self.sides != 1)))

    def _units(self) -> Matrix:
        """What a figure divides each entry by, so that unlike units share nothing but zero."""
        sizes = np.nan_to_num(np.abs([self.here, *self.part.ends])).max(axis=0)
        return np.where(self._has_unlike_units() & (sizes > 0), sizes, 1.0)

    def _has_unlike_units(self) -> bool:
        low, high = (end[self.drawn()] for end in self.part.ends)
        varies = high > low
        if self.scale != "linear" or self.reading.aligned or varies.sum() < 2:
            return False
        sizes, widths = np.maximum(-low, high)[varies], (high - low)[varies]
        return self.is_fit or all(x.max() > UNLIKE * x.min() for x in (sizes, widths))


class Regression(Presenter):
    """The coefficients, each with the chance that it is significant."""

    noun = "coefficient"

    def __init__(self, params: Presenter, significance: Significance, outcome: str | None) -> None:
        super().__init__(params.part, params.where)
        self.significance = significance
        self._effects: Sequence[str] = self.side_words
        if outcome:
            self._effects = [
                f"{w} {wording.short(outcome)}" for w in ("lower", "the same", "higher")
            ]
        place_of = {name: place for place, name in enumerate(significance.names)}
        self._terms = [place_of[name] for name in self.names]
        self._again = significance.chances[self._terms]
        self._is_significant = significance.reading.own[self._terms] > 0

    def places(self, most: int) -> list[int]:
        order = self._strongest_first()
        keys = -np.nan_to_num(self._again)[order], ~self._is_significant[order], ~self.told[order]
        return list(order[np.lexsort(keys)][:most].tolist())

    def findings(self) -> Iterator[str]:
        places = [i for i in self.places(len(self.here)) if self.told[i]]
        found = [i for i in places if self._is_significant[i]]
        shown = SHOWN_TERMS + (len(found) == SHOWN_TERMS + 1)
        if not found:
            yield f"No term is significant{self.where or ' in your data'}."
        for i in found[:shown] or places[:1]:
            yield (
                f"{self._label(i)}{self.where}: {self._effects[self.sides[i]]} "
                f"({self.here_text(i)}). "
                f"Chance of the same direction {wording.chance(self.chances[i])}; "
                f"of significance {'again ' * bool(found)}{wording.chance(self._again[i])}."
            )
        others = (self._terms[i] for i in found[shown:])
        yield from self.significance.with_chances("Chance of significance again, also", others)

    def strength(self) -> float:
        return self.significance.strength()

    def claims_anything(self) -> bool:
        return bool(self.part.claims or self.significance.part.claims)

    def clauses(self) -> Iterator[str]:
        yield from super().clauses()
        yield from self.significance.clauses_without([self._terms[i] for i in self._both])

    def direction_claimed(self, place: int) -> str:
        return super().direction_claimed(place) + " and significant" * (place in self._both)

    @functools.cached_property
    def _both(self) -> list[int]:
        """The terms whose direction and significance can share a phrase."""
        signs, tests = self.part.claimed["sign"] & self.told, self.significance.part
        if tests.exceptions or self.part.exceptions or signs.sum() > SHOWN_NAMES:
            return []
        return list(np.flatnonzero(signs & tests.claimed["in"][self._terms]).tolist())

    def speaks_of_significance(self) -> bool:
        return self.significance.speaks_of_significance()

    def read_as(self) -> str:
        return "a regression"

    def header(self) -> tuple[str, ...]:
        return "term", *super().header()[1:], "p < 0.05 here", "chance of p < 0.05"

    def cells(self, place: int) -> tuple[str, ...]:
        here = "yes" if self._is_significant[place] else "no"
        return *super().cells(place), here, wording.chance(self._again[place])

    def claimed_cell(self, place: int) -> str:
        cells = super().claimed_cell(place), self.significance.claimed_cell(self._terms[place])
        return ", ".join(filter(None, cells))
