"""Group-bys, symmetric matrices and models' orders, and how version 2 read them."""

import dataclasses
import json

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import harness
from harness.outputs.capture import capture
from harness.outputs.parts import describe, is_setting
from harness.outputs.storing import from_stored, to_stored
from harness.outputs.text import shown
from harness.outputs.values import selects_nothing
from harness.versions import as_made_by


def read(output, like=None):
    return {
        part.path: dict(zip(part.entry_names(), part.values.ravel().tolist(), strict=True))
        for part in describe(capture(output), like)
    }


FORMS = {
    "pandas": lambda table: table,
    "polars": pl.from_pandas,
    "records": lambda table: table.to_dict("records"),
    "json": lambda table: table.to_json(orient="records"),
    "csv": lambda table: table.to_csv(index=False),
    "csv with row numbers": lambda table: table.to_csv(),
    "aligned": lambda table: table.to_string(),
}
LEVELS = [["no", "yes"], [4, 8], [False, True], [0.5, 2]]


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
@settings(max_examples=20, deadline=None)
@given(st.sampled_from(LEVELS), st.sampled_from(LEVELS), st.permutations(range(4)))
def test_rows_are_known_by_their_keys_in_any_order(form, first, second, order):
    rows = [(a, b) for a in first for b in second]
    table = pd.DataFrame(rows, columns=["a", "b"]).assign(n=[9, 7, 8, 6], x=[0.5, 1.5, 2.5, 3.5])
    names = [f"({a}, {b})" for a, b in rows]
    expected = {f"['{c}']": dict(zip(names, table[c], strict=True)) for c in "nx"}
    output = form(table.iloc[order])
    assert read(output) == expected
    assert (
        read(from_stored(json.loads(json.dumps(to_stored(capture(output))))), expected) == expected
    )
    # Alone, these two rows would be told apart by their first key.
    fewer = read(form(table.iloc[[3, 0]]), expected)
    assert fewer["['x']"] == {names[3]: 3.5, names[0]: 0.5}


@pytest.mark.parametrize(
    ("table", "names"),
    [
        (pl.DataFrame({"cyl": [8, 4], "x": [0.5, 1.5]}), ["8", "4"]),
        (pd.DataFrame({"dose": pd.Categorical([2, 0.5]), "x": [0.5, 1.5]}), ["2", "0.5"]),
        (pd.DataFrame({"size": [80, 40], "x": [0.5, 1.5]}), ["0", "1"]),
        (pl.DataFrame({"mean": [8.0, 4.0], "x": [0.5, 1.5]}), ["0", "1"]),
        (pl.DataFrame({"rank": [1, 2], "term": ["b", "a"], "x": [0.5, 1.5]}), ["b", "a"]),
        (pd.DataFrame({"term": ["b", "a"], "x": [0.5, 1.5]}, index=[7, 2]), ["b", "a"]),
        (pd.DataFrame({"top": ["b", "a"], "x": [0.5, 1.5]}).rename_axis("cluster"), ["0", "1"]),
        (pl.DataFrame({"a": ["u", "u"], "b": ["v", None], "x": [0.5, 1]}), ["(u, v)", "(u, None)"]),
    ],
)
def test_what_names_a_row(table, names):
    assert list(read(table)["['x']"]) == names


def test_a_new_column_of_a_pivot_table_is_no_key():
    later = pd.DataFrame({"group": ["a", "b"], "x": [1, 2], "new": [3, 4]})
    assert read(later, ["['x']"])["['x']"] == {"a": 1, "b": 2}


def test_a_forecast_of_a_group_by_does_not_depend_on_the_order_of_its_rows():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"a": rng.integers(2, size=80), "b": rng.choice(["u", "v"], 80)})
    rows["x"] = 10 * rows.a + rng.normal(size=80)

    def means(rows):
        return pl.from_pandas(rows).group_by("a", "b").agg(pl.col("x").mean())

    found = harness.forecast(means, rows, runs=60, seed=0)
    assert found.holds(means(rows).reverse())
    assert not found.holds(means(rows.assign(a=1 - rows.a)))


CORRELATIONS = pd.DataFrame([[1, 0.5, 0.2], [0.5, 1, 0.3], [0.2, 0.3, 1]], [*"abc"], [*"abc"])
WEIGHTS = {"(a, b)": 0.5, "(a, c)": 0.2, "(b, c)": 0.3}


