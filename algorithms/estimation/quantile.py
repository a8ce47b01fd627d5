"""A replicable quantile: selection among the points of a stated grid, scored by rank.

Private quantiles use the exponential mechanism in the same way; see Gillenwater, Joseph and
Kulesza, "Differentially Private Quantiles" (ICML 2021). The bounds are derived in
docs/research/proofs.md.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import check_between, size_from_bound
from ..errors import ParameterError
from ._reading import finite_vector, values_and_counts
from .selection import r_select, sharpness


def r_quantile(
    sample: object,
    q: float,
    tolerance: float,
    *,
    grid: ArrayLike,
    rng: np.random.Generator,
    delta: float = 0.05,
) -> float:
    """Return a point of ``grid`` whose rank in the sample is within ``tolerance`` of ``q``.

    Each value counts as its nearest grid point, so an end of the grid stands for all that lies
    beyond it. With probability 1 − δ, a share of at most q + tolerance lies below the result, and
    one of at least q − tolerance lies at or below it.

    ``sample`` is a vector or a :class:`CountSample` of numbers. ``grid`` is increasing and fixed
    before the sample is seen. One Gumbel is drawn from the shared ``rng`` for each of its points.

    >>> r_quantile([1, 2, 2, 3, 90], 0.5, 0.05, grid=range(10), rng=np.random.default_rng(0))
    2.0
    """
    q, tolerance = check_between("q", q), check_between("tolerance", tolerance)
    points = _checked_grid(grid)
    values, counts = values_and_counts(sample)
    nearest = np.searchsorted(points[:-1] / 2 + points[1:] / 2, values)
    running = np.bincount(nearest, counts, len(points)).cumsum()
    at_or_below = running / running[-1]
    below = np.concatenate([[0.0], at_or_below[:-1]])
    rank_error = np.maximum(0.0, np.maximum(below - q, q - at_or_below))
    return float(points[r_select(-rank_error, tolerance, rng=rng, delta=delta)])


def quantile_sample_size(
    tolerance: float, rho: float, *, grid: ArrayLike, delta: float = 0.05
) -> int:
    """Return how many examples make :func:`r_quantile` ρ-replicable, for every ``q``.

    At this size the tolerance also holds for the true ranks, w.p. 1 − 2δ.

    >>> quantile_sample_size(0.1, 0.1, grid=range(100))
    453754
    """
    tolerance, rho = check_between("tolerance", tolerance), check_between("rho", rho)
    scale = sharpness(len(_checked_grid(grid)), 1, tolerance, delta)
    # For every ρ this exceeds the λ²/(8 ln 2) that accuracy needs.
    return size_from_bound(math.pi * scale * scale, 4 * rho**2)


def _checked_grid(grid: ArrayLike) -> NDArray[np.float64]:
    points = finite_vector("grid", grid)
    rises = points[1:] > points[:-1]
    if not rises.all():
        at = int(rises.argmin())
        raise ParameterError(f"grid must increase, but {points[at + 1]} follows {points[at]}.")
    return points
