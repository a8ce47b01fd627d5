"""What stands around a table and is no data: source lines, footnotes, legends and totals."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from itertools import islice, pairwise

from ...errors import InputError
from ...versions import made_by
from .grid import Row
from .notation import MISSING_WORDS, YEAR, is_number, is_value
from .options import ReadOptions

TOTAL = re.compile(
    r"((grand |sub-?)?totals?|sum|mean|average|gesamt(summe)?|summe|totaal|totale|итого|合计|合計)"
    r"\s*(:|\(.*\))?",
    re.IGNORECASE,
)
_HEADING = re.compile(
    r"(?is)((data )?sources?|(foot)?notes?|legend|key|last update|quelle|anmerkung(en)?|fuente"
    r"|notas?)\s*:.*|©.*"
)
_FOOTNOTE = re.compile(r"(?s)(\*+|[†‡#¹²³]|\(\w\)|\[\w\]|\d\))\s*\w.*|.* .*[.:]|(\S+ ){5}.*")
_FIGURE = re.compile(r"[\W\d_]+[a-z]{0,3}|n\.a\.")  # such as <5, 12.5 p or a mark for "missing"
_DATE = re.compile(r"\d+([-/])\d+\1\d+.*|\d\d?\.\d\d?\.\d{4}")
_MOST_NOTES = 500
_MOST_ENTRIES = 8  # rows of a name and a value, such as "Published, 2024", among the notes


class Margins:
    """Tells remarks from data by where the first rows, ``probe``, have their numbers and dates."""

    def __init__(self, probe: list[Row], options: ReadOptions, is_sheet: bool) -> None:
        self._options, self._is_sheet, self._probe = options, is_sheet, probe
        self._missing = {*MISSING_WORDS, *(options.missing or ())}
        self._full = [row.cells for row in probe if _filled(row.cells) > 1]
        # Some programs put a blank line after every row.
        self._usual_gap = min((self._gap(a, b) for a, b in pairwise(probe)), default=0)
        self._holds = cache(self._column_holds)

    def is_remark(self, cells: list[str]) -> bool:
        """Whether the row has no value where the table has them."""
        if is_heading(cells) or self._is_prose(cells):
            return True
        (start, label), *others = ((j, cell) for j, cell in enumerate(cells) if cell)
        if not others:
            return not (self._fits(start, label) and any(map(str.isalnum, label)))
        has_words = False
        for j, cell in others:
            if self._holds(j) and self._fits(j, cell):
                return False
            has_words = has_words or self._holds(j)
        if has_words or (self._holds(start) and is_value(label)):
            return has_words
        return any(map(self._holds, range(min(max(map(len, self._full), default=0), 100))))

    def notes_below(self, backwards: Iterable[Row]) -> list[Row]:
        """The rows of notes, given all rows from the last up."""
        rows = self._last_remarks(backwards)
        left = min((cells.index(next(filter(None, cells))) for cells in self._full), default=None)
        # A row of data may lack all its values, so a mere phrase only joins the notes after it.
        start = None
        for at, (above, row) in enumerate(pairwise(rows), start=1):
            if above.lines[0] == self._probe[0].lines[0]:
                continue
            if self._is_apart(above, row):
                return rows[at:]
            text, is_lone = ", ".join(filter(None, row.cells)), _filled(row.cells) == 1
            is_phrase = left is not None and is_lone and row.cells.index(text) <= left
            is_phrase = is_phrase and (" " in text or not text[0].isalnum())
            is_last = is_phrase and at == len(rows) - 1
            is_phrase = is_phrase or self._is_prose(row.cells)
            if is_last or is_heading(row.cells) or (is_phrase and _FOOTNOTE.fullmatch(text)):
                return rows[start or at :]
            start = (start or at) if is_phrase else None
        return []

    def names_below(self, at: int) -> int:
        """The row of the names, if row ``at`` of the probe only begins a source's preamble."""
        rows, first = self._probe, self._probe[at].cells
        if made_by() < 3 or set(first) & set(self._options.text_columns or ()):
            return at
        entries = 0
        for found in range(at + 1, len(rows) - 1):
            names, data = rows[found].cells, rows[found + 1].cells
            is_remark = self.is_remark(names)
            is_apart = any(self._is_apart(a, b) for a, b in pairwise(rows[at : found + 1]))
            filled = [_filled(row.cells) for row in rows[at : found + 1]]
            is_led = is_apart or 1 in filled or is_heading(first)
            is_full = filled[-1] >= max(*filled, len(data) - 1, 2)
            if is_led and is_full and not self.is_remark(data):
                over = [name for j, name in enumerate(names) if self._holds(j)]
                # A row of data can look like years, so row ``at`` must be unlike a header.
                is_unlike = filled[0] < filled[-1] or first[0].endswith(":")
                if (is_remark and over and all(over)) or (is_unlike and _are_years(names, data)):
                    return found if 3 * entries < len(rows) - found else at
            entries += not is_remark
            if entries > 2 or (not is_remark and filled[-1] > 2):
                break
        return at

    def _last_remarks(self, backwards: Iterable[Row]) -> list[Row]:
        """The last row of data and all below it; or nothing, if there seems to be no such row."""
        rows: list[Row] = []
        data, entries = None, 0
        for row in islice(backwards, _MOST_NOTES):
            rows.append(row)
            if is_heading(row.cells) and _filled(row.cells) == 1:
                data = None
            elif not self.is_remark(row.cells):
                data, entries = data or len(rows), entries + 1
                if _filled(row.cells) > 2 or entries > _MOST_ENTRIES:
                    break
        return rows[: data or 0][::-1]

    def _column_holds(self, position: int, kind: Callable[[str], object] = is_value) -> bool:
        rows = self._full or [row.cells for row in self._probe]
        return 3 * sum(any(map(kind, row[position : position + 1])) for row in rows) > len(rows)

    def _fits(self, position: int, cell: str) -> bool:
        if _DATE.fullmatch(cell):
            return self._holds(position, _DATE.fullmatch)
        return cell in self._missing or is_number(cell) or bool(_FIGURE.fullmatch(cell))

    def _is_prose(self, cells: list[str]) -> bool:
        """Whether delimiters that were only punctuation have split the line."""
        if self._is_sheet or _filled(cells) < 2 or is_value(cells[0]) or " " not in "".join(cells):
            return False
        return 2 * sum(len(row) == len(cells) for row in self._full) <= len(self._full)

    def _is_apart(self, above: Row, below: Row) -> bool:
        return self._gap(above, below) > self._usual_gap

    def _gap(self, above: Row, below: Row) -> int:
        return sum(not self._options.rules_out(n) for n in range(above.lines.stop, below.lines[0]))


def is_heading(cells: list[str]) -> bool:
    label = next(filter(None, cells))
    return bool(_HEADING.fullmatch(label + ":" * (_filled(cells) == 1 and label[0].isupper())))


def _filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def _are_years(names: list[str], data: list[str]) -> bool:
    years = [name for name in names[1:] if is_value(name)]
    return (
        bool(years) and all(map(YEAR.fullmatch, years)) and not any(map(YEAR.fullmatch, data[1:]))
    )


def footer_error(sign: str, count: int, options: ReadOptions, other: str = "") -> InputError:
    return InputError(
        f"{sign}. Pass {options.advice(footer_rows=count)} to end the table above it, {other}or "
        f"{options.advice(footer_rows=0)} if it is data."
    )
