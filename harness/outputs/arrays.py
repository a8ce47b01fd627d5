"""Captures NumPy's arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .values import Capture, Fields, Items, Numbers, Value

_INT64_END = 2**63


class Masked(Fields):
    tag, names = "masked_array", ("values",)


def capture_array(array: NDArray[Any], capture: Capture) -> Value:
    if isinstance(array, np.ma.MaskedArray):
        return Masked.of(capture(np.asarray(np.ma.filled(array.astype(object), np.nan))))
    array = np.asarray(array)
    if array.dtype.names:
        return Fields("records", tuple((name, capture(array[name])) for name in array.dtype.names))
    if array.dtype.kind == "V":
        return Fields("raw", (("shape", capture(array.shape)), ("bytes", array.tobytes())))
    if array.ndim == 0:
        return capture(array[()])
    if array.dtype.kind in "biumM" or array.dtype.char in "efdFD":
        return capture_numbers(array)
    if array.ndim == 1 and set(map(type, texts := array.tolist())) == {str}:
        return Items("array", tuple(texts))
    return Items("array", tuple(map(capture, array.tolist() if array.ndim == 1 else array)))


def capture_numbers(array: NDArray[Any]) -> Numbers:
    canonical = _canonical(array)
    return Numbers(array.shape, canonical.dtype.str, canonical.tobytes(), array.dtype.kind)


def row_numbers(rows: int) -> Numbers:
    return capture_numbers(np.arange(rows))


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
