"""SciPy's sparse matrices. The results of its tests are named tuples, and need nothing here."""

import sys
from typing import Any

import numpy as np

from ..values import Capture, Fields, Value


def capture(thing: Any, inner: Capture) -> Value | None:
    sparse = sys.modules.get("scipy.sparse")
    if not (sparse and sparse.issparse(thing)):
        return None
    cells = thing.tocoo(copy=True)
    cells.sum_duplicates()
    cells.eliminate_zeros()
    order = np.lexsort(cells.coords[::-1])
    positions, values = np.transpose(cells.coords)[order], cells.data[order]
    fields = {"shape": cells.shape, "positions": positions, "values": values}
    return Fields("sparse", tuple((name, inner(item)) for name, item in fields.items()))
