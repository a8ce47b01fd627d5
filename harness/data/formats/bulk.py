"""A long file whose rows are all regular: pandas parses it, and its columns are checked after.

The result is that of reading cell by cell. A column of which that is not sure is taken as text,
for the full rules; a file of which it is not sure raises `Irregular`.
"""

import csv
import io
import os
import re
import warnings
from collections.abc import Callable
from itertools import accumulate, chain
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...errors import InputError
from .columns import HELD_AS_FLOATS, TEXT, note_missing
from .dialect import Dialect
from .grid import Column, Grid, Row, trimmed
from .header import Header, find_header
from .layout import Body, first_rows, name_columns, note_cuts
from .limits import check_shape
from .margins import Margins, is_heading
from .notation import EITHER_WAY, LARGEST_EXACT_FLOAT, MISSING_WORDS, is_number, stated_mark
from .options import ReadOptions
from .scanning import PANDAS_IS_EXACT, Irregular, Scan, require
from .splitting import note_line_breaks, split
from .summary import Summary, quoted

_WIDE = 2000  # columns, from which pandas spends more on its chunks than on their cells


def read_in_bulk(
    file: BinaryIO, head: bytes, dialect: Dialect, options: ReadOptions, summary: Summary
) -> Body:
    """``file`` is at its first character. Nothing is noted until it is known to be regular."""
    header = _regular_header(head, dialect, options, about_header := Summary())
    line, names = header.body[0].lines[0], header.names or [""] * len(header.body[0].cells)
    mark, numeric, proofs = _guess_numbers(header.body, dialect, options)
    # What has no name may come to be cited, or be named as text by its position.
    numeric &= [
        name not in (options.text_columns or ())
        and bool(name or not (options.text_columns or (j and header.names)))
        for j, name in enumerate(names)
    ]
    is_settled = stated_mark(options) or any(numeric[j] for j in proofs)
    for _ in range(line - 1):
        require(b"\r" not in file.readline().removesuffix(b"\r\n"))
    is_list_of_words = len(names) == 1 and not numeric[0]
    scan = Scan(file, line, dialect, numeric, None if is_settled else mark)
    lines = scan.lines[:-1]
    check_shape(len(lines), len(names))

    def parse(**settings: Any) -> dict[int, Any]:
        frame = _parse(file, dialect, skiprows=line - 1, decimal=mark, **settings)
        require(frame.shape == (len(lines), len(settings.get("usecols", names))))
        return dict(frame.items())

    numbers, padded = _checked_columns(parse, scan, header.body, proofs, options)
    proof = next((j for j in proofs if j in numbers), None)
    require(proof is not None or stated_mark(options) or not is_settled)
    trims = {j: trimmed(padded.pop(j)) for j in list(padded)}
    cells = {j: bare for j, (bare, _) in trims.items()}
    require(_no_row_is_blank(numbers, cells))

    last = Grid(split(b"".join(scan.tail), lines[-len(scan.tail)], dialect, options, Summary()))
    tail = list(map(last.row, range(len(last.lines))))
    may_end_in_notes = Margins(header.body, options, False).is_remark(tail[-1].cells)
    may_end_in_notes = may_end_in_notes or any(is_heading(row.cells) for row in tail)
    require(not may_end_in_notes or options.footer_rows == 0 or is_list_of_words)

    summary.notes += about_header.notes
    used = name_columns(names, lambda j: j in numbers or bool(pc.max(cells[j]).as_py()), summary)
    texts, bare_nas = {}, scan.rows_with(b"NA")
    for j in [j for j in used if j in cells]:
        texts[j] = Column(used[j], cells[j], lines, None, np.zeros(len(lines), bool))
        texts[j].bare_na[bare_nas.get(j, [])] = True
    for j, values in numbers.items():
        note_missing(used[j], list(scan.words[j]), summary)
        if values.dtype.kind == "f" and j not in proofs and _are_whole_with_gaps(values):
            summary.note_column(used[j], HELD_AS_FLOATS)
    if scan.lines[-1] - lines[0] > len(lines):
        note_line_breaks(lines[np.diff(scan.lines) > 1].tolist(), options, summary)
    note_cuts(sum(count for _, count in trims.values()), options, summary)
    marks = {} if proof is None else {mark: f"{proofs[proof]} (column {used[proof]!r})"}
    return Body(header, used, lines, tail, texts, numbers, marks)


def _regular_header(
    head: bytes, dialect: Dialect, options: ReadOptions, summary: Summary
) -> Header:
    require(not options.footer_rows and options.blank_rows != "keep" and not options.transpose)
    try:
        rows = first_rows(Grid(split(head, 1, dialect, options, Summary())), np.inf)
    except InputError:  # the head may end inside a quoted cell
        raise Irregular from None
    header = find_header(rows, dialect, options, summary)
    require(header.body)
    line, width = header.body[0].lines[0], len(header.names or header.body[0].cells)
    skipped = options.skip_lines or ()
    require(max(skipped, default=0) < line and all(len(row.cells) == width for row in header.body))
    require(all(number in skipped for number in range(header.lines.stop or 1, line)))
    return header


