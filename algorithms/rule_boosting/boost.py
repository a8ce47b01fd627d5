"""Boosting with few choices, all made on one sample. See docs/research/proofs.md."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._randomness import KeyedNoise
from ..sampling.stream import Values
from .candidates import Candidates
from .columns import Column
from .logistic import Logistic
from .plan import Plan
from .rules import Rule

# Past these sizes scores and weights are compared by ratio, since the same difference then matters
# less. The intercept's cell grows likewise, once the weights' total size is large.
_LARGE_SCORE, _LARGE_WEIGHT, _LARGE_TOTAL = 0.2, 3.0, 12.0
_DECIMALS = 2


def boost_rules(
    columns: Sequence[Column],
    positive: Values,
    mass: Values,
    grid: Sequence[Values] | None,
    plan: Plan,
    noise: KeyedNoise,
) -> tuple[dict[Rule, float], float]:
    """Return each chosen rule's weight, and the intercept. ``mass`` sums to 1 over the rows."""
    candidates = Candidates(columns, mass, grid, plan.windows, noise)
    # A rule keeps its luck in every round, so runs that swap two turns still end alike.
    luck = candidates.luck.copy()
    fit = Logistic(positive, mass, plan.ridge)

    chosen: list[Rule] = []
    for _ in range(min(plan.rules, len(luck))):
        merit = _flattened(_scores(candidates, fit), _LARGE_SCORE) + plan.noise * luck
        if merit[best := int(merit.argmax())] < plan.least_score:
            break
        chosen.append(rule := candidates.rules[best])
        luck[best] = -math.inf
        fit.add(rule(columns[rule.feature]))

    weights = {}
    for rule in sorted(chosen, key=lambda rule: (rule.feature, repr(rule))):
        index = 1 + chosen.index(rule)
        weights[rule] = _round_weight(fit.weights[index], plan.cell, noise.uniform(f"cell {rule}"))
        fit.fix(index, weights[rule])
    cell = plan.cell / 2 * max(1.0, sum(map(abs, weights.values())) / _LARGE_TOTAL)
    return weights, _round_intercept(fit.weights[0], cell, noise.uniform("intercept"))


def _scores(candidates: Candidates, fit: Logistic) -> Values:
    """|gradient|/√curvature of each rule, counting only what the chosen ones cannot imitate."""
    residual, curvature = fit.slopes()
    sums, squares = candidates.sums(np.column_stack([*(fit.design * curvature), residual]))
    overlap, gradient = sums[:, :-1], sums[:, -1]
    imitation = np.linalg.solve(fit.hessian(curvature), overlap.T).T
    new_gradient = gradient - imitation @ (fit.design @ residual)
    new_curvature = (squares - (imitation * overlap).sum(axis=1)).clip(min=0.0)
    scores: Values = np.abs(new_gradient) / np.sqrt(new_curvature + fit.ridge)
    return scores


def _flattened(size: Any, large: float) -> Any:
    return large * np.log1p(size / large)


def _round_weight(weight: float, cell: float, shift: float) -> float:
    """The middle of the cell that holds ``weight``. No cell spans 0, so the sign is kept."""
    index = math.floor(_flattened(abs(weight), _LARGE_WEIGHT) / cell + 0.5 - shift)
    edges = [index + shift - 0.5, index + shift + 0.5] if index > 0 else [0.0, shift + 0.5]
    middle = sum(_LARGE_WEIGHT * math.expm1(edge * cell / _LARGE_WEIGHT) for edge in edges) / 2
    return round(math.copysign(middle, weight), _DECIMALS)


def _round_intercept(intercept: float, cell: float, shift: float) -> float:
    return round(cell * (round(intercept / cell - shift) + shift), _DECIMALS) + 0.0
