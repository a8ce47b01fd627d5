"""The settings that settle what a data file leaves open, and how a message spells them."""

import shlex
from dataclasses import dataclass, fields
from typing import Any

from ...errors import InputError


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None means "detect it". A field's name is also its command-line flag and its TOML key."""

    encoding: str | None = None
    delimiter: str | None = None  # a character, or "tab", "space" or "none"
    quote: str | None = None  # a character, or "none"
    decimal: str | None = None  # "." or ","
    thousands: str | None = None  # a character, or "space" or "none"
    header_row: int | None = None  # the line of the column names, from 1; 0 if there are none
    row_names: bool | None = None  # whether the first column is the index
    footer_rows: int | None = None  # rows to leave out at the end; 0 if the last row is data
    skip_lines: tuple[int, ...] | None = None
    blank_rows: str | None = None  # "skip" or "keep"
    sheet: str | int | None = None  # a name, or a position from 1
    text_columns: tuple[str, ...] | None = None
    missing: tuple[str, ...] | None = None
    transpose: bool | None = None  # whether the file has a column for each sample

    def __post_init__(self) -> None:
        for name, kind in (("skip_lines", int), ("text_columns", str), ("missing", str)):
            value = getattr(self, name)
            if value is not None:
                items = tuple(value) if isinstance(value, list | tuple | set | range) else (value,)
                object.__setattr__(self, name, items or None)
                valid = all(type(i) is kind and (isinstance(i, str) or i > 0) for i in items)
                self._require(name, valid, "line numbers from 1" if kind is int else "text")
        for name, words in (
            ("delimiter", ("tab", r"\t", "space", "none")),
            ("quote", ("none",)),
            ("thousands", ("space", "none")),
        ):
            value = getattr(self, name)
            valid = value in words or _is_mark(value, name == "thousands")
            self._require(name, valid, f"one punctuation mark or one of {', '.join(words)}")
        for name in ("header_row", "footer_rows"):
            value = getattr(self, name)
            self._require(name, type(value) is int and value >= 0, "a whole number from 0")
        for name in ("row_names", "transpose"):
            self._require(name, type(getattr(self, name)) is bool, "true or false")
        self._require("decimal", self.decimal in (".", ","), "'.' or ','")
        self._require("blank_rows", self.blank_rows in ("skip", "keep"), "skip or keep")
        self._require("sheet", type(self.sheet) in (str, int), "a name")
        self._require("encoding", _is_encoding(self.encoding), "a name such as cp1252")
        if self.decimal is not None and self.decimal == self.thousands:
            raise InputError(f"{self.name('decimal')} and {self.name('thousands')} must differ.")
        if self.delimiter not in (None, "none") and self.delimiter == (self.quote or '"'):
            raise InputError(f"{self.name('delimiter')} and {self.name('quote')} must differ.")

    def given(self) -> list[str]:
        """The names of the fields that are set."""
        return [field.name for field in fields(self) if getattr(self, field.name) is not None]

    def rules_out(self, line: int) -> bool:
        return line < (self.header_row or 0) or line in (self.skip_lines or ())

    def name(self, option: str) -> str:
        return "--" + option.replace("_", "-")

    def advice(self, **settings: Any) -> str:
        """What to type for these settings. A list keeps what it holds already."""
        for option, value in settings.items():
            if isinstance(value, list):
                settings[option] = list(dict.fromkeys([*(getattr(self, option) or ()), *value]))
        return self._spelt(settings)

    def _spelt(self, settings: dict[str, Any]) -> str:
        words = []
        for option, value in settings.items():
            if isinstance(value, bool):
                words.append(self.name(option if value else f"no_{option}"))
                continue
            for item in map(str, value if isinstance(value, list) else [value]):
                words.append(self.name(option) + " ="[item.startswith("-")] + _for_shell(item))
        return " ".join(words)

    def _require(self, option: str, valid: bool, expected: str) -> None:
        if not valid and (value := getattr(self, option)) is not None:
            shown = list(value) if isinstance(value, tuple) else value
            raise InputError(f"{self.name(option)} must be {expected}, not {shown!r}.")


class KeywordOptions(ReadOptions):
    """The same settings, for a caller in Python."""

    def name(self, option: str) -> str:
        return f"{option}="

    def _spelt(self, settings: dict[str, Any]) -> str:
        return ", ".join(f"{option}={value!r}" for option, value in settings.items())


def _for_shell(text: str) -> str:
    if not text.isprintable():
        plain = (c if c.isprintable() and c not in "'\\" else f"\\U{ord(c):08x}" for c in text)
        return f"$'{''.join(plain)}'"
    # A bare mark would be taken for the punctuation of the sentence.
    return f"'{text}'" if shlex.quote(text) == text and not text.isalnum() else shlex.quote(text)


def _is_mark(value: object, beyond_ascii: bool) -> bool:
    if not isinstance(value, str) or len(value) != 1:
        return False
    return (beyond_ascii or value.isascii()) and not value.isalnum() and value not in "\r\n\0"


def _is_encoding(name: Any) -> bool:
    try:
        return isinstance("a".encode(name), bytes)
    except (LookupError, TypeError, ValueError):
        return False
