"""Finds a class so rare that samples may lack it."""

from typing import Any

import numpy as np

from .designs import Design
from .rows import is_pandas, other_frame

# With fewer rows than this, a sample often has too few for five folds.
RARE = 12
MOST_COLUMNS = 200


def rare_class(table: Design) -> str | None:
    """The rarest, in words. None also where strata keep the classes already."""
    import pandas as pd

    found = []
    for place, part in enumerate(table.units.parts if not table.resampling.strata else ()):
        frame: Any = part if (other := other_frame(part)) is None else other.to_pandas()
        if not (is_pandas(frame) or (isinstance(frame, np.ndarray) and frame.ndim <= 2)):
            continue
        for name, column in pd.DataFrame(frame).iloc[:, :MOST_COLUMNS].items():
            counts = column.dropna().astype(str).value_counts()
            is_amount = column.dtype.kind in "ifmM" and len(counts) > RARE
            if 1 < len(counts) <= len(column) / 5 and not is_amount:
                where = "y" if place else f"column {name}"
                found.append((counts.iloc[-1], f"{counts.index[-1]!r} in {where}"))
    rows, what = min(found, default=(RARE, ""))
    return f"Only {rows} of the rows have {what}" if rows < RARE else None
