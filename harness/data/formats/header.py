"""What the first rows say: which of them names the columns, and whether the rows have names."""

import re
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...versions import made_by
from .dialect import Dialect, usual_width
from .grid import Row
from .margins import Margins
from .notation import MISSING_WORDS, YEAR, is_number, is_value
from .options import ReadOptions
from .summary import Summary, listed, quoted

# A name that plainly belongs to a column of identifiers.
_NAMES_THE_ROWS = re.compile(
    r"(?i:(.*[\W_])?(id|key|code|name|no)|gene(id)?|sample|subject)|.*I[Dd]"
)


@dataclass
class Header:
    lines: range  # empty if there is no header
    names: list[str]
    body: list[Row]  # the first rows of data
    is_short: bool = False  # it had no cell above the row names


def find_header(
    rows: list[Row], dialect: Dialect | None, options: ReadOptions, summary: Summary
) -> Header:
    """``rows`` are the first that are not blank."""
    if options.header_row == 0:
        return Header(range(0), [], rows)
    if options.header_row and rows[0].lines[0] != options.header_row:
        raise InputError(f"Line {options.header_row} has no names ({options.name('header_row')}).")
    if (options.header_row or 0) > 1:
        summary.notes.append(f"Skipped everything above the header on line {options.header_row}.")
    at = 0 if options.header_row else _below_titles(rows, dialect, options, summary)
    header = Header(rows[at].lines, rows[at].cells, rows[at + 1 :])
    for place, row in enumerate(header.body[: 2 if made_by() > 1 else 0], start=1):
        if all(cell.startswith('{"ImportId":') for cell in row.cells if cell):
            lines = listed([labels.lines[0] for labels in header.body[:place]])
            summary.notes.append(f"Skipped the labels of a Qualtrics export: line {lines}.")
            header.lines, header.body = range(header.lines[0], row.lines.stop), header.body[place:]
    if dialect and header.body and _lacks_first_name(header, dialect, options):
        header.names, header.is_short = ["", *header.names], True
    if not options.header_row:
        _refuse_data_as_names(header, options)
    return header


def no_header(first_line: int, options: ReadOptions) -> str:
    """The advice for a table whose data begin on that line."""
    above = {"skip_lines": list(range(1, first_line))} if first_line > 1 else {}
    return options.advice(header_row=0, **above)


