"""`harness.read_table`: the command line's reader, for a caller in Python."""

import os
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from ..atomic_writes import StrPath
from ..errors import InputError
from . import formats
from .formats.options import KeywordOptions


def read_table(
    path: StrPath,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    quote: str | None = None,
    decimal: str | None = None,
    thousands: str | None = None,
    header_row: int | None = None,
    row_names: bool | None = None,
    footer_rows: int | None = None,
    skip_lines: int | Sequence[int] | None = None,
    blank_rows: str | None = None,
    sheet: str | int | None = None,
    text_columns: str | Sequence[str] | None = None,
    missing: str | Sequence[str] | None = None,
    transpose: bool | None = None,
    report: Callable[[str], object] | None = None,
) -> Any:
    """Return a data file as a pandas DataFrame, read exactly as ``--data`` reads it.

    It takes delimited text, Excel, Parquet, Feather, Stata, SPSS, SAS, R's .rds and .RData, JSON
    Lines, ARFF and .npy, compressed or not. An option left at None is worked out from the file.
    Lines count from 1.

    Args:
        path: The file.
        encoding: A codec, such as "cp1251".
        delimiter: A character, "tab", "space" or "none".
        quote: A character, or "none".
        decimal: "." or ",".
        thousands: A character, "space" or "none".
        header_row: The line of the column names; 0 if there are none.
        row_names: Whether the first column is the index.
        footer_rows: How many rows to leave out at the end.
        skip_lines: Lines to leave out.
        blank_rows: "skip", or "keep" as missing values.
        sheet: A workbook's sheet or an R file's table, by name or by position from 1.
        text_columns: Columns to keep as text.
        missing: Values that mean "missing" in every column.
        transpose: Whether the file has a column for each sample. Its first column then names the
            variables, and its header becomes the index. Lines are still those of the file.
        report: Is called with the account of what was read, such as ``print``. Without it, whatever
            was skipped, assumed or converted is told in one `UserWarning`.

    Returns:
        A pandas DataFrame with a row for each sample.

    Raises:
        InputError: The file cannot be read, or can be read in two ways. The message names the
            line, the value and the keyword that settles it.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "doses.csv")
    ...     _ = path.write_text("arm;dose\\na;1,5\\nb;2,25\\n")
    ...     read_table(path).to_dict("list")
    {'arm': ['a', 'b'], 'dose': [1.5, 2.25]}
    """
    given: dict[str, Any] = {k: v for k, v in locals().items() if k not in ("path", "report")}
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be the name of a file; got a {type(path).__name__}")
    if report is not None and not callable(report):
        raise InputError(f"report must be a function, such as print; got {report!r}")
    table = formats.read_table(os.path.expanduser(path), KeywordOptions(**given))
    if report is not None:
        report(table.summary)
    elif table.notes:
        warnings.warn("\n".join([f"Reading {os.fspath(path)}:", *table.notes]), stacklevel=2)
    return table.frame
