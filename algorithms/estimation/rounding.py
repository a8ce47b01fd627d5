"""Replicable rounding of any statistic, to a randomly shifted grid.

This is the rounding step of rSTAT, for each entry of an array: Impagliazzo, Lei, Pitassi and
Sorrell, "Reproducibility in Learning" (arXiv:2201.08430). The bounds are derived in
docs/research/proofs.md.
"""

from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import check_between, check_rng, size_from_bound
from ..errors import ParameterError
from ._reading import finite_array

# With more cells than this between a value and 0, float64 keeps under 12 bits of the shift.
_MOST_CELLS = 2.0**40


@overload
def r_round(values: float, tolerance: float, *, rng: np.random.Generator) -> float: ...
@overload
def r_round(values: ArrayLike, tolerance: ArrayLike, *, rng: np.random.Generator) -> Any: ...
def r_round(
    values: ArrayLike, tolerance: ArrayLike, *, rng: np.random.Generator
) -> float | NDArray[np.float64]:
    """Return each value moved by at most ``tolerance``, to a point of a shared random grid.

    A number gives a float, and an array an array of the same shape. ``tolerance`` is one number
    or one for each entry, and must not be computed from the sample. Each entry's grid has spacing
    2·tolerance and a shift of its own, which takes one number from ``rng``. Two values at distance
    d round apart with probability min(1, d/(2·tolerance)).

    >>> first, second = (r_round(x, 0.5, rng=np.random.default_rng(0)) for x in (3.41, 3.43))
    >>> first == second, round(first, 3)
    (True, 3.637)
    """
    exact = finite_array("values", values)
    half_cell = _tolerances(tolerance, exact.shape)
    check_rng(rng)
    shift = rng.random(exact.shape)
    with np.errstate(over="ignore"):
        cells = exact / half_cell / 2
        rounded: NDArray[np.float64] = 2 * (np.rint(cells - shift) + shift) * half_cell
    if np.abs(cells).max() > _MOST_CELLS or not np.isfinite(rounded).all():
        raise ParameterError(
            f"float64 cannot hold a grid with this tolerance near {np.abs(exact).max():g}. "
            "Keep the tolerance above 10^-12 of the values, or subtract a fixed reference first."
        )
    return float(rounded) if exact.ndim == 0 else rounded


def round_sample_size(spread: ArrayLike, tolerance: ArrayLike, rho: float) -> int:
    """Return how many examples make :func:`r_round` ρ-replicable for a statistic.

    ``spread`` bounds √n times the statistic's standard error, which for a mean is the standard
    deviation of one example. Give one for each entry of the statistic. At this size, w.p. 1 − ρ/√2,
    every entry is also within ``tolerance`` of the statistic's expected value.

    >>> round_sample_size(1.0, 0.1, 0.1), round_sample_size([1.0, 1.0, 1.0], 0.1, 0.1)
    (5000, 45000)
    """
    spreads = finite_array("spread", spread)
    if spreads.min() < 0:
        raise ParameterError(f"spread must be at least 0, not {spreads.min():g}.")
    with np.errstate(over="ignore"):
        total = float((spreads / _tolerances(tolerance, spreads.shape)).sum())
    return size_from_bound(total * total, 2 * check_between("rho", rho) ** 2)


def _tolerances(tolerance: ArrayLike, shape: tuple[int, ...]) -> NDArray[np.float64]:
    tolerances = finite_array("tolerance", tolerance)
    if tolerances.shape not in ((), shape):
        raise ParameterError(
            f"tolerance must be one number, or one for each entry (shape {shape}), "
            f"but has shape {tolerances.shape}."
        )
    if tolerances.min() <= 0:
        raise ParameterError(f"tolerance must be above 0, not {tolerances.min():g}.")
    return tolerances
