"""A networkx graph. All of it is compared, and its edges are what is read."""

import sys
import types
from collections.abc import Collection
from typing import Any

from ...versions import made_by
from ..labels import label
from ..text import show
from ..values import Capture, Entries, Fields, Items, Members, Value, selects_nothing


def capture(thing: Any, inner: Capture) -> Value | None:
    networkx = sys.modules.get("networkx")
    if not (networkx and isinstance(thing, networkx.Graph)):
        return None
    edges: dict[Value, Value] = {}
    for first, second in thing.edges():
        ends = [inner(first), inner(second)]
        edge = Items("tuple", tuple(ends if thing.is_directed() else sorted(ends, key=_in_order)))
        # In a multigraph this holds all the parallel edges.
        edges[edge] = inner(dict(thing[first][second]))
    nodes = inner(dict(thing.nodes(data=True)))
    return Graph.of(
        thing.is_directed(), inner(thing.graph), nodes, Entries(frozenset(edges.items()))
    )


class Graph(Fields):
    tag, names = "graph", ("directed", "attributes", "nodes", "edges")

    def steps(self, wanted: Collection[str] | None = None) -> dict[str, Value]:
        return {".edges": self._edges()}

    def selects_nothing(self) -> bool:
        # Version 2 looked at the edges' attributes, and its searches stopped where there were none.
        return selects_nothing(self["edges"]) if made_by() < 3 else not self._edges().members

    def text(self) -> str:
        return f"a graph with edges {show(self._edges())}"

    @staticmethod
    def restore(fields: dict[str, Any]) -> Any:
        return types.SimpleNamespace(edges=frozenset(fields["edges"]))

    def _edges(self) -> Members:
        return Members(frozenset(edge for edge, _ in getattr(self["edges"], "entries", ())))


def _in_order(node: Value) -> tuple[float, str]:
    return (node, "") if isinstance(node, int | float) else (0, label(node))
