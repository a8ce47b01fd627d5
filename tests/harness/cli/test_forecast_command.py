"""`replicert forecast`, and the designs as flags and as keys of a suite."""

import inspect

import pandas as pd
import pytest

import harness

pytestmark = pytest.mark.usefixtures("study")

SUITE = """
seed = 0
[defaults]
data = "patients.csv"
algorithm = "analysis.py:heavy"
pairs = 50
check_state = false
[[claim]]
name = "by ward"
kind = "forecast"
group = "ward"
runs = 50
output_kind = "choice"
[[claim]]
name = "halves"
split = true
strata = "ill"
on_error = "count"
"""


def test_a_program_gets_the_table_that_python_does(run, study):
    (study / "mean.awk").write_text(
        'NR > 1 { s += $3 } END { print "=sum"; print (s / (NR - 1) > 70 ? "heavy" : "light") }'
    )
    line = "--data patients.csv --strata ill --runs 50 --seed 0 --kind set"
    finished = run(
        f"forecast --command 'awk -F, -f mean.awk {{sample}}' {line} --json f.json --csv f.csv"
    )
    assert (finished.status, finished.errors) == (0, "")
    table = harness.Table(pd.read_csv("patients.csv"), strata="ill")

    def analysis(rows):
        return ["=sum", "heavy" if rows["weight"].mean() > 70 else "light"]

    expected = harness.forecast(analysis, table, runs=50, seed=0, kind="set")
    record = harness.load("f.json")
    assert record.to_frame().equals(expected.to_frame())
    assert "--kind set" in record.origin.command
    assert pd.read_csv("f.csv")["name"][0] == "'=sum"  # or a spreadsheet would run it
    assert "The replay matches the record" in run("replay f.json").output


def test_a_suite_holds_forecasts_and_designs(run, study):
    (study / "suite.toml").write_text(SUITE)
    finished = run("certify suite.toml")
    assert finished.status == 0, finished.errors
    forecast, audit = harness.load("reports/certificate.json").claims
    assert (forecast.verdict, forecast.evidence.results[0].n) == ("forecast", 100)
    halves = (pd.read_csv("patients.csv")["ill"].value_counts() // 2).sum()
    assert (audit.verdict, audit.evidence.results[0].n) == ("certified", halves)
    assert "2 strata" in audit.evidence.results[0].distribution
    assert "fix the shares of the strata" in audit.evidence.results[0].scope


@pytest.mark.parametrize("key", list(inspect.signature(harness.Table).parameters)[1:])
def test_each_argument_of_a_table_is_a_flag_and_a_key(run, study, key):
    assert f"--{key} " in run("audit --help").output
    (study / "suite.toml").write_text(f"{SUITE.partition('[[')[0]}[[claim]]\n{key} = 0.5")
    errors = run("certify suite.toml").errors
    assert f"{key} = 0.5: " in errors or f"{key} must be true or false" in errors


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--strata wrd", "did you mean 'ward'"),
        ("--block 300", "at most half"),
        ("--vary x", "vary"),
    ],
)
def test_a_wrong_flag_is_named(run, flags, cause):
    finished = run(f"forecast analysis.py:heavy --data patients.csv {flags}")
    assert finished.status == 2
    assert cause in finished.errors
