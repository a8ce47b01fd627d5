"""Looks through the bytes of a long file for whatever pandas would take without a word."""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import pairwise
from typing import BinaryIO

import numpy as np
import pandas as pd

from ..memory import keep_freed_memory
from .decoding import with_line_feeds
from .dialect import Dialect
from .grid import Indices, Mask
from .layout import TAIL_ROWS
from .notation import MISSING_WORDS

# Before 3.1, pandas rounds the last bit wrongly unless it is asked not to.
PANDAS_IS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)

_BLOCK_BYTES, _LONGEST_ROW_BYTES = 2**19, 2**24
_LINE_FEED = ord("\n")


class Irregular(Exception):
    """The file needs to be read cell by cell."""


def require(is_regular: object) -> None:
    if not is_regular:
        raise Irregular


class Scan:
    """Raises `Irregular` unless the rows from here on have sound quotes and the one width.

    ``numeric`` marks the columns that seem to hold numbers, and the scan unmarks each that has a
    cell such as 007. It does the same for ``doubtful_mark``, if that is given.
    """

    def __init__(
        self, file: BinaryIO, line: int, dialect: Dialect, numeric: Mask, doubtful_mark: str | None
    ) -> None:
        self.numeric, self._dialect, self._doubtful_mark = numeric, dialect, doubtful_mark
        self.words: dict[int, set[str]] = defaultdict(set)  # for "missing", in numeric columns
        self.tail: deque[bytes] = deque(maxlen=TAIL_ROWS)  # the last rows
        self._rows = 0
        self._cells: dict[bytes, list[Indices]] = defaultdict(lambda: [np.zeros(0, np.intp)])
        keep_freed_memory()
        lines = [np.array([line])]
        for block in self._blocks(file):
            lines.append(self._look_through(block, int(lines[-1][-1])))
        self.lines = np.concatenate(lines)  # on which each row begins, and the one after the last

    def rows_with(self, text: bytes) -> dict[int, Indices]:
        """For each column that has it, the rows whose cell is a bare ``NA``, or is ``-0``."""
        rows, columns = np.divmod(np.concatenate(self._cells[text]), len(self.numeric))
        return {j: rows[columns == j] for j in np.unique(columns).tolist()}

    def _blocks(self, file: BinaryIO) -> Iterator[bytes]:
        """Whole rows, each block between two line feeds."""
        quote = (self._dialect.quote or "\0").encode()
        while (parts := [b"\n", file.read(_BLOCK_BYTES), file.readline()])[1]:
            quotes = sum(part.count(quote) for part in parts if quote in part)
            start = file.tell()
            while quotes % 2:
                parts.append(line := file.readline())
                require(line and file.tell() - start < _LONGEST_ROW_BYTES)
                quotes += line.count(quote)
            block = with_line_feeds(b"".join(parts))
            if file.read(1):
                file.seek(-1, 1)
                yield block
            elif block := block.rstrip(b"\n"):
                yield block + b"\n"

    def _look_through(self, block: bytes, line: int) -> Indices:
        """Returns the line that follows each row."""
        # pandas ends a cell at a zero byte, and once took the least integer for a missing one.
        require(b"\0" not in block and (PANDAS_IS_EXACT or b"-9223372036854775808" not in block))
        dialect, width, data = self._dialect, len(self.numeric), np.frombuffer(block, np.uint8)
        is_feed = data == _LINE_FEED
        is_end = data == ord(dialect.delimiter)
        is_end |= is_feed
        quote = ord(dialect.quote) if dialect.quote and dialect.quote.encode() in block else None
        if quote:
            is_end &= _outside_quotes(data == quote, is_end)
        ends = is_end.nonzero()[0]  # cell k lies between ends[k] and ends[k + 1]
        row_ends, rows = ends[::width], len(ends[width::width])
        require(len(ends) == rows * width + 1 and is_feed.take(row_ends).all())
        if np.count_nonzero(is_feed) == rows + 1:
            lines = np.arange(line, line + rows + 1)
        else:
            require(np.count_nonzero(is_feed & is_end) == rows + 1)
            lines = line + is_feed.nonzero()[0].searchsorted(row_ends)
        if dialect.delimiter == " ":
            require(b"\t" not in block and np.diff(ends).min() > 1)
        self._look_at_cells(block, is_end, ends, quote)
        self._rows += rows
        self.tail += (block[a:b] for a, b in pairwise(row_ends[-TAIL_ROWS - 1 :] + 1))
        return lines[1:]

    def _look_at_cells(self, block: bytes, is_end: Mask, ends: Indices, quote: int | None) -> None:
        data, width, starts = np.frombuffer(block, np.uint8), len(self.numeric), ends[:-1]
        first = data[1:].take(starts)
        if quote:
            first = data[1:].take(starts := starts + (first == quote))
        second = data[2:].take(starts, mode="wrap")
        for text in (b"-0", b"NA")[: 1 + self._dialect.quotes_text]:
            if (found := (first == text[0]) & (second == text[1])).any():
                # The cell must end there. A quoted -0 is still a number, but a quoted NA is text.
                stops = is_end | (data == quote) if quote and text == b"-0" else is_end
                found &= stops[3:].take(starts, mode="wrap")
                self._cells[text].append(self._rows * width + found.nonzero()[0])
        if self._doubtful_mark and self._doubtful_mark.encode() in block:
            marks = (data == ord(self._doubtful_mark)).nonzero()[0]
            self.numeric[(ends.searchsorted(marks) - 1) % width] = False
        is_odd = first - np.uint8(ord(",")) > ord("9") - ord(",")  # a letter, a plus, padding
        is_odd &= (first != ord(self._dialect.delimiter)) & (first != _LINE_FEED)
        is_odd &= first != (quote or 0)
        is_odd |= (first == ord("0")) & (second - np.uint8(ord("0")) < 10)
        is_odd &= np.frombuffer(self.numeric.tobytes() * (len(starts) // width), bool)
        if not is_odd.any():
            return
        cells = is_odd.nonzero()[0]
        # pandas itself refuses any word but those for "missing", so one to a column will do.
        is_word = (first[cells] > ord("9")) | (first[cells] == ord("#"))
        self.numeric[cells[~is_word] % width] = False
        examples = np.full(width, -1)
        examples[cells % width] = cells
        for cell in examples[(examples >= 0) & self.numeric].tolist():
            word = block[ends[cell] + 1 : ends[cell + 1]].decode().strip(self._dialect.quote or "")
            self.numeric[cell % width] = word in MISSING_WORDS
            self.words[cell % width].add(word)


def _outside_quotes(is_quote: Mask, is_end: Mask) -> Mask:
    quotes, is_edge = is_quote.nonzero()[0], is_end | is_quote
    require(is_edge[quotes[::2] - 1].all() and is_edge[quotes[1::2] + 1].all())
    stretches = np.diff(quotes, prepend=0, append=len(is_end))
    return np.repeat(np.arange(len(stretches)) % 2 == 0, stretches)
