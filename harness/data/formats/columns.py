"""From a column of text to its values: numbers, booleans, dates, or text as it was."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...errors import InputError
from ...versions import made_by
from .grid import Column, Mask, as_mask, least_byte
from .notation import LARGEST_EXACT_FLOAT, MISSING_WORDS, TYPOGRAPHY, Notation, notation_of
from .options import ReadOptions
from .summary import Summary, listed, quoted

TEXT = pd.StringDtype(na_value=np.nan)

_MAY_HAVE_A_TYPE = r"(?s)[-+(.,\p{Sc} ]*[0-9].*|(?i:[+-]?inf(?:inity)?|true|false)"
_IDENTIFIER = r"0[0-9]+(?:[.,][0-9]+)?|\+[0-9]{10,}"  # 007, or a phone number
_TIME = r"(?:[T ][0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]{1,9})?)?)?"
_UNPADDED_DAY = r"(?:1[6-9]|2[01])[0-9]{2}[-/](?:0?[1-9]|1[0-2])[-/](?:[0-2]?[1-9]|[1-3]0|31)"
_PADDED_DATE = r"[0-9]{4}[-/][0-9]{2}[-/][0-9]{2}(?:[T ][0-9]{2}:.*)?"
_ISO_DATE = f"(?:[0-9]{{4}}[-/][0-9]{{2}}[-/][0-9]{{2}}|{_UNPADDED_DAY}){_TIME}"
_OTHER_DATE = r"[0-9]{1,4}[-/. ](?:[0-9]{1,2}|\pL{3,9})[-/. ][0-9]{2,4}(?:[T ][0-9]+:.*)?"
_DRESSED_NUMBER = r"[-+(]?\p{Sc}? ?[0-9][0-9.,' ]*[-)%\p{Sc}]?"
# What stands for no value, so that to call it missing erases nothing.
_NO_VALUE = (
    r"[^\pL\pN]{1,5}|#[A-Z/0]+[!?]|\.[a-z]|0000.00.00.*|\\N"
    r"|(?i:n[./ ]?[ad]\.?|nan|nil|null|none|miss(?:ing)?|unk(?:nown)?|not (?:available|applicable))"
)
_CODE = r"\pL.*[0-9].*|[A-Z]{1,2}|[0-9]+(?:\pL[\pL0-9]*|\+|-[0-9]+)"  # QX 410, X, 12A, 3+, 5-9
_CODE_AMONG_DECIMALS = r"[A-Z][0-9][0-9.]*"  # V57.1, beside the diagnosis 250.01
HELD_AS_FLOATS = "whole numbers, held as floats because some are missing."


def whole_numbers(name: str, integers: Any, summary: Summary) -> Any:
    """NumPy's integers have no missing value, so gaps need floats, or pandas' type if large."""
    if not integers.null_count:
        return integers.to_numpy().copy()
    low, high = (bound.as_py() or 0 for bound in pc.min_max(integers).values())
    if max(-low, high) <= LARGEST_EXACT_FLOAT:
        summary.note_column(name, HELD_AS_FLOATS)
        return integers.cast(pa.float64()).to_numpy(zero_copy_only=False).copy()
    nullable = {pa.int64(): pd.Int64Dtype(), pa.uint64(): pd.UInt64Dtype()}
    return integers.to_pandas(types_mapper=nullable.get).array


def booleans(values: Any) -> Any:
    mapper = {pa.bool_(): pd.BooleanDtype()}.get if values.null_count else None
    return values.to_pandas(types_mapper=mapper).array


def note_missing(name: str, words: list[str], summary: Summary) -> None:
    if words := sorted(filter(None, words)):
        summary.note_column(name, f"read {listed(list(map(quoted, words)))} as missing.")


def cleaned(column: Column, options: ReadOptions, summary: Summary) -> Column:
    """Without the user's words for "missing", and with plain signs and digits in its numbers."""
    if options.missing and (found := column.among(map(str.strip, options.missing))).any():
        note_missing(column.name, column.distinct(found), summary)
        column = replace(column, cells=pc.if_else(found, "", column.cells))
    signs = "".join(TYPOGRAPHY)
    if column.name in (options.text_columns or ()) or least_byte(column.cells) >= 0:
        return column
    numeric = column.matches(f"[{signs}0-9.,eE+\\-\\p{{Zs}}]*") | column.among(MISSING_WORDS)
    if not numeric.all() or not column.matches(f".*[{signs}].*").any():
        return column
    cells = column.cells
    for sign, plain in TYPOGRAPHY.items():
        cells = pc.replace_substring(cells, sign, plain)
    summary.note_column(column.name, "has typographic signs or digits, taken for plain ones.")
    return replace(column, cells=cells)


