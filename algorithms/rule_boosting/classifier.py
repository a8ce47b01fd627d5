"""The booster of a few rules, as a scikit-learn classifier."""

import copy
import warnings
from collections.abc import Iterable
from numbers import Real
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_consistent_length, check_is_fitted, validate_data

from .._checks import check_positive, describe_size
from .._fitting import check_sample_weight, two_classes
from .._randomness import KeyedNoise
from ..boosting.stump_class import check_grid
from ..errors import ParameterError, ReplicabilityWarning
from ..sampling import CountSample
from ..sampling.stream import Values
from .boost import boost_rules
from .columns import as_table, read_column
from .plan import least_size, plan_for

# The plans were made for classes of which the rarer has at least about this share.
_RARE = 0.1
# Weights with a smaller mean than this were hardly meant as counts.
_LIGHT = 0.1


class ReplicableBoostingClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """A short list of rules for two classes, which a second large sample is likely to repeat.

    The training rows are the sample. Two fits on independent samples, with the same
    ``random_state``, aim to be equal in every attribute. That takes 100,000 rows or more, and the
    model grows with the sample: 3 rules at a million rows, and 5 at ten million. This is the
    project's own design, and not one of the paper's boosters. ``print(model)`` lists the rules.

    ``X`` may have missing values, and columns of text or of a categorical type.

    Parameters
    ----------
    grid : list of lists of float, optional
        The only thresholds to use, for each column, fixed without looking at the sample. A column
        of categories takes an empty list. If None, the model finds round numbers, and trends.
    random_state : int, RandomState or None
        The shared randomness. Fits agree only if they are given the same one.
    rho : float
        The chance of disagreement to aim for. A larger one buys more rules and finer weights, and
        1 gives up on replicability. It is no guarantee: ``replicert.audit`` measures the chance.

    Attributes
    ----------
    classes_ : array
        The two labels.
    rules_ : tuple
        Each has the position of its column as ``feature``, and the fields of its saved form.
    intercept_ : float
        The log-odds of the second class, before any rule.
    weights_ : array
        Each rule adds its value, from 0 to 1, times its weight.

    Examples
    --------
    >>> def sample(seed):
    ...     X, luck = np.split(np.random.default_rng(seed).normal(size=(100_000, 4)), [3], axis=1)
    ...     return X, X[:, 1] + luck[:, 0] > 0
    >>> first, second = (ReplicableBoostingClassifier().fit(*sample(seed)) for seed in (1, 2))
    >>> str(first) == str(second), [rule.feature for rule in first.rules_]
    (True, [1])
    """

    def __init__(
        self,
        grid: Iterable[ArrayLike] | None = None,
        random_state: int | np.random.RandomState | None = 0,
        *,
        rho: float = 0.1,
    ) -> None:
        self.grid = grid
        self.random_state = random_state
        self.rho = rho

    def fit(
        self, X: Any, y: ArrayLike | None = None, sample_weight: ArrayLike | None = None
    ) -> Self:
        """Fit on a sample in which each row was seen ``sample_weight`` times, and return self.

        So the weights' sum is the sample's size. ``X`` may also be a labelled ``CountSample``.
        """
        if isinstance(X, CountSample):
            if y is not None or sample_weight is not None:
                raise ParameterError("A CountSample has its own labels and counts: pass it alone.")
            X, y, sample_weight = X.points.reshape(len(X.points), -1), X.labels, X.counts
        rho, table = _check_rho(self.rho), as_table(X)
        # On a copy, so that a fit that fails leaves the earlier model whole.
        validate_data(copy.copy(self), table, y, skip_check_array=True)
        check_consistent_length(table, y)
        counts = check_sample_weight(sample_weight, len(table))
        # A row that was never seen must leave no trace, not even its label.
        seen = slice(None) if counts.all() else counts > 0
        classes, positive = two_classes(y, seen)
        columns = [read_column(table, feature)[seen] for feature in range(table.shape[1])]
        with np.errstate(over="ignore"):
            size = check_positive("The sum of sample_weight", float(counts.sum()))
        mass = counts[seen] / size

        seed = check_random_state(self.random_state).randint(2**31, size=4)
        noise = KeyedNoise(np.random.default_rng(seed))
        plan = plan_for(size, len(columns), rho, noise.uniform("rung"))
        weights, intercept = boost_rules(
            columns,
            positive.astype(np.float64),
            mass,
            self._checked_grid(len(columns)),
            plan,
            noise,
        )
        validate_data(self, table, y, skip_check_array=True)
        self.classes_, self.intercept_ = classes, intercept
        self.rules_, self.weights_ = tuple(weights), np.array([*weights.values()])
        if size < _LIGHT * len(mass):
            _warn_of_light_weights(size, len(mass))
        else:
            _warn_if_too_small(size, float(mass @ positive), rho, sample_weight is not None)
        return self

    def decision_function(self, X: Any) -> Values:
        """Return the log-odds of the second class for each row."""
        check_is_fitted(self, "rules_")
        table = validate_data(self, as_table(X), reset=False, skip_check_array=True)
        total = np.full(len(table), self.intercept_)
        for rule, weight in zip(self.rules_, self.weights_, strict=True):
            total += weight * rule(read_column(table, rule.feature))
        return total

    def predict_proba(self, X: Any) -> Values:
        """Return each class's probability. They are as coarse as the rounded weights."""
        log_odds = self.decision_function(X)
        return np.column_stack([expit(-log_odds), expit(log_odds)])

    def predict(self, X: Any) -> NDArray[Any]:
        """Return one of ``classes_`` for each row."""
        positive = self.decision_function(X) > 0
        labels: NDArray[Any] = self.classes_[positive.astype(int)]
        return labels

    def __str__(self) -> str:
        if not hasattr(self, "rules_"):
            return repr(self)
        names = getattr(self, "feature_names_in_", [f"x{i}" for i in range(self.n_features_in_)])
        first, second = self.classes_.tolist()
        lines = [
            f"Predict {second!r} if the points add up to more than 0, else {first!r}:",
            f"{self.intercept_:+8.2f} to start",
        ]
        for rule, weight in zip(self.rules_, self.weights_, strict=True):
            lines.append(f"{weight:+8.2f} {rule.describe(names[rule.feature])}")
        return "\n".join(lines)

    def _checked_grid(self, columns: int) -> tuple[Values, ...] | None:
        if self.grid is None:
            return None
        grid = check_grid(self.grid)
        if len(grid) != columns:
            raise ParameterError(
                f"grid has {len(grid)} lists of thresholds for {columns} columns of X."
            )
        return grid

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        tags.input_tags.allow_nan = True
        return tags


