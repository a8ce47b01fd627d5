"""A set: each member is claimed in or out."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

import numpy as np

from ..inference.statements import Claims, Events
from ..outputs.labels import bare_label
from ..outputs.parts import Part
from ..versions import made_by
from .base import MOST_PLACES, Difference, Mask, Matrix, Measure, Reading, nearly_most

# With more members left open than this, a fresh study brings some that no run has seen.
MOST_OPEN = 30
_MOST_COUNTED = np.iinfo(np.int16).max


@dataclass(frozen=True, kw_only=True)
class Selection(Reading):
    """The entries are all that were ever seen, and ``here`` is 1 or 0.

    A vector and the group "out" have one more column, for any other.
    """

    @classmethod
    def of(cls, own: Part, lists: Sequence[Sequence[str]], *, of_names: bool = False) -> Self:
        """The first of the ``lists`` is the reference's."""
        names = tuple(dict.fromkeys(name for members in lists for name in members))
        chosen = set(lists[0])
        return cls(
            path=own.path,
            kind=cls.kind,
            names=names,
            here=tuple(int(name in chosen) for name in names),
            shape=own.values.shape if own.values.dtype == bool and not of_names else (),
            of_names=of_names,
        )

    def chosen_in(self, part: Part) -> set[str]:
        raise NotImplementedError

    def vector_of(self, part: Part | None) -> Matrix:
        others = len(self.names)
        if part is None:  # which bears out nothing
            return np.append(self.own == 0, _MOST_COUNTED).astype(np.int16)
        places = [self._places.get(name, others) for name in self.chosen_in(part)]
        counts = np.bincount(np.array(places, dtype=np.intp), minlength=others + 1)
        return np.minimum(counts, _MOST_COUNTED).astype(np.int16)

    def failures(self, vectors: Matrix) -> dict[str, Matrix]:
        return {"out": vectors * np.append(self.own == 0, True)}

    def candidates(self) -> dict[str, Mask]:
        return {"out": np.append(self.own == 0, True)}

    def successes(self, vectors: Matrix, events: Mapping[str, Events]) -> Matrix:
        return np.asarray(np.count_nonzero(vectors[:, :-1], axis=0))

    def pool(self, columns: Sequence[str]) -> int | None:
        names = set(self.names)
        if made_by() >= 3 and not names <= set(columns):  # as a ColumnTransformer renames them
            names = {name.rpartition("__")[2] for name in names}
        is_of_columns = columns and names <= set(columns) and len(names) == len(self.names)
        return len(columns) if is_of_columns else None

    def tidied(self, claims: dict[str, Claims], pool: int | None) -> dict[str, Claims]:
        if "out" not in claims:
            return super().tidied(claims, pool)
        if pool == len(self.names):  # No newcomer is left.
            claims["out"].claimed[-1] = False
        # One claim on newcomers can fail many times, so exceptions do not empty it.
        is_open = made_by() < 3 or claims["out"].claimed[-1]
        return super().tidied(claims, pool) | ({"out": claims["out"]} if is_open else {})

    @functools.cached_property
    def _places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.names)}


