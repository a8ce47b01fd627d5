"""An output as named parts, and as text."""

import dataclasses

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st

from harness.kinds.base import Difference
from harness.kinds.differences import differences
from harness.outputs.capture import capture
from harness.outputs.parts import describe
from harness.outputs.text import shown

NO_PART_DIFFERS = Difference("output", "shape")


def parts(output):
    return {part.path: part for part in describe(capture(output))}


@dataclasses.dataclass
class Study:
    winner: str
    effect: float


@pytest.mark.parametrize(
    ("output", "kinds"),
    [
        ({"b", "a"}, {"": "members"}),
        ([1, 5, 7], {"": "members"}),
        (np.array([True, False]), {"": "members"}),
        (["b", "a"], {"": "order"}),
        (pd.Series([2.0, 1, 3], index=list("abc")), {"": "order"}),
        (np.zeros(3), {"": "number"}),
        ([("a", 0.5), ("b", 0.2)], {"": "number"}),
        (np.array([0, 1, 1, 0, 1]), {"": "labels"}),
        ([{1, 2, 3}, {4, 5}], {"": "clustering"}),
        (Study("a", 0.5), {".winner": "choice", ".effect": "number"}),
        (("a", 0.5), {"[0]": "choice", "[1]": "number"}),
        (pl.DataFrame({"term": ["a", "b"], "x": [0.5, 1]}), {"['x']": "number"}),
        (nx.path_graph(3), {".edges": "members"}),
    ],
    ids=lambda value: type(value).__name__,
)
def test_the_kinds(output, kinds):
    assert {path: part.kind for path, part in parts(output).items()} == kinds


@pytest.mark.parametrize(
    ("text", "values", "names"),
    [
        ("0.25\n", 0.25, None),
        ("[1] 0.5 1.5\n[3] 2.0\n", [0.5, 1.5, 2], None),
        ('[1] "mean radius" "area"\n', ["mean radius", "area"], None),
        ("mean radius\narea\n", ["mean radius", "area"], None),
        ("character(0)\n", [], None),
        ('["b", "a"]', ["b", "a"], None),
        ("(Intercept) wt hp \n 37.2 -3.8 NA \n", [37.2, np.nan, -3.8], ["(Intercept)", "hp", "wt"]),
        ("a: 0.5\nb c: 1.5\nd: 2.5\n", [0.5, 1.5, 2.5], ["a", "b c", "d"]),
        ('"","x"\n"a",0.5\n"b",1.5\n"c",2.5\n', [0.5, 1.5, 2.5], ["a", "b", "c"]),
        ('[{"term": "a", "x": 0.5}, {"term": "b", "x": 1}]', [0.5, 1], ["a", "b"]),
    ],
)
def test_what_a_program_printed(text, values, names):
    [part] = parts(text).values()
    np.testing.assert_equal(part.values.tolist(), values)
    assert (part.names and list(part.names)) == names


def test_a_very_long_printed_line():
    [part] = parts("a" * 200_000 + ",1.5\nb,2.5\nc,3.5\n").values()
    assert part.values.tolist() == [1.5, 2.5, 3.5]


def test_a_statsmodels_result_is_its_table_of_terms():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 2)), columns=["x", "y"])
    frame["y"] += 9 * frame["x"]
    fit = smf.ols("y ~ x", frame).fit()
    assert capture(fit) == capture(smf.ols("y ~ x", frame.copy()).fit())
    assert capture(fit) != capture(smf.ols("y ~ x", frame).fit(cov_type="HC3"))
    assert parts(fit)[".params"].values.tolist() == fit.params.tolist()
    assert parts(fit)[".significant"].members() == fit.pvalues.index[fit.pvalues < 0.05].tolist()
    assert list(parts(sm.OLS(frame["y"].values, frame["x"].values).fit())[".params"].names) == [
        "x1"
    ]


def test_graphs_are_compared_by_content():
    assert capture(nx.Graph([(1, 2), (3, 2)])) == capture(nx.Graph([(2, 3), (2, 1)]))
    lonely = nx.Graph([(1, 2)])
    lonely.add_node(3)
    unlike = [nx.Graph([(1, 2)]), nx.DiGraph([(1, 2)]), nx.DiGraph([(2, 1)]), lonely]
    unlike += [nx.Graph([(1, 2, {"weight": 3})]), nx.MultiGraph([(1, 2), (1, 2)])]
    assert len(set(map(capture, unlike))) == len(unlike)


@pytest.mark.parametrize(
    ("output", "text"),
    [
        (np.array([True, False]), "[True, False]"),
        (pd.Series([0.123456789], index=["a"]), "{'a': 0.123457}"),
        ({10, 9}, "{9, 10}"),
        (np.array([["2020-01-02"]], "M8[D]"), "[['2020-01-02']]"),
        (np.arange(1000), f"[{', '.join(map(str, range(20)))}, … 1,000 in all]"),
    ],
)
def test_the_text(output, text):
    assert shown(capture(output)) == text


leaves = st.none() | st.booleans() | st.integers() | st.floats() | st.text("ab1.\n[,", max_size=5)
outputs = st.recursive(
    leaves,
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.lists(inner, max_size=4).map(tuple)
        | st.frozensets(leaves, max_size=4)
        | st.dictionaries(leaves, inner, max_size=4)
        | st.lists(leaves, max_size=4).map(lambda cells: pd.Series(cells, dtype=object))
        | st.lists(st.floats(), max_size=4).map(np.array)
    ),
    max_leaves=8,
)


@given(outputs, outputs)
def test_any_two_outputs_can_be_described_shown_and_compared(first, second):
    a, b = capture(first), capture(second)
    assert len(shown(a)) < 1000
    assert len({part.path for part in describe(a)}) == len(list(describe(a)))
    assert differences(a, a) == [NO_PART_DIFFERS]
    assert all(found.path.startswith("output") for found in differences(a, b))


@given(outputs, st.floats(0, 1), st.floats(2, 3))
def test_a_changed_number_is_found_among_any_other_parts(other, before, after):
    a, b = (capture({"other": other, "x": x}) for x in (before, after))
    [found] = differences(a, b)
    assert (found.path, found.kind, found.size) == ("output['x']", "number", after - before)
