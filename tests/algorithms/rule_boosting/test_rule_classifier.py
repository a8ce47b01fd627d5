import json

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.special import expit
from scipy.stats import binom
from sklearn.datasets import load_wine
from sklearn.utils.estimator_checks import parametrize_with_checks

import harness
from algorithms import (
    FiniteDistribution,
    ModelFileError,
    ParameterError,
    ReplicabilityWarning,
    ReplicableBoostingClassifier,
    load_model,
    save_model,
)
from algorithms.boosting.storage import _digest
from algorithms.rule_boosting.rules import Above, Equals, Missing, Trend
from harness.outputs.fitted_state import fitted_state

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
small = pytest.mark.filterwarnings("ignore::algorithms.ReplicabilityWarning")
FOUR_RULES = 3.3e6


def fit(X, y, n=1e10, **parameters):
    """As if each row had been seen equally often, in a sample of n."""
    return ReplicableBoostingClassifier(**parameters).fit(X, y, n / len(y))


def state(model):
    return model.rules_, model.weights_.tolist(), model.intercept_


@pytest.fixture(scope="module")
def wine():
    X, cultivar = load_wine(return_X_y=True)
    return FiniteDistribution(X, labels=np.where(cultivar == 1, 1, -1))


@pytest.fixture(scope="module")
def patients():
    """A frame in which each kind of rule matters, its noisy labels, and their true chances."""
    rng, rows = np.random.default_rng(0), 3000
    X = pd.DataFrame(
        {
            "age": rng.uniform(20, 80, rows),
            "ward": rng.choice(["007", "7", "east"], rows),
            "dose": np.where(rng.random(rows) < 0.3, np.nan, rng.random(rows)),
            "smokes": rng.random(rows) < 0.4,
            "junk": pd.Categorical(rng.integers(3, size=rows)),
        }
    )
    chance = expit((X.age - 60) / 12 + 2 * (X.ward == "007") - 2 * X.dose.isna() + 2 * X.smokes)
    return X, np.where(rng.random(rows) < chance, "ill", "fine"), chance.to_numpy()


@small
@parametrize_with_checks([ReplicableBoostingClassifier()])
def test_scikit_learns_checks(estimator, check):
    check(estimator)


def test_the_whole_fitted_state_replicates_on_counts(wine):
    """The rate is about 96%. At 93% or more, a false alarm has chance below 10⁻⁶."""
    result = harness.audit(ReplicableBoostingClassifier(), wine, n=10**7, pairs=20, seed=0)
    assert 20 - result.agreements <= binom.isf(1e-6, 20, 0.07)


def test_samples_that_share_no_value_and_differ_in_size_give_equal_models():
    """The rate is about 90%. At 80% or more, a false alarm has chance below 10⁻⁶."""

    def run(seed, rows, data):
        x = data.lognormal(3, 0.5, (rows, 1))
        model = ReplicableBoostingClassifier(random_state=seed, rho=0.3)
        return state(model.fit(x, data.random(rows) < expit(x[:, 0] / 10 - 2)))

    data = np.random.default_rng(0)
    differ = sum(run(seed, 20_000, data) != run(seed, 20_011, data) for seed in range(20))
    assert differ <= binom.isf(1e-6, 20, 0.2)


def test_each_kind_of_rule_is_found_and_the_chances_are_near_the_truth(patients):
    X, y, chance = patients
    model = fit(X, y, n=FOUR_RULES)
    assert type(model.rules_[0]) is Trend
    assert model.rules_[1:] == (Equals(1, "007"), Missing(2), Above(3, 0.0))
    assert np.abs(model.predict_proba(X)[:, 1] - chance).mean() < 0.08
    lines = str(model).splitlines()
    assert lines[0] == "Predict 'ill' if the points add up to more than 0, else 'fine':"
    assert [line[9:] for line in lines[3:]] == [
        "if ward is '007'",
        "if dose is missing",
        "if smokes > 0",
    ]


def test_the_printed_points_are_the_model(patients):
    X, y, _ = patients
    model = fit(X, y, n=FOUR_RULES)
    start, age, ward, dose, smokes = (float(line[:8]) for line in str(model).splitlines()[1:])
    trend = model.rules_[0]
    by_hand = start + age * np.interp(X.age, [trend.low, trend.high], [0, 1])
    by_hand += ward * (X.ward == "007") + dose * X.dose.isna() + smokes * X.smokes
    assert model.decision_function(X) == pytest.approx(by_hand.to_numpy())


