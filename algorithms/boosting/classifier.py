"""rMetaBoost as a scikit-learn classifier."""

import copy
import warnings
from collections.abc import Iterable, Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, validate_data

from .._fitting import check_sample_weight, two_classes
from .._hypothesis import Hypothesis, predictions
from ..errors import ReplicabilityWarning, WeakLearningError, WeakLearningWarning
from ..sampling import FiniteDistribution
from .meta import r_meta_boost
from .stump_class import quantile_grid
from .vote import Vote
from .weak_learners import StumpLearner


class RMetaBoostClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """rMetaBoost over decision stumps, for two classes.

    It treats the training table as the distribution, and draws the paper's sample sizes from its
    rows. So its guarantees are about that table: ``epsilon`` bounds the training error, and two
    fits agree when they resample the *same* table. **A second table of ordinary size will not
    give the same model**, even with the same ``random_state``.

    Parameters
    ----------
    rho, epsilon : float
        The replicability parameter, and the error to reach on the table.
    gamma : float
        The advantage that a stump must have in every round. If one falls short, ``fit`` warns and
        keeps the most accurate vote so far. A fit takes time in proportion to about 1/gamma.
    grid : list of lists of float, optional
        The thresholds for each feature, fixed without looking at the table. If None, ``fit`` takes
        ``n_thresholds`` quantiles of each feature from the table, and warns that it did.
    n_thresholds : int
        See ``grid``.
    call_size : int, optional
        The examples for each weak-learner call and check, in place of the paper's sizes.
    random_state : int, RandomState or None
        Seeds the shared randomness and the resampling.

    Attributes
    ----------
    classes_ : array
        The two labels.
    vote_ : Vote
        It predicts +1 for the second label, and is what :func:`save_model` takes.
    grid_ : list
        The thresholds that were used.
    converged_ : bool
        False if boosting stopped for lack of advantage. The vote then carries no guarantee.
    """

    def __init__(
        self,
        *,
        rho: float = 0.1,
        epsilon: float = 0.1,
        gamma: float = 0.05,
        grid: Iterable[ArrayLike] | None = None,
        n_thresholds: int = 15,
        call_size: int | None = None,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.rho = rho
        self.epsilon = epsilon
        self.gamma = gamma
        self.grid = grid
        self.n_thresholds = n_thresholds
        self.call_size = call_size
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Boost on the table, drawing rows in proportion to ``sample_weight``. Return self."""
        # On a copy, so that a fit that fails leaves the earlier model whole.
        rows, targets = validate_data(copy.copy(self), X, y, dtype=np.float64)
        classes, encoded = two_classes(targets)
        table = _as_distribution(rows, 2 * encoded - 1, sample_weight)
        grid = self._grid_for(table)
        learner = StumpLearner(grid, self.gamma)
        seed = check_random_state(self.random_state).randint(2**31, size=4)
        data_rng, shared_rng = np.random.default_rng(seed).spawn(2)
        try:
            vote = r_meta_boost(
                table.source(data_rng),
                learner,
                rho=self.rho,
                epsilon=self.epsilon,
                rng=shared_rng,
                call_size=self.call_size,
            )
            converged = True
        except WeakLearningError as failure:
            error, vote = _best_so_far(failure, table)
            converged = False
            warnings.warn(
                f"{failure} Keeping the best vote so far, which errs on {error:.1%} of the table "
                "and carries no guarantee. A smaller gamma may get further.",
                WeakLearningWarning,
                stacklevel=2,
            )
        validate_data(self, X, y, skip_check_array=True)
        self.classes_, self.grid_, self.vote_, self.converged_ = classes, grid, vote, converged
        return self

    def decision_function(self, X: ArrayLike) -> NDArray[np.float64]:
        """Return a score in [−1, 1] for each row, positive for the second class."""
        check_is_fitted(self, "vote_")
        total = self.vote_.decision_function(validate_data(self, X, dtype=np.float64, reset=False))
        # Half a vote more, since a tie goes to +1 and scikit-learn reads 0 as negative.
        return (total + 0.5) / (sum(self.vote_.weights) + 0.5)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """Return one of ``classes_`` for each row."""
        positive = self.decision_function(X) > 0
        labels: NDArray[Any] = self.classes_[positive.astype(int)]
        return labels

    def _grid_for(self, table: FiniteDistribution) -> Iterable[ArrayLike]:
        if self.grid is not None:
            return self.grid
        grid = quantile_grid(table.points, self.n_thresholds, weights=table.probabilities)
        warnings.warn(
            "The stumps' thresholds were taken from the training table, so any other table gives "
            "other stumps; pass grid= to fix them. Even then, a second table of ordinary size "
            "will not give the same model.",
            ReplicabilityWarning,
            stacklevel=3,
        )
        return grid

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags


def _as_distribution(
    rows: NDArray[np.float64], labels: NDArray[Any], sample_weight: ArrayLike | None
) -> FiniteDistribution:
    """Merge and sort the rows, so that neither their order nor repeats for weights matter."""
    weights = check_sample_weight(sample_weight, len(rows))
    examples = np.column_stack([rows, labels])[weights > 0]
    distinct, position = np.unique(examples, axis=0, return_inverse=True)
    mass = np.bincount(position.ravel(), weights[weights > 0])
    return FiniteDistribution(distinct[:, :-1], mass / mass.sum(), distinct[:, -1])


def _best_so_far(failure: WeakLearningError, table: FiniteDistribution) -> tuple[float, Vote]:
    """Return the least error, and its vote, among the votes that the failed run went through."""
    error, members = min(
        (
            (error, sequence[:length])
            for sequence in (failure.votes, failure.hypotheses)
            for length, error in enumerate(_running_errors(sequence, table), start=1)
        ),
        key=lambda candidate: candidate[0],
    )
    return error, Vote(members)


def _running_errors(members: Iterable[Hypothesis], table: FiniteDistribution) -> Iterator[float]:
    total = np.zeros(len(table.points))
    for member in members:
        total += predictions(member, table.points)
        yield float(table.probabilities[np.where(total >= 0, 1, -1) != table.labels].sum())
