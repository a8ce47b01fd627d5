"""Reads what a program printed: JSON, numbers, a table, or lines of members."""

import contextlib
import csv
import itertools
import json
import math
import re
import shlex
from typing import Any

import numpy as np

from ...errors import InputError
from ...versions import made_by
from ..capture import capture
from ..text import show, shown
from ..values import Items, Value
from .pandas import Frame

_NUMBER = re.compile(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|Inf|inf)")
_DECIMAL = re.compile(r"(?<![\w.])[-+]?(?:\d+\.\d+(?:[eE][-+]?\d+)?|\d+[eE][-+]?\d+)(?![\w.]*\w)")
_R_LINE_NUMBER = re.compile(r"^ *\[\d+\] ")
_WORDS: dict[str, object] = {
    **dict.fromkeys(("NA", "NaN", "nan"), math.nan),
    **dict.fromkeys(("TRUE", "True", "true"), True),
    **dict.fromkeys(("FALSE", "False", "false"), False),
}
_R_EMPTY = ("character(0)", "integer(0)", "numeric(0)")
# What R prints under a table of coefficients, and pandas under a Series.
_FOOT = re.compile(r"\n(?:---\s*Signif\. codes:[^a-z]*|(?:Name: .*, )?dtype: \w+\s*)\Z")
_STARS = re.compile(r"(?<=\d) +(?:\*{1,3}|\.)$")
_BELOW = re.compile(r"<(?= ?(?:\d[\d.]*e-\d|0?\.0))")
# Up to this many lines, numbers among words are few enough to be known by their places.
LONGEST_REMARK = 3


def as_printed(value: Value) -> Value:
    """What a text spells. A plain name or label stays, as one choice whatever it spells."""
    if isinstance(value, str) and ("\n" in value or value[:1] in "[{" or _DECIMAL.search(value)):
        found = _read(value)
        return found if isinstance(found, Frame) else capture(found)
    return value


def brief(value: Value) -> str:
    """As `shown`, but rounded, and parsed if it was printed."""
    if isinstance(value, str) and "\n" in value:
        value = as_printed(value)
    return show(value) if isinstance(value, float) else shown(value)


def refuse_prose(value: Value) -> None:
    """Raises for a printed report, whose numbers could be told only by their places in it."""
    if made_by() < 3 or not isinstance(value, str):
        return
    lines = [line.strip() for line in value.splitlines() if line.strip()]
    if len(lines) > LONGEST_REMARK and isinstance(_read(value), tuple):
        raise InputError(
            f"the output is {len(lines):,} lines of prose, starting {shown(lines[0])}, and a "
            "forecast cannot tell what its numbers are. Print or return one table instead: in R, "
            "write.csv(coef(summary(fit))); in Python, the fit itself or table.to_csv(). To "
            "forecast the whole text as it is, pass kind='choice'"
        )


def _read(text: str) -> Any:
    """Plain Python values, lists and dicts. Text that has no such form comes back as it is."""
    with contextlib.suppress(ValueError, RecursionError):
        return json.loads(text)
    text = _FOOT.sub("", text.removeprefix("\ufeff")) if made_by() >= 3 else text
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if not lines or lines[0] in _R_EMPTY:
        return []
    if all(_R_LINE_NUMBER.match(line) for line in lines):
        return _one_or_all(
            [cell for line in lines for cell in _cells(_R_LINE_NUMBER.sub("", line))]
        )
    rows = [_cells(line) for line in lines]
    for read in (_only_numbers, _names_over_numbers, lambda _: _table(text), _named_rows):
        if (found := read(rows)) is not None:
            return found
    if decimals := _DECIMAL.findall(text):
        return _one_or_all([float(decimal) for decimal in decimals]), _DECIMAL.sub(
            "…", text
        ).strip()
    return _one_or_all(lines)


def _cells(line: str, header: str = "") -> list[Any]:
    """A ``header`` settles the separator, which a quoted name may hold."""
    marks = header or line
    if len(line) > csv.field_size_limit():
        words = re.split(r"[,\s]+", line)
    elif "\t" in marks or "," in marks:
        words = next(csv.reader([line], delimiter="\t" if "\t" in marks else ","))
    elif named := re.fullmatch(r"([^:=]+?) *[:=] *(\S+)", line):
        words = list(named.groups())
    else:
        try:
            words = shlex.split(line) if '"' in line else line.split()
        except ValueError:
            words = line.split()
    return [_cell(word.strip()) for word in words]


def _cell(word: str) -> Any:
    if not _NUMBER.fullmatch(word):
        return _WORDS.get(word, word)
    return int(word) if word.lstrip("+-").isdigit() and len(word) < 19 else float(word)


def _one_or_all(cells: list[Any]) -> Any:
    return cells[0] if len(cells) == 1 else cells


def _are_values(cells: list[Any]) -> bool:
    return bool(cells) and not any(isinstance(cell, str) for cell in cells)


