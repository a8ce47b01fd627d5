"""How numbers are spelt in a file: its decimal mark, and its thousands separator."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ...errors import InputError
from .grid import Column
from .options import ReadOptions
from .summary import Summary

# Separators that are never a decimal mark. A plain space is left out: phone numbers have them.
_PLAIN_SEPARATORS = "\xa0\u202f\u2009'’"
LARGEST_EXACT_FLOAT = 2**53
YEAR = re.compile(r"(1[6-9]|2[01])\d\d")
EITHER_WAY = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_OTHER_MARK = {".": ",", ",": "."}
# These mean "missing" among numbers, dates and booleans. Among text they are text: NA is Namibia.
MISSING_WORDS = ("NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NaT", "null", "NULL", "None")
TYPOGRAPHY = dict(zip("−０１２３４５６７８９．，－＋", "-0123456789.,-+", strict=True))


@dataclass(frozen=True)
class Notation:
    decimal: str
    separators: str

    @property
    def bare(self) -> str:
        """A number as programs write it, with no grouping and no leading zero; or nothing."""
        return f"(?:-?(?:0|[1-9][0-9]*)(?:[{self.decimal}][0-9]+)?(?:[eE][+-]?[0-9]+)?)?"

    @property
    def pattern(self) -> str:
        """A regular expression for one number, which Python and Arrow read alike."""
        mark = f"[{self.decimal}]"
        forms = [
            f"(?:[0-9]+(?:{mark}[0-9]*)?|{mark}[0-9]+)(?:[eE][+-]?[0-9]+)?",
            "(?i:inf|infinity)",
        ]
        for separator in map(re.escape, self.separators):
            # Groups of two before the last are the Indian way: 12,34,567.
            groups = f"(?:{separator}[0-9]{{3}})*|(?:{separator}[0-9]{{2}})+"
            forms.append(f"[1-9][0-9]{{0,2}}(?:{groups}){separator}[0-9]{{3}}(?:{mark}[0-9]+)?")
        return f"[+-]?(?:{'|'.join(forms)})"


POINT = Notation(".", "," + _PLAIN_SEPARATORS)
COMMA = Notation(",", "." + _PLAIN_SEPARATORS)
_ANY_NUMBER = re.compile(f"{POINT.pattern}|{COMMA.pattern}")
_DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?(?!\d).*")


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return _ANY_NUMBER.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """A number or a date, which a column is seldom called."""
    return (is_number(cell) and "i" not in cell.lower()) or bool(_DATE.fullmatch(cell))


def stated_mark(options: ReadOptions) -> str | None:
    return options.decimal or _OTHER_MARK.get(options.thousands or "")


def notation_of(decimal: str, thousands: str | None) -> Notation:
    if thousands is None:
        return POINT if decimal == "." else COMMA
    spaces = " \xa0\u202f\u2009"
    return Notation(decimal, {"none": "", "space": spaces, " ": spaces}.get(thousands, thousands))


def detect_mark(
    columns: Iterable[Column],
    proof: dict[str, str],
    point_is_usual: bool,
    options: ReadOptions,
    summary: Summary,
) -> str:
    """The decimal mark of the whole file. ``proof`` says where a mark can only be that."""
    doubt: dict[str, str] = {}  # for each mark, a number such as 1,200
    grouping: dict[str, str] = {}  # and one such as 1,200,000
    for column in (column for column in columns if not column.is_all_words):
        for notation, other in ((POINT, COMMA), (COMMA, POINT)):
            if (mark := notation.decimal) in proof or column.name in (options.text_columns or ()):
                continue
            marked = column.contains(mark)
            if column.stored_numbers is not None:
                marked = marked & ~column.stored_numbers
            if not marked.any() or not _is_numeric(column):
                continue
            either = marked & column.matches(EITHER_WAY)
            certain = marked & ~either & column.matches(notation.pattern)
            grouped = marked & ~either & column.matches(other.pattern)[marked].all()
            for found, where in ((proof, certain), (doubt, either), (grouping, grouped)):
                if where.any():
                    found.setdefault(mark, f"{column.cite(where)} (column {column.name!r})")
    if len(proof) == 2:
        raise InputError(
            f"It has a decimal point in {proof['.']} and a decimal comma in {proof[',']}. Mend "
            f"one, or keep a column as it is with {options.name('text_columns')}."
        )
    if proof:
        return next(iter(proof))
    if "." in grouping and "," not in grouping and ("," in doubt or not point_is_usual):
        return ","
    mark = "," if "," in doubt else "."
    if mark in doubt and "," not in grouping and (mark == "," or not point_is_usual):
        raise InputError(
            f"The {mark!r} in {doubt[mark]} could be a decimal mark or a thousands separator. "
            f"Pass {options.advice(decimal=mark)} or {options.advice(thousands=mark)}."
        )
    if "." in doubt and "," not in grouping:
        name = options.name("thousands")
        summary.notes.append(f"Took the point in {doubt['.']} as a decimal mark (see {name}).")
    return "."


def _is_numeric(column: Column) -> bool:
    """A column of prose says nothing about the notation, even if one remark is "1,5"."""
    numbers = column.matches(f"{POINT.pattern}|{COMMA.pattern}")
    return bool(2 * numbers.sum() >= (~column.among(["", *MISSING_WORDS])).sum())