def test_the_form_and_order_of_the_rows_do_not_matter(patients):
    X, y, _ = patients
    model = fit(X, y)
    order = np.random.default_rng(1).permutation(len(y))
    assert state(fit(X.iloc[order], y[order])) == state(model)
    numbers = X.drop(columns="junk")
    expected = state(fit(numbers, y))
    unused = pd.CategoricalDtype(["west", "east", "7", "007"])
    for form in (
        numbers.astype({"ward": unused, "dose": "Float64", "smokes": "boolean"}),
        numbers.to_numpy(),
        numbers.to_numpy().tolist(),
        pl.from_pandas(numbers),
    ):
        again = fit(form, y)
        assert state(again) == expected
        assert (again.predict(form) == fit(numbers, y).predict(numbers)).all()


@small
def test_weights_are_repeats_and_a_row_of_weight_0_leaves_no_trace(patients):
    X, y, _ = patients
    X, y = X[:300].copy(), y[:300].copy()
    counts = np.random.default_rng(2).integers(4, size=300)
    X.loc[counts == 0, ["age", "ward"]], y[counts == 0] = (1e9, "ghost"), "gone"
    rows = np.repeat(np.arange(300), counts)
    weighted = ReplicableBoostingClassifier(rho=1).fit(X, y, counts)
    repeated = ReplicableBoostingClassifier(rho=1).fit(X.iloc[rows], y[rows])
    assert len(weighted.rules_) > 1
    assert state(weighted) == state(repeated)
    assert weighted.classes_.tolist() == ["fine", "ill"]


def test_a_seed_gives_the_model_that_it_gave_in_an_earlier_process(patients, request):
    earlier = load_model(request.path.with_name("model-v2.json"))
    assert state(fit(*patients[:2], n=FOUR_RULES)) == state(earlier)


@small
def test_the_model_grows_with_the_sample_and_with_rho(wine):
    def rules(n, rho=0.1):
        return len(fit(wine.points, wine.labels, n, rho=rho).rules_)

    assert [rules(n) for n in (178, 1e5, 1e6, 1e7)] == [1, 1, 3, 5]
    assert [rules(1e6, rho) for rho in (0.03, 0.1, 0.3)] == [1, 3, 5]


def test_a_grid_gives_the_only_thresholds(patients):
    X, y, _ = patients
    model = fit(X, y, grid=[[41.5, 62.5], [], [], [0.5], []])
    numeric = {rule for rule in model.rules_ if isinstance(rule, Above | Trend)}
    assert numeric == {Above(0, 41.5), Above(0, 62.5), Above(3, 0.5)}


def test_new_categories_and_new_gaps_are_predicted(patients):
    X, y, _ = patients
    model = fit(X, y, n=FOUR_RULES)
    new = X[:1].assign(age=np.nan, ward="north")
    like = X[:1].assign(age=model.rules_[0].fill, ward="east")
    for row in (new, new.assign(ward=np.nan), new.assign(age=None)):
        assert model.decision_function(row) == model.decision_function(like)


@pytest.mark.parametrize("scale", [1e-200, -1e-7, 1e12, 1e290])
def test_any_unit_and_infinite_values(scale):
    x = np.r_[-np.inf, np.linspace(1, 2, 198), np.inf][:, np.newaxis]
    y = np.arange(200) >= 100
    assert fit(x * scale, y).score(x * scale, y) > 0.95


def test_useless_columns_leave_the_intercept_alone():
    X = pd.DataFrame({"same": 1.0, "empty": np.nan, "id": [f"row {i}" for i in range(20_000)]})
    model = fit(X, np.arange(20_000) % 4 == 0, n=1e6)
    assert model.rules_ == ()
    assert model.intercept_ == pytest.approx(-np.log(3), abs=0.255)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        (None, "X has 2 rows.*at least about 100,000"),
        ([0.5, 0.5], "The weights count as 1 rows"),
        ([1e6, 50], "The rarer class has 50 rows.*10,000"),
    ],
)
def test_a_small_sample_fits_and_warns(weights, message):
    with pytest.warns(ReplicabilityWarning, match=message):
        model = ReplicableBoostingClassifier().fit([[0], [1]], [0, 1], weights)
    assert model.predict([[0]]).shape == (1,)


@pytest.mark.parametrize("rho", [0.1, 1])
def test_weights_that_are_shares_get_a_warning(wine, rho):
    with pytest.warns(ReplicabilityWarning, match="178 rows sum to 1.*scale them"):
        fit(wine.points, wine.labels, 1, rho=rho)


