"""A ranking: each claim is that one member comes before another."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np

from ..errors import InputError
from ..inference.statements import Claims, Events, Ranges
from ..outputs.labels import bare_label
from ..outputs.parts import Part
from .base import (
    MOST_ENTRIES_MEASURED,
    MOST_PLACES,
    Alignment,
    Difference,
    Mask,
    Matrix,
    Measure,
    Reading,
    nearly_most,
)
from .names import part_name
from .sets import Set, members_needed

LONGEST = 500
MOST_CUTS = 20


@dataclass(frozen=True, kw_only=True)
class Ranking(Reading):
    """The entries are the reference's members, and ``here`` their ranks.

    A vector has one more column, for the best of any newcomers.
    """

    words: ClassVar[tuple[str, ...]] = ("ranking",)
    measure: ClassVar[str] = "share of positions that differ"
    sturdy_groups: ClassVar[tuple[str, ...]] = ("before",)

    kind: Literal["order"] = "order"

    @classmethod
    def check(cls, own: Part) -> None:
        if not own.ordered and own.names is None:
            raise InputError(f"kind: {part_name(own.path)} is a set, which has no order")
        if own.values.size > LONGEST:
            raise InputError(
                f"{part_name(own.path)} ranks {own.values.size:,} members, and a forecast takes at "
                f"most {LONGEST}. Return the top of the ranking, or pass kind='set'"
            )

    @classmethod
    def read(
        cls, own: Part, parts: Sequence[Part], asked: str | None, *, of_names: bool = False
    ) -> Iterator[Reading]:
        """A list whose members change is a set too."""
        listed = own.listing() if of_names else own
        lists = [list(part.ranks()) for part in (listed, *parts)]
        is_partial = any(set(members) != set(lists[0]) for members in lists)
        if is_partial and is_list(listed):
            yield Set.of(own, lists, of_names=of_names)
        cls.check(listed)
        aligned: Alignment = "" if listed.kind == cls.kind or is_list(listed) else "scores"
        ranks = _ranks(listed, aligned)
        names = sorted((n for n in ranks if np.isfinite(ranks[n])), key=ranks.__getitem__)
        values = [ranks[name] for name in names]
        yield cls(
            path=own.path,
            names=tuple(names),
            here=tuple((np.searchsorted(values, values) + 1).tolist()),
            aligned=aligned,
            of_names=of_names,
            is_partial=is_partial,
        )

    @classmethod
    def difference(cls, ours: Part, theirs: Part, path: str) -> Difference:
        a, b = (sorted(ranks, key=ranks.__getitem__) for ranks in (ours.ranks(), theirs.ranks()))
        moved = [bare_label(name) for name, other in zip(a, b, strict=False) if name != other]
        cuts = tuple(k for k in range(1, min(len(a), MOST_CUTS + 1)) if set(a[:k]) == set(b[:k]))
        # Lists of lists or of edges are seldom rankings.
        arbitrary = "order" if all(name.startswith(("(", "[", "{")) for name in a) else None
        share, places = len(moved) / max(len(a), 1), tuple(moved[:MOST_PLACES])
        return Difference(path, cls.kind, share, None, places, arbitrary, None, cuts)

    @functools.cached_property
    def own(self) -> Matrix:
        return np.array(self.here, dtype=float)

    def pairs(self) -> tuple[Matrix, Matrix]:
        """The two entries of each claim. The last entry stands for any newcomer."""
        first, second = np.triu_indices(len(self.here) + 1, 1)
        return first, second

    def vector_of(self, part: Part | None) -> Matrix:
        ranks = {} if part is None else _ranks(part, self.aligned)
        ours = [ranks.pop(name, np.inf) for name in self.names]
        return np.asarray(np.fmin([*ours, min(ranks.values(), default=np.inf)], np.inf))

    def ranks_in(self, parts: Mapping[str, Part]) -> list[float]:
        """Of every member that an output ranks, newcomers included."""
        part = parts.get(self.path)
        return list(_ranks(self.as_read(part), self.aligned).values()) if part else []

    def failures(self, vectors: Matrix) -> dict[str, Matrix]:
        columns = [vectors[:, [a]] >= vectors[:, a + 1 :] for a in range(len(self.here))]
        return {"before": np.concatenate(columns or [vectors[:, :0] > 0], axis=1)}

    def candidates(self) -> dict[str, Mask]:
        return {"before": ~self.failures(np.append(self.own, np.inf)[None])["before"][0]}

    def successes(self, vectors: Matrix, events: Mapping[str, Events]) -> Matrix:
        """The runs in which each came first. Ties share a run."""
        leads = (vectors == vectors.min(axis=1, keepdims=True)) & np.isfinite(vectors)
        return np.asarray((leads / np.maximum(1, leads.sum(axis=1, keepdims=True)))[:, :-1].sum(0))

    def distance(self, vectors: Matrix, events: Mapping[str, Events]) -> float:
        """Only a reversal counts, and not an absence."""
        first, second = self.pairs()
        near = np.flatnonzero(events["before"].candidates & (second < len(self.here)))
        near = near[:: max(1, len(near) // MOST_ENTRIES_MEASURED)]
        later, earlier = vectors[:, first[near]], vectors[:, second[near]]
        reversals = ((later > earlier) & np.isfinite(later)).sum(axis=0)
        return (nearly_most(reversals) + 0.5) / (len(vectors) + 1)

    def similarity(self, vectors: Matrix, pool: int | None, *, fresh: bool) -> dict[str, Measure]:
        """Kendall's τ-a over the pairs that the reference orders. An absent member comes last."""
        own, ranks = self.own, vectors[:, :-1]
        balance, pairs = np.zeros(len(ranks)), 0
        for first in range(len(own)):
            ours, later = ranks[:, [first]], ranks[:, own > own[first]]
            balance += (ours < later).sum(axis=1) - (ours > later).sum(axis=1)
            pairs += later.shape[1]
        return {"Kendall's τ": Measure.of(balance / pairs)} if pairs else {}

    def form_needed(self, part: Part) -> str | None:
        if not part.ordered and part.names is None:
            return "a ranking, and not a set"
        return members_needed(self.names, part) if part.values.dtype.kind != "f" else None

    def lacking(self, part: Part) -> list[str]:
        held = _ranks(self.as_read(part), self.aligned)
        # A list of as many other members is an outcome, and no slip.
        is_whole = len(held) >= len(self.names) and self.aligned != "scores"
        if self.is_partial or is_whole:
            return []
        return [repr(name) for name in self.names if name not in held]

    def tidied(self, claims: dict[str, Claims], pool: int | None) -> dict[str, Claims]:
        if "before" in claims and not self.is_partial:  # A fixed list has no newcomers.
            claims["before"].claimed[self.pairs()[1] == len(self.here)] = False
        return super().tidied(claims, pool)

    def entries_claimed(self, claims: Mapping[str, Claims]) -> Mask:
        first, second = (side[claims["before"].claimed] for side in self.pairs())
        return np.isin(np.arange(len(self.here)), np.append(first, second))

    def implied_ranges(self, claims: Mapping[str, Claims]) -> Ranges | None:
        """A member ranks below all that come before it."""
        size, (claimed, slack) = len(self.here), claims["before"]
        if not claimed.any():
            return None
        first, second = (side[claimed] for side in self.pairs())
        low = np.maximum(1, 1 + np.bincount(second, minlength=size + 1)[:size] - slack)
        high = np.minimum(size, size - np.bincount(first[second < size], minlength=size) + slack)
        if self.is_partial:  # It may fall behind newcomers, or off the list.
            ahead = np.isin(np.arange(size), first[second == size]) & (slack == 0)
            return Ranges(low.astype(float), np.where(ahead, high, np.inf))
        return Ranges(low.astype(float), high.astype(float))


def is_list(part: Part) -> bool:
    return part.ordered and part.names is None and part.values.dtype.kind in "Oi"


def _ranks(part: Part, aligned: Alignment) -> dict[str, float]:
    return replace(part, kind="number" if aligned == "scores" else "order").ranks()
