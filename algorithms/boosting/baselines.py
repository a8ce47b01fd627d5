"""AdaBoost and SmoothBoost with the most accurate stump: the boosters that do not replicate."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_between, check_size
from .._hypothesis import Hypothesis
from .monitor import no_advantage
from .sample_stumps import ROUNDING, Sample, SampleStumps
from .smooth import SmoothWeights
from .vote import Vote
from .weak_learners import check_gamma


def ada_boost(sample: Sample, *, rounds: int, grid: Iterable[ArrayLike] | None = None) -> Vote:
    """Return the vote of AdaBoost (Freund and Schapire, 1997) on one sample: counts or (X, y).

    Without a ``grid``, a stump may cut between any two values in the sample. A stump that makes
    no mistake is returned alone, and one with no advantage raises :class:`WeakLearningError`.
    """
    rounds, stumps = check_size("rounds", rounds), SampleStumps(sample, grid)
    weights = stumps.frequencies
    hypotheses, alphas = [], []
    for _ in range(rounds):
        h, margin = stumps.best(weights)
        hypotheses.append(h)
        error = float(weights[margin < 0].sum())
        if error == 0.0:
            return Vote([h])
        if error > 0.5 - ROUNDING:
            raise no_advantage("AdaBoost", hypotheses, 0.5 - error, 0.0)
        alphas.append(math.log((1 - error) / error) / 2)
        weights = weights * np.exp(-alphas[-1] * margin)
        weights /= weights.sum()
    return Vote(hypotheses, alphas)


def smooth_boost(
    sample: Sample, *, gamma: float, epsilon: float, grid: Iterable[ArrayLike] | None = None
) -> Vote:
    """Return the vote of SmoothBoost (Servedio, 2003), wrong on under ``epsilon`` of the sample.

    ``sample`` and ``grid`` are as in :func:`ada_boost`. A round in which no stump has advantage
    ``gamma`` raises :class:`WeakLearningError`.
    """
    gamma, epsilon = check_gamma(gamma), check_between("epsilon", epsilon)
    stumps, rule = SampleStumps(sample, grid), SmoothWeights(gamma)
    g, weights = np.zeros_like(stumps.frequencies), stumps.frequencies
    hypotheses: list[Hypothesis] = []
    while (density := float(weights.sum())) >= epsilon or not hypotheses:
        h, margin = stumps.best(weights)
        hypotheses.append(h)
        if (advantage := float(weights.dot(margin)) / density / 2) < gamma - ROUNDING:
            raise no_advantage("SmoothBoost", hypotheses, advantage, gamma)
        g = rule.add_margin(g, margin)
        weights = stumps.frequencies * rule.measure(g)
    return Vote(hypotheses)
