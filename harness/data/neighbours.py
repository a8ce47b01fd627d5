"""Finds rows that are plainly correlated with their neighbours, as those of a time series are."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .rows import is_pandas, other_frame
from .units import Units

FEWEST_ROWS, MOST_ROWS, MOST_COLUMNS = 40, 5000, 30
# Far enough for memory to fade, and too near for a table's sorting to show.
LAGS = 6, 9, 13


def block_needed(units: Units) -> int | None:
    """A length of block that would keep most of the correlation, or None if there is none.

    The length is the rule of Hall, Horowitz and Jing (1995) for an autoregression of order one.
    """
    rows = min(units.rows, MOST_ROWS)
    if units.groups or rows < FEWEST_ROWS:
        return None
    closest = min(map(_nearness, _columns(units)), default=1.0)
    # Independent rows give 1, with a standard deviation near 0.6 / √rows.
    if closest > min(0.85, 1 - 3.5 / np.sqrt(rows)):
        return None
    phi = min(1 - closest**2, 0.98)
    length = (2 * phi / (1 - phi**2)) ** (2 / 3) * (1.5 * units.rows) ** (1 / 3)
    return int(np.clip(round(length), 2, units.rows // 8))


def _nearness(column: NDArray[np.float64]) -> float:
    """How far apart neighbours lie, over how far rows a little farther apart do."""
    column = column[np.isfinite(column)]
    steps = np.sign(np.diff(column))
    if len(column) < FEWEST_ROWS or np.count_nonzero(steps) < len(steps) / 2:
        return 1.0
    # A counter, or a column that the table was sorted by, is no sign of dependence.
    counts = abs(steps.sum()) > np.count_nonzero(steps) / 2
    if counts or abs(np.corrcoef(column, np.arange(len(column)))[0, 1]) > 0.9:
        return 1.0
    gaps = [np.abs(column[lag:] - column[:-lag]) for lag in (1, *LAGS)]
    near, *far = map(np.mean, gaps)
    # A few jumps, as between the classes of a sorted table, move the means but not the medians.
    usual, *usual_far = map(np.median, gaps)
    return float(max(near / np.mean(far), usual / (np.mean(usual_far) or np.inf) - 0.1))


def _columns(units: Units) -> Iterator[NDArray[np.float64]]:
    for part in units.parts:
        head: Any = part
        if (frame := other_frame(part)) is not None:
            head = frame[:MOST_ROWS].to_pandas()
        if is_pandas(head):
            head = head.iloc[:MOST_ROWS]
            head = (head.to_frame() if head.ndim == 1 else head).select_dtypes("number")
            head = head.select_dtypes(exclude=["timedelta", "complex"]).iloc[:, :MOST_COLUMNS]
            head = head.to_numpy(dtype=float, na_value=np.nan)
        if isinstance(head, np.ndarray) and head.dtype.kind in "iuf" and head.ndim <= 2:
            columns = np.asarray(head).reshape(len(head), -1)[:MOST_ROWS, :MOST_COLUMNS]
            yield from columns.T.astype(float)
