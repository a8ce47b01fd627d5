"""A table's rows as the units that are drawn: single rows, or whole groups."""

import difflib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .resampling import Picks
from .rows import ONE_TABLE, as_rows, bytes_per_row, column_names, shape_of, take_rows

# Drawing a row also takes its position, and a few more arrays of that size for groups.
POSITION_BYTES = 8


class Groups:
    """``rows`` lists the rows group by group. ``starts`` and ``sizes`` cut that list."""

    def __init__(self, group_of_row: Picks, labels: NDArray[Any]) -> None:
        self.labels = labels  # each row's, as the user gave it
        self.rows = np.argsort(group_of_row, kind="stable")
        self.sizes = np.bincount(group_of_row)
        self.starts = np.cumsum(self.sizes) - self.sizes

    def rows_of(self, picks: Picks) -> Picks:
        sizes = self.sizes[picks]
        shifts = self.starts[picks] - (np.cumsum(sizes) - sizes)
        return np.asarray(self.rows[np.repeat(shifts, sizes) + np.arange(sizes.sum())])

    def first_of_each(self, code_of_row: Picks) -> Picks:
        return np.asarray(code_of_row[self.rows[self.starts]])

    def astray(self, code_of_row: Picks) -> Picks:
        """The rows whose stratum or site is not that of their group's first row."""
        expected = np.repeat(self.first_of_each(code_of_row), self.sizes)
        return np.sort(self.rows[expected != code_of_row[self.rows]])


class Units:
    """``parts`` is X and y, or just the rows. Rows are the units until ``groups`` is set."""

    def __init__(self, data: Any) -> None:
        self.is_tuple = isinstance(data, tuple) and any(map(_has_rows, data))
        self.parts = [as_rows(part) for part in (data if self.is_tuple else [data])]
        shapes = [shape_of(part) for part in self.parts]
        lengths = [shape[0] for shape in shapes]
        if len(set(lengths)) > 1:
            raise InputError(
                f"distribution: X and y must have the same number of rows; got lengths {lengths}. "
                + ONE_TABLE
            )
        if 0 in shapes[0]:
            raise InputError(
                f"distribution: the table is empty (shape {shapes[0]}); "
                "it needs at least one row and one column"
            )
        self.rows: int = lengths[0]
        self.groups: Groups | None = None

    def __len__(self) -> int:
        return len(self.groups.sizes) if self.groups else self.rows

    @property
    def name(self) -> str:
        return "groups" if self.groups else "rows"

    @property
    def features(self) -> Any:
        """X, or all the rows if there is no y."""
        return self.parts[0]

    def feature_names(self) -> list[str]:
        """The columns' positions, if they have no names."""
        names, shape = column_names(self.features), shape_of(self.features)
        return list(map(str, names or range(shape[1] if len(shape) == 2 else 0)))

    def take(self, picks: Picks) -> Any:
        """These units, in the form of a sample."""
        return self._take_rows(self.groups.rows_of(picks) if self.groups else picks)

    def whole(self) -> Any:
        """A copy of every row, in its order."""
        return self._take_rows(np.arange(self.rows))

    def bytes_each(self) -> float:
        row = POSITION_BYTES + sum(bytes_per_row(part) for part in self.parts)
        return row * self.rows / len(self)

    def labels(self, role: str, given: Any) -> Any:
        """A pandas Series with a label for each row, from a column's name or from the labels."""
        import pandas as pd

        labels = given if _has_rows(given) else self._column(role, given)
        if shape_of(labels) != (self.rows,):
            raise InputError(
                f"{role} must hold one label for each of the {self.rows:,} rows; "
                f"got shape {shape_of(labels)}"
            )
        labels = pd.Series(labels.to_pandas() if hasattr(labels, "to_pandas") else labels)
        if (missing := np.flatnonzero(labels.isna())).size:
            raise InputError(
                f"{role}: {missing.size:,} rows have no label, the first being row "
                f"{missing[0] + 1}; fill them in or remove them"
            )
        return labels

    def column_values(self, column: Any) -> NDArray[Any]:
        """One column of the features, by name or by position. A vector needs neither."""
        first = self.features
        if len(shape_of(first)) == 1 and column is None:
            return np.asarray(first)
        if column_names(first) is not None:
            check_column(first, column, "column")
            return np.asarray(first[column])
        is_position = isinstance(column, int | np.integer) and len(shape_of(first)) == 2
        if not (isinstance(first, np.ndarray) and is_position and 0 <= column < first.shape[1]):
            raise InputError(
                f"column must be a position in a dense table of shape {first.shape}; got {column!r}"
            )
        return first[:, column]

    def _take_rows(self, positions: Picks) -> Any:
        parts = [take_rows(part, positions) for part in self.parts]
        return tuple(parts) if self.is_tuple else parts[0]

    def _column(self, role: str, name: Any) -> Any:
        first, *others = self.parts
        names = column_names(first)
        if name not in (names or ()):
            for part in others:  # y, as in strata="ill"
                if getattr(part, "name", None) == name:
                    return part
        if names is None:
            raise InputError(f"{role} can name a column only of a DataFrame; pass one label a row")
        check_column(first, name, role)
        return first[name]


def codes_of(labels: Any) -> Picks:
    """A number for each row, counted in the order in which the labels first occur."""
    return np.asarray(labels.factorize()[0], dtype=np.intp)


def check_column(frame: Any, column: object, role: str) -> None:
    columns = column_names(frame) or []
    if column in columns:
        return
    names = [str(name) for name in columns]
    close = difflib.get_close_matches(str(column), names, n=1)
    hint = f"did you mean {close[0]!r}?" if close else f"its columns are {names[:20]}"
    raise InputError(f"{role}: the table has no column {column!r}; {hint}")


def _has_rows(part: Any) -> bool:
    if hasattr(part, "shape"):
        return bool(part.shape)
    return hasattr(part, "__len__") and not isinstance(part, str | bytes | dict | set | frozenset)
