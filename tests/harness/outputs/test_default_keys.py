"""The conclusion that is read from an estimator with no key."""

import numpy as np
import pandas as pd
import pytest
from sklearn import linear_model as lm
from sklearn.compose import TransformedTargetRegressor
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures, StandardScaler

from harness.outputs.libraries.sklearn import (
    COEFFICIENTS,
    NONZERO,
    PREDICTIONS,
    default_key,
    default_key_name,
)
from harness.versions import as_made_by

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::UserWarning")

X = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 4)), columns=list("abcd"))
Y = 2 * X.a + X.b


def conclusion(estimator):
    return default_key(default_key_name(estimator.fit(X, Y)), None)(estimator)


def squares(model):
    return make_pipeline(PolynomialFeatures(2), model)


@pytest.mark.parametrize(
    "wrap",
    [
        lambda inner: inner,
        lambda inner: make_pipeline(StandardScaler(), inner),
        lambda inner: make_pipeline(StandardScaler(), "passthrough", make_pipeline(inner)),
        lambda inner: make_pipeline(StandardScaler(), GridSearchCV(inner, {}, cv=2)),
        lambda inner: TransformedTargetRegressor(inner),
    ],
)
def test_features_have_the_names_that_reach_the_last_step(wrap):
    assert conclusion(wrap(squares(lm.Lasso(0.5)))) == {"a", "b"}
    coefficients = conclusion(wrap(squares(lm.LinearRegression())))
    assert coefficients.nlargest(2).index.tolist() == ["a", "b"]


class LarsensRidge(lm.Ridge):
    pass


class Tuned(lm.Lasso):
    pass


@pytest.mark.parametrize(
    ("model", "y", "name"),
    [
        (lm.MultiTaskLasso(), np.c_[Y, Y], NONZERO),
        (lm.MultiTaskElasticNetCV(cv=2, alphas=[1]), np.c_[Y, Y], NONZERO),
        (lm.LogisticRegressionCV(l1_ratios=(1,), solver="saga", Cs=[0.1], cv=2), Y > 0, NONZERO),
        (lm.LogisticRegressionCV(l1_ratios=(0,), Cs=[0.1], cv=2), Y > 0, PREDICTIONS),
        (lm.LogisticRegressionCV(Cs=[0.1], cv=2), Y > 0, PREDICTIONS),
        (lm.LogisticRegression(), Y > 0, PREDICTIONS),
        (lm.QuantileRegressor(alpha=0.1), Y, NONZERO),
        (lm.QuantileRegressor(alpha=0), Y, COEFFICIENTS),
        (lm.ElasticNet(l1_ratio=0), Y, COEFFICIENTS),
        (lm.SGDRegressor(), Y, COEFFICIENTS),
        (lm.LassoLarsIC(), Y, NONZERO),
        (Tuned(), Y, NONZERO),
        (LarsensRidge(), Y, COEFFICIENTS),
    ],
    ids=lambda given: type(given).__name__,
)
def test_a_sparse_model_is_read_as_its_features(model, y, name):
    assert default_key_name(model.fit(X, y)) == name


def test_version_2_reads_as_it_did():
    with as_made_by(2):
        assert default_key_name(lm.MultiTaskLasso().fit(X, np.c_[Y, Y])) == COEFFICIENTS
        assert conclusion(make_pipeline(StandardScaler(), squares(lm.Lasso(0.5)))) == {"b", "c"}
