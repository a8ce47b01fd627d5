"""Gives a group that is drawn twice a new label, so that the analysis sees two groups."""

import contextlib
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .resampling import Picks
from .rows import is_pandas, other_frame
from .units import Units

# A part of the table, and in it a column's position, INDEX, or None for the whole part.
Place = tuple[int, int | None]
INDEX = -1


def places_of_labels(units: Units) -> tuple[Place, ...]:
    """Everywhere that the analysis can see the groups' labels."""
    if units.groups is None:
        return ()
    labels, places = units.groups.labels, []
    for number, part in enumerate(units.parts):
        for column, values in _columns(part, labels[0]).items():
            with contextlib.suppress(TypeError):  # a missing value, which no label is
                if np.array_equal(np.asarray(values, dtype=object), labels.astype(object)):
                    places.append((number, column))
    return tuple(places)


def relabelled(
    units: Units, picks: Picks, places: tuple[Place, ...], *, every: bool = False
) -> Any:
    """The sample of these groups, with new labels for repeats, or for ``every`` group.

    The new labels are none of the table's, and run backwards, so code that relies on either shows.
    """
    if not places:
        return units.take(picks)
    groups: Any = units.groups
    is_new = np.ones(len(picks), dtype=bool)
    if not every:
        is_new[np.unique(picks, return_index=True)[1]] = False
    sizes, old = groups.sizes[picks], groups.labels[groups.rows_of(picks)]
    numbers = np.repeat(np.arange(len(picks), 0, -1), sizes)
    if old.dtype.kind in "iuf":
        new = numbers + groups.labels.max()
    else:
        old, new = old.astype(str), np.char.add("copy ", numbers.astype(str))
    labels = np.where(np.repeat(is_new, sizes), new, old)
    sample = units.take(picks)
    parts = list(sample) if units.is_tuple else [sample]
    for number, column in places:
        parts[number] = _with_labels(parts[number], column, labels)
    return tuple(parts) if units.is_tuple else parts[0]


def _columns(part: Any, first: Any) -> dict[int | None, Any]:
    """Those that begin with the label ``first``."""
    if (frame := other_frame(part)) is not None:
        part = frame.to_pandas()
    if not (is_pandas(part) or isinstance(part, np.ndarray)) or part.ndim > 2:
        return {}
    found: dict[int | None, Any] = {}
    if is_pandas(part) and part.index.nlevels == 1 and frame is None:
        found[INDEX] = part.index
    cells = part.iloc if is_pandas(part) else part
    if part.ndim == 1:
        return found | {None: part}
    row = np.asarray(cells[:1], dtype=object)[0]
    alike = (j for j, cell in enumerate(row) if isinstance(cell, Hashable) and cell in {first})
    return found | {j: cells[:, j] for j in alike}


def _with_labels(part: Any, column: int | None, labels: NDArray[Any]) -> Any:
    if (frame := other_frame(part)) is not None:
        import narwhals

        name = frame.name if column is None else frame.columns[column]
        new = narwhals.new_series(name, labels.tolist(), backend=frame.implementation)
        return (new if column is None else frame.with_columns(new)).to_native()
    if not is_pandas(part):
        if column is None:
            return labels
        part = part.astype(np.result_type(part, labels), copy=False)
        part[:, column] = labels
        return part
    import pandas as pd

    if column == INDEX:
        return part.set_axis(pd.Index(labels, name=part.index.name))
    old = part if column is None else part.iloc[:, column]
    is_category = isinstance(old.dtype, pd.CategoricalDtype)
    series = pd.Series(labels, part.index, "category" if is_category else None, old.name)
    if column is None:
        return series
    part.isetitem(column, series.array)
    return part
