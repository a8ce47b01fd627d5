"""Warnings, failed runs, and claims that could not fail."""

import warnings

import numpy as np
import pandas as pd
import pytest
from sklearn.exceptions import ConvergenceWarning

import harness

ROWS = pd.DataFrame(np.random.default_rng(0).normal(size=(80, 6)), columns=list("abcdef"))
MEAN = ROWS["a"].mean()


def forecast(analysis, data=ROWS, **options):
    return harness.forecast(analysis, data, seed=0, runs=60, backtest=False, **options)


def messages(result):
    return {finding.code: finding.message for finding in result.findings}


def noisy(rows):
    with warnings.catch_warnings():
        warnings.simplefilter("default")
        warnings.warn("old style", FutureWarning, stacklevel=1)
        if rows["a"].mean() > MEAN + 0.01:
            warnings.warn("lbfgs failed.\nMore advice", ConvergenceWarning, stacklevel=1)
    return rows["a"].mean()


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_warnings_are_counted_and_told_once(n_jobs, capfd):
    result, quiet = forecast(noisy, n_jobs=n_jobs), forecast(lambda rows: rows["a"].mean())
    found = messages(result)
    assert "your data itself and in 56 of 56 runs: FutureWarning: old style" in found["warnings"]
    assert 10 < int(found["not-converged"].split(" of 56 runs")[0].split()[-1]) < 46
    assert (result.checksum, result.parts) == (quiet.checksum, quiet.parts)
    assert "old style" not in capfd.readouterr().err


@pytest.mark.parametrize(
    ("action", "codes"), [("error", ["failed-runs"]), ("ignore", []), ("default", ["warnings"])]
)
def test_the_users_filter_decides(action, codes):
    def sometimes(rows):
        if rows["a"].mean() > MEAN + 0.01:
            warnings.warn("odd", stacklevel=1)
        return rows["a"].mean()

    with warnings.catch_warnings(action=action):
        found = messages(forecast(sometimes))
    assert list(found) == codes
    assert all(" 1 of 56" not in message for message in found.values())


def test_failed_runs_are_blamed_on_a_rare_class_only_where_there_is_one():
    def fragile(rows):
        return rows["a"].mean() + 0 * (1 // int(rows["a"].mean() < MEAN + 0.1))

    assert "strata" not in messages(forecast(fragile))["failed-runs"]
    with_rare = ROWS.assign(ward=["x"] * 78 + ["icu"] * 2)
    message = messages(forecast(fragile, with_rare))["failed-runs"]
    assert "Only 2 of the rows have 'icu' in column ward" in message


@pytest.mark.parametrize("rename", ["{}", "scaled__{}", "log({})"])
def test_to_select_among_the_columns_is_no_claim(rename):
    def select(rows, rng):
        return {rename.format(name) for name in rows.columns if rng.random() < 0.5}

    assert not forecast(select, vary="both")


def test_nor_is_it_one_to_choose_a_column():
    assert not forecast(lambda rows, rng: str(rng.choice(rows.columns)), vary="both")