@dataclass
class Typing:
    notation: Notation
    label_lines: list[int]  # the rows just below the header that hold no number or date
    quotes_text: bool
    options: ReadOptions
    summary: Summary

    def values(self, column: Column) -> Any:
        if column.is_all_words:
            return column.cells.to_pandas(types_mapper=lambda _: TEXT).array
        if made_by() == 1:  # NA was text wherever it did not stand among typed values.
            column = replace(column, bare_na=np.zeros_like(column.bare_na))
        is_typed = column.name not in (self.options.text_columns or ())
        if is_typed and column.stored_numbers is None and column.matches(self.notation.bare).all():
            # Most columns end here, after one pass instead of ten.
            cells = _without(column, column.among([""]))
            if (
                cells.null_count < len(cells)
                and (values := self._numbers(column, cells)) is not None
            ):
                return values
            is_typed = cells.null_count == len(cells)
        absent = column.among(["", *MISSING_WORDS])
        if is_typed:
            values = self._typed(column, ~absent)
            if values is not None:
                note_missing(column.name, column.distinct(absent), self.summary)
                return values
        note_missing(column.name, column.distinct(column.bare_na), self.summary)
        gaps = column.among([""]) | column.bare_na
        if (kept := absent & ~gaps).any():
            word = column.first(kept)[1]
            advice = self.options.advice(missing=[word])
            self._note(column, f"{word!r} was kept as text. Pass {advice} if it means missing.")
        return _without(column, gaps).to_pandas(types_mapper=lambda _: TEXT).array

    def _typed(self, column: Column, present: Mask) -> Any:
        """The column's values, or None if it is text."""
        if not present.any():
            if made_by() == 1 and not column.among([""]).all():
                return None
            # "None" is an answer to many a question, and R quotes NA where it is a word.
            words = column.among(["None"] + ["NA"] * self.quotes_text) & ~column.bare_na
            return None if words.any() else np.full(len(present), np.nan)
        if not column.matches(_MAY_HAVE_A_TYPE).any():
            return None
        is_number = column.matches(self.notation.pattern)
        if column.stored_numbers is not None:
            is_number = is_number | (column.stored_numbers & present)
        if is_number.any():
            if (is_identifier := column.matches(_IDENTIFIER)).any():
                self._note(
                    column, f"kept as text, to keep the start of {column.cite(is_identifier)}."
                )
            elif self._is_all(column, is_number, present, "numbers"):
                return self._numbers(column, self._ungrouped(column, _without(column, ~present)))
        elif self._is_all(column, column.matches("(?i:true|false)"), present, "booleans"):
            return booleans(pc.equal(pc.utf8_lower(_without(column, ~present)), "true"))
        elif self._is_all(column, _are_dates(column), present, "dates"):
            return self._dates(column, _without(column, ~present))
        elif column.matches(_OTHER_DATE)[present].all():
            self._note(column, "kept as text; dates are read only as YYYY-MM-DD.")
        elif column.matches(_DRESSED_NUMBER)[present].all():
            advice = "".join(f" Pass {a} if it is one." for a in self._notations(column, present))
            self._note(
                column, f"kept as text, since {column.cite(present)} is not a plain number.{advice}"
            )
        return None

    def _is_all(self, column: Column, fits: Mask, present: Mask, kind: str) -> bool:
        """Whether every value is of the kind. A few that are not would retype the column."""
        stray = present & ~fits
        if not fits.any() or not stray.any():
            return bool(fits.any())
        words = column.distinct(stray)
        are_labels = bool(np.isin(column.lines[stray], self.label_lines).all())
        if kind == "numbers" and not are_labels and _has_codes(column, fits, stray):
            self._note(column, f"kept as text, since it has codes such as {column.cite(stray)}.")
            return False
        # One word repeated, such as "?", is a mark for missing however often it stands.
        if fits.sum() < stray.sum() and not (kind == "numbers" and len(words) == 1):
            self._note(column, f"kept as text, though it has {kind}, such as {column.cite(fits)}.")
            return False
        advice = self.options.advice
        remedies = self._notations(column, present) if kind == "numbers" else []
        if column.matches(_NO_VALUE)[stray].all() and len(words) <= 5:
            remedies.append(f"{advice(missing=words)} if it means missing")
        if are_labels:
            last = max(column.lines[stray])
            end = min(column.lines[column.lines > last], default=last + 1)
            lines = [line for line in self.label_lines if line < end]
            remedies.insert(0, f"{advice(skip_lines=lines)} if that row holds labels or units")
        elif words == [column.name] and stray.sum() <= 5:
            remedies.append(
                f"{advice(skip_lines=column.lines[stray].tolist())} for a repeated header"
            )
        line, value = column.first(stray)
        raise self._error(column, f"holds {kind}, but line {line} has {quoted(value)}", remedies)

    def _notations(self, column: Column, present: Mask) -> list[str]:
        """The advice, if there is any, under which every value is a number."""
        for mark in (self.notation.decimal, *".,"):
            for thousands in (None, "space"):
                if column.matches(notation_of(mark, thousands).pattern)[present].all():
                    settings = {"decimal": mark} | ({"thousands": thousands} if thousands else {})
                    return [] if self.options.thousands else [self.options.advice(**settings)]
        return []

    def _ungrouped(self, column: Column, cells: Any) -> Any:
        """The numbers without their thousands separators and plus signs."""
        plain = cells
        if separators := "|".join(map(re.escape, self.notation.separators)):
            plain = pc.replace_substring_regex(plain, separators, "")
        if column.stored_numbers is not None:
            plain = pc.if_else(column.stored_numbers, cells, plain)
            if pc.any(pc.and_(pc.is_valid(cells), ~column.stored_numbers)).as_py():
                self._note(column, "has numbers stored as text, read as numbers.")
        if not plain.equals(cells):
            self._note(column, "thousands separators were removed.")
        return pc.utf8_ltrim(plain, "+")

    def _numbers(self, column: Column, plain: Any) -> Any:
        if self.notation.decimal == ",":
            plain = pc.replace_substring(plain, ",", ".")
        if not pc.all(pc.ascii_is_decimal(pc.ascii_ltrim(plain, "-"))).as_py():
            return self._floats(column, plain)
        for kind in (pa.int64(), pa.uint64()):
            try:
                return whole_numbers(column.name, plain.cast(kind), self.summary)
            except pa.ArrowInvalid:
                continue
        self._note(column, "kept as text, since its integers do not fit in 64 bits.")
        return None

    def _floats(self, column: Column, plain: Any) -> Any:
        values = plain.cast(pa.float64()).to_numpy(zero_copy_only=False).copy()
        for index in np.flatnonzero(np.abs(values) >= LARGEST_EXACT_FLOAT):
            text, value = plain[index].as_py(), float(values[index])
            overflows = np.isinf(value) and "i" not in text.lower()
            is_whole = text.lstrip("-").isdigit()
            if overflows or (
                is_whole and Decimal(text) not in (Decimal(value), Decimal(repr(value)))
            ):
                fault = (
                    f"needs floats, and none can hold {quoted(text)} on line {column.lines[index]}"
                )
                raise self._error(column, fault, [])
        return values

    def _dates(self, column: Column, cells: Any) -> Any:
        unit = "ns" if column.matches(r".*\.[0-9]{7,9}").any() else "us"
        encoded = cells.dictionary_encode()
        days = pc.replace_substring(encoded.dictionary, "/", "-")
        if column.matches(r".*[-/T ][0-9](?:[-/T :].*)?").any():
            for _ in range(2):  # a match takes the mark with which the next would begin
                days = pc.replace_substring_regex(days, r"([-T ])([0-9])([-T :]|$)", r"\10\2\3")
        try:
            return days.cast(pa.timestamp(unit)).take(encoded.indices).to_numpy(False).copy()
        except pa.ArrowInvalid as error:
            named = re.search("'(.*?)'", str(error))
            wrong = as_mask(
                pc.equal(days, named[1] if named else "").take(encoded.indices).fill_null(False)
            )
            word = column.first(wrong)[1]
            remedies = [self.options.advice(missing=[word])] if word.startswith("0000") else []
            fault = f"holds dates, but {column.cite(wrong)} is not a valid one"
            raise self._error(column, fault, remedies) from None

    def _note(self, column: Column, note: str) -> None:
        self.summary.note_column(column.name, note)

    def _error(self, column: Column, fault: str, remedies: list[str]) -> InputError:
        as_text = f"{self.options.advice(text_columns=[column.name])} to keep it as text"
        choices = ", or ".join([*remedies, as_text])
        return InputError(f"Column {column.name!r} {fault}. Mend it, or pass {choices}.")


def _has_codes(column: Column, numbers: Mask, stray: Mask) -> bool:
    """Whether the numbers are names too, as among tickets or chromosomes."""
    if stray.sum() == 1 and len(stray) > 100:
        return False  # a slip of the hand
    are_whole = column.matches("[0-9]+")[numbers].all()
    codes = column.matches(_CODE if are_whole else _CODE_AMONG_DECIMALS)
    return bool((stray & codes & ~column.matches(_NO_VALUE) & ~column.among([column.name])).any())


def _are_dates(column: Column) -> Mask:
    dates = column.matches(_ISO_DATE)
    return dates & column.matches(_PADDED_DATE) if made_by() == 1 else dates


def _without(column: Column, gaps: Mask) -> Any:
    return pc.if_else(gaps, None, column.cells) if gaps.any() else column.cells
