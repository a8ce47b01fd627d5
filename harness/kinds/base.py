"""What every kind of output does: read a part against a reference, and list what can fail."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..inference.statements import Claims, Events, Ranges
from ..outputs.parts import Part
from .names import part_called, part_name

# signs, column signs, rows: what is arbitrary in numbers. scores: a ranking puts the highest first.
Alignment = Literal["", "signs", "column signs", "rows", "scores"]
Matrix = NDArray[Any]
Mask = NDArray[np.bool_]

RUNS_LOOKED_AT = 40
# The share of runs in which aligning must matter for an order or a sign to be called arbitrary.
SWITCHING = 0.1
# Of a part's entries, this share may lie farther out than its distance says.
OUTLYING = 0.05
MOST_ENTRIES_MEASURED = 2000
MOST_PLACES = 20
# Aligning must remove this share of a difference for the difference to be called arbitrary.
MOSTLY = 0.75


@dataclass(frozen=True)
class Measure:
    """The median over the runs, and the range that holds nine runs in ten."""

    typical: float
    low: float
    high: float

    @classmethod
    def of(cls, values: Matrix | Sequence[float]) -> "Measure":
        low, typical, high = np.quantile(values, [0.05, 0.5, 0.95]).tolist()
        return cls(typical, low, high)


class Difference(NamedTuple):
    """How one part differs between two outputs. ``size`` is the kind's `Reading.measure`.

    ``up_to`` names what is arbitrary, if that is most of the difference, and ``rest`` is the size
    without it. ``cuts`` are the k at which two rankings have the same top k.
    """

    path: str
    # A kind's code, or "shape" for parts that cannot be compared.
    kind: str
    size: float | None = None
    relative: float | None = None
    places: tuple[str, ...] = ()
    up_to: str | None = None
    rest: float | None = None
    cuts: tuple[int, ...] = ()
    # Whether the part is the whole output, in a form that NumPy takes as it is.
    is_array: bool = False

    def unless_aligned(self, what: str, rest: float) -> "Difference":
        mostly = self.size is not None and rest < (1 - MOSTLY) * self.size
        return self._replace(up_to=what, rest=rest) if mostly else self


@dataclass(frozen=True, kw_only=True)
class Reading:
    """One part of a reference output, read as one kind. The fields are part of the record format.

    ``here`` is the reference's value for each entry, where None stands for NaN. Entries without
    ``names`` go by position. Any output becomes a `vector` over these entries, and a vector fails
    some claims. Claims come in named groups, such as a set's "in" and "out".
    """

    # What ``kind=`` calls this kind. Frames and summaries use the first.
    words: ClassVar[tuple[str, ...]]
    # The size of a `difference`.
    measure: ClassVar[str]
    # Whether ``kind=`` makes one part of the whole output, even of prose.
    reads_whole_output: ClassVar[bool] = False
    # Whether each entry gets a range, as the claims of the group "range".
    has_ranges: ClassVar[bool] = False
    # The groups whose claims survive a failed backtest, if they hold in every half.
    sturdy_groups: ClassVar[tuple[str, ...]] = ()

    path: str
    kind: str
    names: tuple[str, ...]
    here: tuple[int | float | str | None, ...]
    shape: tuple[int, ...] = ()
    aligned: Alignment = ""
    # Whether it is the part's names that are read, as the index of a sorted Series is.
    of_names: bool = False
    # Whether the entries come and go, as at the top of a ranking. A number may then be absent.
    is_partial: bool = False

    @classmethod
    def check(cls, own: Part) -> None:
        """Raise InputError if the part cannot be read as this kind."""

    @classmethod
    def read(cls, own: Part, parts: Sequence[Part], asked: str | None) -> Iterator["Reading"]:
        """Mostly one reading. ``parts`` are the runs', and ``asked`` is the caller's word."""
        raise NotImplementedError

    @classmethod
    def difference(cls, ours: Part, theirs: Part, path: str) -> Difference:
        """Between the two outputs of an audit's pair."""
        raise NotImplementedError

    def read_again(
        self, reference: Mapping[str, Part], runs: Sequence[Mapping[str, Part]], asked: str | None
    ) -> "Reading":
        """The same part as the same kind, against another reference."""
        if self.path not in reference:
            raise InputError(f"the output has no part {self.path}")
        own, *parts = (run[self.path] for run in (reference, *runs) if self.path in run)
        if self.of_names:
            own, *parts = (replace(part.listing(), path=self.path) for part in (own, *parts))
        *_, again = self.read(own, parts, asked)
        return replace(again, of_names=True) if self.of_names else again

    @functools.cached_property
    def own(self) -> Matrix:
        """The reference's own vector."""
        return np.array(self.here, dtype=np.int32)

    def entry_names(self) -> list[str]:
        if self.names or not self.here:
            return list(self.names)
        return [", ".join(map(str, place)) for place in np.ndindex(self.shape)]

    def vector(self, parts: Mapping[str, Part]) -> Matrix:
        """An output's value for each entry."""
        part = parts.get(self.path)
        return self.vector_of(part and self.as_read(part))

    def as_read(self, part: Part) -> Part:
        return part.listing() if self.of_names else part

    def as_given(self, parts: Mapping[str, Part]) -> Matrix:
        """The same on the scale of a record's ranges, for a kind whose vectors have another."""
        return self.vector(parts)

    def from_scale(self, values: Matrix) -> Matrix:
        """From the one scale to the other."""
        return values

    def vector_of(self, part: Part | None) -> Matrix:
        raise NotImplementedError

    def vectors(self, runs: Sequence[Mapping[str, Part]]) -> Any:
        """A row for each run."""
        return np.array([self.vector(run) for run in runs])

    def failures(self, vectors: Matrix) -> dict[str, Matrix]:
        """For each group of claims, a row for each vector and a column for each claim."""
        raise NotImplementedError

    def candidates(self) -> dict[str, Mask]:
        """Which of the columns of `failures` are claims that the reference bears out."""
        raise NotImplementedError

    def successes(self, vectors: Matrix, events: Mapping[str, Events]) -> Matrix:
        """For each entry, the runs that count towards its chance."""
        raise NotImplementedError

    def unchanged(self, vectors: Matrix, events: Mapping[str, Events]) -> Mask:
        """For each run, whether this part is exactly the reference's."""
        failed = [group.failed[:, group.candidates].any(axis=1) for group in events.values()]
        return np.asarray(~np.any(failed, axis=0))

    def distance(self, vectors: Matrix, events: Mapping[str, Events]) -> float:
        """How surely the runs give something else than the reference, from 0 to 1.

        An answer that merely varies stays near 0.5 or below. One that is replaced comes near 1.
        """
        raise NotImplementedError

    def similarity(self, vectors: Matrix, pool: int | None, *, fresh: bool) -> dict[str, Measure]:
        """The usual measures of how alike the reference and each run are."""
        return {}

    def blind_spots(self, vectors: Matrix) -> dict[str, Mask]:
        """By a finding's code, the entries that resamples cannot move as a fresh study would."""
        return {}

    def unforeseeable(self, vectors: Matrix, claims: Mapping[str, Claims], fewer: bool) -> set[str]:
        """The groups that resamples cannot vouch for. They drew ``fewer`` rows than a study has."""
        return set()

    def signs_implied(self, ranges: Ranges) -> Mask:
        return np.asarray((ranges.low > 0) | (ranges.high < 0))

    def called(self, entries: Mask) -> list[str]:
        """What a message calls these entries."""
        if entries.all():
            return [part_called(self.path)]
        names = np.array(self.entry_names(), dtype=object)[entries]
        return [f"{name} in {part_name(self.path)}" if self.path else name for name in names]

    def pool(self, columns: Sequence[str]) -> int | None:
        """How many entries there were to choose from, if the output or the table's columns tell."""
        return None

    def tidied(self, claims: dict[str, Claims], pool: int | None) -> dict[str, Claims]:
        """The chosen claims without those that cannot fail."""
        return {g: made for g, made in claims.items() if made.claimed.sum() > made.exceptions}

    def tidied_ranges(self, ranges: Ranges, claims: Mapping[str, Claims]) -> Ranges:
        return ranges

    def entries_claimed(self, claims: Mapping[str, Claims]) -> Mask:
        """For each entry, whether the claims say anything of it."""
        size = len(self.here)
        return np.asarray(np.any([made.claimed[:size] for made in claims.values()], axis=0))

    def implied_ranges(self, claims: Mapping[str, Claims]) -> Ranges | None:
        """For a kind whose ranges follow from its other claims."""
        return None

    def form_needed(self, part: Part) -> str | None:
        """What a second study's part must be, if it is something else, which suggests a slip."""
        return None

    def lacking(self, part: Part) -> list[str]:
        """What a second study's part should hold and does not."""
        if part.names is not None and self.names:
            held = set(self.names if self.is_partial else part.names)
            return [repr(name) for name in self.names if name not in held]
        # By position, a column serves as well as a vector, but a transposed matrix does not.
        ours, theirs = ([n for n in shape if n != 1] for shape in (self.shape, part.values.shape))
        fits = ours == theirs or (len(ours) < 2 and part.values.size == len(self.here))
        return [] if fits else [f"the shape {self.shape} (it has {part.values.shape})"]

    def cells_of(self, part: Part | None, absent: Any) -> Matrix:
        """The part's values in the order of the entries, by name or else by position."""
        if part is not None and part.names is not None and self.names:
            if tuple(part.names) == self.names:
                return part.values
            value_of = dict(zip(part.names, part.values.tolist(), strict=True))
            return np.array([value_of.get(name, absent) for name in self.names], dtype=object)
        if part is not None and part.values.size == len(self.here):
            return part.values.ravel()
        return np.full(len(self.here), absent, dtype=object)


def plain_cell(cell: Any) -> Any:
    """As a record holds it: a whole float is an integer, and one that is not finite is None."""
    if isinstance(cell, float):
        return None if not np.isfinite(cell) else int(cell) if cell.is_integer() else cell
    return str(cell) if isinstance(cell, bool) else cell


def layout_of(own: Part, cells: Matrix) -> dict[str, Any]:
    """The fields of a reading that has an entry for each cell of the part."""
    here = tuple(map(plain_cell, cells.ravel().tolist()))
    names = tuple(own.names or ())
    return {"path": own.path, "names": names, "here": here, "shape": own.values.shape}


def nearly_most(values: Matrix) -> float:
    return float(np.quantile(values, 1 - OUTLYING, method="higher")) if len(values) else 0.0


def unequal(ours: Matrix, theirs: Matrix) -> Mask:
    # A value that is unequal to itself is NaN.
    return np.asarray((ours != theirs) & ((ours == ours) | (theirs == theirs)))


def places_of(part: Part, differing: Mask) -> tuple[str, ...]:
    spots = np.argwhere(differing)[:MOST_PLACES].tolist() if differing.ndim else []
    return tuple(f"[{part.names[at[0]]!r}]" if part.names else str(at) for at in spots)
