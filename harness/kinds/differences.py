"""Where two captured outputs differ, and by how much."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..outputs.labels import bare_label
from ..outputs.parts import Part, describe
from ..outputs.text import name_text
from ..outputs.values import Entries, Fields, Items, Value, leaves
from .base import MOST_PLACES, Difference, Reading, unequal
from .choices import Choice
from .labels import Labels
from .numbers import Numbers
from .rankings import Ranking
from .sets import Set

ROOT = "output"
MOST_DIFFERENCES = 40
MOST_MEMBERS = 500
MOST_PARTS_SURVEYED = 50
LEAST_COUNT = 50


def differences(first: Value, second: Value) -> list[Difference]:
    found = list(islice(_of_parts(first, second), MOST_DIFFERENCES))
    if _is_array(first):
        found = [difference._replace(is_array=difference.path == ROOT) for difference in found]
    return found or [Difference(ROOT, "shape")]


def choices(value: Value) -> Iterator[tuple[str, list[str]]]:
    """Each part of ``value`` that is a selection or a single choice, with what it chose."""
    if isinstance(value, Fields) and value.needs_key:
        return
    for part in islice(describe(value), MOST_PARTS_SURVEYED):
        if part.kind == "choice":
            yield ROOT + part.path, [_bare(part.values.item())]
        elif _is_selection(part) and len(members := part.members()) <= MOST_MEMBERS:
            yield ROOT + part.path, sorted(map(bare_label, members))


def _is_array(value: Value) -> bool:
    if isinstance(value, Items):  # but not a list of names with their scores
        return not {str, float} <= set(map(type, leaves(value)))
    return value.is_array if isinstance(value, Fields) else not isinstance(value, str | Entries)


def _bare(cell: Any) -> str:
    return bare_label(name_text(cell))


def _is_selection(part: Part) -> bool:
    is_listed = part.names is None and part.values.dtype.kind != "f"
    return part.kind == "members" or (part.kind == "order" and is_listed)


def _of_parts(first: Value, second: Value) -> Iterator[Difference]:
    ours = {part.path: part for part in describe(first)}
    theirs = {part.path: part for part in describe(second, ours)}
    if unmatched := sorted(ours.keys() ^ theirs.keys()):
        yield Difference(ROOT, "shape", places=tuple(unmatched[:MOST_PLACES]))
    for path, part in ours.items():
        if path in theirs:
            yield from _of_one_part(part, theirs[path])


def _of_one_part(ours: Part, theirs: Part) -> Iterator[Difference]:
    path = ROOT + ours.path
    if ours.names is not None and theirs.names is not None and ours.names != theirs.names:
        if tuple(ours.names) != tuple(theirs.names):
            listed = Ranking if set(ours.names) == set(theirs.names) else Set
            yield listed.difference(ours.listing(), theirs.listing(), path)
        ours, theirs = _on_shared_names(ours, theirs)
    if ours.values.shape != theirs.values.shape or unequal(ours.values, theirs.values).any():
        kind = _kind_of_pair(ours, theirs)
        yield kind.difference(ours, theirs, path) if kind else Difference(path, "shape")


def _kind_of_pair(ours: Part, theirs: Part) -> type[Reading] | None:
    a, b, kinds = ours.values, theirs.values, {ours.kind, theirs.kind}
    if are_counts(a, b):
        return Numbers
    if kinds == {Ranking.kind} and not _is_selection(ours):
        return Ranking
    if kinds != {Choice.kind} and all(_is_selection(p) or _is_one_name(p) for p in (ours, theirs)):
        return Ranking if set(ours.members()) == set(theirs.members()) else Set
    if a.shape != b.shape:
        return None
    if ours.is_numeric and theirs.is_numeric and Numbers.kind in kinds:
        return Numbers
    return Labels if a.ndim else Choice


def _is_one_name(part: Part) -> bool:
    return part.kind == "choice" and part.values.dtype.kind in "Oi"


def _on_shared_names(ours: Part, theirs: Part) -> tuple[Part, Part]:
    place = {name: index for index, name in enumerate(theirs.names or ())}
    shared = [(index, name) for index, name in enumerate(ours.names or ()) if name in place]
    names = [name for _, name in shared]
    return (
        replace(ours, values=ours.values[[index for index, _ in shared]], names=names),
        replace(theirs, values=theirs.values[[place[name] for name in names]], names=names),
    )


def are_counts(ours: NDArray[Any], theirs: NDArray[Any]) -> bool:
    """Whole numbers that nearly all move, and each a little, are amounts and not indices."""
    if not (ours.dtype.kind == theirs.dtype.kind == "i" and ours.shape == theirs.shape):
        return False
    sizes = np.abs(ours / 2) + np.abs(theirs / 2)
    return bool(
        ours.size > 1
        and sizes.mean() >= LEAST_COUNT
        and (ours != theirs).mean() >= 0.75
        and (np.abs(ours.astype(float) - theirs) <= 6 * np.sqrt(sizes)).all()  # Poisson noise
        and not np.array_equal(np.sort(ours, axis=None), np.sort(theirs, axis=None))
    )
