"""Finds the columns of a result table that say what each row is about, as a group-by's keys do."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any

from .values import Items, Missing, Opaque, Value

Column = Sequence[Any]

_GAPS = {type(None), Missing}


def text_key(columns: Sequence[Column]) -> list[int]:
    """The place of the first column of distinct texts, if any other column is left."""
    places = (
        place
        for place, cells in enumerate(columns)
        if {*map(type, cells)} == {str} and len(set(cells)) == len(cells)
    )
    return [first] if len(columns) > 1 and (first := next(places, None)) is not None else []


def find_keys(columns: Sequence[Column], known: Collection[int]) -> list[int]:
    """The fewest leading columns that tell the rows apart, or else a column of distinct texts.

    Numbers that are distinct by themselves may be counts, so they are a key only where ``known``.
    """
    text, rows = text_key(columns), len(columns[0])
    for place, cells in enumerate(columns[:-1] if rows > 1 else ()):
        kinds = {*map(type, cells)} - _GAPS
        if place not in known and not kinds <= {str, Opaque}:
            most_levels = rows / 2 if kinds & {float, Decimal} else rows - (place == 0)
            if not kinds <= {bool, int, float, Decimal} or len(set(cells)) > most_levels:
                break
        if len(set(zip(*columns[: place + 1], strict=False))) == rows:
            # A rank or a flag may stand before the names.
            yields = text and type(columns[0][0]) is not str and place in (0, text[0])
            return text if yields else list(range(place + 1))
    return text


def index_of(keys: Sequence[Column]) -> Value:
    # A gap in one run turns that run's whole numbers into floats.
    whole = [[int(c) if type(c) is float and c.is_integer() else c for c in key] for key in keys]
    rows = whole[0] if len(keys) == 1 else (Items("tuple", row) for row in zip(*whole, strict=True))
    return Items("array", tuple(rows))