def _check_rho(rho: object) -> float:
    if isinstance(rho, bool) or not isinstance(rho, Real) or not 0 < float(rho) <= 1:
        raise ParameterError(f"rho must be a number above 0 and at most 1, not {rho!r}.")
    return float(rho)


def _warn_of_light_weights(size: float, rows: int) -> None:
    warnings.warn(
        f"The weights of {rows:,} rows sum to {size:.3g}. They are read as counts, so the model is "
        f"one for a sample of that size, and may have no rules. If they are shares, as in "
        "AdaBoost, scale them to sum to the number of rows.",
        ReplicabilityWarning,
        stacklevel=3,
    )


def _warn_if_too_small(size: float, share: float, rho: float, weighted: bool) -> None:
    needed, rarer = least_size(rho), min(share, 1 - share)
    if size < 0.99 * needed:
        has = f"The weights count as {size:,.0f} rows" if weighted else f"X has {size:,.0f} rows"
    elif size * rarer < needed * _RARE:
        has, needed = f"The rarer class has {size * rarer:,.0f} rows", needed * _RARE
    else:
        return
    warnings.warn(
        f"{has}, and a model that replicates at rho={rho:g} takes at least about "
        f"{describe_size(round(needed))}. This one is kept small, and a second sample may still "
        "give another: harness.audit measures how often. rho=1 fits for accuracy alone.",
        ReplicabilityWarning,
        stacklevel=3,
    )
