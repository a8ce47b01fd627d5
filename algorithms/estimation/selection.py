"""Replicable selection: the best of several scores, after shared Gumbel noise.

Shared Gumbel noise as a way for two parties to pick alike: Daliri, Musco and Suresh, "Coupling
without Communication and Drafter-Invariant Speculative Decoding" (arXiv:2408.07978).
The bounds are derived in docs/research/proofs.md.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import check_between, check_positive, check_rng, check_size, size_from_bound
from ..errors import ParameterError
from ._reading import finite_vector


def r_select(
    scores: ArrayLike, tolerance: float, *, rng: np.random.Generator, delta: float = 0.05
) -> int:
    """Return the index of a score that is within ``tolerance`` of the best w.p. 1 − δ.

    The pick maximises λ·score + G, where λ = ln(K/δ)/tolerance and G is one Gumbel draw from the
    shared ``rng`` for each of the K scores. Two score vectors that differ by Δ give different
    picks with probability at most λ·(max Δ − min Δ)/4. The candidates and their order must be
    fixed before the sample is seen.

    >>> r_select([0.2, 0.9, 0.4], 0.01, rng=np.random.default_rng(0))
    1
    """
    return int(np.argmax(_noisy_scores(scores, 1, tolerance, delta, rng)))


def r_top_k(
    scores: ArrayLike, k: int, tolerance: float, *, rng: np.random.Generator, delta: float = 0.05
) -> list[int]:
    """Return the indices of ``k`` high scores, in increasing order of index.

    With probability 1 − δ, no score that is left out beats a chosen one by more than
    ``tolerance``. This is :func:`r_select` with λ = ln(kK/δ)/tolerance, keeping the k largest.
    Two score vectors that differ by Δ give different sets with probability at most
    kλ·(max Δ − min Δ)/4. The ranking within the set is less stable, and so is not returned.

    >>> r_top_k([0.7, 0.1, 0.9, 0.4], 2, 0.01, rng=np.random.default_rng(0))
    [0, 2]
    """
    k = check_size("k", k)
    noisy = _noisy_scores(scores, k, tolerance, delta, rng)
    return sorted(np.argpartition(noisy, -k)[-k:].tolist())


def select_sample_size(
    candidates: int, tolerance: float, rho: float, *, k: int = 1, delta: float = 0.05
) -> int:
    """Return how many examples make :func:`r_select`, or :func:`r_top_k`, ρ-replicable.

    Each score must be the mean of a value in [0, 1] over the examples, as an accuracy is. Scores
    may share examples. At this size the tolerance also holds for the true means, w.p. 1 − 2δ.

    >>> select_sample_size(10, 0.1, 0.1), select_sample_size(10, 0.1, 0.1, k=3)
    (161597, 2120027)
    """
    candidates, k = check_size("candidates", candidates), check_size("k", k)
    rho, scale = check_between("rho", rho), sharpness(candidates, k, tolerance, delta)
    replicable = size_from_bound(k * scale * k * scale * math.log(candidates), 4 * rho**2)
    accurate = size_from_bound(scale * scale, 2 * math.log(2))
    return max(replicable, accurate)


def sharpness(candidates: int, k: int, tolerance: float, delta: float) -> float:
    """The λ at which noise overturns a lead of ``tolerance`` with probability δ/(kK)."""
    if k > candidates:
        raise ParameterError(f"k must be at most the number of candidates, {candidates}, not {k}.")
    tolerance, delta = check_positive("tolerance", tolerance), check_between("delta", delta)
    scale = (math.log(k * candidates) - math.log(delta)) / tolerance
    if math.isinf(scale):
        raise ParameterError(f"tolerance = {tolerance:g} is too small to divide by.")
    return scale


def _noisy_scores(
    scores: ArrayLike, k: int, tolerance: float, delta: float, rng: np.random.Generator
) -> NDArray[np.float64]:
    values = finite_vector("scores", scores)
    scale = sharpness(len(values), k, tolerance, delta)
    check_rng(rng)
    # Measured from the k-th best, so that large scores cannot round away the noise at the cut.
    cut = np.partition(values, -k)[-k]
    with np.errstate(over="ignore"):  # an infinite distance from the cut still ranks rightly
        noisy: NDArray[np.float64] = scale * (values - cut) + rng.gumbel(size=len(values))
    return noisy