@pytest.mark.parametrize(
    "matrix",
    [
        CORRELATIONS,
        CORRELATIONS.loc[[*"cab"], [*"cab"]],
        pl.from_pandas(CORRELATIONS),
        CORRELATIONS.to_csv(),
        CORRELATIONS.to_string(),
    ],
)
def test_a_symmetric_matrix_has_each_pair_once(matrix):
    assert read(matrix) == {".weights": WEIGHTS}


def test_edges_and_a_diagonal_are_parts_where_they_say_something():
    assert list(read(CORRELATIONS.where(CORRELATIONS > 0.25, 0))) == [".edges", ".weights"]
    inverse = np.linalg.inv(CORRELATIONS)
    assert list(read(inverse)[".diagonal"].values()) == inverse.diagonal().tolist()
    graph = nx.path_graph(12)
    [ours], [theirs] = (describe(capture(g)) for g in (nx.to_numpy_array(graph), graph))
    assert (ours.path, sorted(ours.members())) == (theirs.path, theirs.members())


def test_a_run_is_a_network_only_if_the_reference_was():
    assert read(np.zeros((2, 2)), [".edges"]) == {".edges": {"(0, 1)": False}}
    assert list(read(CORRELATIONS.to_numpy(), [""])) == [""]
    assert list(read(CORRELATIONS, ["['a']"])) == ["['a']", "['b']", "['c']"]
    assert ".weights" not in read(np.triu(CORRELATIONS), [".weights"])


@pytest.mark.parametrize(
    "matrix", [[[45, 5], [5, 45]], [[0.6, 0.8], [0.8, -0.6]], np.eye(3), np.diag([5, 6, 7]) + 1]
)
def test_a_matrix_that_may_be_symmetric_by_chance_is_no_network(matrix):
    assert list(read(np.array(matrix))) == [""]


@pytest.mark.parametrize(
    ("outputs", "expected"),
    [
        ([(1, 0, 1), (1, 0, 1)], True),
        ([(2, 0, 1), (2, 1, 0), (2, 0, 0)], True),
        ([(2, 0, 1), (2, 1, 0)], False),  # a ranking
        ([(1, 5), (1, 5, 7)], False),  # a selection
        ([(10, 10), (9, 14)], False),  # counts
        ([[1, 0, 1], [1, 0, 1]], False),
    ],
)
def test_a_models_order_is_one_setting(outputs, expected):
    own, *runs = (next(describe(capture(output))) for output in outputs)
    assert is_setting(own, runs) == expected


def test_an_order_and_a_seasonal_order_are_two_settings():
    parts = list(describe(capture(((1, 0, 1), (0, 1, 1, 12)))))
    assert [is_setting(part, []) for part in parts] == [True, True]


def test_a_graph_selects_nothing_only_without_edges():
    assert not selects_nothing(capture(nx.path_graph(3)))
    assert selects_nothing(capture(nx.empty_graph(3)))


def test_a_graph_does_not_stop_the_search_for_a_size():
    found = harness.find_sample_size(lambda x: nx.path_graph(3), stats.norm(), pairs=60, seed=0)
    assert "selects nothing" not in str(found)
    assert found.n is not None


def test_results_are_shown_without_dicts_or_private_fields():
    fit = smf.ols("y ~ x", pd.DataFrame({"x": [0, 0, 1, 1], "y": [0, 2, 2, 4]})).fit()
    assert shown(capture(fit)) == "a fit with coefficients Intercept 1, x 2"
    test = stats.ttest_ind([0, 2], [0, 2])
    assert shown(capture(test)) == "TtestResult(statistic=0, pvalue=1, df=2)"


@pytest.mark.parametrize(
    ("output", "paths"),
    [
        (CORRELATIONS, ["['a']", "['b']", "['c']"]),
        (pl.DataFrame({"cyl": [8, 4], "x": [0.5, 1.5]}), ["['cyl']", "['x']"]),
        ([{"b": 1, "a": 1}, {"b": 1, "a": 2}], ["['a']", "['b']"]),
        ("a,b,x\nu,v,0.5\nu,w,1.5\nv,v,2.5\n", [""]),
        (((1, 0, 1), (0, 1, 1, 12)), [""]),
        (dataclasses.make_dataclass("Pick", ["state"])({"a": 0.5}), [".a"]),
    ],
)
def test_version_2_reads_as_it_did(output, paths):
    with as_made_by(2):
        assert list(read(output)) == paths
    assert list(read(output)) != paths
