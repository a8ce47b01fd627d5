"""The calibration benchmark in small, on tables that scikit-learn ships."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..data.tables import Table
from ..forecasting.forecast import forecast
from ..results.suite import Evidence
from ..suites.claim import Claim, Context
from ..versions import made_by
from .features import CREDIT, breast_cancer, correlations

Rows = NDArray[np.float64]

ROWS, RUNS, TRIALS, LEAST = 200, 100, 400, 0.8
ARM, GENES, SHIFTED = 20, 200, 30


def claims() -> list[Claim]:
    statement = "A forecast's 90% statement holds in a fresh sample at least 80% of the time"
    return [Claim("forecast-calibration", statement, _calibration)]


def _calibration(context: Context) -> Evidence:
    name = "The statement claims something, and a fresh sample bears it out"
    return Evidence(
        results=(context.check_probability(_holds, at_least=LEAST, trials=TRIALS, name=name),),
        method=f"Each trial picks one of six analyses at random, makes a forecast of {RUNS} runs "
        f"from {ROWS} rows of a population, and judges it on another {ROWS}. The analyses are the "
        "top five features and a ranking of ten, on the breast-cancer table; and least-squares "
        "coefficients, 50 predicted labels and the strongest feature, on the diabetes table of "
        f"Efron, Hastie, Johnstone and Tibshirani. Each table stands for a population. {CREDIT} "
        f"The sixth lists the significant ones of {GENES} simulated genes, at a false discovery "
        f"rate of 10% with {ARM} samples an arm, where only the backtest keeps the statement true. "
        "This bounds the average over these analyses, and no single forecast.",
    )


def _holds(rng: np.random.Generator) -> bool:
    # The certificates of format 2 had no gene list, and replay without it.
    case = rng.integers(len(_cases()) + (made_by() >= 3))
    table: Any
    if case < len(_cases()):
        analysis, population = _cases()[case]
        table, fresh = population[rng.integers(len(population), size=(2, ROWS))]
    else:
        analysis, (levels, fresh) = _discoveries, rng.standard_normal((2, 2 * ARM, GENES + 1))
        for study in (levels, fresh):
            study[:, 0] = np.repeat([0, 1], ARM)
            study[ARM:, 1 : SHIFTED + 1] += np.linspace(0.5, 4, SHIFTED)
        table = Table(levels, strata=levels[:, 0])
    made = forecast(analysis, table, runs=RUNS, seed=int(rng.integers(2**53)), n_jobs=1)
    return bool(made) and made.holds(analysis(fresh, rng))


def _discoveries(rows: Rows, _: Any) -> set[int]:
    """By t tests and the rule of Benjamini and Hochberg. The first column is the arm."""
    from scipy.special import stdtr

    first, second = rows[rows[:, 0] == 0, 1:], rows[rows[:, 0] == 1, 1:]
    error = np.sqrt((first.var(axis=0) + second.var(axis=0)) / (len(first) - 1))
    with np.errstate(divide="ignore"):
        p = 2 * stdtr(len(rows) - 2, -np.abs(first.mean(axis=0) - second.mean(axis=0)) / error)
    order = np.argsort(p)
    passing = np.flatnonzero(p[order] <= 0.1 * np.arange(1, GENES + 1) / GENES)
    return set(order[: passing.max(initial=-1) + 1].tolist())


@functools.cache
def _cases() -> list[tuple[Callable[[Rows, Any], Any], Rows]]:
    from sklearn.datasets import load_diabetes

    cancer, diabetes = map(np.column_stack, (breast_cancer(), load_diabetes(return_X_y=True)))
    cases, cut = diabetes[:50, :-1], np.median(diabetes[:, -1])

    def strongest_first(rows: Rows) -> list[int]:
        return list(np.argsort(-correlations((rows[:, :-1], rows[:, -1]))).tolist())

    def coefficients(rows: Rows, _: Any) -> Rows:
        design = np.column_stack([np.ones(len(rows)), rows[:, :-1]])
        return np.asarray(np.linalg.solve(design.T @ design, design.T @ rows[:, -1]))

    def labels(rows: Rows, rng: Any) -> Any:
        fitted = coefficients(rows, rng)
        return (fitted[0] + cases @ fitted[1:] > cut).astype(int)

    return [
        (lambda rows, _: set(strongest_first(rows)[:5]), cancer),
        (lambda rows, _: strongest_first(rows), cancer[:, [*range(10), -1]]),
        (coefficients, diabetes),
        (labels, diabetes),
        (lambda rows, _: f"feature {strongest_first(rows)[0]}", diabetes),
    ]
