"""The variant of this project's own booster that has a proof: fixed stumps and fixed steps.

It keeps the one sample, the few rounds and the shared noise of ``ReplicableBoostingClassifier``.
The bound is derived in docs/research/proofs.md.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_between, check_positive, check_rng, check_size, size_from_bound
from .sample_stumps import Sample, SampleStumps, fixed_grid
from .vote import Vote


def r_fixed_step_boost(
    sample: Sample,
    *,
    grid: Iterable[ArrayLike],
    rounds: int,
    rng: np.random.Generator,
    noise: float = 0.01,
    step: float = 0.5,
) -> Vote:
    """Return a vote of ``rounds`` stumps from one sample, as counts or as (X, y).

    With :func:`fixed_step_sample_size` examples it is ρ-replicable on every distribution. It
    promises no accuracy: more rounds and less ``noise`` help that, and need more examples.
    """
    rounds, noise = check_size("rounds", rounds), check_positive("noise", noise)
    step = check_positive("step", step)
    check_rng(rng)
    stumps = SampleStumps(sample, fixed_grid(grid))
    g = np.zeros_like(stumps.frequencies)
    hypotheses = []
    for _ in range(rounds):
        mu = np.exp(-step * g.clip(min=0.0))
        h, margin = stumps.noisy_best(stumps.frequencies * mu, noise, rng)
        hypotheses.append(h)
        g += margin
    return Vote(hypotheses)


def fixed_step_sample_size(rounds: int, rho: float, *, noise: float = 0.01) -> int:
    """Return how many examples make :func:`r_fixed_step_boost` ρ-replicable, whatever the grid.

    >>> fixed_step_sample_size(15, rho=0.1)
    474320000
    """
    rounds, rho = check_size("rounds", rounds), check_between("rho", rho)
    root = (rounds / rho + 4) / check_positive("noise", noise)
    return size_from_bound(2 * root * root, 1.0)
