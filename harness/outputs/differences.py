"""Where two captured outputs differ, and by how much."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import alignment
from .labels import bare_label
from .parts import Part, describe
from .text import name_text
from .values import Entries, Fields, Items, Value, leaves

ROOT = "output"
MOST_DIFFERENCES = 40
MOST_PLACES = 20
MOST_MEMBERS = 500
MOST_PARTS_SURVEYED = 50
MOST_CUTS = 20
LEAST_COUNT = 50
# Aligning must remove this share of a difference for the difference to be called arbitrary.
MOSTLY = 0.75


class Difference(NamedTuple):
    """``size`` depends on ``kind``.

    number: the largest distance. members: the Jaccard similarity. order: the same members, and
    labels: the same length, each with the share of positions that differ. choice: one value in
    place of another, with their distance if both are integers. shape: no size.

    ``up_to`` names what is arbitrary, if that is most of the difference, and ``rest`` is the size
    without it. ``cuts`` are the k at which two rankings have the same top k.
    """

    path: str
    kind: str
    size: float | None = None
    relative: float | None = None
    places: tuple[str, ...] = ()
    up_to: str | None = None
    rest: float | None = None
    cuts: tuple[int, ...] = ()
    # Whether the part is the whole output, in a form that NumPy takes as it is.
    is_array: bool = False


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
    path, kinds = ROOT + ours.path, {ours.kind, theirs.kind}
    if ours.names is not None and theirs.names is not None and ours.names != theirs.names:
        if tuple(ours.names) != tuple(theirs.names):
            listed = _of_rankings if set(ours.names) == set(theirs.names) else _of_selections
            yield listed(ours.listing(), theirs.listing(), path)
        ours, theirs = _on_shared_names(ours, theirs)
    a, b = ours.values, theirs.values
    if a.shape == b.shape and not _unequal(a, b).any():
        return
    if are_counts(a, b):
        yield _of_numbers(ours, theirs, path)
    elif kinds == {"order"} and not _is_selection(ours):
        yield _of_rankings(ours, theirs, path)
    elif all(_is_selection(part) or _is_one_name(part) for part in (ours, theirs)) and (
        kinds != {"choice"}
    ):
        same = set(ours.members()) == set(theirs.members())
        yield (_of_rankings if same else _of_selections)(ours, theirs, path)
    elif a.shape != b.shape:
        yield Difference(path, "shape")
    elif ours.is_numeric and theirs.is_numeric and "number" in kinds:
        yield _of_numbers(ours, theirs, path)
    elif a.ndim:
        yield _of_labels(ours, theirs, path)
    else:
        counted = ours.is_numeric and theirs.is_numeric and {a.item(), b.item()} != {0, 1}
        yield Difference(path, "choice", abs(float(a) - float(b)) if counted else None)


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


def _unequal(ours: NDArray[Any], theirs: NDArray[Any]) -> NDArray[np.bool_]:
    # A value that is unequal to itself is NaN.
    return np.asarray((ours != theirs) & ((ours == ours) | (theirs == theirs)))


def _places(part: Part, unequal: NDArray[np.bool_]) -> tuple[str, ...]:
    spots = np.argwhere(unequal)[:MOST_PLACES].tolist() if unequal.ndim else []
    return tuple(f"[{part.names[at[0]]!r}]" if part.names else str(at) for at in spots)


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


def _of_selections(ours: Part, theirs: Part, path: str) -> Difference:
    a, b = set(ours.members()), set(theirs.members())
    swapped = tuple(map(bare_label, sorted(a ^ b)[:MOST_PLACES]))
    return Difference(path, "members", len(a & b) / len(a | b), None, swapped)


def _of_rankings(ours: Part, theirs: Part, path: str) -> Difference:
    a, b = (sorted(ranks, key=ranks.__getitem__) for ranks in (ours.ranks(), theirs.ranks()))
    moved = [bare_label(name) for name, other in zip(a, b, strict=False) if name != other]
    cuts = tuple(k for k in range(1, min(len(a), MOST_CUTS + 1)) if set(a[:k]) == set(b[:k]))
    # Lists of lists or of edges are seldom rankings.
    arbitrary = "order" if all(name.startswith(("(", "[", "{")) for name in a) else None
    share = len(moved) / max(len(a), 1)
    return Difference(path, "order", share, None, tuple(moved[:MOST_PLACES]), arbitrary, None, cuts)


def _of_labels(ours: Part, theirs: Part, path: str) -> Difference:
    unequal = _unequal(ours.values, theirs.values)
    found = Difference(path, "labels", float(unequal.mean()), None, _places(ours, unequal))
    if ours.values.dtype.kind != theirs.values.dtype.kind or ours.values.ndim != 1:
        return found
    a, b = alignment.cluster_codes(ours.values), alignment.cluster_codes(theirs.values)
    if not 1 <= max(a.max(), b.max()) < min(alignment.MOST_MATCHED, len(a) / 4):
        return found
    return _up_to(found, "names", float((alignment.with_labels_of(a, b) != a).mean()))


def _of_numbers(ours: Part, theirs: Part, path: str) -> Difference:
    a, b = ours.values.astype(float), theirs.values.astype(float)
    unequal = _unequal(a, b)
    places = _places(ours, unequal)
    with np.errstate(all="ignore"):
        gaps = np.abs(a - b)[unequal]
        distance = float(gaps.max(initial=0))
        if not np.isfinite(distance):
            return Difference(path, "number", places=places)
        # Each entry on its own scale, or one huge entry would hide a real change in a small one.
        # The floor keeps rounding around an exact zero from looking like a change of 100%.
        largest = max(np.abs(whole[np.isfinite(whole)]).max() for whole in (a, b))
        scales = np.maximum(np.maximum(np.abs(a), np.abs(b))[unequal], 1e-6 * largest)
        relative = float((gaps / scales).max(initial=0)) if largest else 0.0
        found = Difference(
            path, "number", distance, relative if np.isfinite(relative) else None, places
        )
        if a.ndim in (1, 2) and a.shape[-1] > 1:
            flipped = alignment.with_signs_of(a, b, -1 if alignment.sign_axis(a) != 0 else 0)
            found = _up_to(found, "sign", float(np.abs(a - flipped).max()))
        if a.ndim == 2 and 1 < len(a) <= alignment.MOST_MATCHED and found.up_to is None:
            found = _up_to(found, "order", float(np.abs(a - alignment.in_row_order_of(a, b)).max()))
    return found


def _up_to(found: Difference, what: str, rest: float) -> Difference:
    mostly = found.size is not None and rest < (1 - MOSTLY) * found.size
    return found._replace(up_to=what, rest=rest) if mostly else found
