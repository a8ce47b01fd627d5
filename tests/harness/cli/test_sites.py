"""`replicert forecast --site`, and the key ``site`` of a suite."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import harness

SUITE = """
seed = 0
[[claim]]
name = "elsewhere"
kind = "forecast"
data = "labs.csv"
algorithm = "level.py:level"
site = "lab"
runs = 60
"""


@pytest.fixture
def labs(study):
    rng, site = np.random.default_rng(0), np.repeat(np.arange(5), [30, 40, 40, 50, 60])
    rows = pd.DataFrame({"lab": site, "x": rng.normal(site).round(3), "y": site % 2})
    rows.to_csv("labs.csv", index=False)
    rows[site == 2].drop(columns="lab").to_csv("second.csv", index=False)
    (study / "level.py").write_text(
        "def level(rows): return rows['x'].mean()\ndef features(rows): return rows[0].mean()\n"
    )
    (study / "suite.toml").write_text(SUITE)
    return rows


def test_the_flag_gives_what_python_does_and_is_replayed_and_checked(run, labs):
    line = "forecast level.py:level --data labs.csv --site lab --runs 60 --seed 0 --json f.json"
    assert run(line).status == 0
    record = harness.load("f.json")
    expected = harness.forecast(lambda rows: rows["x"].mean(), labs, site="lab", runs=60, seed=0)
    assert (record.n, record.sites) == (40, expected.sites)
    assert "--site lab" in record.origin.command
    assert "The replay matches the record" in run("replay f.json").output
    assert run("check f.json --data second.csv").status == 0
    harness.save(expected, "g.json")
    replayed = run("replay g.json --algorithm level.py:level --data labs.csv")
    assert "The replay matches the record" in replayed.output


def test_a_program_sees_one_site_at_a_time(run, study, labs):
    (study / "labs.awk").write_text(
        "NR > 1 { s += $2; k += !seen[$1]++ } END { print s / (NR - 1) + 100 * (k > 1) }"
    )
    command = "--command 'awk -F, -f labs.awk {sample}'"
    assert run(f"forecast {command} --data labs.csv --site lab --runs 60 --json f.json").status == 0
    values = harness.load("f.json").sites.results[0].values
    assert values == pytest.approx(tuple(labs.groupby("lab")["x"].mean()), abs=1e-4)


def test_the_site_is_no_feature(run, labs):
    run("forecast level.py:features --data labs.csv --site lab --label y --runs 60 --json f.json")
    assert list(harness.load("f.json").to_frame()["name"]) == ["x"]


def test_a_suite_takes_a_site(run, labs):
    assert run("certify suite.toml --out out").status == 0
    [result] = harness.load(next(Path("out").glob("*.json"))).claims[0].evidence.results
    assert result.study == "a study of 40 rows at a new site"


def test_a_misspelt_site_is_named(run, labs):
    finished = run("forecast level.py:level --data labs.csv --site labs")
    assert finished.status == 2
    assert "did you mean 'lab'" in finished.errors
