"""The targets of forecasts for a new site, judged on real sites that they did not see."""

import os
import time
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
from ratios import ratio
from sites import tables
from sites.judging import Judge

import harness

WIDEST = {3: 2.3, 5: 1.7, 10: 1.4, 20: 1.25}
SINGLE = "mean", "slope", "effect"
# The forecast that ignores sites is far from any target, so fewer tables will do for it.
PLAIN_REPEATS = 3


def _scores(study, name, repeats):
    judge, rows = Judge(study, name), []
    for k in filter(judge.can_judge, WIDEST):
        case = {"table": study.name, "n": study.n, "analysis": name, "sites": k}
        for repeat in range(repeats):
            score, found = judge.forecast(k, repeat, by_site=True)
            tried = found.backtest
            row = case | score._asdict() | {"silent": not found}
            row["backtest"] = tried.held / tried.trials if tried and tried.trials else np.nan
            if repeat < PLAIN_REPEATS or name == "effect":
                row["plain"] = judge.forecast(k, repeat, by_site=False)[0].held
            if name in SINGLE:
                row["meta held"], row["meta width"], _ = judge.random_effects(k, repeat)
            rows.append(row)
    return pd.DataFrame(rows)


def _cases(studies, repeats):
    """A row for each table, size, analysis and number of sites."""
    jobs = (joblib.delayed(_scores)(s, name, repeats) for s in studies for name in s.analyses)
    scores = pd.concat(joblib.Parallel(-1)(jobs)).groupby(["table", "n", "analysis", "sites"])
    cases = scores.mean().assign(error=scores["held"].sem())
    cases[["width", "meta width"]] = scores[["width", "meta width"]].median()
    return cases.reset_index()


def _coverage(label, cases):
    means = (
        cases.groupby(["analysis", "sites"]).mean(numeric_only=True).drop(columns=["n", "error"])
    )
    print(means.round(3).to_string(na_rep=""))
    for _, case in cases[cases["held"] < 0.8].iterrows():
        print("Below 80%:", *case[["analysis", "table", "n", "sites"]], f"{case['held']:.2f}")
    for k, some in cases.groupby("sites"):
        what, worst = f"{label}, {k} sites", some.iloc[some["held"].argmin()]
        beside = f"ignoring sites: {some['plain'].mean():.3f}"
        yield f"{what}: coverage", some["held"].mean(), "≥", 0.88, beside
        where = (
            f"{worst['analysis']}, {worst['table']}, n = {worst['n']}, s.e. {worst['error']:.2f}"
        )
        below = f"{(some['held'] < 0.8).sum()} of {len(some)} below"
        yield f"{what}: least case", worst["held"], "≥", 0.8, f"{where}; {below}"
        single = some[some["analysis"].isin(SINGLE)].mean(numeric_only=True)
        beside = (
            f"held {single['held']:.3f}; random effects: {single['meta width']:.2f}, "
            f"held {single['meta held']:.3f}"
        )
        yield f"{what}: width, one number", single["width"], "≤", WIDEST[k], beside


def _real_sites(studies, repeats):
    cases = _cases(studies, repeats)
    yield from _coverage("Rdatasets", cases)
    for size, some in cases.groupby(np.where(cases["n"] <= 100, "small", "large")):
        yield f"{size} sites: coverage", some["held"].mean(), "≥", 0.88, ""
    means = cases.groupby(["analysis", "sites"]).mean(numeric_only=True)
    for k, widest in WIDEST.items():
        yield f"{k} sites: width, coefficients", means["width"]["coefficients", k], "≤", widest, ""
    for name in "set", "ranking":
        yield f"10 sites: claims kept, {name}", means["claims"][name, 10], "≥", 0.5, ""


def _shuffled(studies):
    ratios = {"slope": [], "coefficients": []}
    for study in studies:
        for name, found in ratios.items():
            judge = Judge(study, name, shuffled=True)
            for repeat in range(PLAIN_REPEATS):
                ours, plain = (judge.forecast(10, repeat, by_site=by)[0] for by in (True, False))
                found.append(ours.width / plain.width)
    for name, found in ratios.items():
        yield f"shuffled labels / plain width: {name}", np.nanmean(found), "≤", 1.3, "10 sites"


def _seconds(sites, *, by_site):
    import statsmodels.api as sm

    def regression(rows):
        return sm.OLS(rows[:, -1], sm.add_constant(rows[:, :-1])).fit()

    labels = np.repeat(np.arange(sites), 100)
    rng = np.random.default_rng(0)
    rows = rng.normal(rng.normal(0, 0.2, (sites, 5))[labels]).cumsum(axis=1)
    times = []
    for _ in range(3):
        start = time.process_time()
        harness.forecast(regression, rows, 100, seed=0, site=labels if by_site else None)
        times.append(time.process_time() - start)
    return min(times)


def _times():
    seconds = {k: _seconds(k, by_site=True) for k in (5, 20, 100, 400)}
    for k in 5, 20, 100:
        plain = _seconds(k, by_site=False)
        yield ratio(f"time / plain forecast: {k} sites", (seconds[k], plain), "≤", 1.5)
    yield ratio("time: 400 sites / 100 sites", (seconds[400], seconds[100]), "≤", 4)


def sites():
    """SAMPLES sets the tables a case, and TABLES=tuning uses those that set the constants.

    MANY_LABS names a folder with the Many Labs 2 data. Without it, that part is skipped.
    """
    repeats = int(os.environ.get("SAMPLES", 12))
    studies = getattr(tables, os.environ.get("TABLES", "judging"))()
    yield from _real_sites(studies, repeats)
    yield from _shuffled(studies)
    yield from _times()
    folder = os.environ.get("MANY_LABS")
    if folder and Path(folder).is_dir():
        yield from _coverage("Many Labs 2", _cases(tables.many_labs(folder), repeats))
    else:
        print("Skipped Many Labs 2: set MANY_LABS to the folder that holds its files.")


BENCHMARKS = [sites]
