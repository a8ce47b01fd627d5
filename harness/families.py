"""Families of distributions around the usual weak spots, for `harness.find_worst_case`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import arguments
from .data import memory
from .data.distributions import Distribution
from .data.rows import is_pandas
from .data.tables import VariedTable
from .data.units import Units
from .errors import InputError

__all__ = ["bernoulli", "near_tie", "reweighted", "shifted"]

# A draw takes a float for its random number and an integer for its value.
_BYTES_PER_DRAW = 16


def bernoulli(p: float) -> Distribution:
    """n values that are each 1 with chance ``p``, and otherwise 0. Search ``{"p": (0, 1)}``.

    >>> bernoulli(1.0)(3, np.random.default_rng(0)).tolist()
    [1, 1, 1]
    """
    p = arguments.probability("p", p, 0.5, closed=True)

    def draw(n: int, rng: np.random.Generator) -> NDArray[np.int64]:
        memory.check_sample_fits(n, _BYTES_PER_DRAW)
        return (rng.random(n) < p).astype(np.int64)

    draw.__name__ = f"bernoulli({p:g})"
    return draw


def near_tie(gap: float, categories: int = 2) -> Distribution:
    """n labels from ``range(categories)``, of which 0 and 1 lead. Search ``{"gap": (-1, 1)}``.

    Label 0 has weight 1 + gap, label 1 has weight 1 − gap, and each other label has weight 1/2.
    """
    if not (arguments.is_real(gap) and -1 <= gap <= 1):
        raise InputError(f"gap must be a number from -1 to 1; got {gap!r}")
    weights = np.full(arguments.whole_number("categories", categories, 2), 0.5)
    weights[:2] = 1 + gap, 1 - gap

    def draw(n: int, rng: np.random.Generator) -> NDArray[np.int64]:
        memory.check_sample_fits(n, _BYTES_PER_DRAW)
        return rng.choice(len(weights), n, p=weights / weights.sum())

    draw.__name__ = f"near_tie({gap:g}, {categories})"
    return draw


def shifted(data: Any, column: Any = None) -> Callable[..., Distribution]:
    """The family ``(shift)``: rows of ``data``, with ``shift`` added to one numeric column.

    ``column`` is a name or a position, in X if the data is ``(X, y)``. A vector needs none.
    """
    _numbers(data, column)
    return _Shifted(data, column)


def reweighted(data: Any, column: Any = None) -> Callable[..., Distribution]:
    """The family ``(tilt)``: rows of ``data``, drawn with weight exp(tilt · z).

    z is the row's value in ``column``, standardised; a column of two labels counts as 0 and 1.
    A tilt of 0 is the table itself, and ``{"tilt": (-1, 1)}`` moves the column's mean by about a
    standard deviation each way. For ``(X, y)``, the column is one of X, or y if none is given.
    """
    source = data[-1] if isinstance(data, tuple) and column is None else data
    values = _numbers(source, column, two_labels=True)
    if not np.isfinite(values).all() or values.min() == values.max():
        raise InputError(f"column {column!r} must vary, and have no missing or infinite values")
    Units(data)
    return _Reweighted(data, column, (values - values.mean()) / values.std())


@dataclass(frozen=True, eq=False)
class _Shifted:
    data: Any
    column: Any

    def __call__(self, shift: float) -> Distribution:
        parts = list(self.data) if isinstance(self.data, tuple) else [self.data]
        moved = _numbers(parts[0], self.column) + shift
        if is_pandas(parts[0]) and parts[0].ndim == 2:
            parts[0] = parts[0].copy()
            parts[0][self.column] = moved
        elif is_pandas(parts[0]):
            parts[0] = parts[0] + shift
        elif self.column is None:
            parts[0] = moved
        else:
            parts[0] = np.array(parts[0], dtype=float)
            parts[0][:, self.column] = moved
        return VariedTable(tuple(parts) if isinstance(self.data, tuple) else parts[0])

    def __repr__(self) -> str:
        return "the table, shifted" + ("" if self.column is None else f" in {self.column!r}")


@dataclass(frozen=True, eq=False)
class _Reweighted:
    data: Any
    column: Any
    scores: NDArray[np.float64]

    def __call__(self, tilt: float) -> Distribution:
        exponents = tilt * self.scores
        return VariedTable(self.data, np.exp(exponents - exponents.max()))

    def __repr__(self) -> str:
        return "the table, reweighted" + ("" if self.column is None else f" by {self.column!r}")


def _numbers(data: Any, column: Any, *, two_labels: bool = False) -> NDArray[np.float64]:
    values = Units(data).column_values(column)
    if values.dtype.kind in "biuf":
        return values.astype(float)
    labels = sorted(set(values.tolist()), key=str)
    if two_labels and len(labels) == 2:
        return np.asarray(values == labels[1], dtype=float)
    kinds = "numbers or two labels" if two_labels else "numbers"
    raise InputError(f"column {column!r} must hold {kinds}; it holds {labels[:5]}")
