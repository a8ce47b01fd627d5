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
    r"(?i)((data )?sources?|(foot)?notes?|legend|last update|quelle|anmerkung(en)?|fuente|notas?)"
    r"\s*:.*|©.*",
    re.DOTALL,
)
_FOOTNOTE = re.compile(r"(?s)(\*+|[†‡#¹²³]|\(\w\)|\[\w\]|\d\))\s*\w.*|.* .*[.:]|(\S+ ){5}.*")
_FIGURE = re.compile(r"[\W\d_]+[a-z]{0,3}|n\.a\.")  # such as <5, 12.5 p or a mark for "missing"
_MOST_NOTES = 500


class Margins:
    """Tells remarks from data by where the first rows, ``probe``, have their numbers and dates."""

    def __init__(self, probe: list[Row], options: ReadOptions, is_sheet: bool) -> None:
        self._options, self._is_sheet, self._probe = options, is_sheet, probe
        self._missing = {*MISSING_WORDS, *(options.missing or ())}
        self._full = [row.cells for row in probe if len(row.cells) - row.cells.count("") > 1]
        # Some programs put a blank line after every row.
        self._usual_gap = min((self._gap(a, b) for a, b in pairwise(probe)), default=0)
        self._holds_values: Callable[[int], bool] = cache(self._is_value_column)

    def is_remark(self, cells: list[str]) -> bool:
        """Whether the row has no value where the table has them."""
        (start, label), *others = ((j, cell) for j, cell in enumerate(cells) if cell)
        if _HEADING.fullmatch(label) or self._is_prose(cells, label):
            return True
        if not others:
            return not (self._is_figure(label) and any(map(str.isalnum, label)))
        has_words = False
        for j, cell in others:
            if self._holds_values(j) and self._is_figure(cell):
                return False
            has_words = has_words or self._holds_values(j)
        if has_words or (self._holds_values(start) and is_value(label)):
            return has_words
        return any(map(self._holds_values, range(min(max(map(len, self._full), default=0), 100))))

    def notes_below(self, backwards: Iterable[Row]) -> list[Row]:
        """The rows of notes, given all rows from the last up."""
        rows = []
        for row in islice(backwards, _MOST_NOTES):
            rows.append(row)
            if not self.is_remark(row.cells):
                break
        else:
            return []
        rows.reverse()
        # A row of data may lack all its values, so only a sure sign begins the notes.
        for at, (above, row) in enumerate(pairwise(rows), start=1):
            label, *others = filter(None, row.cells)
            is_footnote = _HEADING.fullmatch(label)
            if row.cells[0] and (not others or self._is_prose(row.cells, label)) and self._full:
                is_footnote = is_footnote or _FOOTNOTE.fullmatch(", ".join([label, *others]))
            is_apart = self._gap(above, row) > self._usual_gap
            if (is_apart or is_footnote) and above.lines[0] > self._probe[0].lines[0]:
                return rows[at:]
        return []

    def names_below(self, at: int) -> int:
        """The row of the names, if row ``at`` of the probe only leads a source's preamble."""
        rows, first = self._probe, self._probe[at].cells
        data = next((k for k in range(at, len(rows)) if not self.is_remark(rows[k].cells)), at)
        if made_by() < 3 or data == at or set(first) & set(self._options.text_columns or ()):
            return at
        found = data if self._names_years(data) else data - 1
        names = rows[found].cells
        filled = [len(row.cells) - row.cells.count("") for row in rows[at : found + 1]]
        is_named = all(name for j, name in enumerate(names) if self._holds_values(j))
        is_apart = any(self._gap(a, b) > self._usual_gap for a, b in pairwise(rows[at : found + 1]))
        is_led = is_apart or 1 in filled or _HEADING.fullmatch(first[0])
        has_names = found == data or any(map(self._holds_values, range(len(names))))
        is_full = filled[-1] >= max(*filled, len(rows[data].cells) - 1, 2)
        return found if is_named and has_names and is_full and is_led else at

    def _names_years(self, at: int) -> bool:
        first, second, *_ = [*(row.cells[1:] for row in self._probe[at : at + 2]), []]
        years = [cell for cell in first if is_value(cell)]
        return (
            bool(years) and all(map(YEAR.fullmatch, years)) and not any(map(YEAR.fullmatch, second))
        )

    def _is_value_column(self, position: int) -> bool:
        rows = self._full or [row.cells for row in self._probe]
        return 3 * sum(any(map(is_value, row[position : position + 1])) for row in rows) > len(rows)

    def _is_figure(self, cell: str) -> bool:
        return (
            cell in self._missing
            or is_number(cell)
            or is_value(cell)
            or bool(_FIGURE.fullmatch(cell))
        )

    def _is_prose(self, cells: list[str], label: str) -> bool:
        """Whether delimiters that were only punctuation have split the line."""
        if self._is_sheet or is_value(label) or " " not in "".join(cells) or not self._full:
            return False
        return 2 * sum(len(row) == len(cells) for row in self._full) <= len(self._full)

    def _gap(self, above: Row, below: Row) -> int:
        return sum(not self._options.rules_out(n) for n in range(above.lines.stop, below.lines[0]))


def footer_error(sign: str, count: int, options: ReadOptions, other: str = "") -> InputError:
    return InputError(
        f"{sign}. Pass {options.advice(footer_rows=count)} to end the table above it, {other}or "
        f"{options.advice(footer_rows=0)} if it is data."
    )
