"""A forecast's time beside the same fits in a plain loop, and its memory on large outputs."""

import json
import sys
import time

import numpy as np
import statsmodels.formula.api as smf
from auditing import compare
from isolated import peak_bytes, run_script
from sklearn.cluster import KMeans
from sklearn.datasets import load_diabetes, load_wine
from sklearn.linear_model import Lasso
from threadpoolctl import threadpool_limits

import harness

RUNS = 500
LARGE = "20,000 candidate genes", "a ranking of 200", "100,000 labels", "100,000 numbers"


def against_a_loop(backtest):
    X, y = load_diabetes(return_X_y=True, as_frame=True)
    diabetes, wine = X.assign(y=y), load_wine(as_frame=True).data
    formula = f"y ~ {' + '.join(X)}"

    def lasso(rows, rng):
        return set(X.columns[Lasso(0.2).fit(rows[X.columns], rows["y"]).coef_ != 0])

    def regression(rows, rng):
        return smf.ols(formula, rows).fit()

    def k_means(rows, rng):
        return KMeans(3, n_init=3, random_state=0).fit(rows).predict(wine)

    def times(analysis, table):
        def loop():
            rng = np.random.default_rng(0)
            with threadpool_limits(1):
                for _ in range(RUNS):
                    analysis(table.take(rng.integers(len(table), size=len(table))), rng)

        return compare(
            lambda: harness.forecast(analysis, table, seed=0, backtest=backtest), loop, rounds=7
        )

    return {
        "lasso": times(lasso, diabetes),
        "statsmodels OLS": times(regression, diabetes),
        "k-means": times(k_means, wine),
    }


def large_outputs():
    return {name: run_script(__file__, name) for name in LARGE}


def measure_here(name):
    rng = np.random.default_rng(0)
    if name == LARGE[0]:
        import pandas as pd

        effects = np.where(np.arange(20_000) < 100, 1.0, 0.0)
        table = pd.DataFrame(rng.normal(effects, size=(60, 20_000))).add_prefix("gene ")

        def analysis(rows):
            return rows.mean() > 0.6

    elif name == LARGE[1]:
        table = rng.normal(np.linspace(0, 2, 200), size=(1000, 200))

        def analysis(rows):
            return [f"model {place}" for place in np.argsort(-rows.mean(axis=0))]

    else:
        table, cases = rng.normal([1, 0.5, 0.2, 0, 0], size=(1000, 5)), rng.normal(size=(10**5, 5))

        def analysis(rows):
            scores = cases @ rows.mean(axis=0)
            return np.where(scores > 0, "ill", "well") if name == LARGE[2] else scores

    start = time.perf_counter()
    result = harness.forecast(analysis, table, seed=0)
    return peak_bytes() / 1e6, len(str(result).splitlines()), time.perf_counter() - start


if __name__ == "__main__":
    print(json.dumps(measure_here(sys.argv[1])))
