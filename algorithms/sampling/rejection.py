"""RejectionSampler: examples from a distribution reweighted by a measure μ.

Impagliazzo, Lei, Pitassi and Sorrell, "Reproducibility in Learning" (arXiv:2201.08430).
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import as_floats, check_between, check_positive, check_size, size_from_bound
from .._randomness import ChildStreams
from ..errors import ParameterError
from .sample import CountSample, check_unit_range
from .source import Source, stream_of
from .stream import Values


def rejection_sample(
    source: Source,
    size: int,
    mu: Callable[[NDArray[Any], Values], ArrayLike],
    *,
    input_size: int,
    rng: np.random.Generator,
) -> CountSample:
    """Return a sample of ``size`` examples from ``source``, each kept with chance ``mu(X, y)``.

    Raises :class:`RejectionSamplingError` if ``input_size`` examples are not enough. ``rng`` is
    the shared randomness, which tosses the coins for rows.
    """
    stream = stream_of(source)
    size, input_size = check_size("size", size), check_size("input_size", input_size)
    if not callable(mu):
        raise ParameterError(f"mu must be a function of (X, y), not {mu!r}.")

    def weights(points: NDArray[Any], labels: Values) -> Values:
        values = as_floats("mu's result", mu(points, labels))
        if values.shape != labels.shape:
            raise ParameterError(
                f"mu must give one weight for each of the {len(labels)} examples, "
                f"but gave shape {values.shape}."
            )
        return check_unit_range(values, "mu")

    return stream.reweighted(stream.function(weights), input_size, ChildStreams(rng)).draw(size)


def rejection_input_size(size: int, density: float, delta: float) -> int:
    """Return an input that yields ``size`` examples w.p. 1 − δ if E[μ] is at least ``density``.

    >>> rejection_input_size(100, 0.5, 0.01)
    7369
    """
    size, delta = check_size("size", size), check_between("delta", delta)
    if check_positive("density", density) > 1:
        raise ParameterError(f"density must be at most 1, not {density!r}.")
    # The lemma's 8·ln(1/δ) is too small for δ above 1/e.
    return size_from_bound(8 * max(-math.log(delta), 1.0) * size, density)
