"""Eurostat writes a flag after a number, as in "6.5 p" for provisional, and ":" for no number."""

import re
from dataclasses import replace

import pyarrow.compute as pc

from ...versions import made_by
from .grid import Column, has_byte
from .options import ReadOptions
from .summary import Summary

EUROSTAT_CORNER = re.compile(r"[\w,]+\\(?i:time|time_period|geo)")  # such as unit,geo\time
_NUMBER = r"-?[0-9]+(?:\.[0-9]+)?"
_FLAGS = r"(?:[b-fimnprsuz]{1,4}|[b-fimnprsuz]{0,4}@[A-Z])"


def unflagged(column: Column, is_eurostat: bool, options: ReadOptions, summary: Summary) -> Column:
    """Without the flags. In other files 12b is a code and 5 s a time, so it takes a sure sign."""
    if column.name in (options.text_columns or ()) or made_by() < 3:
        return column
    if not is_eurostat and not (has_byte(column.cells, ":") and column.among([":"]).any()):
        return column
    space = " ?" if is_eurostat else " "
    absent, flagged = (column.matches(p) for p in (f":(?: ?{_FLAGS})?", _NUMBER + space + _FLAGS))
    if not (absent | flagged | column.matches(f"(?:{_NUMBER})?")).all():
        return column
    if flagged.any():
        summary.note_column(
            column.name,
            "read as numbers, without Eurostat's flags (such as p, provisional). To keep them, see "
            f"{options.name('text_columns')}.",
        )
    elif not is_eurostat:
        return column
    if absent.any():
        summary.note_column(column.name, "read ':' as missing.")
    return replace(column, cells=pc.replace_substring_regex(column.cells, "^:.*| ?[a-z@].*", ""))
