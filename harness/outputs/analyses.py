"""Captures what other libraries return: statsmodels results, graphs, polars and Arrow tables."""

import sys
from typing import Any

import numpy as np

from ..data.rows import is_pandas, other_frame
from .arrays import Capture
from .labels import label
from .values import Entries, Fields, Items, Series, Value

REGRESSION = "regression"


def capture_analysis(thing: Any, capture: Capture) -> Value | None:
    """None for any other object. No library is imported that is not in use already."""
    if (frame := other_frame(thing)) is not None:
        return _frame(frame, capture)
    networkx = sys.modules.get("networkx")
    if networkx and isinstance(thing, networkx.Graph):
        return _graph(thing, capture)
    from_statsmodels = any(b.__module__.startswith("statsmodels.") for b in type(thing).__mro__)
    if from_statsmodels and hasattr(thing, "params") and hasattr(thing, "model"):
        return _regression(thing, capture)
    return None


def _frame(frame: Any, capture: Capture) -> Value:
    """As the pandas object with the same cells and plain row numbers."""

    def cells(column: Any) -> Value:
        plain = column.dtype.is_numeric() or column.dtype.is_temporal() or column.dtype == boolean
        if plain and not column.null_count():
            return capture(column.to_numpy())
        return Items("array", tuple(map(capture, column.to_list())))

    boolean = sys.modules["narwhals"].Boolean
    index = "index", capture(np.arange(len(frame)))
    if len(frame.shape) == 1:
        return Series("Series", (("name", frame.name or None), index, ("values", cells(frame))))
    names = "columns", Items("array", tuple(frame.columns))
    columns = Items("columns", tuple(map(cells, frame.iter_columns())))
    return Fields("DataFrame", (names, index, ("values", columns)))


def _graph(graph: Any, capture: Capture) -> Value:
    edges: dict[Value, Value] = {}
    for first, second in graph.edges():
        ends = [capture(first), capture(second)]
        edge = Items("tuple", tuple(ends if graph.is_directed() else sorted(ends, key=_in_order)))
        # In a multigraph this holds all the parallel edges.
        edges[edge] = capture(dict(graph[first][second]))
    return Fields(
        "graph",
        (
            ("directed", graph.is_directed()),
            ("attributes", capture(graph.graph)),
            ("nodes", capture(dict(graph.nodes(data=True)))),
            ("edges", Entries(frozenset(edges.items()))),
        ),
    )


def _in_order(node: Value) -> tuple[float, str]:
    return (node, "") if isinstance(node, int | float) else (0, label(node))


def _regression(result: Any, capture: Capture) -> Value:
    """The table of terms. The rest of a result is worked out from it, or holds the sample."""
    terms = getattr(result.model, "exog_names", None) or ()
    # The wrapper would build a pandas object at each look, which costs more than a small fit.
    inner = getattr(result, "_results", result)
    is_plain = type(inner.params) is np.ndarray and inner.params.shape == (len(terms),)
    index = "index", Items("array", tuple(map(capture, terms)))
    fields = []
    for name in ("params", "bse", "pvalues"):
        try:
            column = getattr(inner if is_plain else result, name)
        except (AttributeError, NotImplementedError, ValueError):  # as after a penalised fit
            continue
        if is_plain:
            value: Value = Fields("Series", (("name", None), index, ("values", capture(column))))
        else:  # with one column for each outcome, or with terms beyond the model's columns
            is_frame = is_pandas(column) and column.ndim == 2
            value = capture(column.stack(future_stack=True) if is_frame else column)
        fields.append((name, value))
    return Fields(REGRESSION, tuple(fields))
