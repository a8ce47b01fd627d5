"""A library's objects are known by their types, and never by a name that a user may choose."""

import dataclasses
import json

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from sklearn.feature_selection import r_regression
from sklearn.linear_model import Ridge

import algorithms
import harness
from harness.kinds.differences import choices
from harness.outputs.capture import capture
from harness.outputs.parts import describe
from harness.outputs.storing import from_stored, to_stored
from harness.outputs.text import shown
from harness.outputs.values import leaves, selects_nothing

ROWS = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 2)), columns=["x", "y"])


def read(output):
    return {
        part.path: (part.names and list(part.names), repr(part.values.tolist()))
        for part in describe(capture(output))
    }


def restored(output):
    return from_stored(json.loads(json.dumps(to_stored(capture(output)))))


@pytest.mark.parametrize(
    ("name", "fields"),
    [
        ("Series", "level slope noise"),
        ("Series", "name index values"),
        ("DataFrame", "columns index values"),
        ("graph", "directed attributes nodes edges"),
        ("regression", "params"),
        ("Fit", "params bse pvalues"),
        ("Pick", "state"),
        ("masked_array", "values"),
    ],
)
@pytest.mark.parametrize("content", [0.5, {"a": 0.5}], ids=["number", "dict"])
def test_a_class_is_read_the_same_under_any_names(name, fields, content):
    fields = fields.split()
    output = dataclasses.make_dataclass(name, fields)(*[content] * len(fields))
    value, inner = capture(output), "['a']" * isinstance(content, dict)
    assert list(read(output)) == [f".{field}{inner}" for field in fields]
    assert list(leaves(value)) == [0.5] * len(fields)
    assert shown(value) == f"{name}({', '.join(f'{field}={content}' for field in fields)})"
    assert vars(restored(output)) == vars(output)
    assert read(restored(output)) == read(output)


def test_a_users_series_is_no_empty_selection():
    assert not selects_nothing(capture(dataclasses.make_dataclass("Series", "ab")(0.5, [])))


def test_a_field_called_state_keeps_its_selection():
    pick = dataclasses.make_dataclass("Pick", ["state"])(frozenset("ab"))
    assert list(choices(capture(pick))) == [("output.state", ["a", "b"])]
    assert not list(choices(capture(Ridge().fit(ROWS[["x"]], ROWS.y))))


def r_squared(x, rng):
    return x.var()


@pytest.mark.parametrize(
    ("statistic", "is_ours"),
    [
        (r_squared, False),
        (lambda x, rng: 1 + r_regression(x[:, None], x**2)[0], False),
        (lambda x, rng: algorithms.r_round(x.var(), 0.001, rng=rng), True),
    ],
)
def test_only_our_own_functions_count_as_replicable_algorithms(statistic, is_ours):
    result = harness.audit(
        lambda x, rng: statistic(x, rng) > 1, stats.norm(), n=50, pairs=40, seed=0
    )
    assert ("already" in str(result)) == is_ours


@pytest.mark.parametrize(
    "output",
    [
        ROWS.mean(),
        ROWS.describe(),
        pl.DataFrame({"term": ["a", "b"], "x": [0.5, 1]}),
        nx.path_graph(3),
        smf.ols("y ~ x", ROWS).fit(),
        Ridge().fit(ROWS[["x"]], ROWS.y),
    ],
    ids=lambda output: type(output).__name__,
)
def test_what_a_record_gives_back_is_read_as_the_object_was(output):
    assert read(restored(output)) == read(output)
