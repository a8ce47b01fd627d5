"""A few runs that look for what neither the runs nor the halves of a table would show."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..data.designs import Design
from ..data.group_labels import places_of_labels
from ..data.rows import is_pandas, other_frame
from ..kinds.choices import option_of
from ..outputs.parts import Part
from ..trials.draws import FromTable, Halves, Regrouped, Tiny
from ..versions import made_by
from .backtest import Run, run_halves
from .evidence import Evidence
from .inquiry import Inquiry

TINY_RUNS = 20
SPLITS_FOR_LABELS = 4
# Whole numbers up to this may well be the indices of options.
LARGEST_INDEX = 12
# With a smaller share of the runs at or beyond it, a result lies apart from them.
APART = 0.02


def parts_by_row(inquiry: Inquiry, design: Design) -> set[str]:
    """The parts with an entry for each row, which half the rows show to be the sample's."""
    lengths = _lengths_by_row(design.units.rows)
    suspects = {part.path for part in inquiry.parts if part.values.shape[:1] in lengths}
    if not suspects or (half := design.resampling.largest_part(2)) < 2:
        return set()
    probe = inquiry.studies.batch(replace(inquiry.study, draw=FromTable(repeats=False), n=half), 1)
    # A list of genes may be as long as the table by chance. Groups make the half's length unknown.
    is_any_length = design.units.groups is not None or made_by() < 3
    return {
        path
        for run in probe.parts
        for path in suspects & run.keys()
        if (length := run[path].values.shape[:1]) not in lengths
        and (is_any_length or length in _lengths_by_row(half))
    }


def parts_naming_units(inquiry: Inquiry, design: Design) -> dict[str, str]:
    """The parts whose members are labels of the drawn rows or groups, so that two halves share
    none. Each has the code of its finding."""
    units = design.units
    named = {part.path: _members(part) for part in inquiry.parts if part.values.size != units.rows}
    if not any(named.values()):
        return {}
    codes = dict.fromkeys(_among(named, _row_labels(units.features)), "wrong-axis")
    if units.groups:
        codes |= dict.fromkeys(_among(named, [set(map(str, units.groups.labels))]), "names-groups")
    pairs = run_halves(inquiry, Halves(), SPLITS_FOR_LABELS) if codes else []
    return {path: code for path, code in codes.items() if _share_no_member(pairs, path)}


def parts_naming_sites(inquiry: Inquiry, names: Iterable[str], outputs: Iterable[Run]) -> set[str]:
    """The same for the ``names`` of sites, by the ``outputs`` of single sites."""
    named = {part.path: _members(part) for part in inquiry.parts}
    pairs = list(itertools.pairwise(outputs))
    return {path for path in _among(named, [set(names)]) if _share_no_member(pairs, path)}


def hidden_numbers(
    inquiry: Inquiry, design: Design, evidence: Sequence[Evidence], halves: Halves
) -> list[str]:
    """The single numbers that take few values only because the runs reuse the table's."""
    found = []
    parts = {part.path: part for part in inquiry.parts if part.path not in inquiry.asked}
    for part in (part for part in evidence if not part.reading.has_ranges):
        own = parts.get(part.reading.path)
        if own is not None and own.is_numeric and not own.values.ndim:
            try:
                values = np.array(part.reading.names, dtype=float)
            except ValueError:  # Some runs gave text or nothing.
                continue
            if len(values) == 1:
                is_number = own.values.dtype.kind == "f" or _is_count(inquiry, design, own, halves)
            else:
                is_number = (
                    _are_amounts(values)
                    or _lies_apart(float(own.values), values, part.successes())
                    or _halves_never_agree(inquiry, own, halves)
                )
            found += [own.path] * is_number
    return found


def draw_for_groups(inquiry: Inquiry, design: Design) -> FromTable:
    """Relabels a repeated group if labels mean nothing to the analysis. If they do, and it merges
    the copies, no group is drawn twice."""
    if not (design.repeats and (places := places_of_labels(design.units))):
        return FromTable(design.repeats)
    study = replace(inquiry.study, draw=Regrouped(places), new_seeds=False)
    has_numbers = any(part.values.dtype.kind == "f" for part in inquiry.parts)
    # A choice may come out the same by luck, so it is compared on halves too.
    renamed, doubled, *halves = inquiry.studies.batch(study, 2 if has_numbers else 42).runs
    pairs = zip(halves[1::2], halves[::2], strict=True)
    if _gives_own(inquiry.parts, renamed) and all(
        _gives_own(list(kept.values()), other) for kept, other in pairs if kept is not None
    ):
        return FromTable(relabels=places)
    return FromTable(repeats=not (has_numbers and _gives_own(inquiry.parts, doubled)))


