"""Looks among a table's classes: for a rare one, or for one of a given name."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .designs import Design
from .rows import is_pandas, other_frame

# With fewer rows than this, a sample often has too few for five folds.
RARE = 12
MOST_COLUMNS = 200


def rare_class(table: Design) -> str | None:
    """The rarest, in words. None also where strata keep the classes already."""
    found = []
    for where, column in _columns(table) if not table.resampling.strata else ():
        if column.dtype.kind in "ifmM" and column.nunique() > RARE:
            continue
        counts = column.dropna().astype(str).value_counts()
        if 1 < len(counts) <= len(column) / 5:
            found.append((counts.iloc[-1], f"{counts.index[-1]!r} in {where}"))
    rows, what = min(found, default=(RARE, ""))
    return f"Only {rows} of the rows have {what}" if rows < RARE else None


def uses_name(table: Design | None, name: str) -> bool:
    """For a column or a class, as with HR for a heart rate or a department."""
    if table is None:
        return False
    texts = (column.astype(str) for _, column in _columns(table) if column.dtype.kind == "O")
    return name in table.units.feature_names() or any((cells == name).any() for cells in texts)


def _columns(table: Design) -> Iterator[tuple[str, Any]]:
    import pandas as pd

    for place, part in enumerate(table.units.parts):
        frame: Any = part if (other := other_frame(part)) is None else other.to_pandas()
        if is_pandas(frame) or (isinstance(frame, np.ndarray) and frame.ndim <= 2):
            for name, column in pd.DataFrame(frame).iloc[:, :MOST_COLUMNS].items():
                yield "y" if place else f"column {name}", column
