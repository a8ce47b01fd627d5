"""Reads what a program printed: JSON, numbers, a table, or lines of members."""

import contextlib
import csv
import json
import math
import re
import shlex
from typing import Any

import numpy as np

from ..capture import capture
from ..text import show, shown
from ..values import Value

_NUMBER = re.compile(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|Inf|inf)")
_DECIMAL = re.compile(r"(?<![\w.])[-+]?(?:\d+\.\d+(?:[eE][-+]?\d+)?|\d+[eE][-+]?\d+)(?![\w.]*\w)")
_R_LINE_NUMBER = re.compile(r"^ *\[\d+\] ")
_WORDS: dict[str, object] = {
    **dict.fromkeys(("NA", "NaN", "nan"), math.nan),
    **dict.fromkeys(("TRUE", "True", "true"), True),
    **dict.fromkeys(("FALSE", "False", "false"), False),
}
_R_EMPTY = ("character(0)", "integer(0)", "numeric(0)")


def as_printed(value: Value) -> Value:
    """What a text spells. A plain name or label stays, as one choice whatever it spells."""
    if isinstance(value, str) and ("\n" in value or value[:1] in "[{" or _DECIMAL.search(value)):
        return capture(_read(value))
    return value


def brief(value: Value) -> str:
    """As `shown`, but rounded, and parsed if it was printed."""
    if isinstance(value, str) and "\n" in value:
        value = as_printed(value)
    return show(value) if isinstance(value, float) else shown(value)


def _read(text: str) -> Any:
    """Plain Python values, lists and dicts. Text that has no such form comes back as it is."""
    with contextlib.suppress(ValueError, RecursionError):
        return json.loads(text)
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if not lines or lines[0] in _R_EMPTY:
        return []
    if all(_R_LINE_NUMBER.match(line) for line in lines):
        return _one_or_all(
            [cell for line in lines for cell in _cells(_R_LINE_NUMBER.sub("", line))]
        )
    rows = [_cells(line) for line in lines]
    for read in (_only_numbers, _names_over_numbers, _named_rows):
        if (found := read(rows)) is not None:
            return found
    if decimals := _DECIMAL.findall(text):
        return _one_or_all([float(decimal) for decimal in decimals]), _DECIMAL.sub(
            "…", text
        ).strip()
    return _one_or_all(lines)


def _cells(line: str) -> list[Any]:
    if len(line) > csv.field_size_limit():
        words = re.split(r"[,\s]+", line)
    elif "\t" in line or "," in line:
        words = next(csv.reader([line], delimiter="\t" if "\t" in line else ","))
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