def _lengths_by_row(rows: int) -> set[tuple[int]]:
    return {(rows,), (rows * (rows - 1) // 2,)}  # A symmetric matrix is read by pairs.


def _gives_own(parts: Sequence[Part], run: Run | None) -> bool:
    def is_alike(own: Part, other: Part) -> bool:
        if (own.values.shape, *(own.names or ())) != (other.values.shape, *(other.names or ())):
            return False
        if own.is_numeric and other.is_numeric:  # An iterative fit may stop a little elsewhere.
            return np.allclose(own.values, other.values, rtol=1e-4, atol=0, equal_nan=True)
        return np.array_equal(own.values, other.values)

    return run is not None and all(p.path in run and is_alike(p, run[p.path]) for p in parts)


def _members(part: Part | None) -> set[str]:
    if part is None or (part.names is None and part.values.dtype != object):
        return set()
    return set(part.members() if part.names is None or part.values.dtype == bool else part.names)


def _among(named: dict[str, set[str]], labels: list[set[str]]) -> list[str]:
    return [p for p in named if named[p] and any(named[p] <= column for column in labels)]


def _share_no_member(pairs: Sequence[tuple[Run, Run]], path: str) -> bool:
    return bool(pairs) and not any(_members(a.get(path)) & _members(b.get(path)) for a, b in pairs)


def _row_labels(features: Any) -> list[set[str]]:
    """The index and the first column, where they hold a different text for each row."""
    if (frame := other_frame(features)) is not None and len(frame.shape) == 2:
        features = frame[:, :1].to_pandas()
    if not is_pandas(features):
        return []
    columns = [features.index, *([features.iloc[:, 0]] if features.ndim == 2 else [])]
    texts = [set(map(str, column)) for column in columns if column.dtype.kind == "O"]
    return [labels for labels in texts if len(labels) == len(features)]


def _is_count(inquiry: Inquiry, design: Design, own: Part, halves: Halves) -> bool:
    """A number that every half halves is a size. A zero that even tiny samples give counts events
    that the table lacks."""
    if own.values != 0:
        pairs = run_halves(inquiry, halves, SPLITS_FOR_LABELS) if own.values > LARGEST_INDEX else []
        seen = [half[own.path] for pair in pairs for half in pair if own.path in half]
        are_halved = [part.is_numeric and (part.values < 0.6 * own.values).all() for part in seen]
        return bool(seen) and all(are_halved)
    n = 2 * max(1, len(design.resampling.strata))
    runs = inquiry.studies.batch(replace(inquiry.study, draw=Tiny(), n=n), TINY_RUNS).parts
    return bool(runs) and all(own.path in run and option_of(run[own.path]) == "0" for run in runs)


def _are_amounts(values: Any) -> bool:
    """Many neighbouring whole numbers that do not start where indices do."""
    is_dense = len(values) >= 5 and np.ptp(values) < 1.5 * len(values)
    return bool(is_dense and (values % 1 == 0).all() and values.min() > 2)


def _lies_apart(own: float, values: Any, counts: Any) -> bool:
    """Whether nearly all runs fall on one side of the result, as they do of a distinct count."""
    return bool(
        min(counts[values >= own].sum(), counts[values <= own].sum()) < APART * counts.sum()
    )


def _halves_never_agree(inquiry: Inquiry, own: Part, halves: Halves) -> bool:
    """Halves share no row, so they share a value only if it comes from a fixed list."""
    if own.values.dtype.kind == "i" and abs(own.values) <= LARGEST_INDEX:
        return False
    pairs = [
        (option_of(a[own.path]), option_of(b[own.path]))
        for a, b in run_halves(inquiry, halves)
        if own.path in a and own.path in b
    ]
    is_varied = len({option for pair in pairs for option in pair}) > 2
    return is_varied and sum(a == b for a, b in pairs) <= len(pairs) / 10