def _checked_columns(
    parse: Callable[..., dict[int, Any]],
    scan: Scan,
    rows: list[Row],
    proofs: dict[int, str],
    options: ReadOptions,
) -> tuple[dict[int, Any], dict[int, Any]]:
    """The columns of plain numbers, and the text of the others."""
    plain, others = (np.flatnonzero(which).tolist() for which in (scan.numeric, ~scan.numeric))
    words = {j: ["", *MISSING_WORDS] if scan.words.get(j) else [""] for j in plain}
    parsed = parse(
        # pandas makes text fastest where it finds out for itself.
        dtype={j: TEXT for j in others if not _has_word(rows, j)} or None,
        na_values=words if others or any(scan.words.values()) else [""],
        low_memory=len(scan.numeric) < _WIDE,
    )
    numbers = {j: np.asarray(parsed.pop(j).array) for j in plain}
    doubted = {j for j in plain if not _is_plain(numbers[j], options)}
    doubted |= {j for j in others if not _is_text(parsed[j])}
    for values in numbers.values():
        values.flags.writeable = True  # pandas' own frame is gone
    # A chunk of whole numbers is parsed as such, and a -0 among them loses its sign.
    for j, zeros in scan.rows_with(b"-0").items():
        if j in numbers and numbers[j].dtype.kind == "f":
            numbers[j][zeros] = -0.0
            doubted |= {j} - proofs.keys()
    if doubted:
        parsed |= parse(dtype=TEXT, usecols=sorted(doubted))
    texts = {}
    for j in list(parsed):
        numbers.pop(j, None)
        chunks = pa.chunked_array(pa.array(parsed.pop(j).array, pa.large_string()))
        texts[j] = chunks.combine_chunks(pa.system_memory_pool())  # which pandas has just freed
        if scan.lines[-1] - scan.lines[0] > len(chunks):  # some cell has a line break
            texts[j] = pc.replace_substring_regex(texts[j], r"\r\n?", "\n")
    return numbers, texts


def _no_row_is_blank(numbers: dict[int, Any], cells: dict[int, Any]) -> bool:
    has_values = chain(
        (~np.isnan(values) for values in numbers.values()),
        (pc.binary_length(text).to_numpy() > 0 for text in cells.values()),
    )
    return any(so_far.all() for so_far in accumulate(has_values, np.logical_or))


def _guess_numbers(
    rows: list[Row], dialect: Dialect, options: ReadOptions
) -> tuple[str, Any, dict[int, str]]:
    """The decimal mark, which columns have only numbers so far, and where each proves the mark."""
    commas = (re.fullmatch(r"-?\d+,\d+", cell) for row in rows for cell in row.cells[:50])
    mark = stated_mark(options) or ("," if dialect.delimiter != "," and any(commas) else ".")
    require(dialect.delimiter not in (mark, "-"))  # or it could be taken for part of a number
    words = "|".join(map(re.escape, MISSING_WORDS))
    plain = re.compile(rf"(?:(?:{words}|-?[0-9]*[{mark}]?[0-9]*(?:[eE][+-]?[0-9]+)?)\n)*+")
    proving = re.compile(rf"(?m)^(?!{EITHER_WAY}$).*[{mark}].*")
    numeric, proofs = [], {}
    for j, cells in enumerate(zip(*(row.cells for row in rows), strict=True)):
        numeric.append(bool(plain.fullmatch(text := "\n".join(cells) + "\n")))
        if numeric[-1] and (found := proving.search(text)):
            proofs[j] = f"{quoted(found[0])} on line {rows[cells.index(found[0])].lines[0]}"
    return mark, np.array(numeric), proofs


def _has_word(rows: list[Row], position: int) -> bool:
    cells = (row.cells[position].lower() for row in rows[:10])
    return any(cell not in ("", "true", "false") and not is_number(cell) for cell in cells)


def _parse(file: BinaryIO, dialect: Dialect, **settings: Any) -> Any:
    file.seek(0)
    try:
        with warnings.catch_warnings(action="ignore", category=pd.errors.DtypeWarning):
            return pd.read_csv(
                file if isinstance(file, io.BytesIO) else os.path.abspath(file.name),
                sep=dialect.delimiter,
                quotechar=dialect.quote or '"',
                quoting=csv.QUOTE_MINIMAL if dialect.quote else csv.QUOTE_NONE,
                compression=None,
                header=None,
                keep_default_na=False,
                **settings | ({} if PANDAS_IS_EXACT else {"float_precision": "round_trip"}),
            )
    except (ValueError, OverflowError):
        raise Irregular from None


def _is_plain(values: Any, options: ReadOptions) -> bool:
    if values.dtype not in (np.int64, np.float64):
        return False
    if options.missing and np.isin(values, _numbers_among(options.missing)).any():
        return False
    if values.dtype == np.int64:
        return True
    return bool(max(-np.fmin.reduce(values), np.fmax.reduce(values)) < LARGEST_EXACT_FLOAT)


def _is_text(column: Any) -> bool:
    return bool(column.dtype == TEXT or pd.api.types.infer_dtype(column, skipna=False) == "string")


def _numbers_among(words: tuple[str, ...]) -> list[float]:
    return [
        float(word.replace(",", "."))
        for word in words
        if re.fullmatch(r"\s*-?\d*[.,]?\d+(?:[eE][+-]?\d+)?\s*", word)
    ]


def _are_whole_with_gaps(values: Any) -> bool:
    parts = np.array_split(values, len(values) // 2**15 + 1)  # each fits in the CPU's cache
    return bool(np.isnan(values.min()) and not any((part > np.floor(part)).any() for part in parts))