@dataclass(frozen=True, kw_only=True)
class Set(Selection):
    words: ClassVar[tuple[str, ...]] = ("set",)
    measure: ClassVar[str] = "Jaccard similarity"
    sturdy_groups: ClassVar[tuple[str, ...]] = ("in",)

    kind: Literal["members"] = "members"

    @classmethod
    def read(
        cls, own: Part, parts: Sequence[Part], asked: str | None, *, of_names: bool = False
    ) -> Iterator[Reading]:
        listed = own.listing() if of_names else own
        lists = [part.members() for part in (listed, *parts)]
        # A mask names even the members that no run chose.
        yield cls.of(own, [*lists, listed.names or ()], of_names=of_names)

    @classmethod
    def difference(cls, ours: Part, theirs: Part, path: str) -> Difference:
        a, b = set(ours.members()), set(theirs.members())
        swapped = tuple(map(bare_label, sorted(a ^ b)[:MOST_PLACES]))
        return Difference(path, cls.kind, len(a & b) / len(a | b), None, swapped)

    def chosen_in(self, part: Part) -> set[str]:
        return set(part.members())

    def failures(self, vectors: Matrix) -> dict[str, Matrix]:
        return {"in": vectors[:, :-1] < self.own} | super().failures(vectors)

    def candidates(self) -> dict[str, Mask]:
        return {"in": self.own > 0} | super().candidates()

    def distance(self, vectors: Matrix, events: Mapping[str, Events]) -> float:
        counts, runs = self.successes(vectors, events), len(vectors)
        size, rivals = np.count_nonzero(self.own), counts[self.own == 0]
        # Among many near ties every own member is mostly lost, but others take its place.
        lost = runs * (1 - counts.sum() / runs / size) if size > 2 else 0
        return float((max(nearly_most(rivals[rivals > 0]), lost) + 0.5) / (runs + 1))

    def similarity(self, vectors: Matrix, pool: int | None, *, fresh: bool) -> dict[str, Measure]:
        own, chosen = self.own > 0, vectors[:, :-1] > 0
        return {self.measure: Measure.of(jaccard(own, chosen))} | _nogueira(
            own, chosen, pool, fresh
        )

    def form_needed(self, part: Part) -> str | None:
        listed = part.listing() if self.of_names and part.names is not None else part
        is_mask = listed.values.dtype == bool and listed.names is None
        if self.shape and is_mask and listed.values.shape != self.shape:
            return f"a mask of the shape {self.shape}"
        return members_needed(self.names, listed)

    def lacking(self, part: Part) -> list[str]:
        return ["its names"] if self.of_names and part.names is None and part.values.size else []

    def unforeseeable(self, vectors: Matrix, claims: Mapping[str, Claims], fewer: bool) -> set[str]:
        if not claims:
            return set()
        may_grow = fewer and bool((vectors.sum(axis=1) != self.own.sum()).any())
        return {"out"} if may_grow or (~self.entries_claimed(claims)).sum() > MOST_OPEN else set()

    def pool(self, columns: Sequence[str]) -> int | None:
        if self.shape:
            return int(np.prod(self.shape))
        positions = set(map(str, range(len(columns))))
        return len(columns) if columns and set(self.names) <= positions else super().pool(columns)

    def tidied(self, claims: dict[str, Claims], pool: int | None) -> dict[str, Claims]:
        """That no new member comes says nothing by itself, unless most candidates would be new."""
        is_alone = bool(claims and self.names) and not self.entries_claimed(claims).any()
        if is_alone and made_by() >= 3 and not claims["out"].exceptions:
            claims["out"].claimed[-1] &= pool is not None and pool >= 2 * len(self.names)
        return super().tidied(claims, pool)


def members_needed(names: Sequence[str], part: Part) -> str | None:
    """Positions in place of names, or names in place of positions, would all be newcomers."""
    ours = set(map(str.isdigit, names))
    theirs = set(map(str.isdigit, part.names or part.members()))
    if part.values.ndim and not (ours and theirs and ours.isdisjoint(theirs)):
        return None
    if not part.values.ndim and part.members()[:1] in ([name] for name in names):
        return None  # as when a program prints its one member
    return "a collection of members" + (f" such as {names[0]}" if names else "")


def jaccard(own: Mask, chosen: Mask) -> Matrix:
    both, either = (chosen & own).sum(axis=1), (chosen | own).sum(axis=1)
    return np.where(either > 0, both / np.maximum(either, 1), 1.0)


def _nogueira(own: Mask, chosen: Mask, pool: int | None, fresh: bool) -> dict[str, Measure]:
    """One minus the members in which two studies differ, over what chance alone would give.

    Nogueira, Sechidis and Brown, "On the Stability of Feature Selection Algorithms" (JMLR 18).
    Two runs from a table differ by twice the noise of two studies, and a run from the table's own
    result by just that noise.
    """
    size, runs = pool or len(own), len(chosen)
    shares = chosen.mean(axis=0)
    mean_size = shares.sum() if fresh else (shares.sum() + own.sum()) / 2
    if not 0 < mean_size < size or runs < 2:
        return {}
    differing = np.abs(shares - own).sum()
    if fresh:
        differing = 2 * (shares * (1 - shares)).sum() * runs / (runs - 1)
    index = float(1 - differing / (2 * mean_size * (1 - mean_size / size)))
    among = f"of {size:,} candidates" if pool else f"of the {size:,} members seen"
    return {f"Nogueira's index, {among}": Measure(index, index, index)}
