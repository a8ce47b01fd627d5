"""Replicable heavy hitters: the items whose frequency passes a shared random cut-off.

Impagliazzo, Lei, Pitassi and Sorrell pose and solve the problem in "Reproducibility in Learning"
(arXiv:2201.08430). The bounds for this version, which reads one sample, are in
docs/research/proofs.md.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._checks import as_array, check_between, check_rng, size_from_bound
from ..errors import ParameterError
from ..sampling.sample import CountSample


def r_heavy_hitters(
    sample: object, threshold: float, tolerance: float, *, rng: np.random.Generator
) -> frozenset[Any]:
    """Return the items that make up more than about ``threshold`` of the sample.

    The set holds every item whose share exceeds threshold + tolerance, and none whose share is
    below threshold − tolerance. With :func:`heavy_hitters_sample_size` examples it is ρ-replicable,
    and the same holds for the true probabilities w.p. 1 − ρ/√2.

    ``sample`` is a sequence of hashable items or a :class:`CountSample`. The rows of a table count
    as tuples. One number is drawn from the shared ``rng``, whatever the items are.

    >>> words = ["to", "be", "or", "not", "to", "be"]
    >>> sorted(r_heavy_hitters(words, 0.25, 0.05, rng=np.random.default_rng(0)))
    ['be', 'to']
    """
    threshold, tolerance = _checked_band(threshold, tolerance)
    check_rng(rng)
    counts = _count_items(sample)
    cut_off = rng.uniform(threshold - tolerance, threshold + tolerance) * sum(counts.values())
    return frozenset(item for item, count in counts.items() if count > cut_off)


def heavy_hitters_sample_size(threshold: float, tolerance: float, rho: float) -> int:
    """Return how many examples make :func:`r_heavy_hitters` ρ-replicable, for any set of items.

    >>> heavy_hitters_sample_size(0.25, 0.05, 0.1)
    200000
    """
    threshold, tolerance = _checked_band(threshold, tolerance)
    return size_from_bound(
        1, (threshold - tolerance) * (tolerance * check_between("rho", rho)) ** 2
    )


def _checked_band(threshold: float, tolerance: float) -> tuple[float, float]:
    threshold = check_between("threshold", threshold)
    tolerance = check_between("tolerance", tolerance)
    if tolerance >= threshold:
        raise ParameterError(
            f"tolerance must be below the threshold, {threshold:g}, not {tolerance:g}: "
            "an item seen once could pass the cut-off."
        )
    return threshold, tolerance


def _count_items(sample: object) -> Mapping[Any, float]:
    counts: dict[Any, float] = {}
    try:
        if isinstance(sample, CountSample):
            # Two points may be equal, as the rows of a table may.
            for item, count in zip(_items(sample.points), sample.counts.tolist(), strict=True):
                counts[item] = counts.get(item, 0) + count
        else:
            counts.update(Counter(_items(sample)))
    except TypeError as error:
        raise ParameterError(f"sample must hold hashable items: {error}") from error
    if not counts:
        raise ParameterError("sample is empty.")
    if any(map(_is_missing, counts)):
        raise ParameterError(
            "sample holds NaN or another missing value that does not equal itself, so it cannot "
            "be counted. Drop those, or give them a name."
        )
    return counts


def _items(sample: object) -> Sequence[Any]:
    if hasattr(sample, "__array__"):
        array = as_array("sample", sample)
        if array.ndim not in (1, 2):
            raise ParameterError(f"sample must be a vector or a table, not of shape {array.shape}.")
        # tolist() would turn some times into integers.
        items = list(array) if array.dtype.kind in "mM" else array.tolist()
        return items if array.ndim == 1 else list(map(tuple, items))
    if isinstance(sample, Sequence) and not isinstance(sample, str | bytes):
        return sample
    raise ParameterError(
        f"sample must be a sequence of items or a CountSample, not {type(sample).__name__}."
    )


def _is_missing(item: Any) -> bool:
    if isinstance(item, tuple):
        return any(map(_is_missing, item))
    try:
        return bool(item != item)
    except TypeError:  # pandas.NA has no truth value
        return True
