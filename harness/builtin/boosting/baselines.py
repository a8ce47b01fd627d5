"""Ordinary boosters, which do not replicate even when they are given the same stumps."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

import algorithms

from ...inference.verdicts import Verdict
from ...report.notation import scientific
from ...results.exhibits import TextTable
from ...results.suite import Evidence
from ...suites.claim import Claim, Context
from . import tasks
from .tasks import EPSILON, RHO, Task

Baseline = Callable[[Task, Any, algorithms.CountSample], algorithms.Vote]

WINES = 178
ROUNDS = 50
PAIRS = 40
LARGER_SIZES = (10**4, 10**6, 10**8, 10**12)
LARGER_PAIRS = 10


def ada_boost(task: Task, grid: Any, sample: algorithms.CountSample) -> algorithms.Vote:
    return algorithms.ada_boost(sample, rounds=ROUNDS, grid=grid)


def smooth_boost(task: Task, grid: Any, sample: algorithms.CountSample) -> algorithms.Vote:
    return algorithms.smooth_boost(sample, gamma=task.learner.gamma, epsilon=EPSILON, grid=grid)


def claims() -> list[Claim]:
    return [
        Claim(
            f"{name.lower()}-wine",
            f"{name} with the most accurate stump replicates (wine, n = {WINES})",
            functools.partial(_refute, name, baseline, setting),
            Verdict.REFUTED,
            intervals=2,
        )
        for name, baseline, setting in [
            ("AdaBoost", ada_boost, f"for {ROUNDS} rounds"),
            ("SmoothBoost", smooth_boost, f"with ε = {EPSILON} and rMetaBoost’s γ"),
        ]
    ]


def _refute(name: str, baseline: Baseline, setting: str, context: Context) -> Evidence:
    wine = tasks.wine()
    grid = algorithms.quantile_grid(wine.data.points)

    def run(sample: algorithms.CountSample, rng: np.random.Generator) -> algorithms.Vote:
        return baseline(wine, grid, sample)

    def predictions(vote: algorithms.Vote) -> Any:
        return vote.predict(wine.data.points)

    audits = tuple(
        context.audit(
            run,
            wine.data,
            name=f"{name}’s {part}",
            on="wine",
            n=WINES,
            rho=RHO,
            pairs=PAIRS,
            key=key,
        )
        for part, key in (("vote", None), ("predictions", predictions))
    )
    return Evidence(
        results=audits,
        tables=(_at_larger_sizes(baseline, context),),
        method=f"{name} runs {setting} on one sample, and takes the most accurate of the stumps "
        "that rMetaBoost uses. One audit compares the votes; the other asks less, that they label "
        "all 178 wines alike. The data are Forina’s wine table (UCI), class 1 against the rest.\n\n"
        "The last table has no verdict. It shows what more data does for an ordinary booster on "
        "one fixed distribution. Predictions settle early. SmoothBoost’s whole-number weights can "
        "settle too, and AdaBoost’s real ones cannot. What neither has is one size that is enough "
        "for every distribution.",
    )


def _at_larger_sizes(baseline: Baseline, context: Context) -> TextTable:
    rows = []
    for task in (tasks.wine(), tasks.majority()):
        grid = algorithms.quantile_grid(task.data.points)
        pairs = context.repeat(functools.partial(_compare, baseline, task, grid), LARGER_PAIRS)
        for part, counts in zip(("votes", "predictions"), np.sum(pairs, axis=0).T, strict=True):
            rows.append((task.name, part, *map(str, counts)))
    header = ("Task", "Same", *(f"n = {scientific(n)}" for n in LARGER_SIZES))
    return TextTable(f"How many of {LARGER_PAIRS} pairs agreed at larger n.", header, tuple(rows))


def _compare(
    baseline: Baseline, task: Task, grid: Any, rng: np.random.Generator
) -> list[tuple[bool, bool]]:
    """At each larger size: are two runs' votes the same, and are their predictions?"""
    outcomes, points = [], task.data.points
    for n in LARGER_SIZES:
        first, second = (baseline(task, grid, task.data(n, rng)) for _ in range(2))
        same_labels = np.array_equal(first.predict(points), second.predict(points))
        outcomes.append((first == second, same_labels))
    return outcomes
