"""Where the table lies in a grid: its rows, its columns, and what surrounds them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...errors import InputError
from ...versions import made_by
from .dialect import Dialect
from .grid import Column, Grid, Indices, Row
from .header import Header, find_header
from .limits import check_shape
from .margins import TOTAL, Margins, footer_error
from .notation import is_number
from .options import ReadOptions
from .summary import Summary, counted, listed, quoted

TAIL_ROWS = 6  # those that may be a footer, and the one above them
_PROBE_ROWS = 100
_MOST_SKIPPED_ROWS = 5  # to advise leaving out more would be to advise losing data


@dataclass
class Body:
    """A table's columns, each under its position in the file."""

    header: Header
    names: dict[int, str]
    lines: Indices
    tail: list[Row]  # the last rows
    texts: dict[int, Column]
    numbers: dict[int, Any] = field(default_factory=dict)  # columns that have their type already
    marks: dict[str, str] = field(default_factory=dict)  # where those prove a decimal mark
    notes: list[Row] = field(default_factory=list)  # below the table, and not yet asked to go


def find_body(grid: Grid, dialect: Dialect | None, options: ReadOptions, summary: Summary) -> Body:
    """``dialect`` is None for a sheet."""
    end, written = np.inf, grid.lines[grid.filled > 0]
    if options.footer_rows and written.size:
        end = written[-options.footer_rows :][0]
        summary.notes.append(f"Skipped the footer, from line {end}.")
    notes = []
    if options.footer_rows is None and made_by() >= 3:
        backwards = map(grid.row, np.flatnonzero(grid.filled)[::-1])
        notes = Margins(first_rows(grid, end), options, grid.is_sheet).notes_below(backwards)
        end = notes[0].lines[0] if notes else end
    header = find_header(first_rows(grid, end), dialect, options, summary)
    if not header.body:
        raise InputError("It has column names but no rows of data.")
    skipped = options.skip_lines or ()
    if skipped and (absent := set(skipped) - set(grid.lines.tolist())):
        raise InputError(
            f"{options.name('skip_lines')} names line {min(absent)}, where no row begins."
        )
    is_body = (grid.lines >= header.lines.stop) & (grid.lines < end)
    body = np.flatnonzero(is_body & ~np.isin(grid.lines, skipped))
    rows = body[grid.filled[body] > 0]
    if dialect is None:
        width = max(len(header.names), int(grid.widths[rows].max()))
    else:
        width = _common_width(grid, rows, header, dialect, options)
    check_shape(len(rows), width)
    written_names = header.names + [""] * (width - len(header.names))
    names = name_columns(
        written_names, lambda j: not grid.column("", j, rows, rows).among([""]).all(), summary
    )
    tail = list(map(grid.row, rows[-TAIL_ROWS:]))
    rows = _settle_blank_rows(grid, body, len(names), options, summary)
    note_cuts(grid.trimmed, options, summary)
    lines = grid.lines[rows]
    texts = {j: grid.column(name, j, rows, lines) for j, name in names.items()}
    return Body(header, names, lines, tail, texts, notes=notes)


def first_rows(grid: Grid, end: float) -> list[Row]:
    rows = np.flatnonzero((grid.filled > 0) & (grid.lines < end))[:_PROBE_ROWS]
    if not rows.size:
        raise InputError("It has no rows of data.")
    return list(map(grid.row, rows))


def name_columns(
    written: list[str], has_values: Callable[[int], bool], summary: Summary
) -> dict[int, str]:
    used = [j for j, name in enumerate(written) if name or has_values(j)]
    if empty := len(written) - len(used):
        summary.notes.append(f"Left out {counted(empty, 'empty column')} with no name.")
    taken = set(written)
    return {j: written[j] or f"x{n}" + "_" * (f"x{n}" in taken) for n, j in enumerate(used)}


def note_cuts(trimmed: int, options: ReadOptions, summary: Summary) -> None:
    if options.skip_lines:
        summary.notes.append(f"Skipped as asked: line {listed(sorted(set(options.skip_lines)))}.")
    if trimmed:
        summary.notes.append(f"Trimmed the padding of {counted(trimmed, 'cell')}.")


