"""Excel workbooks: from one sheet to a grid of cells."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from itertools import islice, repeat
from pathlib import Path
from typing import Any

from ...errors import InputError
from .damage import explain_damage, import_extra
from .frames import to_frame
from .grid import Grid, Row, StoredNumber
from .layout import find_body
from .limits import check_unpacked_size
from .options import ReadOptions
from .summary import Summary, counted, listed

_FORMULA_TAG = re.compile(rb"<(?:\w{1,20}:)?f[\s>/]")
_ZERO_PADDED = re.compile("00+")
_LONGEST_NOTES = 20  # rows
_LAST_SHEET_ROW = 2**20

Values = Iterable[Iterable[Any]]  # of a sheet, row by row


def read_xls(path: Path, options: ReadOptions, summary: Summary) -> Any:
    xlrd = import_extra("xlrd", "an .xls workbook")

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if 0 <= cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return int(cell.value) if cell.value % 1 == 0 and abs(cell.value) < 1e16 else cell.value
        others = {xlrd.XL_CELL_BOOLEAN: bool, xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.get}
        return others[cell.ctype](cell.value) if cell.ctype in others else cell.value or None

    def as_text(cell: Any) -> str:
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return cell_text(value(cell), style and style.format_str)

    with explain_damage("an .xls workbook, or has a password"):
        book = xlrd.open_workbook(
            path, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        title = _choose_sheet(
            book.sheet_names(),
            lambda title: (map(value, row) for row in book.sheet_by_name(title)),
            options,
            summary,
        )
        rows = enumerate(book.sheet_by_name(title), start=1)
        texts = (_row(n, [] if options.rules_out(n) else map(as_text, row)) for n, row in rows)
        grid = Grid(texts, is_sheet=True)
    return to_frame(find_body(grid, None, options, summary), None, options, summary)


def read_xlsx(path: Path, options: ReadOptions, summary: Summary) -> Any:
    import openpyxl

    with explain_damage("an xlsx workbook"), ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no data

        def load(data_only: bool) -> Any:
            # As a stream, since openpyxl would judge a path by its suffix.
            stream = stack.enter_context(path.open("rb"))
            book = openpyxl.load_workbook(stream, read_only=True, data_only=data_only)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # a wrong stated size would cut rows off
            return stack.enter_context(closing(book))

        has_formulas = _inspect_archive(path)
        values = load(data_only=True)
        formulas = load(data_only=False) if has_formulas else None
        title = _choose_sheet(
            [sheet.title for sheet in values.worksheets],
            lambda title: (formulas or values)[title].iter_rows(values_only=True),
            options,
            summary,
        )
        rows = _rows(values[title], formulas and formulas[title], options, summary)
        grid = Grid(rows, is_sheet=True)
    return to_frame(find_body(grid, None, options, summary), None, options, summary)


def _inspect_archive(path: Path) -> bool:
    """Check the unpacked size, and say whether any sheet may hold a formula."""
    with zipfile.ZipFile(path) as archive:
        # zipfile stops at the size that an entry states, so the sum cannot understate it.
        check_unpacked_size(sum(entry.file_size for entry in archive.infolist()))
        for name in archive.namelist():
            with archive.open(name) as part:
                overlap = b""
                while name.endswith(".xml") and (chunk := part.read(2**20)):
                    if _FORMULA_TAG.search(overlap + chunk):
                        return True
                    overlap = chunk[-32:]
    return False


def _choose_sheet(
    titles: list[str], values: Callable[[str], Values], options: ReadOptions, summary: Summary
) -> str:
    by_name = {str(n): title for n, title in enumerate(titles, start=1)} | {t: t for t in titles}
    name, wanted = options.name("sheet"), options.sheet
    if wanted is None:
        starts = {title: _first_rows(values(title)) for title in titles}
        filled = [title for title in titles if starts[title]]
        tables = [title for title in filled if not _is_notes(starts[title])] or filled
        if not tables:
            raise InputError("Every sheet is empty.")
        if len(tables) > 1:
            choices = listed([options.advice(sheet=title) for title in tables], 20)
            raise InputError(f"It has data on several sheets. Pass one of {choices}.")
        if others := [repr(title) for title in filled if title != tables[0]]:
            summary.notes.append(f"Sheets of notes were not read: {listed(others)} (see {name}).")
        title = tables[0]
    elif type(wanted) is int and 0 < wanted <= len(titles):
        title = titles[wanted - 1]
    elif not (title := by_name.get(str(wanted), "")):
        shown = listed([repr(title) for title in titles], 20)
        raise InputError(f"It has no sheet {wanted!r}. {name} can be {shown}.")
    summary.facts.append(f"sheet {title!r}")
    return title


def _first_rows(values: Values) -> list[list[Any]]:
    every_row = islice(values, _LAST_SHEET_ROW)
    rows = ([value for value in row if value is not None] for row in every_row)
    return list(islice(filter(None, rows), _LONGEST_NOTES + 1))


def _is_notes(rows: list[list[Any]]) -> bool:
    is_prose = all(len(row) == 1 and isinstance(row[0], str) for row in rows)
    return is_prose and len(rows) <= _LONGEST_NOTES


def _rows(values: Any, formulas: Any, options: ReadOptions, summary: Summary) -> Iterator[Row]:
    sources = formulas.iter_rows() if formulas else repeat(())
    computed = 0
    for number, (cells, source) in enumerate(zip(values.iter_rows(), sources, strict=False), 1):
        if number > _LAST_SHEET_ROW:  # one cell can claim any row, and the gap is then filled in
            raise InputError(f"It is damaged: a sheet cannot go past row {_LAST_SHEET_ROW:,}.")
        if options.rules_out(number):
            cells = ()
        for cell, written in zip(cells, source, strict=False):
            if written.data_type != "f":
                continue
            computed += 1
            if cell.value is None and cell.data_type != "str":  # "str": the result is empty text
                raise InputError(
                    f"Cell {written.coordinate} has a formula whose value was never saved. Open "
                    f"the workbook in a spreadsheet program and save it, or leave the row out with "
                    f"{options.advice(skip_lines=[number])}."
                )
        yield _row(number, (cell_text(cell.value, cell.number_format) for cell in cells))
    if computed:
        summary.notes.append(f"Took the saved values of {counted(computed, 'formula')}.")


def _row(number: int, cells: Iterable[str]) -> Row:
    texts = list(cells)
    while texts and not texts[-1]:
        texts.pop()
    return Row(range(number, number + 1), texts)


def cell_text(value: Any, number_format: str | None) -> str:
    """A cell as CSV would spell it, so that both formats get their types by the same rules."""
    if value is None:
        return ""
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if type(value) is int and number_format and _ZERO_PADDED.fullmatch(number_format):
        return StoredNumber(str(value).zfill(len(number_format)))  # an id, shown as 00123
    if type(value) in (int, float):
        return StoredNumber(repr(value))
    return str(value)
