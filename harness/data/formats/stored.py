"""Parquet and Feather files. Their types are kept, but for those that CSV spells another way."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...errors import InputError
from ...versions import made_by
from .arrow_sizes import bytes_in_pandas, check_feather, check_parquet
from .columns import TEXT, booleans, whole_numbers
from .damage import explain_damage
from .frames import to_frame
from .grid import Grid, Row
from .layout import find_body
from .limits import check_shape, check_unpacked_size
from .options import ReadOptions
from .summary import Summary
from .transposing import variable_names
from .workbook import cell_text


def read_parquet(path: Path, options: ReadOptions, summary: Summary) -> Any:
    from pyarrow.parquet import ParquetFile

    with explain_damage("a Parquet file"), path.open("rb") as stream:
        file = ParquetFile(stream)
        check_parquet(stream, file)
        # Those sizes are the file's own word, so the true one is watched as it grows.
        return from_arrow(_within_limits(file.iter_batches(8192), file.schema_arrow), summary)


def read_feather(path: Path, options: ReadOptions, summary: Summary) -> Any:
    from pyarrow import feather

    with explain_damage("a Feather file"), path.open("rb") as stream:
        start = stream.read(4)
        stream.seek(0)
        if start == b"FEA1":  # the first version, which is never compressed
            return from_arrow(feather.read_table(stream), summary)
        check_feather(stream)
        if start == b"ARRO":
            file = pa.ipc.open_file(stream)
            batches = map(file.get_batch, range(file.num_record_batches))
        else:
            batches = file = pa.ipc.open_stream(stream)
        return from_arrow(_within_limits(batches, file.schema), summary)


def _within_limits(batches: Iterable[Any], schema: Any) -> Any:
    kept, size, rows = [], 0, 0
    for batch in batches:
        check_shape(rows := rows + batch.num_rows, batch.num_columns)
        batch.validate(full=True)
        check_unpacked_size(size := size + sum(map(bytes_in_pandas, batch.columns)))
        kept.append(batch)
    return pa.Table.from_batches(kept, schema)


def from_arrow(table: Any, summary: Summary) -> Any:
    stored_names = Counter(table.column_names)
    for name, count in stored_names.items():
        if count > 1:
            raise InputError(f"It has {count} columns called {name!r}. Rename them.")
    frame = _without_index(table.to_pandas(date_as_object=False), summary)
    frame.columns = [str(name) for name in frame.columns]
    for name in [name for name in frame.columns if name in stored_names]:
        column = _conformed(name, table[name], frame[name], summary)
        if column is not None:
            frame[name] = column
    return frame


def _without_index(frame: Any, summary: Summary) -> Any:
    """A stored index becomes columns, unless it is only the numbers of the rows."""
    index = frame.index
    if index.names == [None] and index.dtype.kind in "iu" and (made_by() > 1 or index.is_unique):
        if not index.equals(pd.RangeIndex(len(frame))):
            summary.notes.append("Left out the stored index, which is unnamed row numbers.")
        return frame.reset_index(drop=True)
    names: list[Any] = []
    for level, name in enumerate(index.names):
        if name in frame.columns and frame[name].tolist() == index.get_level_values(level).tolist():
            names.append(None)  # set_index(drop=False) stored it twice
        else:
            label = "index" if name is None else name
            while label in frame.columns or label in names:
                label = f"{label}_"
            names.append(label)
    frame = frame.reset_index(drop=True)
    for level, label in reversed(list(enumerate(names))):
        if label is not None:
            frame.insert(0, label, index.get_level_values(level))
            summary.note_column(str(label), "was the stored index, and is now a column.")
    return frame


def _conformed(name: str, stored: Any, column: Any, summary: Summary) -> Any:
    """The column with the type that other formats give it, or None if it has that already."""
    kind = stored.type
    if kind in (pa.string(), pa.large_string(), pa.string_view()):
        return column.astype(TEXT)
    if pa.types.is_null(kind):
        return column.astype(float)
    if pa.types.is_integer(kind) and column.dtype.kind == "f":
        return whole_numbers(name, stored, summary)
    if pa.types.is_boolean(kind):
        return booleans(stored)
    if column.dtype.kind == "M":
        with suppress(ValueError):  # nanoseconds that matter stay
            return column.array.as_unit("us", round_ok=False)
    return None


def transposed(frame: Any, options: ReadOptions, summary: Summary) -> Any:
    """The variables are named by the index or by a first column of text, or else numbered."""
    if isinstance(frame.index, pd.RangeIndex):
        has_names = frame.shape[1] > 1 and frame.dtypes.iloc[0].kind == "O"
        numbers = pd.Index([f"x{position}" for position in range(len(frame))])
        frame = frame.set_index(frame.columns[0] if has_names else numbers)
    labels = ["" if pd.isna(label) else str(label) for label in frame.index]
    names = variable_names(labels, list(range(1, len(frame) + 1)), "Rows")
    check_shape(*frame.shape[::-1])
    if all(isinstance(kind, np.dtype) and kind.kind in "iuf" for kind in frame.dtypes):
        return pd.DataFrame(frame.to_numpy().T, frame.columns, names)
    # Variables of several types were stored as text, and are typed as in a sheet.
    cells = frame.astype(object).where(frame.notna(), None).to_numpy()
    rows = [["", *frame.columns]]
    rows += ([n, *(cell_text(c, None) for c in row)] for n, row in zip(names, cells, strict=True))
    grid = Grid((Row(range(n, n + 1), row) for n, row in enumerate(rows, 1)), is_sheet=True)
    options = replace(options, header_row=1, footer_rows=0)
    return to_frame(find_body(grid, None, options, summary), None, options, summary)