def _only_numbers(rows: list[list[Any]]) -> Any:
    if not all(map(_are_values, rows)):
        return None
    is_matrix = len(rows) > 1 and len(rows[0]) > 1 and len(set(map(len, rows))) == 1
    return np.array(rows) if is_matrix else _one_or_all([cell for row in rows for cell in row])


def _names_over_numbers(rows: list[list[Any]]) -> dict[str, Any] | None:
    """A named vector, as R prints and wraps it."""
    names, values = rows[0::2], rows[1::2]
    if [len(row) for row in names] != [len(row) for row in values]:
        return None
    if not all(map(_are_values, values)) or any(map(_are_values, names)):
        return None
    pairs = zip(names, values, strict=True)
    return {str(name): cell for row in pairs for name, cell in zip(*row, strict=True)}


def _table(text: str) -> Frame | None:
    """Columns under a header. A name with one number is left to `_named_rows`."""
    lines = [_STARS.sub("", line.rstrip(" ")) for line in _BELOW.sub(" ", text).splitlines()]
    lines = [line for line in lines if line.strip()]
    if made_by() < 3 or len(lines) < 2 or not (columns := _aligned(lines) or _delimited(lines)):
        return None
    names = [column[0] for column in columns]
    cells = [[math.nan if cell == "" else cell for cell in column[1:]] for column in columns]
    if len(cells) < 2 + (not _are_values(cells[0])) or {*map(type, names)} != {str}:
        return None
    index = None
    if not names[0]:
        _, rows = names.pop(0), cells.pop(0)
        index = capture(np.array(rows) if _are_values(rows) else rows)
    if not any(map(_are_values, cells)):
        return None
    return Frame.with_columns(Items("array", tuple(names)), index, map(capture, cells))


def _delimited(lines: list[str]) -> list[list[Any]]:
    header, *body = (_cells(line, lines[0]) for line in lines)
    if not re.search('[,\t"]', lines[0]) and not all(map(_are_values, body)):
        return []  # A space may lie within a name.
    if '"' in lines[0] and len(header) + 1 == len(body[0]):  # R's write.table
        header = ["", *header]
    if any(len(row) != len(header) for row in body):
        return []
    return list(map(list, zip(header, *body, strict=True)))


def _aligned(lines: list[str]) -> list[list[Any]]:
    """Columns that are flush right, as R and pandas print them. R wraps a wide table in blocks."""
    if any("\t" in line for line in lines):
        return []
    starts = [at for at, line in enumerate(lines) if line[0] == " "]
    height = starts[1] if len(starts) > 1 and starts[1] > 1 else len(lines)
    if height < len(lines) and starts == list(range(0, len(lines), height)):
        first, *rest = (_aligned(lines[at : at + height]) for at in starts)
        if not all(block and [block[0]] == first[:1] for block in rest):
            return []
        return first + [column for block in rest for column in block[1:]]
    is_spaced = lines[0][0] == " " or ("," not in lines[0] and any("  " in line for line in lines))
    if not is_spaced or len({*map(len, lines)}) > 1:
        return []
    inked = "".join(" x"[any(c != " " for c in strip)] for strip in zip(*lines, strict=True))
    pieces = [word.span() for word in re.finditer("x+", inked)]

    def cut(start: int, end: int) -> list[Any]:
        return [_cell(line[start:end].strip()) for line in lines]

    # A space within a heading or a name may run down the whole table. So a column ends only where
    # it has a heading and cells. The rows' names end before the first heading, or with a number.
    ends = [0]
    for (start, end), following in itertools.pairwise(pieces):
        (heading, *cells), next_heading = cut(start, end), cut(*following)[0]
        ends_names = len(ends) == 1 and (next_heading != "" or _are_values(cells[:1]))
        if {*cells} != {""} and (heading != "" or ends_names):
            ends.append(end)
    return [cut(*span) for span in itertools.pairwise([*ends, len(inked)])]


def _named_rows(rows: list[list[Any]]) -> Any:
    """Lines of a name and its numbers, under a header if there are several numbers."""
    header = rows[0] if all(isinstance(cell, str) for cell in rows[0]) else None
    body = rows[1:] if header else rows
    if not body:
        return None
    width = min(sum(not isinstance(cell, str) for cell in row) for row in body)
    if not width or not all(_are_values(row[-width:]) and row[:-width] for row in body):
        return None
    named = {" ".join(map(str, row[:-width])): row[-width:] for row in body}
    if len(named) < len(body):
        return None
    if width == 1:
        # "group 1" and "group 2" are names, not a name and its number.
        spaced_names = not header and all(type(row[-1]) is int for row in body) and len(body) == 1
        return None if spaced_names else {name: cells[0] for name, cells in named.items()}
    columns = header[-width:] if header and len(header) >= width else range(width)
    return {
        str(column): {name: cells[place] for name, cells in named.items()}
        for place, column in enumerate(columns)
    }
