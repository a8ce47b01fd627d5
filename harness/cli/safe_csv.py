"""A frame as a CSV file in which users' text stays text, whatever opens it."""

import csv
import re
from numbers import Number
from typing import Any

# A spreadsheet would run a cell that starts so. Some trim the cell first.
_FORMULA = re.compile(r"[\t\r\n]|\s*(?:[=+@＝＋＠－]|-(?![\d.]+\Z))")


def csv_bytes(frame: Any) -> bytes:
    """The names and rows in UTF-8, with an apostrophe before any text that is like a formula."""
    import pandas as pd

    inert = frame.copy()
    for position, (_, column) in enumerate(frame.items()):
        if column.dtype.kind in "OU":
            inert.isetitem(position, pd.Series(list(map(_inert, column)), frame.index, object))
    inert.columns = list(map(_inert, frame.columns))
    text: str = inert.to_csv(index=False, lineterminator="\n")
    if "\r" in text:  # minimal quoting lets a lone CR end the row
        text = inert.to_csv(index=False, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    return text.encode(errors="backslashreplace")


def _inert(cell: Any) -> Any:
    return cell if isinstance(cell, Number) or not _FORMULA.match(str(cell)) else f"'{cell}"
