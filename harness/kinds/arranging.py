"""Brings every output into the arrangement of the reference, before its parts are read.

Clusters, factors and topics come in any order, and one of them may lie across several parts.
"""

import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..errors import InputError
from ..outputs.parts import Part
from .base import RUNS_LOOKED_AT, SWITCHING, Matrix
from .names import parent_of, part_name
from .numbers import arbitrary_in

Run = Mapping[str, Part]
By = Literal["rows", "columns", "words"]

# What ``kind=`` may say to have parts matched without a test.
MATCHED = ("segments", "factors", "topics")
MOST_COMPONENTS = 50
FEWEST_SWITCHES, FEWEST_WORDS = 4, 3
# An order is arbitrary if over some share of the runs have another, and yet matched components lie
# within some share of the way to their nearest rivals. Rows that noise alone swaps lie farther.
# Points on one line in few dimensions often mirror each other by chance, and must meet the first.
APART = (SWITCHING, 0.15), (1 / 3, 0.35), (0.75, 0.55)
FEW_DIMENSIONS = 4
_LIST = re.compile(r"\[.*\]|\{.*\}")


@dataclass(frozen=True, kw_only=True)
class Split:
    """Makes a part of each named entry, for a result of unlike numbers such as OR and p."""

    by: Literal["entries"] = "entries"
    paths: tuple[str]

    def arranged(self, run: Run) -> dict[str, Part]:
        if (part := run.get(self.paths[0])) is None or part.names is None:
            return dict(run)
        cells = enumerate(part.names)
        entries = [Part(f"{part.path}[{n!r}]", "number", part.values[i, ...]) for i, n in cells]
        return _replaced(run, self.paths, entries)


@dataclass(frozen=True, kw_only=True)
class Matching:
    """The parts at ``paths`` form a table, whose rows or columns are components, or word lists.

    ``reference`` has a row for each component, in units of ``scales``. ``names`` are those of the
    table's rows, or the words.
    """

    by: By
    paths: tuple[str, ...]
    names: tuple[str, ...]
    signed: bool = False
    reference: tuple[tuple[float, ...], ...] = ()
    scales: tuple[float, ...] = ()

    def components(self, run: Run) -> Matrix | None:
        """A row for each. None if the output has no such table."""
        if len(parts := [run[path] for path in self.paths if path in run]) < len(self.paths):
            return None
        if self.by == "words":
            return np.array([np.isin(self.names, words) for words in _word_lists(parts)], float)
        if len({part.values.shape for part in parts}) > 1 or not parts[0].values.ndim:
            return None
        if not (columns := [part.values for part in parts if part.is_numeric]):
            return None
        table: Matrix = np.nan_to_num(np.column_stack(columns).astype(float), posinf=0, neginf=0)
        if self.by == "rows":
            return table
        if not self.names or (names := parts[0].names) is None or tuple(names) == self.names:
            return table.T
        row_of = dict(zip(names, table, strict=True))
        return np.array([row_of.get(name, 0 * table[0]) for name in self.names]).T

    def match(self, components: Matrix) -> tuple[Matrix, Matrix, Matrix]:
        """For each of the reference's: the place of its match or −1, its sign and its distance."""
        from scipy.optimize import linear_sum_assignment

        reference = np.array(self.reference)
        distances, signs = _distances(reference, components / self.scales, self.signed)
        ours, theirs = linear_sum_assignment(distances**2)
        places, sign, far = np.full((3, len(reference)), [[-1], [1], [np.inf]])
        places[ours], sign[ours], far[ours] = theirs, signs[ours, theirs], distances[ours, theirs]
        return places.astype(int), sign, far

    def arranged(self, run: Run) -> dict[str, Part]:
        components = self.components(run)
        if components is None or components.shape[1:] != (len(self.scales),):
            return dict(run)
        (places, signs, _), parts = self.match(components), [run[path] for path in self.paths]
        if self.by == "words":
            lists, is_ordered = _word_lists(parts), _are_ordered(parts[0])
            inner = [f"{self.paths[0]}[{i}]" for i in range(len(places))]
            parts = [
                Part(to, "members", np.array(lists[i], dtype=object), None, is_ordered)
                for to, i in zip(self.paths if len(parts) > 1 else inner, places, strict=True)
                if i >= 0
            ]
        elif self.by == "rows":
            names = self.names or None
            parts = [replace(p, values=_taken(p.values, places, signs), names=names) for p in parts]
        elif len(parts) == 1:
            parts = [replace(parts[0], values=_taken(parts[0].values.T, places, signs).T)]
        else:
            moves = zip(self.paths, places, signs, strict=True)
            parts = [replace(parts[i], path=to, values=parts[i].values * s) for to, i, s in moves]
        return _replaced(run, self.paths, parts)