def _below_titles(
    rows: list[Row], dialect: Dialect | None, options: ReadOptions, summary: Summary
) -> int:
    cells, lines = [row.cells for row in rows], [row.lines[0] for row in rows]
    filled = [len(row) - row.count("") for row in cells]
    # Titles pull the first median down, and footers the second.
    width = int(np.ceil(max(np.median(filled), np.median(filled[len(filled) // 2 :]))))
    at = 0
    while at + 1 < len(rows):
        is_set_apart = lines[at + 1] > lines[at] + 1
        heads_row_names = len(cells[at]) + 1 == len(cells[at + 1]) and _has_value(cells[at + 1])
        if heads_row_names and _as_r_writes(dialect):
            break
        if not _is_title(cells[at], cells[at + 1 :], width, is_set_apart):
            break
        at += 1
    at = Margins(rows, options, dialect is None).names_below(at)
    if at:
        could_be_names = filled[at - 1] > 1 or width == 2
        if (
            could_be_names
            and lines[at] == lines[at - 1] + 1
            and not any(map(_has_value, cells[at:]))
        ):
            choices = " or ".join(options.advice(header_row=n) for n in lines[at - 1 : at + 1])
            raise InputError(
                f"The column names could be on line {lines[at - 1]} or on line {lines[at]}. Pass "
                f"{choices}, or check {options.name('delimiter')}."
            )
        summary.notes.append(
            f"Skipped what is above the header on line {lines[at]}, from "
            f"{quoted(next(filter(None, cells[0])))} on line {lines[0]} "
            f"(see {options.name('header_row')})."
        )
    return at


def _is_title(row: list[str], below: list[list[str]], width: int, is_set_apart: bool) -> bool:
    cells = [cell for cell in row if cell]
    if cells[0].startswith("# ") and not _has_value(below[0]):
        return True
    if width == 1:
        return is_set_apart and not _has_value(below[0]) and any(map(_has_value, below[1:2]))
    if len(row) > 1 and not row[0] and any(other[0] for other in below) and len(cells) >= width - 1:
        return False  # pandas and R leave the column of row labels unnamed
    return 2 * len(cells) <= width and not is_value(cells[0])


def _has_value(row: list[str]) -> bool:
    return any(map(is_value, row))


def _as_r_writes(dialect: Dialect | None) -> bool:
    return dialect is not None and (dialect.quotes_text or dialect.delimiter in " \t")


def _lacks_first_name(header: Header, dialect: Dialect, options: ReadOptions) -> bool:
    """Whether the header is one cell short because the rows begin with their names."""
    width = len(header.names) + 1
    rows = [row.cells for row in header.body]
    if dialect.delimiter == " ":  # spaces at the end of a line are no cell
        rows = [row if row[-1] else row[:-1] for row in rows]
    rows = [row for row in rows if len(row) == width]
    if 2 * len(rows) <= len(header.body):
        return False
    has_last = any(row[-1] for row in rows)
    if options.row_names is not None or made_by() == 1:
        return options.row_names or has_last
    labels = [row[0] for row in rows]
    are_names = len(set(labels) - {""}) == len(labels)
    is_counted = labels == [str(number) for number in range(1, len(labels) + 1)]
    if are_names and has_last and _as_r_writes(dialect) and (dialect.quotes_text or is_counted):
        return True
    are_names &= all(label.isdigit() or not is_value(label) for label in labels)
    are_names &= not _NAMES_THE_ROWS.fullmatch(header.names[0])
    if has_last:
        if are_names and (width > 2 or _as_r_writes(dialect)):
            return True
    else:  # The last column is empty, or else every row ends in a delimiter.
        are_years = all(map(YEAR.fullmatch, labels))
        if not are_names or are_years or not _as_r_writes(dialect):
            return False
        if all(re.fullmatch(r"\D+\d+", label) for label in labels):
            return True
    other = (
        f"{options.advice(row_names=False)} if the last cell of each row is to be left out"
        if not has_last
        else f"{options.advice(delimiter='none')} if each line is one value"
        if width == 2
        else f"{no_header(header.lines.stop, options)} to number the columns"
    )
    raise InputError(
        f"The header on line {header.lines[0]} is one cell shorter than the rows, such as "
        f"{quoted(' | '.join(rows[0]))}. Pass {options.advice(row_names=True)} if they begin with "
        f"their names, or {other}."
    )


def _refuse_data_as_names(header: Header, options: ReadOptions) -> None:
    names, line = header.names, header.lines[0]
    width = min(len(names), usual_width([len(row.cells) for row in header.body] or [0]))
    rows = [row.cells[:width] for row in header.body if len(row.cells) >= width]
    below = [[cell for cell in cells if cell] for cells in zip(*rows, strict=True)]
    columns = list(zip(names, below, strict=False))
    # A word above numbers is a name, and so then are its neighbours.
    has_name = any(
        name[:1].isalpha()
        and name not in MISSING_WORDS
        and 2 * sum(map(is_value, cells)) > len(cells)
        for name, cells in columns
        if not is_value(name)
    )
    if value := next(filter(is_value, names), None):
        if _are_numbered(names, columns, has_name):
            return
        doubt = f"holds the value {quoted(value)}"
    elif made_by() > 1 and not has_name and (value := _recurring(columns)):
        doubt = f"{quoted(value)} is like the values below it"
    else:
        return
    raise InputError(
        f"Line {line} should name the columns, but {doubt}. Pass {no_header(line, options)} "
        f"if it is data, or {options.advice(header_row=line)} if these are names; or give the "
        "line that has them."
    )


def _are_numbered(names: list[str], columns: list[tuple[str, list[str]]], has_name: bool) -> bool:
    """Years, or the 0, 1, 2 that pandas gives to columns without a name."""
    numbers = list(filter(is_value, names))
    if not all(map(str.isdecimal, numbers)):
        return False
    steps = set(np.diff([float(number) for number in numbers]))
    below = [cell for name, cells in columns if is_value(name) for cell in cells]
    if all(map(YEAR.fullmatch, numbers)):
        in_order = has_name or len(steps) == 1 or (len(steps) > 1 and min(steps) > 0)
        return (
            in_order
            and 0 not in steps
            and 2 * sum(map(bool, map(YEAR.fullmatch, below))) < len(below)
        )
    if numbers[0] not in ("0", "1") or steps - {1}:
        return False
    has_labels = not names[0] and len(set(columns[0][1])) == len(columns[0][1]) > 0
    above_fractions = len(numbers) > 2 and not any(cell.lstrip("-").isdigit() for cell in below)
    is_whole_row = len(numbers) + (not names[0]) == len(names)
    return (has_name and len(numbers) > 1) or (is_whole_row and (has_labels or above_fractions))


def _recurring(columns: list[tuple[str, list[str]]]) -> str | None:
    """A cell of the first row that is one of its column's values, if that is no coincidence."""
    repeats = {}
    for place, (name, cells) in enumerate(columns):
        shape = re.sub(r"\d+", "0", name)
        if count := sum(
            re.sub(r"\d+", "0", cell) == shape for cell in cells if not is_number(cell)
        ):
            repeats[place] = count
    if repeats and (2 * len(repeats) >= len(columns) or sum(repeats.values()) > 1):
        return columns[min(repeats)][0]
    return None
