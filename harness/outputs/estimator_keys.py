"""The keys that pick a conclusion out of a fitted estimator."""

import copy
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ..adapters.estimators import is_a, is_estimator
from ..errors import InputError, OutputError

# Where estimators with built-in cross-validation, such as LassoCV, store what they chose.
_TUNED = ("alpha_", "l1_ratio_", "C_", "n_nonzero_coefs_", "n_features_", "best_threshold_")


def selected_features(estimator: Any) -> frozenset[str | int]:
    """The features that come out of the estimator's last feature selector.

    They are given by name where the data had names, and otherwise by position among the original
    columns. Pipelines, searches, column transformers and feature unions are looked through.
    """
    steps = steps_of(estimator)
    while steps and not selects(steps[-1]):
        steps.pop()
    if not steps:
        raise OutputError(
            f"selected_features found no fitted feature selector in {type(estimator).__name__}. "
            "Add one, such as SelectKBest, RFE or SelectFromModel, or pass another key=."
        )
    names = names_after(steps)
    selected = frozenset(map(str, () if names is None else names))
    if hasattr(steps[0], "feature_names_in_") or not all(
        re.fullmatch(r"x\d+", name) for name in selected
    ):
        return selected
    return frozenset(int(name[1:]) for name in selected)


def best_parameters(estimator: Any) -> dict[str, Any]:
    """The parameters that a search, or an estimator such as ``LassoCV``, chose.

    Inside a pipeline, each name starts with that of its step, as in ``search__alpha``.
    """
    chosen = dict(_chosen(estimator, ""))
    if not chosen:
        raise OutputError(
            f"best_parameters found nothing tuned in {type(estimator).__name__}. It needs a fitted "
            "search such as GridSearchCV, or an estimator such as LassoCV; or pass another key=."
        )
    return chosen


def predictions(points: Any) -> Callable[[Any], Any]:
    """A key that gives ``estimator.predict(points)``. Predictions are compared exactly."""
    return _Predictions(points)


def clustering(points: Any) -> Callable[[Any], Any]:
    """A key that gives the clusters of ``points``, whatever the clusters are called.

    Clusters are numbered in the order in which the points meet them. A negative label marks
    noise, which is not a cluster, and is kept as it is. A clusterer with no ``predict``, such as
    DBSCAN, gives each point the label of its nearest row.
    """
    return _Clustering(points)


def is_clustering_key(key: object) -> bool:
    return isinstance(key, _Clustering)


class KeyWithSample:
    """A key that may need the sample, which ``draw()`` makes again."""

    def with_sample(self, output: Any, draw: Callable[[], Any] | None) -> Any:
        raise NotImplementedError

    def __call__(self, output: Any) -> Any:
        return self.with_sample(output, None)


class _Predictions(KeyWithSample):
    _name = "predictions"
    _least_points = 1

    def __init__(self, points: Any) -> None:
        if is_estimator(points):
            raise InputError(f"{self._name} makes a key from points: key={self._name}(points).")
        shape = getattr(points, "shape", None)
        count = shape[0] if shape else len(points) if isinstance(points, list | tuple) else 0
        if count < self._least_points:  # any two fits would agree
            raise InputError(
                f"{self._name} needs an array, a DataFrame or a list of {self._least_points} or "
                "more points."
            )
        self.points = copy.deepcopy(points)
        self.__name__ = self._name

    def with_sample(self, estimator: Any, draw: Callable[[], Any] | None) -> Any:
        if not hasattr(estimator, "predict"):
            last = [estimator, *steps_of(estimator)][-1]
            raise OutputError(
                f"{self._name} needs predict(), and {type(last).__name__} cannot label new points. "
                "Pass another key=."
            )
        # A step with copy=False would otherwise move the points for the next run.
        return estimator.predict(copy.deepcopy(self.points))


class _Clustering(_Predictions):
    _name = "clustering"
    _least_points = 2

    def with_sample(self, estimator: Any, draw: Callable[[], Any] | None) -> Any:
        if hasattr(estimator, "predict") or not hasattr(steps_of(estimator)[-1], "labels_"):
            labels = np.asarray(super().with_sample(estimator, draw))
        else:
            labels = _nearest_labels(estimator, copy.deepcopy(self.points), draw)
        if labels.ndim != 1 or (labels.dtype.kind == "f" and np.any(labels != np.round(labels))):
            raise OutputError(
                f"clustering needs one cluster label a point, which {type(estimator).__name__} "
                "does not predict. Use key=predictions(points)."
            )
        numbers: dict[object, int] = {}
        return np.array(
            [
                int(label)
                if isinstance(label, int | float) and label < 0
                else numbers.setdefault(label, len(numbers))
                for label in labels.tolist()
            ]
        )


