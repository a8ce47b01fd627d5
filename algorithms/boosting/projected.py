"""Two more baselines, which keep their weights smooth by a Bregman projection.

Only the abstracts of their papers were at hand. docs/research/proofs.md says what was built, and
derives the constants, which may differ from the papers'.
"""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_between, check_positive, check_rng
from .._hypothesis import Hypothesis
from ..sampling.stream import Values
from .monitor import no_advantage
from .sample_stumps import ROUNDING, Sample, SampleStumps, fixed_grid
from .vote import Vote
from .weak_learners import check_gamma


def bregman_boost(
    sample: Sample, *, gamma: float, epsilon: float, grid: Iterable[ArrayLike] | None = None
) -> Vote:
    """Return a vote boosted by Bregman projections, after Barak, Hardt and Kale (SODA 2009).

    No example ever weighs more than 1/``epsilon`` times its share. After ⌊ln(1/ε)/(2γ²)⌋ + 1
    rounds the vote errs on less than ``epsilon`` of the sample. The arguments and the errors are
    as in :func:`smooth_boost`.
    """
    gamma, epsilon = check_gamma(gamma), check_between("epsilon", epsilon)
    stumps = SampleStumps(sample, grid)
    log_mu = np.full_like(stumps.frequencies, math.log(epsilon))
    hypotheses: list[Hypothesis] = []
    for _ in range(_rounds(gamma, epsilon)):
        weights = stumps.frequencies * np.exp(log_mu) / epsilon
        h, margin = stumps.best(weights)
        hypotheses.append(h)
        if (advantage := float(weights.dot(margin)) / 2) < gamma - ROUNDING:
            raise no_advantage("The Bregman booster", hypotheses, advantage, gamma)
        log_mu = project(log_mu - 4 * gamma * (margin > 0), stumps.frequencies, epsilon)
    return Vote(hypotheses)


def boosting_for_people(
    sample: Sample,
    *,
    gamma: float,
    epsilon: float,
    privacy: float,
    grid: Iterable[ArrayLike],
    rng: np.random.Generator,
) -> Vote:
    """Return a vote that no row influences much, after Dwork, Rothblum and Vadhan (FOCS 2010).

    Replacing one row changes the chance of any vote by a factor of at most exp(``privacy``). If
    every round's stump has advantage ``gamma``, the vote errs on less than ``epsilon`` of the
    sample. That is not checked, since a refusal would tell on the rows.

    This is a baseline, and no tool for private data: the guarantee needs a secret ``rng``, and
    takes no account of floating-point arithmetic.
    """
    gamma, epsilon = check_gamma(gamma), check_between("epsilon", epsilon)
    check_rng(rng)
    stumps, rounds = SampleStumps(sample, fixed_grid(grid)), _rounds(gamma, epsilon)
    # The exponential mechanism, for a mean margin that one row moves by at most 2/(εn).
    noise = 4 * rounds / (check_positive("privacy", privacy) * epsilon * stumps.size)
    right = np.zeros_like(stumps.frequencies)
    hypotheses = []
    for _ in range(rounds):
        # Projected afresh, so that a row's weight depends on the others through one factor alone.
        mu = np.exp(project(-4 * gamma * right, stumps.frequencies, epsilon))
        h, margin = stumps.noisy_best(stumps.frequencies * mu / epsilon, noise, rng)
        hypotheses.append(h)
        right += margin > 0
    return Vote(hypotheses)


def project(log_mu: Values, frequencies: Values, density: float) -> Values:
    """Return ln min(1, c·μ), for the c that gives it a mean of ``density``.

    Among such measures into [0, 1], that is the nearest to μ in relative entropy.
    """
    order = np.argsort(-log_mu)
    shares = frequencies[order]
    # Holding the k heaviest at 1 and scaling the rest overstates the mean, unless k is right.
    left = density - (shares.cumsum() - shares)
    log_rest = np.logaddexp.accumulate((log_mu[order] + np.log(shares))[::-1])[::-1]
    log_c = (np.log(left[left > 0]) - log_rest[left > 0]).max()
    projected: Values = np.minimum(log_mu + log_c, 0.0)
    return projected


def _rounds(gamma: float, epsilon: float) -> int:
    return math.floor(-math.log(epsilon) / (2 * gamma**2)) + 1
