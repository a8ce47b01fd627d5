"""The cells of a file as text, held compactly enough for tens of millions of them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from .limits import check_shape, check_unpacked_size
from .summary import quoted

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

_BATCH_CELLS = 200_000
_LONG_CELL_BYTES = 100
_MANY_CELLS = 10_000
# Of inf, true, false and each word for "missing" that begins with a letter.
_VALUE_STARTS = b"in In tr Tr fa Fa na Na n/ N/ nu Nu No".split()
_PADDING = " \t\n\r\0\xa0\u2007\u2009\u202f\u3000\ufeff"


class Row(NamedTuple):
    lines: range
    cells: list[Any]


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that no decimal mark is in doubt."""


@dataclass
class Column:
    name: str
    cells: Any  # a pyarrow array of trimmed text
    lines: Indices
    stored_numbers: Mask | None  # None outside a workbook
    bare_na: Mask  # where the file's quoting shows that NA is no text

    @cached_property
    def _values(self) -> Any:
        """The cells, or the distinct ones if they repeat, so that each is looked at only once."""
        start = self.cells[:10_000]
        return self.cells if len(start.unique()) > 0.8 * len(start) else self.cells.unique()

    @cached_property
    def _codes(self) -> Any:
        if self._values is self.cells:
            return slice(None)
        return pc.index_in(self.cells, self._values).to_numpy().astype(np.intp)

    @cached_property
    def is_all_words(self) -> bool:
        """Whether two letters of each cell prove it to be text. Hashing would take far longer."""
        _, bounds, text = self.cells.buffers()
        if len(self.cells) < _MANY_CELLS or self.cells.offset or not text:
            return False
        starts = np.frombuffer(bounds, np.int64, len(self.cells) + 1)
        data = np.frombuffer(text, np.uint8)
        first = data.take(starts[:-1], mode="clip")
        if (starts[1:] == starts[:-1]).any() or ((first | 32) - np.uint8(ord("a")) >= 26).any():
            return False
        second = data[1:].take(starts[:-1], mode="clip") | 32  # in lower case
        return not any(((first == a) & (second == b)).any() for a, b in _VALUE_STARTS)

    def matches(self, pattern: str) -> Mask:
        return self._spread(pc.match_substring_regex(self._values, f"^(?:{pattern})$"))

    def contains(self, text: str) -> Mask:
        return self._spread(pc.match_substring(self._values, text))

    def among(self, values: Iterable[str]) -> Mask:
        return self._spread(pc.is_in(self._values, pa.array(list(values), self.cells.type)))

    def distinct(self, where: Mask) -> list[str]:
        return list(self.cells.filter(where).unique().to_pylist()) if where.any() else []

    def first(self, where: Mask) -> tuple[int, str]:
        """The line and the value of the first cell that is marked."""
        index = int(where.argmax())
        return int(self.lines[index]), self.cells[index].as_py()

    def cite(self, where: Mask) -> str:
        line, value = self.first(where)
        return f"{quoted(value)} on line {line}"

    def _spread(self, booleans: Any) -> Mask:
        found = as_mask(booleans)
        return found[self._codes] if found.any() else np.zeros(len(self.cells), bool)


class Grid:
    """Rows of any widths. Row r is ``cells[starts[r] : starts[r] + widths[r]]``.

    Only empty cells follow its first ``filled[r]``. A cell that is None is a bare NA, in a file
    that quotes its text.
    """

    def __init__(self, rows: Iterable[Row], *, is_sheet: bool = False) -> None:
        self.is_sheet = is_sheet
        self.trimmed = 0
        self._chunks: list[Any] = []
        self._stored_chunks: list[Mask] = []
        self._text_bytes = 0
        lines, widths, batch, self._end = [], [], [], 1
        for span, cells in rows:
            lines.append(span.start)
            widths.append(len(cells))
            self._end = span.stop
            batch += cells
            if len(batch) >= _BATCH_CELLS:
                check_shape(len(lines), len(cells))
                self._store(batch)
                batch = []
        self._store([*batch, ""])  # the last cell stands in for those that a short row lacks
        self.cells = pa.concat_arrays(list(map(self._packed, self._chunks)))
        self._chunks.clear()
        self._stored_numbers = np.concatenate(self._stored_chunks) if is_sheet else None
        self.lines = np.array(lines, dtype=np.intp)
        self.widths = np.array(widths, dtype=np.intp)
        self.starts = np.cumsum(self.widths) - self.widths
        is_filled = as_mask(pc.not_equal(self.cells, "").fill_null(True))
        stops = np.flatnonzero(np.append(True, is_filled))  # 0, and the place after each value
        last = stops.searchsorted(self.starts + self.widths, side="right") - 1
        self.filled = np.maximum(stops[last] - self.starts, 0)

    def row(self, index: Any) -> Row:
        cells = self.cells.slice(self.starts[index], self.widths[index]).fill_null("NA")
        end = self.lines[index + 1] if index + 1 < len(self.lines) else self._end
        return Row(range(self.lines[index], end), cells.to_numpy(zero_copy_only=False).tolist())

    def column(self, name: str, position: int, rows: Indices, lines: Indices) -> Column:
        exists = self.widths[rows] > position
        where = np.where(exists, self.starts[rows] + position, len(self.cells) - 1)
        stored = None if self._stored_numbers is None else self._stored_numbers[where]
        cells = self.cells.take(where)
        return Column(name, cells.fill_null("NA"), lines, stored, as_mask(cells.is_null()))

    def _store(self, batch: list[str]) -> None:
        size = 0
        if self.is_sheet:
            self._stored_chunks.append(np.array([type(cell) is StoredNumber for cell in batch]))
            size = sum(len(text.encode()) * count for text, count in Counter(batch).items())
            self._text_bytes += size
            check_unpacked_size(self._text_bytes)
        # Many cells may share one long text, so those are copied only once all are counted.
        self._chunks.append(batch if size > _LONG_CELL_BYTES * len(batch) else self._packed(batch))

    def _packed(self, chunk: Any) -> Any:
        if isinstance(chunk, list):
            chunk, count = trimmed(pa.array(chunk, pa.large_string()))
            self.trimmed += count
        return chunk


def trimmed(cells: Any) -> tuple[Any, int]:
    """The cells without their padding, and how many had some."""
    if least_byte(cells) > ord(" "):
        return cells, 0
    bare = pc.utf8_trim(cells, _PADDING)
    return bare, pc.not_equal(cells, bare).true_count


def least_byte(cells: Any) -> int:
    """Far quicker than a look at each cell. A byte beyond ASCII is below 0."""
    return int(np.frombuffer(cells.buffers()[2] or b" ", np.int8).min())


def has_byte(cells: Any, character: str) -> bool:
    """False only if no cell has it."""
    return bool((np.frombuffer(cells.buffers()[2] or b"", np.uint8) == ord(character)).any())


def as_mask(booleans: Any) -> Mask:
    return np.asarray(booleans.to_numpy(zero_copy_only=False), dtype=bool)