def arranged(run: Run, steps: Sequence[Split | Matching]) -> dict[str, Part]:
    for step in steps:
        run = step.arranged(run)
    return dict(run)


def find_matchings(own: Run, runs: Sequence[Run], asked: Mapping[str, str]) -> Iterator[Matching]:
    """Those that were asked for, and those that the runs show to be needed."""
    runs, wanted = runs[:RUNS_LOOKED_AT], {path for path in asked if asked[path] in MATCHED}
    matched: set[str] = set()
    for parts in _tables(own):
        words = {asked.get(part.path, "loadings") for part in parts}
        word = next((word for word in MATCHED if word in words), None)
        if word is None and (words != {"loadings"} or _is_matched_anyway(parts, runs, asked)):
            continue
        tried = [_tried(way, own, runs) for way in _ways(parts, word)]
        if found := [(far, way) for far, way, is_needed in tried if word or is_needed]:
            yield (best := min(found, key=lambda pair: round(pair[0], 6))[1])
            matched.update(best.paths)
    if wanted and not wanted & matched:
        raise InputError(
            f"kind: {part_name(min(wanted))} has no {asked[min(wanted)]} to match. That takes a "
            f"table of numbers or lists of words, with 2 to {MOST_COMPONENTS} of them"
        )


def _tables(own: Run) -> Iterator[list[Part]]:
    """The columns that stand side by side, and each part that is a table by itself."""
    columns: dict[object, list[Part]] = {}
    for part in own.values():
        if part.values.ndim == 2 or len(_word_lists([part])) > 1:
            yield [part]
        elif part.values.ndim == 1 and part.path:
            rows = len(part.values), part.ordered, tuple(part.names or ())
            columns.setdefault((parent_of(part.path), rows), []).append(part)
    yield from (parts for parts in columns.values() if len(parts) > 1)


def _is_matched_anyway(
    parts: Sequence[Part], runs: Sequence[Run], asked: Mapping[str, str]
) -> bool:
    """As are centres in an array, and clusters of fixed members."""
    own, theirs = parts[0], [run[parts[0].path] for run in runs if parts[0].path in run]
    if own.kind == "clustering":
        return all(part.names == own.names for part in theirs)
    is_array = own.values.ndim == 2 and own.is_numeric
    return is_array and arbitrary_in(own, theirs, asked.get(own.path)) == "rows"


def _ways(parts: Sequence[Part], word: str | None) -> Iterator[Matching]:
    paths, first = tuple(part.path for part in parts), parts[0]
    if len(lists := _word_lists(parts)) > 1:
        names = tuple(dict.fromkeys(itertools.chain(*lists)))
        # The top words of topics are as many each, and mostly differ. Itemsets and paths do not.
        size = len(lists[0])
        is_like_topics = {*map(len, lists)} == {size} and 2 * len(names) > size * (len(lists) + 1)
        if word or (is_like_topics and size >= FEWEST_WORDS):
            yield Matching(by="words", paths=paths, names=names)
        return
    if not (numeric := [part for part in parts if part.is_numeric]):
        return
    table = np.column_stack([part.values for part in numeric])
    sides: list[By] = ["columns" if table.shape[1] <= len(table) else "rows"]
    sides = ["rows"] if word == "segments" else sides if word else ["rows", "columns"]
    may_flip = word in (None, "factors") and bool((table < 0).any())
    for by, signed in itertools.product(sides, {False, may_flip} if not word else [may_flip]):
        count, size = table.shape if by == "rows" else table.shape[::-1]
        if 1 < count <= MOST_COMPONENTS and (word or size > 1):
            chosen = paths if by == "rows" else tuple(part.path for part in numeric)
            yield Matching(by=by, paths=chosen, names=tuple(first.names or ()), signed=signed)