def _nearest_labels(estimator: Any, points: Any, draw: Callable[[], Any] | None) -> Any:
    from sklearn.neighbors import NearestNeighbors

    *before, clusterer = steps_of(estimator)

    def transformed(rows: Any) -> Any:
        for step in before:
            rows = step.transform(rows)
        return rows if hasattr(rows, "tocsr") else np.asarray(rows)

    name, metric = type(clusterer).__name__, getattr(clusterer, "metric", None) or "euclidean"
    labels, reach = np.asarray(clusterer.labels_), np.inf
    if "precomputed" in (metric, getattr(clusterer, "affinity", None)):
        raise OutputError(f"clustering cannot place points by {name}'s precomputed distances.")
    if hasattr(clusterer, "core_sample_indices_"):  # DBSCAN's own rule for a border point
        rows, reach = clusterer.components_, clusterer.eps
        labels = labels[clusterer.core_sample_indices_]
    elif draw is None:
        raise OutputError(
            f"{name} does not keep its rows, so clustering can use it only inside an audit or a "
            "forecast. Give each point the label of its nearest row."
        )
    else:
        sample = draw()
        rows = transformed(sample[0] if isinstance(sample, tuple) else sample)
    points = transformed(points)
    if rows.shape != (len(labels), points.shape[1]):
        raise OutputError(
            f"{name} was not fitted on the sample's own rows and columns. Put the steps before it "
            "in a Pipeline, or pass a key= that labels the points."
        )
    if not len(labels):
        return np.full(points.shape[0], -1)
    settings = {"metric_params": getattr(clusterer, "metric_params", None)}
    search = NearestNeighbors(
        n_neighbors=1, metric=metric, p=getattr(clusterer, "p", None) or 2, **settings
    )
    distances, nearest = search.fit(rows).kneighbors(points)
    return np.where(distances[:, 0] <= reach, labels[nearest[:, 0]], -1)


def _inside(estimator: Any) -> list[tuple[str, Any]]:
    """The fitted estimators that this one hands its work to, each with its prefix."""
    if is_a(estimator, "FrozenEstimator"):
        return [("", estimator.estimator)]
    for attribute in ("best_estimator_", "regressor_"):
        if hasattr(estimator, attribute):
            return [("", getattr(estimator, attribute))]
    for attribute in ("steps", "transformers_", "transformer_list"):
        if isinstance(parts := getattr(estimator, attribute, None), list):
            return [(f"{name}__", part) for name, part, *_ in parts if is_estimator(part)]
    return []


def steps_of(estimator: Any) -> list[Any]:
    """The estimators that the data goes through, one after another."""
    if hasattr(estimator, "best_params_") and not hasattr(estimator, "best_estimator_"):
        raise OutputError(
            f"{type(estimator).__name__} has refit=False, so it holds no fitted estimator. "
            "Set refit=True, or use key=best_parameters."
        )
    inside = _inside(estimator)
    if not inside or is_a(estimator, "ColumnTransformer", "FeatureUnion"):
        return [estimator]
    return [step for _, part in inside for step in steps_of(part)]


def selects(estimator: Any) -> bool:
    return hasattr(estimator, "get_support") or any(selects(p) for _, p in _inside(estimator))


def names_after(steps: list[Any], last: Any = None) -> Any:
    """The names of the columns that ``steps`` hand on, perhaps to a ``last`` step."""
    # Followed from the first step: after an earlier selection, position 0 can be any column.
    names = None
    for step, following in zip(steps, [*steps[1:], last], strict=True):
        names = _names_out(step, names, following)
    return names


def _names_out(step: Any, names: Any, following: Any) -> Any:
    """The names of a step's output columns. None stands for scikit-learn's x0, x1, ..."""
    names = getattr(step, "feature_names_in_", names)
    try:
        if hasattr(step, "get_feature_names_out"):
            return step.get_feature_names_out(names)
    except AttributeError as error:  # some part of a composite step cannot name its output
        raise OutputError(f"selected_features cannot name the features: {error}") from error
    if hasattr(step, "get_support"):
        support = np.asarray(step.get_support())
        kept = np.flatnonzero(support) if support.dtype == bool else support
        return [f"x{index}" if names is None else names[index] for index in kept]
    if hasattr(following, "feature_names_in_"):
        return following.feature_names_in_
    keeps_width = getattr(step, "n_features_in_", -1) == getattr(following, "n_features_in_", -2)
    if hasattr(step, "fit_resample") or (is_a(step, "FunctionTransformer") and keeps_width):
        return names
    raise OutputError(
        f"selected_features cannot follow the columns through {type(step).__name__}, which has no "
        "get_feature_names_out(). Give it one, or pass another key=."
    )


def _chosen(estimator: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    if hasattr(estimator, "best_params_"):
        yield from ((prefix + name, value) for name, value in estimator.best_params_.items())
    elif is_estimator(estimator) and "cv" in estimator.get_params(deep=False):
        fitted = vars(estimator)
        yield from ((prefix + name[:-1], fitted[name]) for name in _TUNED if name in fitted)
    for name, part in _inside(estimator):
        yield from _chosen(part, prefix + name)