def _common_width(
    grid: Grid, rows: Indices, header: Header, dialect: Dialect, options: ReadOptions
) -> int:
    """The width of the header or of the first row, once every other is seen to line up with it."""
    lines, cells = (header.lines, header.names) if header.names else header.body[0]
    named = max(position for position, cell in enumerate(cells, start=1) if cell)
    widths, width = grid.widths[rows], len(cells)
    if dialect.delimiter == " ":  # spaces at the end of a line are no cell
        ragged = (widths < named) | (grid.filled[rows] > width)
    elif not header.names:  # an empty last cell is a missing value
        ragged = widths != width
    elif np.all(widths == widths[0]) and widths[0] > width:  # all may end in a delimiter
        ragged = grid.filled[rows] > width
    else:
        ragged = (widths < named) | (widths > width)
    if not (count := int(ragged.sum())):
        return width
    odd = list(map(grid.row, rows[ragged][:_MOST_SKIPPED_ROWS]))
    verb = "does" if count == 2 else "do"
    others = f" So {verb} {counted(count - 1, 'later row')}." if count > 1 else ""
    remedy = f"check {options.name('delimiter')} and {options.name('header_row')}"
    if count == len(odd) < len(rows):
        skip = options.advice(skip_lines=[line for row in odd for line in row.lines])
        remedy = f"leave {'them' if others else 'it'} out with {skip}, or {remedy}"
    raise InputError(
        f"Line {odd[0].lines[0]} has {counted(len(odd[0].cells), 'cell')}, and so differs from the "
        f"{width} of line {lines[0]}: {quoted(' | '.join(odd[0].cells))}.{others} Mend the file, "
        f"or {remedy}."
    )


def refuse_footer(body: Body, options: ReadOptions) -> None:
    """A row of totals, or a remark under the table, would be drawn as if it were a subject."""
    tail, found = body.tail, []
    for count in range(1, len(tail)):
        (lines, cells), above = tail[-count], tail[-count - 1].lines
        label = next(filter(None, cells))
        is_remark = count == 1 < len(body.names) and not any(cells[1:]) and not is_number(label)
        is_remark = is_remark and not body.notes and (lines[0] > above.stop or " " in label)
        is_total, column = bool(TOTAL.fullmatch(label)), body.texts.get(cells.index(label))
        if is_total and column and "total" not in label.lower():  # earlier ones are subtotals
            # A word such as "average" may be an ordinary value of its column.
            earlier = body.lines < tail[1 - TAIL_ROWS :][0].lines[0]
            is_total = not column.among([label])[earlier].any()
        if is_remark or is_total:
            found.append(count)
        elif found:
            break
    if found:
        skip = options.advice(skip_lines=[n for count in found[::-1] for n in tail[-count].lines])
        other = f"{skip} if the rows after it are data, " if found[0] > 1 else ""
        raise _looks_like_footer(tail[-found[-1]], found[-1] + len(body.notes), options, other)


def refuse_notes(body: Body, options: ReadOptions) -> None:
    if body.notes:
        raise _looks_like_footer(body.notes[0], len(body.notes), options)


def _looks_like_footer(row: Row, count: int, options: ReadOptions, other: str = "") -> InputError:
    label = quoted(next(filter(None, row.cells)))
    sign = f"Line {row.lines[0]} looks like a total or a footnote: {label}"
    return footer_error(sign, count, options, other)


def _settle_blank_rows(
    grid: Grid, body: Indices, width: int, options: ReadOptions, summary: Summary
) -> Indices:
    blank = grid.filled[body] == 0
    if width == 1 and not grid.is_sheet and options.blank_rows is None:
        blank &= grid.widths[body] != 1  # "" is how programs write a lone missing value
    inner = blank.copy()
    inner[np.flatnonzero(~blank)[-1] :] = False
    if options.blank_rows == "keep":
        # After the last value, only a row with delimiters is a row.
        written = np.flatnonzero(~blank | (grid.widths[body] > 0))
        return body[: written[-1] + 1]
    if width == 1 and inner.any() and options.blank_rows is None:
        raise InputError(
            f"Line {grid.lines[body[inner.argmax()]]} is blank, and in a table of one column that "
            f"may be a missing value. Pass {options.advice(blank_rows='keep')} if it is, or "
            f"{options.advice(blank_rows='skip')}."
        )
    if reported := grid.lines[body[inner | (blank & (grid.widths[body] > 0))]].tolist():
        summary.notes.append(
            f"Skipped {counted(len(reported), 'blank row')}: line {listed(reported)} "
            f"(see {options.name('blank_rows')})."
        )
    return body.compress(~blank)