def _tried(way: Matching, own: Run, runs: Sequence[Run]) -> tuple[float, Matching, bool]:
    """How far matched components lie, the whole matching, and whether the order is arbitrary.

    It is if components that can be told apart change places, unless their order has a meaning.
    """
    ours = np.asarray(way.components(own))
    found = [(run, way.components(run)) for run in runs]
    seen = [(run, c) for run, c in found if c is not None and c.shape[1:] == ours.shape[1:]]
    alike = np.array([ours, *(c for _, c in seen if c.shape == ours.shape)])
    scales = np.ones(ours.shape[1]) if way.by == "words" else _noise(alike)
    way = replace(way, reference=tuple(map(tuple, (ours / scales).tolist())))
    way = replace(way, scales=tuple(scales.tolist()))
    gaps = _distances(ours / scales, ours / scales, way.signed)[0]
    nearest = np.maximum(np.sort(gaps, axis=1)[:, 1], 1e-9)
    shares, moved = np.zeros((2, max(1, len(seen))))
    for index, (run, components) in enumerate(seen):
        places, _, far = way.match(components)
        stays = _labels(way, run, len(components))[places] == _labels(way, own, len(ours))
        moved[index] = (went := ~stays & (places >= 0)).any()
        shares[index] = min(1, np.median((far / nearest)[went if went.any() else slice(None)]))
    is_needed = moved.sum() >= FEWEST_SWITCHES
    if is_needed:
        share = max(np.median(shares), np.median(shares[moved > 0]))
        bounds = APART[:1] if _are_on_a_line(ours / scales) else APART
        is_needed = any(moved.mean() > least and share < most for least, most in bounds)
    if way.by != "words" and (_is_sorted(alike) or _are_principal(ours) or _are_named(way)):
        is_needed = False
    return float(shares.mean()), way, bool(is_needed)


def _labels(way: Matching, run: Run, count: int) -> Matrix:
    names = run[way.paths[0]].names if way.by == "rows" else None
    return np.array(names or list(map(str, range(count))))


def _noise(tables: Matrix) -> Matrix:
    """How much each feature varies between runs, whatever the components' order and sign."""
    noise = np.sort(np.abs(tables), axis=1).std(axis=0).mean(axis=0)
    return np.asarray(np.maximum(noise, 0.01 * np.ptp(tables[0], axis=0)) + (noise == 0) * 1e-100)


def _is_sorted(tables: Matrix) -> bool:
    steps = np.diff(tables, axis=1)
    rises, falls = (steps >= 0).all(axis=(0, 1)), (steps <= 0).all(axis=(0, 1))
    return bool((rises != falls).any())


def _are_on_a_line(points: Matrix) -> bool:
    if points.shape[1] > FEW_DIMENSIONS:
        return False
    spreads = np.linalg.svd(points - points.mean(axis=0), compute_uv=False) ** 2
    return bool(spreads[0] > 0.95 * spreads.sum())


def _are_named(way: Matching) -> bool:
    """Rows such as "treated" and "control", unlike "0" or "segment B"."""
    stems = {re.sub(r"-?\d+|\b[A-Z]\b", "", name) for name in way.names}
    return way.by == "rows" and len(stems) > 1


def _are_principal(components: Matrix) -> bool:
    products = components @ components.T
    is_diagonal = np.allclose(products, np.diag(np.diag(products)), atol=1e-4 * products.max())
    return bool(is_diagonal and (components < 0).any())


def _distances(ours: Matrix, theirs: Matrix, signed: bool) -> tuple[Matrix, Matrix]:
    """Between each two rows, and the sign that brings them closer."""
    from scipy.spatial.distance import cdist

    same = cdist(ours, theirs)
    flipped = cdist(ours, -theirs) if signed else same
    return np.minimum(same, flipped), np.where(flipped < same, -1, 1)


def _taken(rows: Matrix, places: Matrix, signs: Matrix) -> Matrix:
    """A row that has no match is blank."""
    is_numeric = rows.dtype.kind in "if"
    taken = (rows[places].T * signs).T if is_numeric else rows[places].astype(str).astype(object)
    taken[places < 0] = np.nan if is_numeric else ""
    return taken


def _word_lists(parts: Sequence[Part]) -> list[list[str]]:
    """From a part for each list, or from one whose members are lists or clusters of words."""
    first = parts[0]
    if first.kind == "clustering" and first.names and len(parts) == 1:
        names = np.array(first.names)
        return [names[first.values == code].tolist() for code in np.unique(first.values)]
    if not all(p.values.dtype == object and p.values.ndim == 1 and not p.names for p in parts):
        return []
    if len(parts) > 1:
        return [part.values.tolist() for part in parts]
    if 1 < first.values.size <= MOST_COMPONENTS and all(map(_LIST.fullmatch, first.values)):
        return [text[1:-1].split(", ") for text in first.values.tolist()]
    return []


def _are_ordered(part: Part) -> bool:
    is_nested = _word_lists([part]) != []
    return str(part.values[0]).startswith("[") if is_nested else part.ordered


def _replaced(run: Run, paths: Sequence[str], parts: Sequence[Part]) -> dict[str, Part]:
    """The new parts stand where the first of the old ones stood."""
    pieces = (parts if at == paths[0] else [p] * (at not in paths) for at, p in run.items())
    return {part.path: part for piece in pieces for part in piece}
