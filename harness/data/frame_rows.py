"""Draws rows from a long pandas frame, whose columns of text would take most of the time."""

import weakref
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .memory import keep_freed_memory

MANY_ROWS = 20_000
MOST_COLUMNS = 200
MOST_WORDS = 2**15 - 1
_CACHE_LINE_BYTES = 64

# By the id of an Arrow array, which never changes: its distinct values, and each row's code.
_encodings: dict[int, tuple[Any, NDArray[np.int16]] | None] = {}


def take(frame: Any, positions: NDArray[np.intp]) -> Any:
    """``frame.take(positions)``, a column at a time, which keeps each within the CPU's cache."""
    if len(positions) < MANY_ROWS or frame.ndim != 2 or frame.shape[1] > MOST_COLUMNS:
        return frame.take(positions)
    import pandas as pd

    is_plain = type(frame) is pd.DataFrame and not frame.attrs
    if not (is_plain and any(map(_is_arrow_text, frame.dtypes))):
        return frame.take(positions)
    keep_freed_memory()
    index = frame.index.take(positions)
    columns = (
        pd.Series(_take_column(column, positions), index, column.dtype, copy=False)
        for _, column in frame.items()
    )
    taken = pd.DataFrame(dict(enumerate(columns)), index, copy=False)
    taken.columns = frame.columns
    return taken


def _is_arrow_text(kind: Any) -> bool:
    return type(kind).__name__ == "StringDtype" and kind.storage == "pyarrow"


def _take_column(column: Any, positions: NDArray[np.intp]) -> Any:
    if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
        return _gather(column.to_numpy(), positions)
    if not (_is_arrow_text(column.dtype) and (encoding := _encoding(column.array))):
        return column.array.take(positions)
    words, codes = encoding  # a few words are quicker to look up than a column of them
    return column.dtype.__from_arrow__(words.take(_gather(codes, positions)))


def _gather(values: NDArray[Any], positions: NDArray[np.intp]) -> NDArray[Any]:
    """``values[positions]``, for positions that exist."""
    import pyarrow as pa

    step = max(_CACHE_LINE_BYTES // values.itemsize, 1)
    if len(values) <= step * len(positions):
        values[::step].max()  # read in order, they reach the cache far sooner than at random
    # Arrow's pool keeps freed memory. malloc would return it, and fault it in for each sample.
    taken = np.frombuffer(pa.allocate_buffer(len(positions) * values.itemsize), values.dtype)
    return values.take(positions, out=taken, mode="wrap")  # "raise" would copy them once more


def _encoding(array: Any) -> tuple[Any, NDArray[np.int16]] | None:
    text = array.__arrow_array__()
    if id(text) not in _encodings:
        encoded = text.combine_chunks().dictionary_encode(null_encoding="encode")
        found = encoded.dictionary, encoded.indices.to_numpy().astype(np.int16)
        _encodings[id(text)] = found if len(encoded.dictionary) <= MOST_WORDS else None
        weakref.finalize(text, _encodings.pop, id(text))
    return _encodings[id(text)]
