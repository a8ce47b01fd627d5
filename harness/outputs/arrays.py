"""Captures arrays, pandas objects and sparse matrices."""

from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .values import Fields, Items, Missing, Numbers, Series, Value

Capture = Callable[[Any], Value]

_INT64_END = 2**63


def capture_array(array: NDArray[Any], capture: Capture) -> Value:
    array = np.asarray(array)
    if array.dtype.names:
        return Fields("records", tuple((name, capture(array[name])) for name in array.dtype.names))
    if array.dtype.kind == "V":
        return Fields("raw", (("shape", capture(array.shape)), ("bytes", array.tobytes())))
    if array.ndim == 0:
        return capture(array[()])
    if array.dtype.kind in "biumM" or array.dtype.char in "efdFD":
        canonical = _canonical(array)
        return Numbers(array.shape, canonical.dtype.str, canonical.tobytes(), array.dtype.kind)
    if array.ndim == 1 and set(map(type, texts := array.tolist())) == {str}:
        return Items("array", tuple(texts))
    return Items("array", tuple(map(capture, array.tolist() if array.ndim == 1 else array)))


def _canonical(array: NDArray[Any]) -> NDArray[Any]:
    """The same values in the one dtype, and with the one bit pattern, that stands for them."""
    kind = array.dtype.kind
    if kind in "mM":
        return array.astype(array.dtype.newbyteorder("="))
    if kind == "c":
        if not array.imag.any():
            return _canonical(array.real)
        canonical = np.empty(array.shape, np.complex128)
        canonical.real, canonical.imag = (
            _canonical_floats(array.real),
            _canonical_floats(array.imag),
        )
        return canonical
    if kind == "f":
        floats = _canonical_floats(array)
        whole = (floats == np.trunc(floats)).all() and (np.abs(floats) < _INT64_END).all()
        return floats.astype(np.int64) if whole else floats
    if kind == "u" and array.size and array.max() >= _INT64_END:
        return array.astype(np.uint64)
    return array.astype(np.int64, copy=False)


def _canonical_floats(array: NDArray[Any]) -> NDArray[np.float64]:
    with np.errstate(invalid="ignore"):  # raised by signalling NaNs
        floats: NDArray[np.float64] = np.add(array, 0.0, dtype=np.float64)  # −0.0 + 0.0 is 0.0
    floats[np.isnan(floats)] = np.nan
    return floats


def capture_pandas(thing: Any, pandas: ModuleType, capture: Capture) -> Value | None:
    if thing is pandas.NA or thing is pandas.NaT:
        return Missing.NAN
    if isinstance(thing, pandas.DataFrame):
        columns = tuple(capture(column.array) for _, column in thing.items())
        labels = ("columns", capture(thing.columns)), ("index", capture(thing.index))
        return Fields("DataFrame", (*labels, ("values", Items("columns", columns))))
    if isinstance(thing, pandas.Series):
        labels = ("name", capture(thing.name)), ("index", capture(thing.index))
        return Series("Series", (*labels, ("values", capture(thing.array))))
    if isinstance(thing, pandas.Index | pandas.api.extensions.ExtensionArray):
        # pandas would turn integers with gaps into floats, and round the large ones.
        exact = thing.dtype.kind not in "fmM" and thing.dtype != object and _has_gaps(thing)
        return capture(np.asarray(thing.astype(object) if exact else thing))
    return None


def _has_gaps(values: Any) -> bool:
    return bool(np.any(values.isna()))


def capture_sparse(matrix: Any, capture: Capture) -> Value:
    cells = matrix.tocoo(copy=True)
    cells.sum_duplicates()
    cells.eliminate_zeros()
    order = np.lexsort(cells.coords[::-1])
    return Fields(
        "sparse",
        (
            ("shape", capture(cells.shape)),
            ("positions", capture(np.transpose(cells.coords)[order])),
            ("values", capture(cells.data[order])),
        ),
    )
