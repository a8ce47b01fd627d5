"""How the lines of a text file split into cells, as its first lines show."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ...errors import InputError
from ...versions import made_by
from .eurostat import EUROSTAT_CORNER
from .notation import is_number, is_value
from .options import ReadOptions
from .summary import quoted

NO_DELIMITER = "\x1f"  # the parsers need one; this one does not occur in text
NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces"}
_CANDIDATES = ",;\t|"
_ANY_CANDIDATE = re.compile(f"[{_CANDIDATES}]")
_WORDS = {"tab": "\t", r"\t": "\t", "space": " ", "none": NO_DELIMITER}
_SINGLE_QUOTED = re.compile(r"(?<![^,;\t|\n]) *'[^'\n]*'(?= *[,;\t|\n])")
_PROBE_LINES = 200
_NEVER_QUOTED = ("", "NA", "NaN", "TRUE", "FALSE", "True", "False")


@dataclass(frozen=True)
class Dialect:
    delimiter: str  # a space stands for any run of spaces and tabs
    quote: str | None
    quotes_text: bool = False  # all text is quoted, as R writes it, so a bare NA is missing

    def pattern(self, template: str) -> str:
        """A regular expression, with the delimiter for D, the quote for Q and padding for P."""
        marks = {"D": self.delimiter, "Q": self.quote or "", "P": " \t".replace(self.delimiter, "")}
        return re.sub("[DQP]", lambda m: "".join(f"\\x{ord(c):02x}" for c in marks[m[0]]), template)

    def outside_quotes(self, data: bytes, template: str, replacement: str) -> bytes:
        cell = r"(?<![^DP\n])Q(?:[^Q]++|QQ)*+Q" if self.quote else "(?!)"
        new = replacement.encode(errors="surrogatepass")
        return re.sub(self.pattern(f"({cell})|{template}").encode(), lambda m: m[1] or new, data)

    def tidied(self, data: bytes) -> bytes:
        """Without padding around quoted cells, which a strict parser takes for broken quoting."""
        if self.delimiter == " " and b"\t" in data:
            data = self.outside_quotes(data, "\t", " ")
        pads, quote = " \t".replace(self.delimiter, ""), self.quote
        if (
            quote
            and quote.encode() in data
            and any(f"{quote}{p}".encode() in data or f"{p}{quote}".encode() in data for p in pads)
        ):
            cell = r"(?<![^D\n])[P]*+(Q(?:[^Q]++|QQ)*+Q)[P]*+(?![^D\n])"
            data = re.sub(self.pattern(cell).encode(), rb"\1", data)
        return data

    def reader(self, lines: Iterable[str], *, strict: bool = False) -> Any:
        return csv.reader(
            lines,
            delimiter=self.delimiter,
            quotechar=self.quote,
            quoting=csv.QUOTE_MINIMAL if self.quote else csv.QUOTE_NONE,
            skipinitialspace=True,
            strict=strict,
        )

    def rows(self, text: str, *, strict: bool = False) -> list[list[str]]:
        return list(self.reader(io.StringIO(self.tidied(text.encode()).decode()), strict=strict))


def choose_dialect(head: bytes, options: ReadOptions, suffix: str) -> Dialect:
    lines = [line.decode() + "\n" for line in head.split(b"\n") if line.strip()][:_PROBE_LINES]
    text = "".join(lines)
    quote = None if options.quote == "none" else options.quote or '"'
    if options.quote is None and '"' not in text and options.delimiter != "'" and made_by() > 1:
        is_used = lines and "'" in lines[0] and "'" not in _SINGLE_QUOTED.sub("", text)
        quote = "'" if is_used else quote
    if options.delimiter:
        delimiter = _WORDS.get(options.delimiter, options.delimiter)
    elif made_by() >= 3 and "\t" in text and EUROSTAT_CORNER.fullmatch(text.partition("\t")[0]):
        delimiter = "\t"  # its first column has commas
    elif not lines or _is_one_column_of_numbers(lines, options):
        delimiter = NO_DELIMITER
    else:
        delimiter = _choose_delimiter(lines, quote, options, suffix)
        if (table := _paragraph_of_figures(head)) and delimiter not in table[-1] and made_by() >= 3:
            delimiter = _choose_delimiter(table, quote, options, suffix)
    dialect = Dialect(delimiter, quote)
    return replace(dialect, quotes_text=_quotes_all_text(text, dialect))


def _paragraph_of_figures(head: bytes) -> list[str]:
    """The lines of a short table, which the titles and notes around it may outnumber."""
    paragraphs = re.split(r"\n\s*\n", head.decode().strip())
    rows = [len(re.findall(r"(?m)\d$", paragraph)) for paragraph in paragraphs]
    if len(paragraphs) < 2 or max(rows) < 3 or b'"' in head:
        return []
    return [line + "\n" for line in paragraphs[rows.index(max(rows))].split("\n")]


def _choose_delimiter(
    lines: list[str], quote: str | None, options: ReadOptions, suffix: str
) -> str:
    text, usual = "".join(lines), "\t" if suffix in (".tsv", ".tab") else ","
    marks = [mark for mark in _CANDIDATES if mark in text]
    fits = {mark: fit for mark in marks if (fit := _fit(text, Dialect(mark, quote)))}
    best = [mark for mark, fit in fits.items() if fit == max(fits.values())]
    may_be_spaced = best in ([], ["\t"]) and made_by() > 1
    if may_be_spaced and _is_spaced(lines, Dialect(" ", quote), bool(best), suffix):
        if suffix != ".csv" or (quote and text.startswith(quote)):
            return " "
        raise InputError(
            f"Its cells seem to be separated by spaces, as in {quoted(lines[-1].strip())}. Pass "
            f"{options.advice(delimiter='space')}, or {options.advice(delimiter='none')} if each "
            "line is one value."
        )
    if not best:  # One column, or a ragged table whose short rows will be reported.
        return next((mark for mark in marks if mark in lines[0]), usual)
    if len(best) == 1 or (usual == "\t" and usual in best):
        return usual if usual in best else best[0]
    choices = (options.advice(delimiter=mark.replace("\t", "tab")) for mark in best[:2])
    raise InputError(
        f"{NAMES[best[0]].capitalize()} and {NAMES[best[1]]} split its lines equally well, as in "
        f"{quoted(lines[0].strip())}. Pass {' or '.join(choices)}."
    )


def _fit(text: str, dialect: Dialect) -> tuple[float, bool, float] | None:
    """How well the dialect splits the lines, most telling first.

    That is the share of rows of the usual width, whether every quote closes its cell, and the share
    of cells that are free of other delimiters.
    """
    try:
        rows, quotes_close = dialect.rows(text, strict=True), True
    except csv.Error as error:  # the probe may stop inside a cell
        rows, quotes_close = dialect.rows(text), "end of data" in str(error)
    width = usual_width(map(len, rows[len(rows) // 2 :]))  # titles and comments come first
    if width < 2:
        return None
    regular = [row for row in rows if len(row) == width]
    cells = [cell.strip() for row in regular for cell in row[:50]]
    clean = sum(not _ANY_CANDIDATE.search(cell) or is_number(cell) for cell in cells)
    return len(regular) / len(rows), quotes_close, clean / len(cells)


def usual_width(widths: Iterable[int]) -> int:
    counts = Counter(widths)
    return max(counts, key=lambda width: (counts[width], width))


def _is_spaced(lines: list[str], dialect: Dialect, tabs_fit: bool, suffix: str) -> bool:
    """Whether spaces split the lines into a table, and not merely a column of prose into words."""
    lines = [line.strip(" \t\n") + "\n" for line in lines if not line.startswith("#")] or lines
    first, *rows = dialect.rows("".join(lines))
    widths = {len(row) for row in rows or [first]}
    if len(widths) > 1 or (width := widths.pop()) < 2:
        return False
    if tabs_fit:  # but they leave several numbers in one cell
        crowded = any(sum(map(is_number, cell.split())) > 1 for cell in lines[0].split("\t"))
        return crowded and len(first) == width and suffix not in (".tsv", ".tab")
    if dialect.quote and lines[-1].startswith(dialect.quote):
        return width - len(first) in (0, 1) and lines[0].startswith(dialect.quote)
    has_row_names = width == len(first) + 1 > 2 and suffix != ".csv"
    numbers = (is_number(cell) for row in rows[-3:] or [first] for cell in row[has_row_names:])
    return (has_row_names or width == len(first)) and any(numbers)


def _is_one_column_of_numbers(lines: list[str], options: ReadOptions) -> bool:
    """Under a lone name, 71,5 is one number and not two cells."""
    first, *rest = (line.strip() for line in lines)
    if is_number(first):
        says_so = "," in (options.decimal, options.thousands)
    else:
        says_so = not _ANY_CANDIDATE.search(first)
    split = list(filter(_ANY_CANDIDATE.search, rest))
    return says_so and bool(split) and all(is_number(line) for line in split)


def _quotes_all_text(text: str, dialect: Dialect) -> bool:
    if not dialect.quote or dialect.quote not in text:
        return False
    if not re.search(dialect.pattern(r"(?<![^D\n])Q[^QD\s]+Q"), text):
        return False  # no cell is quoted without need
    unquoted = re.sub(dialect.pattern(r"Q[^Q]*(?:Q|\Z)|(?m:^#.*)"), "", text).partition("\n")[2]
    bare = {cell.strip() for cell in re.split(dialect.pattern(r"[D\n]"), unquoted)}
    return all(cell in _NEVER_QUOTED or is_number(cell) or is_value(cell) for cell in bare)
