"""The learning tasks. Each is built when a claim first needs it."""

import functools
import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

import algorithms

from ..features import CREDIT as BREAST_CANCER_CREDIT

RHO = EPSILON = 0.1
BITS = np.array(list(itertools.product([0, 1], repeat=5)))
MAJORITY = np.where(BITS[:, :3].sum(axis=1) >= 2, 1, -1)

FLOAT_NOTE = (
    "Samples are counts, drawn in float64 from the multinomial’s normal limit above 10¹⁵ examples. "
    "Past about 10³⁰ examples in one draw, float64 loses the sampling noise and two runs agree "
    "trivially."
)


@dataclass(frozen=True)
class Booster:
    name: str
    run: Callable[..., algorithms.Vote]
    budget: Callable[..., algorithms.Budget]


R_BOOST = Booster("rBoost", algorithms.r_boost, algorithms.r_boost_budget)
R_BOOST_STAR = Booster("rBoost*", algorithms.r_boost_star, algorithms.r_boost_star_budget)
R_META_BOOST = Booster("rMetaBoost", algorithms.r_meta_boost, algorithms.r_meta_boost_budget)


@dataclass(frozen=True)
class Task:
    """``about`` tells a reader what the data and the weak learner are."""

    name: str
    about: str
    data: algorithms.FiniteDistribution
    learner: algorithms.WeakLearner

    def source(self, n: int, rng: np.random.Generator) -> algorithms.Source:
        """A sample of n examples, of which a run draws those that it needs."""
        return self.data.source(rng, limit=n)

    def error(self, hypothesis: algorithms.Hypothesis) -> float:
        wrong = np.asarray(hypothesis.predict(self.data.points)) != self.data.labels
        return float(self.data.probabilities @ wrong)

    def advantage(self, hypothesis: algorithms.Hypothesis) -> float:
        margins = np.asarray(hypothesis.predict(self.data.points)) * np.asarray(self.data.labels)
        return float(self.data.probabilities @ margins) / 2

    def trace(self, booster: Booster, rng: np.random.Generator) -> algorithms.Trace:
        """One run at the paper's sizes, with data and shared randomness both from ``rng``."""
        trace, source = algorithms.Trace(), self.data.source(rng)
        booster.run(source, self.learner, rho=RHO, epsilon=EPSILON, rng=rng, trace=trace)
        return trace


def _with_stumps(
    name: str, about: str, X: NDArray[Any], y: NDArray[Any], chances: NDArray[Any] | None = None
) -> Task:
    data, grid = algorithms.FiniteDistribution(X, chances, y), algorithms.quantile_grid(X)
    best = algorithms.best_advantage(algorithms.stumps(grid), data)
    learner = algorithms.StumpLearner(grid, best / 2)
    return Task(
        name,
        f"{about} The weak learner selects among {len(learner.hypotheses):,} stumps, fixed before "
        f"any sample is drawn, and promises γ = {best / 2:.4f}: half of what the class keeps under "
        "the hardest reweighting.",
        data,
        learner,
    )


def _table(name: str, about: str, X: NDArray[Any], positive: NDArray[Any]) -> Task:
    about += " The distribution is uniform on its rows, with up to 15 thresholds for each feature."
    return _with_stumps(name, about, X, np.where(positive, 1, -1))


@functools.cache
def majority() -> Task:
    about = "The label is the majority of the first 3 of 5 fair bits."
    return _with_stumps("majority of 3 among 5 bits", about, BITS, MAJORITY)


@functools.cache
def skewed_majority() -> Task:
    """Here rBoost* may stop while it still errs on enough mass to move rMetaBoost's cap."""
    outvoted = 2 * BITS[:, 0] - 1 != MAJORITY
    chances = np.where(outvoted, 0.012 / outvoted.sum(), 0.988 / (~outvoted).sum())
    about = (
        "In skewed majority the label is the majority of 3 among 5 bits, and the first bit is "
        "outvoted on only 1.2% of the mass."
    )
    return _with_stumps("skewed majority", about, BITS, MAJORITY, chances)


@functools.cache
def one_bit() -> Task:
    """Every hypothesis is perfect, so the density falls as fast as it can."""
    return _with_stumps("one bit", "The label is the first bit.", BITS, 2 * BITS[:, 0] - 1)


@functools.cache
def halfspace() -> Task:
    corners = np.array(list(itertools.product([-1, 1], repeat=3)))
    learner = algorithms.HalfspaceLearner(3, margin=1 / 3)
    about = (
        "The points are the corners of the cube {−1, 1}³, and the label is the sign of the sum of "
        "the coordinates: a halfspace with margin 1/3. The weak learner rounds the mean of "
        f"y·x/‖x‖ on a shifted grid, and promises γ = {learner.gamma:.4f}."
    )
    data = algorithms.FiniteDistribution(corners, labels=np.sign(corners.sum(axis=1)))
    return Task("a halfspace in 3 dimensions", about, data, learner)


@functools.cache
def wine() -> Task:
    from sklearn.datasets import load_wine

    X, cultivar = load_wine(return_X_y=True)
    about = (
        "The data are Forina’s wine table (UCI; 178 rows, 13 features) as shipped with "
        "scikit-learn, with class 1 against the rest."
    )
    return _table("wine", about, X, cultivar == 1)


@functools.cache
def digits() -> Task:
    from sklearn.datasets import load_digits

    X, digit = load_digits(return_X_y=True)
    kept = np.isin(digit, (3, 8))
    about = (
        "The data are the 357 threes and eights among Alpaydin and Kaynak’s handwritten digits "
        "(UCI; 64 features), as shipped with scikit-learn."
    )
    return _table("digits, 3 against 8", about, X[kept], digit[kept] == 3)


@functools.cache
def breast_cancer() -> Task:
    from sklearn.datasets import load_breast_cancer

    X, benign = load_breast_cancer(return_X_y=True)
    return _table("breast cancer", BREAST_CANCER_CREDIT, X, benign == 1)
