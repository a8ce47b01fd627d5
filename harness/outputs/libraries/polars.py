"""A polars or Arrow table or column, as the pandas one with the same cells and row numbers."""

import sys
from typing import Any

from ...data.rows import other_frame
from ..arrays import row_numbers
from ..values import Capture, Items, Value
from .pandas import Frame, Series


def capture(thing: Any, inner: Capture) -> Value | None:
    if (frame := other_frame(thing)) is None:
        return None
    boolean = sys.modules["narwhals"].Boolean

    def cells(column: Any) -> Value:
        plain = column.dtype.is_numeric() or column.dtype.is_temporal() or column.dtype == boolean
        if plain and not column.null_count():
            return inner(column.to_numpy())
        return Items("array", tuple(map(inner, column.to_list())))

    if len(frame.shape) == 1:
        return Series.of(frame.name or None, row_numbers(len(frame)), cells(frame))
    names = Items("array", tuple(frame.columns))
    return Frame.with_columns(names, None, map(cells, frame.iter_columns()))
