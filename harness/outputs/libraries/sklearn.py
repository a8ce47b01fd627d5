"""A fitted estimator: all of its state, and the conclusion to forecast where no key is given."""

import sys
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from ...adapters.estimators import is_a, is_estimator
from ...adapters.user_modules import is_users_module
from ...data.rows import is_pandas, shape_of, take_rows
from ...errors import InputError, OutputError
from ...versions import made_by
from ..estimator_keys import (
    best_parameters,
    clustering,
    names_after,
    selected_features,
    selects,
    steps_of,
)
from ..text import name_text
from ..values import Capture, Entries, Fields, Value

MOST_CASES = 20_000
SELECTED = "selected features"
NONZERO = "features with a coefficient that is not zero"
BEST = "best parameters"
CLUSTERS = "clusters of the data's own rows"
PREDICTIONS = "predictions for the data's own rows"
COEFFICIENTS = "coefficients"
LOADINGS = "loadings"
KIND_OF = {BEST: "choice", CLUSTERS: "clustering", LOADINGS: "loadings"}
_SPARSE = ("Lasso", "Lars", "OrthogonalMatching", "ElasticNet")


def capture(thing: Any, inner: Capture) -> Value | None:
    if not is_estimator(thing):
        return None
    from ..fitted_state import fitted_state

    return FittedEstimator(type(thing).__name__, (("state", inner(fitted_state(thing))),))


class FittedEstimator(Fields):
    names = ("state",)
    needs_key = True

    def steps(self, wanted: Collection[str] | None = None) -> dict[str, Value]:
        if not isinstance(state := self["state"], Entries):
            return super().steps()
        attributes = {f".{name_text(name)}": item for name, item in state.entries}
        return dict(sorted(attributes.items()))

    def features(self) -> Value:
        return self.steps().get(".feature_names_in_")

    def text(self) -> str:
        return f"a fitted {self.kind}"


def default_key_name(estimator: Any) -> str:
    if hasattr(estimator, "best_params_"):
        return BEST
    steps = steps_of(estimator)
    last = steps[-1]
    if any(map(selects, steps)):
        return SELECTED
    tags = last.__sklearn_tags__() if hasattr(last, "__sklearn_tags__") else None
    role = getattr(tags, "estimator_type", None)
    if role in ("clusterer", "density_estimator") and (
        hasattr(last, "predict") or hasattr(last, "labels_")
    ):
        return CLUSTERS
    if hasattr(last, "coef_") and _is_sparse_model(last):
        return NONZERO
    if hasattr(last, "coef_") and role != "classifier":
        return COEFFICIENTS
    if hasattr(estimator, "predict"):
        return PREDICTIONS
    if hasattr(last, "components_"):
        return LOADINGS
    raise InputError(
        f"a fitted {type(estimator).__name__} has no usual conclusion. Pass key= to say which "
        "part of it to forecast"
    )


def default_key(name: str, sample: Any) -> Callable[[Any], Any]:
    """``sample`` is the data's own, or None where it is not at hand."""
    plain = {
        SELECTED: selected_features,
        BEST: best_parameters,
        NONZERO: _nonzero,
        COEFFICIENTS: lambda estimator: _by_feature(estimator, "coef_"),
        LOADINGS: lambda estimator: _by_feature(estimator, "components_"),
    }
    if name in plain:
        return plain[name]
    if sample is None:
        raise InputError(f"a stored forecast holds no rows, so pass the {name} in its place")
    rows = sample[0] if isinstance(sample, tuple) else sample
    rows = take_rows(rows, np.arange(min(MOST_CASES, shape_of(rows)[0])))
    return clustering(rows) if name == CLUSTERS else lambda estimator: _predict(estimator, rows)


def _is_sparse_model(model: Any) -> bool:
    settings = model.get_params(deep=False)
    if settings.get("penalty") in ("l1", "elasticnet"):
        return True
    if made_by() < 3:
        name = type(model).__name__
        is_l1 = name == "LogisticRegression" and bool(settings.get("l1_ratio"))
        return is_l1 or name.startswith(_SPARSE)
    share = settings.get("l1_ratios", settings.get("l1_ratio", 1))
    has_l1 = not isinstance(share, str) and bool(np.any(share))
    if is_a(model, "LogisticRegression", "QuantileRegressor"):
        return has_l1 and settings.get("alpha") != 0
    # Other libraries, such as skglm, name their sparse models as scikit-learn does.
    return has_l1 and any(
        base.__name__.removeprefix("MultiTask").startswith(_SPARSE)
        and not is_users_module(sys.modules.get(base.__module__, sys.modules["__main__"]))
        for base in type(model).__mro__
    )


def _feature_names(estimator: Any) -> Any:
    *before, last = steps_of(estimator)
    if hasattr(last, "feature_names_in_") or not before:
        return getattr(last, "feature_names_in_", None)
    try:
        if made_by() < 3:  # which missed the steps inside the last one
            return estimator[:-1].get_feature_names_out()
        names = names_after(before, last)
        return None if names is None else np.asarray(names)
    except (AttributeError, TypeError, OutputError):
        return None


def _by_feature(estimator: Any, attribute: str) -> Any:
    import pandas as pd

    values, names = (
        np.asarray(getattr(steps_of(estimator)[-1], attribute)),
        _feature_names(estimator),
    )
    if names is None:
        return values
    if values.ndim == 1:
        return pd.Series(values, names)
    noun = "component" if attribute == "components_" else "target"
    return pd.DataFrame(values.T, names, [f"{noun} {k + 1}" for k in range(len(values))])


def _nonzero(estimator: Any) -> frozenset[Any]:
    kept = np.flatnonzero(np.atleast_2d(steps_of(estimator)[-1].coef_).any(axis=0))
    names = _feature_names(estimator)
    return frozenset((kept if names is None else names[kept]).tolist())


def _predict(estimator: Any, rows: Any) -> Any:
    predictions = estimator.predict(rows.copy() if hasattr(rows, "copy") else rows)
    if not is_pandas(rows) or np.ndim(predictions) != 1:
        return predictions
    import pandas as pd

    return pd.Series(predictions, rows.index)
