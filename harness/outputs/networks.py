"""Reads a symmetric matrix as a network: each pair once, and no diagonal that is constant."""

import functools
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Every pair gets a name, and a record holds them all.
MOST_NODES = 300
STEPS = (".edges", ".weights", ".diagonal")

Named = tuple[Sequence[str], NDArray[Any]]


def network_steps(
    matrix: NDArray[Any], nodes: Sequence[str] | None, wanted: Collection[str] | None
) -> dict[str, Named]:
    """Empty for any other matrix. ``wanted`` are the steps of a reference, if there is one."""
    size = len(matrix)
    if matrix.shape != (size, size) or not 1 < size <= MOST_NODES or matrix.dtype.kind not in "bif":
        return {}
    cells = matrix.astype(float)
    # An inverse is symmetric only up to rounding, which is large beside an entry that should be 0.
    rounding = 1e-12 * np.abs(cells[np.isfinite(cells)]).max(initial=0)
    if not np.allclose(cells, cells.T, rtol=1e-6, atol=rounding, equal_nan=True):
        return {}
    named = tuple(nodes) if nodes and len(nodes) == size else None
    names, order, pairs, first, second = _pairs(size, named)
    weights, diagonal = cells[first, second], cells[order, order]
    edges = np.nan_to_num(weights) != 0
    if wanted is None:
        known = diagonal[~np.isnan(diagonal)]
        is_unit = not known.any() or np.allclose(known, 1)
        # A table of counts, a confusion matrix or a 2 × 2 rotation may be symmetric by chance.
        if not edges.any() or not (is_unit or (size > 2 and (cells != np.round(cells)).any())):
            return {}
        is_binary = bool(np.isin(weights, (0, 1)).all())
        varies = not (is_unit or np.allclose(known, known[0], atol=0))
        has = (is_binary or (weights == 0).any(), not is_binary, varies)
        wanted = [step for step, is_there in zip(STEPS, has, strict=True) if is_there]
    found = zip(STEPS, ((pairs, edges), (pairs, weights), (names, diagonal)), strict=True)
    return {step: part for step, part in found if step in wanted}


@functools.lru_cache(maxsize=4)
def _pairs(size: int, nodes: tuple[str, ...] | None) -> tuple[Any, ...]:
    """Named as a graph's edges are, whatever the order of the matrix."""
    names = nodes or tuple(map(str, range(size)))
    numbered = all(name.isdecimal() for name in names)
    order = np.array(sorted(range(size), key=lambda at: (numbered and len(names[at]), names[at])))
    first, second = (order[ends] for ends in np.triu_indices(size, 1))
    pairs = [f"({names[a]}, {names[b]})" for a, b in zip(first, second, strict=True)]
    return [names[at] for at in order], order, pairs, first, second
