"""pandas' Series and DataFrame. The tables of other libraries are read as these are."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np

from ..arrays import row_numbers
from ..labels import label
from ..text import name_text, names_of, pairs_text, sequence_of, show
from ..values import Capture, Entries, Fields, Items, Missing, Value, selects_nothing

LONGEST_MASK = 8


def capture(thing: Any, inner: Capture) -> Value | None:
    if (pandas := sys.modules.get("pandas")) is None:
        return None
    if thing is pandas.NA or thing is pandas.NaT:
        return Missing.NAN
    if isinstance(thing, pandas.DataFrame):
        columns = (inner(column.array) for _, column in thing.items())
        return Frame.with_columns(inner(thing.columns), inner(thing.index), columns)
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


class Frame(_Labelled):
    tag, names = "DataFrame", ("columns", "index", "values")

    @classmethod
    def with_columns(cls, names: Value, index: Value, columns: Iterable[Value]) -> Self:
        return cls.of(names, index, Items("columns", tuple(columns)))

    @classmethod
    def of_records(cls, rows: Sequence[Value]) -> Self | None:
        """None unless the rows are dicts with the same keys."""
        if not rows or not all(isinstance(row, Entries) for row in rows):
            return None
        records = [dict(row.entries) for row in rows]  # type: ignore[attr-defined]
        if any(record.keys() != records[0].keys() for record in records):
            return None
        names = tuple(sorted(records[0], key=name_text))
        columns = (Items("array", tuple(row[name] for row in records)) for name in names)
        return cls.with_columns(Items("array", names), row_numbers(len(rows)), columns)

    def steps(self) -> dict[str, Value]:
        index, named = self["index"], {f"[{label(name)}]": cells for name, cells in self._columns()}
        if names_of(index) is None and len(named) > 1:
            # In a tidy table, a column of distinct texts says what each row is about.
            for step, column in named.items():
                cells = sequence_of(column)
                if {*map(type, cells)} == {str} and len(set(cells)) == len(cells):
                    index = named.pop(step)
                    break
        return {step: Series.of(None, index, column) for step, column in named.items()}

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
