"""From a table's body to a DataFrame: its columns' names, their types, and the index."""

import difflib
from collections import Counter
from itertools import takewhile
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...versions import made_by
from .columns import Typing, cleaned
from .dialect import Dialect
from .eurostat import EUROSTAT_CORNER, unflagged
from .header import Header, no_header
from .layout import Body, refuse_footer, refuse_notes
from .margins import footer_error
from .notation import detect_mark, is_value, notation_of, stated_mark
from .options import ReadOptions
from .summary import Summary, listed, quoted
from .transposing import transposed

_LONG_ROWS = 100_000


def to_frame(body: Body, dialect: Dialect | None, options: ReadOptions, summary: Summary) -> Any:
    """``dialect`` is None for a sheet."""
    if options.footer_rows is None:
        refuse_footer(body, options)
    if options.transpose:
        body = transposed(body, options, summary)
    header = body.header
    unnamed = [j for j in body.names if header.names and not any(header.names[j : j + 1])]
    _check_names(body, unnamed, options)
    is_eurostat = any(map(EUROSTAT_CORNER.fullmatch, header.names))
    for j, column in body.texts.items():
        body.texts[j] = unflagged(cleaned(column, options, summary), is_eurostat, options, summary)
    # Semicolons are the mark of a locale in which 1.200 is twelve hundred.
    point_is_usual = dialect is None or dialect.delimiter != ";"
    mark = stated_mark(options) or detect_mark(
        body.texts.values(), body.marks, point_is_usual, options, summary
    )
    summary.facts.append("decimal point" if mark == "." else "decimal comma")
    notation = notation_of(mark, options.thousands)
    labels = takewhile(lambda row: not any(map(is_value, row.cells)), header.body[:3])
    label_lines = [line for row in labels for line in row.lines] if len(body.names) > 1 else []
    typing = Typing(notation, label_lines, bool(dialect and dialect.quotes_text), options, summary)
    typed = {
        name: typing.values(body.texts.pop(j)) if j in body.texts else body.numbers.pop(j)
        for j, name in body.names.items()
    }
    index = _take_index(typed, header, min(body.names) in unnamed, options, summary)
    for name in [body.names[j] for j in unnamed if body.names[j] in typed]:
        summary.note_column(name, "had no name in the file.")
    # Copied into one block for each type, a table is quicker to draw from, unless it is long.
    frame = pd.DataFrame(typed, copy=len(body.lines) < _LONG_ROWS)
    if index is not None:
        frame.index = index
    if options.footer_rows is None and not options.transpose and _ends_in_sums(frame):
        sign = f"Line {body.lines[-1]} holds the sums of the rows above it"
        raise footer_error(sign, 1 + len(body.notes), options)
    refuse_notes(body, options)
    return frame


def _check_names(body: Body, unnamed: list[int], options: ReadOptions) -> None:
    header = body.header
    if options.header_row is None and (later := [j for j in unnamed if j > min(body.names)]):
        column, line = body.texts[later[0]], header.lines[0]
        has_values = [any(map(is_value, row.cells)) for row in header.body[:2]]
        if has_values == [False, True] and all(header.body[0].cells[1:]):
            below = header.body[0].lines[0]
            raise InputError(
                f"Line {line} names only some columns, and line {below} names all. Pass "
                f"{options.advice(header_row=below)}, or join the two lines into one."
            )
        raise InputError(
            f"The column that holds {column.cite(~column.among(['']))} has no name on line {line}. "
            f"Name it, or pass {options.advice(header_row=line)} to call it {column.name}; or give "
            "the line that has the names."
        )
    names = Counter(body.names.values())
    for name, count in names.items():
        if count > 1:
            raise InputError(
                f"Line {header.lines[0]} has {count} columns called {quoted(name)}. Rename them, "
                f"or number the columns with {no_header(header.lines.stop, options)}."
            )
    for name in options.text_columns or ():
        if name not in names:
            near = difflib.get_close_matches(name, names) or names
            raise InputError(
                f"{options.name('text_columns')} names {name!r}, which is not a column. It has "
                f"{listed([repr(other) for other in near])}."
            )


def _take_index(
    typed: dict[str, Any], header: Header, is_unnamed: bool, options: ReadOptions, summary: Summary
) -> Any:
    """Row numbers are no feature: they would tell a model the order in which rows were saved."""
    name, index = next(iter(typed)), None
    is_index = options.row_names
    if is_index is None and made_by() > 1 and is_unnamed and len(typed) > 1:
        are_labels = _names_rows(pd.Index(typed[name])) and name not in (options.text_columns or ())
        is_index = header.is_short or are_labels
    if is_index:
        if len(typed) == 1:
            raise InputError(f"It has one column only. Leave out {options.advice(row_names=True)}.")
        index = pd.Index(typed.pop(name), copy=True).rename(
            None if is_unnamed or not header.names else name
        )
        why = "The header is one cell short, so the" if header.is_short else "The"
        what = (
            "line, from {}, names the samples"
            if options.transpose
            else "column, from {}, names the rows"
        )
        summary.notes.append(
            f"{why} first {what.format(quoted(str(index[0])))} and is the index. "
            f"Pass {options.advice(row_names=False)} if it is data."
        )
    elif name == "Unnamed: 0" and is_index is None:
        advice = options.advice(row_names=True)
        summary.note_column(name, f"may be an old index. Pass {advice} if it is no feature.")
    return index


def _names_rows(labels: Any) -> bool:
    """Whether an index without a name is row numbers or row names, as opposed to data."""
    if labels.dtype.kind in "iuf":
        return not labels.hasnans and bool((labels == labels.to_numpy(float).round()).all())
    return bool(labels.inferred_type == "string" and labels.is_unique and not labels.hasnans)


def _ends_in_sums(frame: Any) -> bool:
    """A last row that lacks a cell which all others have, and that holds the columns' sums."""
    above, last = frame.iloc[:-1], frame.iloc[-1]
    gaps = last.isna()
    if len(frame) < 4 or not gaps.any() or not above.loc[:, gaps].notna().all().any():
        return False
    numbers = above.loc[:, ~gaps].select_dtypes("number").astype(float)
    sums = numbers.sum().to_numpy()
    is_sum = np.isclose(sums, last[numbers.columns].to_numpy(float), rtol=1e-9, atol=0)
    return bool(is_sum.all() and ((numbers.fillna(0) != 0).sum() > 1).any())
