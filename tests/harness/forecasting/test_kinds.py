"""Each kind of output gets its statement, its table and its figure, also from a record.

In `TABLE`, column a is far above b and c, which tie exactly, and d is far below. Far is 14
standard errors, so what is asserted fails with a chance below 10^-9.
"""

import dataclasses

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from scipy import stats
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import Lasso, LinearRegression, RidgeClassifier
from sklearn.metrics import adjusted_rand_score
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier

import harness
from harness.kinds.clusterings import adjusted_rand

NOISE = np.random.default_rng(0).normal(size=(200, 4))
TABLE = NOISE - NOISE.mean(axis=0) + [2, 0, 0, -2]
NAMES = np.array(list("abcd"))


def forecast(analysis, data=TABLE, **options):
    return harness.forecast(analysis, data, **{"runs": 80, "seed": 0} | options)


def ranked(rows):
    return NAMES[np.argsort(-rows.mean(axis=0))].tolist()


def means(rows):
    return pd.Series(rows.mean(axis=0), NAMES)


def clusters(rows):
    """Five points on either side and one between, under labels that come in any order."""
    between = int(rows[:, 1].mean() > 0)
    return np.array([0] * 5 + [between] + [1] * 5) ^ int(rows[:, 2].mean() > 0)


@dataclasses.dataclass
class Report:
    best: str
    gap: float


