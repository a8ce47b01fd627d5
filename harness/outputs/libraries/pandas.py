"""pandas' Series and DataFrame. The tables of other libraries are read as these are."""

import itertools
import sys
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from ...versions import made_by
from ..arrays import row_numbers
from ..labels import label
from ..row_keys import find_keys, index_of, text_key
from ..text import name_text, names_of, pairs_text, sequence_of, show
from ..values import Capture, Entries, Fields, Items, Missing, Numbers, Value, selects_nothing

LONGEST_MASK = 8


def capture(thing: Any, inner: Capture) -> Value | None:
    if (pandas := sys.modules.get("pandas")) is None:
        return None
    if thing is pandas.NA or thing is pandas.NaT:
        return Missing.NAN
    if isinstance(thing, pandas.DataFrame):
        arrays = [column.array for _, column in thing.items()]
        frame = Frame.with_columns(inner(thing.columns), inner(thing.index), map(inner, arrays))
        keys = tuple(at for at, cells in enumerate(arrays) if type(cells) is pandas.Categorical)
        return replace(frame, may_be_keys=keys, has_named_index=thing.index.name is not None)
    if isinstance(thing, pandas.Series):
        return Series.of(inner(thing.name), inner(thing.index), inner(thing.array))
    if isinstance(thing, pandas.Index | pandas.api.extensions.ExtensionArray):
        # pandas would turn integers with gaps into floats, and round the large ones.
        exact = thing.dtype.kind not in "fmM" and thing.dtype != object and np.any(thing.isna())
        return inner(np.asarray(thing.astype(object) if exact else thing))
    return None


class _Labelled(Fields):
    def contents(self) -> Iterable[tuple[str, Value]]:
        return [("values", self["values"])]

    def selects_nothing(self) -> bool:
        return selects_nothing(self["values"])


class Series(_Labelled):
    tag, names = "Series", ("name", "index", "values")
    is_array = True

    def column(self) -> tuple[Value, Value]:
        return self["index"], self["values"]

    def text(self) -> str:
        names, values = sequence_of(self["index"]), self["values"]
        if list(names) == list(range(len(names))):
            return show(values)
        pairs = zip(names, sequence_of(values), strict=False)
        if getattr(values, "came_as", "") == "b" and len(names) > LONGEST_MASK:
            return f"true for {show([name for name, true in pairs if true])} of {len(names):,}"
        return pairs_text(pairs, len(names))

    @staticmethod
    def restore(fields: dict[str, Any]) -> Any:
        import pandas as pd

        return pd.Series(fields["values"], pd.Index(list(fields["index"])), name=fields["name"])


@dataclass(frozen=True)
class Frame(_Labelled):
    tag, names = "DataFrame", ("columns", "index", "values")

    # What the library knows of the rows' keys. It takes no part in equality.
    may_be_keys: tuple[int, ...] = field(default=(), compare=False)
    has_named_index: bool = field(default=False, compare=False)

    @classmethod
    def with_columns(cls, names: Value, index: Value | None, columns: Iterable[Value]) -> Self:
        """In a table with no ``index``, whole numbers in the first column may name the rows."""
        values = Items("columns", tuple(columns))
        if index is not None:
            return cls.of(names, index, values)
        first = values.items[0] if values.items else None
        if isinstance(first, Numbers):
            rows, has_floats = first.shape[0], first.came_as == "f"
        else:
            rows, has_floats = len(sequence_of(first)), float in map(type, sequence_of(first))
        frame = cls.of(names, row_numbers(rows), values)
        return frame if has_floats else replace(frame, may_be_keys=(0,))

    def steps(self, wanted: Collection[str] | None = None) -> dict[str, Value]:
        index, named = self["index"], {f"[{label(name)}]": cells for name, cells in self._columns()}
        steps = list(named)
        if keys := [sequence_of(named.pop(steps[at])) for at in self._keys(named, wanted)]:
            index = index_of(keys)
        return {step: Series.of(None, index, column) for step, column in named.items()}

    def square(self) -> tuple[Any, Value] | None:
        names, index = sequence_of(self["columns"]), sequence_of(self["index"])
        if len(names) != len(index) or list(index) not in (list(names), list(range(len(names)))):
            return None
        return np.array([sequence_of(cells) for _, cells in self._columns()]), self["columns"]

    def _keys(self, named: dict[str, Value], wanted: Collection[str] | None) -> list[int]:
        index = self["index"]
        if made_by() < 3:
            return [] if names_of(index) is not None else text_key(_cells(named))
        # Sorting or filtering a table leaves its row numbers in any order.
        is_numbered = isinstance(index, Numbers) and index.came_as == "i"
        if len(named) < 2 or self.has_named_index or not (is_numbered or names_of(index) is None):
            return []
        if not wanted or named.keys().isdisjoint(wanted):
            return find_keys(_cells(named), self.may_be_keys)
        # Every run is read as the reference was, whose keys are the columns that are no part of it.
        return self._among([at for at, step in enumerate(named) if step not in wanted], named)

    def _among(self, unwanted: list[int], named: dict[str, Value]) -> list[int]:
        """A run may also have a column that the reference lacks, as a pivot table does."""
        leading = list(itertools.takewhile(unwanted.__contains__, range(len(named))))
        columns = _cells(named) if unwanted and not leading else []
        return leading or [at for at in unwanted if str in map(type, columns[at])][:1]

    def text(self) -> str:
        index, columns = self["index"], self._columns()
        if (rows := len(sequence_of(index))) * len(columns) > LONGEST_MASK:
            names = show(self["columns"])
            return f"a frame of {rows:,} row{'s' * (rows != 1)}, with columns {names}"
        return pairs_text(((name, Series.of(None, index, c)) for name, c in columns), len(columns))

    @staticmethod
    def restore(fields: dict[str, Any]) -> Any:
        import pandas as pd

        frame = pd.DataFrame(dict(enumerate(fields["values"])), pd.Index(list(fields["index"])))
        return frame.set_axis(list(fields["columns"]), axis=1)

    def _columns(self) -> list[tuple[Value, Value]]:
        return list(zip(sequence_of(self["columns"]), sequence_of(self["values"]), strict=False))


class Records(Frame):
    """A list of dicts with the same keys."""

    @classmethod
    def of_rows(cls, rows: Sequence[Value]) -> Self | None:
        dicts = [row for row in rows if isinstance(row, Entries)]
        records = [dict(row.entries) for row in dicts]
        if (
            not rows
            or len(dicts) < len(rows)
            or any(r.keys() != records[0].keys() for r in records)
        ):
            return None
        names = dicts[0].order if made_by() >= 3 else tuple(sorted(records[0], key=name_text))
        columns = (Items("array", tuple(row[name] for row in records)) for name in names)
        return cls.with_columns(Items("array", names), row_numbers(len(rows)), columns)

    def _keys(self, named: dict[str, Value], wanted: Collection[str] | None) -> list[int]:
        """By name, since equal dicts may list their keys in any order."""
        return sorted(super()._keys(named, wanted), key=list(named).__getitem__)

    def _among(self, unwanted: list[int], named: dict[str, Value]) -> list[int]:
        return unwanted


def _cells(named: dict[str, Value]) -> list[Sequence[Any]]:
    return list(map(sequence_of, named.values()))
