"""The first release gave an algorithm a NumPy array for a polars or Arrow table."""

from typing import Any

import numpy as np

from ..data.rows import other_frame
from ..data.tables import design_of


def holds_frames(distribution: object) -> bool:
    design = design_of(distribution)
    return design is not None and any(other_frame(part) is not None for part in design.units.parts)


def as_arrays(sample: Any) -> Any:
    # Taking the rows lays them out in memory as they were then, which the last digits depend on.
    arrays = [
        part if other_frame(part) is None else np.asanyarray(part)[np.arange(len(part))]
        for part in (sample if type(sample) is tuple else [sample])
    ]
    return tuple(arrays) if type(sample) is tuple else arrays[0]