KINDS = {
    "set": (lambda rows: set(ranked(rows)[:2]), [{"a", "b"}, {"a", "c"}], [{"b", "c"}, {"a", "d"}]),
    "ranking": (ranked, [list("abcd"), list("acbd")], [list("bacd"), list("abdc"), list("bcd")]),
    "numbers": (
        means,
        [pd.Series([-2, 0.05, -0.05, 2], list("dcba"))],
        [pd.Series([2, 0, 0, -4], NAMES), pd.Series([2, 0, np.nan, -2], NAMES), "text"],
    ),
    "labels": (
        lambda rows: np.where(rows.mean(axis=0) > 0, "up", "down").repeat(2),
        [np.array(["up", "down", "up", "down"]).repeat(2)],
        [np.array(["down"] * 8), np.array(["up"] * 3)],
    ),
    "clustering": (clusters, [[7] * 6 + [3] * 5, [0] * 5 + [1] * 6], [[0] * 11, [0, 1] * 5 + [0]]),
    "choice": (lambda rows: ranked(rows)[1], ["b", "c"], ["a", "z"]),
    "best as choice; gap as numbers": (
        lambda rows: Report(ranked(rows)[0], rows[:, 0].mean()),
        [Report("a", 2.05)],
        [Report("b", 2.0), Report("a", 3.0), {}],
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_statement_of_each_kind(kind, tmp_path):
    analysis, bearing_out, contradicting = KINDS[kind]
    made = forecast(analysis)
    harness.save(made, tmp_path / "forecast.json")
    loaded = harness.load(tmp_path / "forecast.json")
    assert (str(loaded), loaded) == (str(made), made)
    assert f"Read {kind if ' as ' in kind else f'as {kind}'} " in " ".join(str(made).split())
    assert "certif" not in str(made).lower()
    for result in (made, loaded):
        assert all(map(result.holds, [result.answer, *bearing_out]))
        assert not any(map(result.holds, contradicting))
    assert loaded.to_frame()["claimed"].any()
    axes = Figure().add_subplot()
    assert loaded.plot(ax=axes) is axes
    assert axes.has_data()


def test_a_set_in_words_and_as_a_frame():
    made = forecast(KINDS["set"][0])
    assert "selects a, and otherwise only from " in made.statement
    frame = made.to_frame().set_index("name")
    assert frame["claim"].to_dict() == {"a": "in", "b": "contested", "c": "contested"}
    assert frame["chance"].sum() == pytest.approx(2, abs=1e-3)
    assert made.repeats == pytest.approx(frame.loc[min(made.answer - {"a"}), "chance"], abs=1e-3)
    assert str(made).splitlines()[1] == "  Likely to be selected again: a (>99%)."
    assert "<table>" in made._repr_html_()
    assert "data:image/png" in made._repr_html_()


def test_ranks_follow_from_the_orders():
    made = forecast(ranked)
    assert "ranks a ahead of {" in made.statement
    frame = made.to_frame().set_index("name").sort_index()
    assert frame[["low", "high"]].to_numpy().tolist() == [[1, 1], [2, 3], [2, 3], [4, 4]]
    assert frame["chance"].tolist() == [1, 0, 0, 0]


def test_the_top_of_a_ranking_is_a_set_too():
    made = forecast(lambda rows: ranked(rows[:, :3] * [0, 1, 1] + [1, 0, 0])[:2], kind="ranking")
    assert made.holds(["a", "b"])
    assert made.holds(["a", "c"])
    assert not made.holds(["b", "a"])
    assert made.to_frame().query("kind == 'ranking'")["high"].tolist() == [1, np.inf]


def test_a_selection_listed_in_a_fixed_order_is_a_set():
    made = forecast(lambda rows: NAMES[::-1][rows.mean(axis=0)[::-1] > 0].tolist())
    assert set(made.to_frame()["kind"]) == {"set"}


def test_named_numbers_are_a_ranking_only_if_they_are_sorted():
    def kinds(analysis):
        return set(forecast(analysis).to_frame()["kind"])

    assert kinds(lambda rows: means(rows).nlargest(2)) == {"set", "ranking", "numbers"}
    assert kinds(lambda rows: means(rows).iloc[rows[0].argsort()[[1, 0, 3, 2]]]) == {"numbers"}


def test_a_tests_private_fields_are_no_parts():
    made = forecast(lambda rows: stats.ttest_1samp(rows[:, 0], 0))
    assert {"statistic", "pvalue"} <= set(made.to_frame()["part"]) <= {"statistic", "pvalue", "df"}


def test_an_estimator_with_folds_sees_no_row_twice():
    search = GridSearchCV(KNeighborsClassifier(), {"n_neighbors": [1]}, cv=2)
    made = forecast(search, (NOISE, np.arange(200) % 2), runs=50)
    assert (made.key, made.findings[0].code) == ("best parameters", "drawn-without-repeats")


def test_a_regression_has_range_sign_and_significance():
    def regression(rows):
        return sm.OLS(rows[:, 0] + 3 * rows[:, 1], sm.add_constant(rows[:, 1:3])).fit()

    made = forecast(regression)
    frame = made.to_frame().set_index(["part", "name"])
    assert frame.loc[("params", "x1"), "claim"] == "positive"
    assert (
        frame.loc[("params", "x1"), "low"]
        < made.answer.params[1]
        < frame.loc[("params", "x1"), "high"]
    )
    assert frame.loc[("significant", "x1"), ["chance", "claim"]].tolist() == [1, "in"]
    assert not made.holds(regression(TABLE + np.array([5, 0, 0, 0])))


def test_an_arbitrary_sign_is_aligned_and_a_real_one_is_not():
    loadings = forecast(lambda rows: np.sign(rows[:, 1].mean()) * rows.mean(axis=0))
    assert "up to sign" in str(loadings)
    assert loadings.holds(-loadings.answer)
    noise = forecast(lambda rows: rows.mean(axis=0)[1:3] * [1000, 1])
    assert noise.to_frame()["claim"].tolist() == ["range", "range"]


def test_centres_in_any_order():
    made = forecast(
        lambda rows: (rows.mean(axis=0)[:2] + np.array([[0], [9]]))[
            :: 1 if rows[:, 2].mean() > 0 else -1
        ]
    )
    assert made.holds(made.answer[::-1].copy())
    assert (made.to_frame().eval("high - low") < 2).all()


def test_kind_overrides_what_is_inferred():
    assert forecast(means, kind="ranking").holds(pd.Series([9, 2, 1, 0], NAMES))
    both = forecast(lambda rows: {"n": ranked(rows), "m": rows[0, 0]}, kind={"n": "set"})
    assert both.holds({"n": list("dcba"), "m": both.answer["m"]})


@pytest.mark.parametrize(
    ("estimator", "key", "kind"),
    [
        (SelectKBest(k=1), "selected features", "set"),
        (Lasso(0.1), "features with a coefficient that is not zero", "set"),
        (LinearRegression(), "coefficients", "numbers"),
        (RidgeClassifier(), "predictions for the data's own rows", "labels"),
        (KMeans(2, n_init=1), "clusters of the data's own rows", "clustering"),
        (PCA(1), "loadings", "numbers"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_an_estimator_gets_a_key(estimator, key, kind):
    y = np.arange(60) % 2
    X = NOISE[:60] + np.outer(y, [9, 0, 0, 0])
    made = forecast(estimator, (X, y), runs=50)
    assert (made.key, *set(made.to_frame()["kind"])) == (key, kind)
    assert key in " ".join(str(made).split())
    assert made.holds(estimator.fit(X, y))


def test_an_output_is_taken_before_or_after_its_key(tmp_path):
    made = forecast(ranked, key=harness.keys.top(1))
    assert made.answer == {"a"}
    assert [made.holds(output) for output in (list("adbc"), {"a"}, list("bacd"))] == [
        True,
        True,
        False,
    ]
    harness.save(made, tmp_path / "forecast.json")
    loaded = harness.load(tmp_path / "forecast.json")
    assert loaded.holds({"a"})
    with pytest.raises(harness.InputError, match="apply its key"):
        loaded.holds(list("abcd"))


@pytest.mark.parametrize(
    "printed",
    [lambda names: "\n".join(names) + "\n", lambda names: '[1] "' + '" "'.join(names) + '"\n'],
    ids=["lines", "R"],
)
def test_what_a_program_prints_gets_the_same_table(printed):
    assert (
        forecast(lambda rows: printed(ranked(rows))).to_frame().equals(forecast(ranked).to_frame())
    )


def test_a_long_vector_of_numbers_gets_the_same_statement(monkeypatch):
    stacked = forecast(means)
    monkeypatch.setattr("harness.kinds.numbers.MOST_STACKED", 1)
    assert forecast(means) == stacked


def test_many_cases_allow_a_few_exceptions():
    rng = np.random.default_rng(1)
    cases, table = rng.normal(size=(3000, 30)), rng.normal(0.3, size=(200, 30))
    made = forecast(lambda rows: (cases @ rows.mean(axis=0) > 0).astype(int), table)
    allowed = made.parts[0].exceptions["label"]
    assert f"all but at most {allowed}" in made.statement
    claimed = np.flatnonzero(made.to_frame()["claimed"])
    for flips in (allowed, allowed + 1):
        assert made.holds(made.answer ^ np.isin(range(3000), claimed[:flips])) == (flips == allowed)
    assert len(str(made).splitlines()) < 25


@given(st.lists(st.tuples(st.integers(-1, 3), st.integers(-1, 3)), min_size=2, max_size=20))
@settings(max_examples=30)
def test_the_adjusted_rand_index_is_scikit_learns(pairs):
    first, second = np.array(pairs).T
    assert adjusted_rand(first, second) == pytest.approx(adjusted_rand_score(first, second))


SHAPES = [
    lambda x: x,
    lambda x: x[0],
    lambda x: x > 0,
    lambda x: np.where(x > 0, x, np.nan),
    lambda x: np.maximum(x, 0),
    lambda x: np.round(10 * x).astype(int),
    lambda x: np.flatnonzero(x > 0).tolist(),
    lambda x: (
        {name: value for name, value in zip("abcd", x, strict=False) if value > 0} or {"z": 0}
    ),
    lambda x: pd.Series(x).nlargest(2),
    lambda x: [f"n{i}" for i in np.flatnonzero(x > 0)] or "none",
    lambda x: np.outer(x, x),
    lambda x: pd.DataFrame({"term": [f"t{i}" for i in range(len(x))], "x": x, "up": x > 0}),
    lambda x: [(f"n{i}", "z") for i in np.argsort(x)[:2]],
    lambda x: None if x[0] > 0 else "none",
]


@given(st.lists(st.sampled_from(SHAPES), min_size=1, max_size=3), st.integers(0, 99), st.booleans())
@settings(max_examples=20)
def test_the_own_answer_bears_out_its_statement(tmp_path_factory, shapes, seed, is_table):
    def analysis(rows):
        return {
            f"part {i}": shape(rows.mean(axis=0) + np.array([0, 0.1, 0.5]))
            for i, shape in enumerate(shapes)
        }

    def law(n, rng):
        return rng.normal(size=(n, 3))

    data = law(30, np.random.default_rng(seed)) if is_table else law
    made = forecast(analysis, data, n=30, runs=52, rho=0.2, seed=seed)
    path = tmp_path_factory.mktemp("records") / "forecast.json"
    harness.save(made, path)
    loaded = harness.load(path)
    assert made.holds(made.answer)
    assert loaded.holds(made.answer)
    assert loaded.holds(loaded.answer)
    assert str(loaded) == str(made)
    assert len(made.to_frame()) == sum(len(part.reading.here) for part in made.parts)
