import numpy as np
import pandas as pd
import pytest
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

from algorithms import (
    Constant,
    ParameterError,
    ReplicabilityWarning,
    RMetaBoostClassifier,
    Vote,
    WeakLearningWarning,
)

# The fewest rounds: these tests are about the estimator, not the booster.
QUICK = {"epsilon": 0.9, "gamma": 0.15, "random_state": 0}


@pytest.mark.filterwarnings("ignore::algorithms.ReplicabilityWarning")
@pytest.mark.filterwarnings("ignore::algorithms.WeakLearningWarning")
@parametrize_with_checks([RMetaBoostClassifier(**QUICK)])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


@pytest.mark.filterwarnings("error")
def test_any_two_labels_in_a_pipeline_with_a_fixed_grid(majority):
    table = pd.DataFrame(majority.data.points, columns=list("abcde"))
    names = np.where(majority.data.labels > 0, "many", "scarce")
    classifier = RMetaBoostClassifier(grid=[[0.0]] * 5, gamma=1 / 12, epsilon=0.9, random_state=0)
    model = make_pipeline(StandardScaler(), classifier).fit(table, names)
    assert (model.predict(table) == names).all()
    assert classifier.converged_


def test_a_grid_from_the_data_is_warned_of():
    with pytest.warns(ReplicabilityWarning, match="second table of ordinary size will not"):
        model = RMetaBoostClassifier(**QUICK).fit([[0], [1], [3]], [5, 5, 7])
    assert model.grid_[0].tolist() == [0.5, 2]


@pytest.mark.parametrize(
    ("wrong", "settings", "message"),
    [
        ({"y": ["a", "b", "c"]}, {}, "classes"),
        ({"sample_weight": [1, -1, 1]}, {}, "negative"),
        ({}, {"rho": 2}, "rho"),
    ],
)
def test_a_failed_refit_leaves_the_model_whole(wrong, settings, message):
    X = pd.DataFrame({"x": [0, 1, 3], "z": [0, 0, 0]})
    model = RMetaBoostClassifier(grid=[[2], []], **QUICK).fit(X, [5, 5, 7])
    other = {"X": pd.DataFrame({"other": [0, 1, 2]}), "y": ["a", "b", "b"]} | wrong
    with pytest.raises(ValueError, match=message):
        model.set_params(grid=[[0.5]], **settings).fit(**other)
    assert (model.predict(X).tolist(), model.grid_) == ([5, 5, 7], [[2], []])


@pytest.mark.parametrize(("weights", "label"), [([1, 0], "a"), ([0, 1], "b"), ([1, 1e-6], "a")])
def test_weights_decide_between_rows_that_conflict(weights, label):
    model = RMetaBoostClassifier(grid=[[]], **QUICK).fit([[0], [0]], ["a", "b"], weights)
    assert model.predict([[0]]).tolist() == [label]


def test_noisy_labels_keep_the_best_vote_so_far(noisy):
    model = RMetaBoostClassifier(grid=[[0.5]] * 5, gamma=1 / 24, random_state=0)
    with pytest.warns(WeakLearningWarning, match=r"in round \d+.*errs on 20.0% of the table"):
        model.fit(noisy.data.points, noisy.data.labels, noisy.data.probabilities)
    assert not model.converged_
    assert noisy.error(model.vote_) == pytest.approx(0.2)  # the noise rate: none can do better


def test_a_tie_goes_to_the_second_class():
    model = RMetaBoostClassifier(grid=[[0.5]], **QUICK).fit([[0], [1]], ["a", "b"])
    model.vote_ = Vote([Constant(1), Constant(-1)])
    assert model.predict([[0]]).tolist() == ["b"]
    assert model.decision_function([[0]])[0] > 0


@pytest.mark.parametrize(
    ("options", "y", "weights", "message"),
    [
        ({}, [0, 1, 2], None, "y has 3 classes"),
        ({}, [0, 0, 0], None, "y has 1 class"),
        ({}, [0, 1, 1], [1, -1, 1], "must not be negative"),
        ({"gamma": 0.7}, [0, 1, 1], None, "gamma must"),
        ({"grid": [[0], [0]]}, [0, 1, 1], None, "1 columns, but 2"),
    ],
)
def test_bad_input(options, y, weights, message):
    with pytest.raises(ParameterError, match=message):
        RMetaBoostClassifier(**{"grid": [[0.5]]} | options).fit([[0], [1], [2]], y, weights)