@pytest.mark.parametrize("wrong", [{"y": [0, 1, 2]}, {"sample_weight": [1, -1, 1]}, {}])
def test_a_failed_refit_leaves_the_model_whole(wine, wrong):
    X = pd.DataFrame(wine.points).add_prefix("x")
    model = fit(X, wine.labels)
    before = str(model), model.predict(X).tolist()
    with pytest.raises(ValueError, match=r"classes|negative|grid"):
        model.set_params(grid=[[0], [1]]).fit(
            **{"X": pd.DataFrame({"other": [0, 1, 2]}), "y": [0, 1, 1]} | wrong
        )
    assert (str(model), model.predict(X).tolist()) == before


@pytest.mark.filterwarnings("error")
def test_no_warning_with_enough_rows_or_no_aim(wine):
    assert fit(wine.points, wine.labels, 1.01e5).rules_
    assert ReplicableBoostingClassifier(rho=1).fit(wine.points, wine.labels).rules_


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rho": 0}, "rho must be"),
        ({"rho": "0.1"}, "rho must be"),
        ({"grid": [[1], [2]]}, "2 lists of thresholds for 1 columns"),
        ({"X": pd.DataFrame({"day": pd.date_range("2020", periods=3)})}, "'day' of X holds date"),
        ({"X": pd.DataFrame(index=range(3))}, "needs a row and a column"),
        ({"y": [0, 1, 2]}, "3 classes"),
        ({"y": ["a", None, "b"]}, "none missing"),
        ({"y": pd.Series([True, None, False], dtype="boolean")}, "NaN|missing"),
        ({"y": [0, 1]}, "inconsistent numbers"),
        ({"sample_weight": [1, -1, 1]}, "negative"),
        ({"sample_weight": 1e308}, "sum of sample_weight"),
    ],
)
def test_bad_input_is_named(change, message):
    given = {"X": [[0], [1], [2]], "y": [0, 1, 1], "sample_weight": None} | change
    parameters = {name: given.pop(name) for name in ("rho", "grid") if name in given}
    with pytest.raises(ValueError, match=message):
        ReplicableBoostingClassifier(**parameters).fit(**given)


def test_a_column_that_changed_its_kind_is_refused(patients):
    X, y, _ = patients
    model = fit(X, y)
    with pytest.raises(ParameterError, match="Column 1 of X holds numbers"):
        model.predict(X.assign(ward=7))
    with pytest.raises(ParameterError, match="Column 0 of X holds the text '50'"):
        model.predict(X.assign(age="50"))


class TestSaving:
    @pytest.fixture
    def saved(self, patients, tmp_path):
        save_model(model := fit(*patients[:2]), tmp_path / "model.json")
        return model, tmp_path / "model.json"

    def test_all_of_it_comes_back(self, saved, patients):
        model, path = saved
        loaded = load_model(path)
        np.testing.assert_equal(fitted_state(loaded), fitted_state(model))
        assert (loaded.predict_proba(patients[0]) == model.predict_proba(patients[0])).all()

    def test_a_version_2_file_still_loads(self, request):
        model = load_model(request.path.with_name("model-v2.json"))
        row = pd.DataFrame([[50, "007", None, True, 0]], columns=model.feature_names_in_)
        assert model.decision_function(row) == pytest.approx(
            [-4.75 + 7.74 / 2 + 2.13 - 1.88 + 2.51]
        )

    def test_an_unfitted_one_is_refused(self, tmp_path):
        with pytest.raises(ParameterError, match="not fitted"):
            save_model(ReplicableBoostingClassifier(), tmp_path / "model.json")

    @pytest.mark.parametrize(
        "change",
        [
            {"weights": [1.0]},
            {"intercept": float("nan")},
            {"classes": [1]},
            {"names": ["a"]},
            {"weights": [1], "rules": [{"kind": "missing", "feature": 5}]},
            {"weights": [1], "rules": [{"kind": "above", "feature": 0, "threshold": "1"}]},
            {"weights": [1], "rules": [dict(kind="trend", feature=0, low=1, high=1, fill=1)]},  # noqa: C408
            {"weights": [1], "rules": [{"kind": "tree"}]},
        ],
    )
    def test_nonsense_with_a_right_checksum_is_refused(self, saved, change):
        record = json.loads(saved[1].read_text())
        record["model"] |= change
        saved[1].write_text(json.dumps(record | {"sha256": _digest(record["model"])}))
        with pytest.raises(ModelFileError, match="damaged"):
            load_model(saved[1])
