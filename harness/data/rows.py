"""The few things that a table needs from an array, a sparse matrix or a data frame."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from . import frame_rows

# NumPy pads every text in an array to the longest. Past this length, texts stay Python's own.
LONGEST_PADDED_TEXT = 256
ONE_TABLE = (
    "Several tables go in as one. Stack them, as with pandas.concat({'a': a, 'b': b}, "
    "names=['source']).reset_index(0), pass harness.Table(stacked, strata='source'), and part them "
    "again in the analysis. If their rows belong together, merge them instead"
)


def is_pandas(part: object) -> bool:
    return hasattr(part, "iloc")


def is_sparse(part: object) -> bool:
    return hasattr(part, "tocsr")


def other_frame(part: object) -> Any:
    """A polars or Arrow table or column as narwhals sees it. For anything else, None."""
    if type(part).__module__.partition(".")[0] not in ("polars", "pyarrow"):
        return None
    import narwhals

    seen = narwhals.from_native(part, allow_series=True, pass_through=True)
    return seen if isinstance(seen, narwhals.DataFrame | narwhals.Series) else None


def as_rows(part: Any) -> Any:
    if is_pandas(part) or other_frame(part) is not None:
        return part
    if is_sparse(part):
        return part.tocsr()
    if isinstance(part, list | tuple) and _are_documents(part):
        return np.fromiter(part, dtype=object, count=len(part))
    if hasattr(part, "collect"):
        raise InputError("distribution: the table is lazy; pass table.collect()")
    if isinstance(part, Mapping):
        raise InputError(
            f"distribution: got a {type(part).__name__}, and not a table. For a dict of columns of "
            f"one length, pass pandas.DataFrame(data). {ONE_TABLE}"
        )
    try:
        rows = np.asanyarray(part)
    except ValueError as error:
        if all(hasattr(row, "shape") for row in part):
            raise InputError(
                f"distribution: the list's items differ in shape. {ONE_TABLE}"
            ) from None
        raise InputError(f"distribution: the table's rows differ in length ({error})") from None
    if rows.ndim == 0:
        raise InputError(
            "distribution must be a function distribution(n, rng), a frozen scipy.stats "
            f"distribution, an array, a DataFrame or (X, y); got {type(part).__name__}"
        )
    # NumPy would turn [1, "a"] into text.
    if isinstance(part, list | tuple) and rows.dtype.kind in "US":
        mixed = np.array(part, dtype=object)
        if not all(isinstance(cell, str | bytes) for cell in mixed.flat):
            return mixed
    return rows


def _are_documents(rows: Any) -> bool:
    """Long texts, or lists of words that differ in length."""
    if all(isinstance(row, str) for row in rows):
        return any(len(row) > LONGEST_PADDED_TEXT for row in rows)
    return (
        all(isinstance(row, list | tuple) for row in rows)
        and len(set(map(len, rows))) > 1
        and all(isinstance(word, str) for row in rows for word in row)
    )


def shape_of(part: Any) -> tuple[int, ...]:
    return tuple(part.shape) if hasattr(part, "shape") else (len(part),)


def column_names(part: Any) -> list[Any] | None:
    """None unless ``part`` is a data frame."""
    frame = part if is_pandas(part) else other_frame(part)
    return list(frame.columns) if frame is not None and len(frame.shape) == 2 else None


def take_rows(part: Any, positions: NDArray[np.intp]) -> Any:
    if type(part) is np.ndarray:
        return part[positions]
    if (frame := other_frame(part)) is not None:
        return frame[positions].to_native()
    if not is_pandas(part):
        return part[positions]
    taken = frame_rows.take(part, positions)
    # Plain row numbers would repeat and break label look-ups; any other index is data.
    if part.index.name is None and part.index.dtype.kind in "iu":
        taken.index = range(len(taken))
    return taken


def bytes_per_row(part: Any) -> float:
    if is_pandas(part):
        total = np.sum(part.memory_usage(index=True))
    elif is_sparse(part):
        total = part.data.nbytes + part.indices.nbytes + part.indptr.nbytes
    else:
        total = part.estimated_size() if hasattr(part, "estimated_size") else part.nbytes
    return float(total / shape_of(part)[0])


def is_in_time_order(part: Any) -> bool:
    """Whether the index holds times, or a column holds times that only rise or only fall."""
    if is_pandas(part):
        if any(_holds_times(part.index.get_level_values(i)) for i in range(part.index.nlevels)):
            return True
        kinds = part.dtypes if part.ndim == 2 else ()
        columns = [part.iloc[:, i] for i, kind in enumerate(kinds) if kind.kind == "M"]
    elif (frame := other_frame(part)) is not None and len(frame.shape) == 2:
        dated = [name for name, kind in frame.schema.items() if kind.is_temporal()]
        columns = [frame[name].to_pandas() for name in dated]
    else:
        return False
    return any(
        (column.is_monotonic_increasing or column.is_monotonic_decreasing)
        and column.iloc[0] != column.iloc[-1]
        for column in columns
    )


def _holds_times(index: Any) -> bool:
    return type(index).__name__ in ("DatetimeIndex", "PeriodIndex", "TimedeltaIndex")
