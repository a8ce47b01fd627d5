"""A sample as the CSV file that an audited command reads."""

import csv
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError


def write_sample(sample: Any, path: Path) -> None:
    """Write a header line and the rows, in UTF-8, with every float exact.

    Columns that have no names are called x0, x1, ..., and the target of ``(X, y)`` is called y.
    """
    import pandas as pd

    if isinstance(sample, tuple) and len(sample) == 2 and not np.isscalar(sample[0]):
        features, target = _as_frame(sample[0], "x"), _as_frame(sample[1], "y")
        if len(features) != len(target):
            raise InputError(f"X has {len(features)} rows and y has {len(target)}.")
        frame = pd.concat([features, target], axis=1)
    else:
        frame = _as_frame(sample, "x")
    has_return = _has_return(frame.columns)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind == "f" and dtype != np.float64:
            # The shortest digits of a float32 would be another number to a reader of doubles.
            frame.isetitem(position, frame.iloc[:, position].astype(np.float64))
        elif dtype.kind in "OU":
            has_return = has_return or _has_return(frame.iloc[:, position])
    # Minimal quoting lets a lone CR split the row.
    quoting = csv.QUOTE_NONNUMERIC if has_return else csv.QUOTE_MINIMAL
    frame.to_csv(path, index=False, encoding="utf-8", lineterminator="\n", quoting=quoting)


def _has_return(cells: Any) -> bool:
    return any("\r" in str(cell) for cell in cells)


def _as_frame(part: Any, letter: str) -> Any:
    import pandas as pd

    if isinstance(part, pd.DataFrame) or (isinstance(part, pd.Series) and part.name is not None):
        # Rows drawn with replacement repeat their labels, which would misalign X and y.
        return pd.DataFrame(part).reset_index(drop=True)
    if hasattr(part, "toarray"):
        part = part.toarray()
    if isinstance(part, tuple | range):
        part = list(part)
    if not isinstance(part, list | np.ndarray | pd.Series) or getattr(part, "ndim", 1) not in (
        1,
        2,
    ):
        raise InputError(
            "A command's sample must be a DataFrame, a Series, a list, an array of one or two "
            f"dimensions, or (X, y); this one is {type(part).__name__}"
            + (f" of shape {part.shape}." if hasattr(part, "shape") else ".")
        )
    frame = pd.DataFrame(part).reset_index(drop=True)
    if list(frame.columns) == list(range(frame.shape[1])):
        names = [f"{letter}{position}" for position in frame.columns]
        frame.columns = ["y"] if names == ["y0"] else names
    return frame
