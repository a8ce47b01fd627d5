"""What earlier releases ran and stored comes out as it did. They wrote the files themselves."""

import functools
import gzip
import importlib
import json
import shutil
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats
from sklearn.base import BaseEstimator
from statsmodels.api import OLS

import harness
from harness.adapters.estimators import FitEstimator
from harness.versions import as_made_by

DATA = Path(__file__).with_name("data") / "releases"
STORED = {
    version: json.loads(gzip.decompress((DATA / f"version-{version}.json.gz").read_bytes()))
    for version in (1, 2)
}
CASES = [(version, name) for version in STORED for name in STORED[version] if name != "libraries"]
# Of the processor on which the releases' files were stored.
STORED_DIGITS = 0x0AAB96FC
ROWS = np.random.default_rng(0).normal(size=(40, 2))


@functools.cache
def depends_on_other_digits(name):
    """Whether a program keeps unrounded statistics, and this processor rounds them another way."""
    if name not in ("scipy result", "statsmodels", "whole statsmodels result"):
        return False
    digits = 0
    for rows in np.random.default_rng(0).normal(size=(20, 40, 3)):
        fit, test = OLS(rows[:, 2], rows[:, :2]).fit(), stats.ttest_1samp(rows[:, 0], 0)
        digits = zlib.crc32(np.r_[fit.params, fit.bse, fit.pvalues, test], digits)
    return digits != STORED_DIGITS


@pytest.fixture
def programs(project, monkeypatch):
    shutil.copytree(DATA, project, dirs_exist_ok=True)
    monkeypatch.syspath_prepend(project)
    programs = importlib.import_module("programs")
    # Shown with a failure. A checksum depends on the last digits and the texts that libraries give,
    # so if one of them is the cause, store the releases' files again as programs.py says.
    print("Stored with", STORED[1]["libraries"], "and run with", programs.library_versions())
    monkeypatch.setattr("harness.execution.checkpoint.version_changes", lambda _: {})
    return programs


@pytest.mark.parametrize(("version", "name"), CASES)
def test_a_checkpoint_resumes_as_it_was_made(programs, version, name):
    if depends_on_other_digits(name):
        pytest.skip("this processor gives other last digits")
    outcome, checkpoint = STORED[version][name]
    Path("checkpoint.json").write_text(json.dumps(checkpoint))
    resumed = programs.OF_VERSION[version][name](checkpoint="checkpoint.json")
    assert programs.outcome(resumed) == outcome
    assert json.loads(Path("checkpoint.json").read_text())["made_by"] == version


def test_programs_give_the_same_counts_and_outputs(programs):
    for version, cases in ((1, programs.FIRST_ONLY), (2, programs.OF_VERSION[2])):
        names = [name for name in cases if not depends_on_other_digits(name)]
        now = {name: programs.outcome(cases[name]()) for name in names}
        assert now == {name: STORED[version][name][0] for name in names}


@pytest.mark.usefixtures("programs")
@pytest.mark.parametrize("version", [1, 2])
def test_files_are_read_as_they_were_even_for_a_record_that_was_saved_again(run, version):
    harness.save(harness.load(f"certificate-{version}.json"), "again.json")
    assert "The replay matches the record" in run("replay again.json").output


@pytest.mark.usefixtures("programs")
@pytest.mark.parametrize("version", [1, 2])
def test_a_suite_resumes_with_its_files_read_as_they_were(run, monkeypatch, version):
    monkeypatch.setattr("harness.report.pdf._typeset", lambda document: b"")  # to save seconds
    finished = run(f"certify suite.toml --checkpoint suite-checkpoint-{version}.json")
    assert finished.status == 0, finished.errors
    resumed = harness.load("reports/certificate.json")
    assert resumed.claims == harness.load(f"certificate-{version}.json").claims
    assert resumed.origin.made_by == version


def test_a_refusal_of_an_older_checkpoint_does_not_lay_the_blame_on_the_user(programs):
    Path("checkpoint.json").write_text(json.dumps(STORED[1]["number"][1]))
    with pytest.raises(harness.StorageError, match="the change may be in replicert"):
        programs.PROGRAMS["decimal"](checkpoint="checkpoint.json")


def notes(algorithm, **options):
    result = harness.audit(algorithm, pl.DataFrame(ROWS), n=40, pairs=20, seed=0, **options)
    return {finding.code: finding.message for finding in result.findings}


def test_a_function_for_arrays_is_told_what_to_change():
    assert "numpy.asarray(table)" in notes(lambda rows: rows.mean(axis=0) > 9)["frame-as-array"]
    assert "frame-as-array" not in notes(lambda rows: rows.mean())


def test_a_run_that_fails_by_chance_gets_no_second_try():
    def fails_on_some_frames(rows):
        assert isinstance(rows, np.ndarray) or rows[0, 0] < 1
        return True

    assert "failed-runs" in notes(fails_on_some_frames, on_error="count")


def test_a_function_that_takes_neither_fails_with_both_causes():
    with pytest.raises(harness.RunError, match=r"DataFrame(.|\n)*NumPy array.*ndarray"):
        notes(lambda rows: rows.misspelt)


@pytest.mark.filterwarnings("ignore:Reading")
@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ('"code","n"\n"ab",1\nNA,2\n', {"code": ["ab", "NA"], "n": [1, 2]}),
        ("a,b\nNA,1\nNA,2\n", {"a": ["NA", "NA"], "b": [1, 2]}),
        ("a,b\n2024-2-3,1\n", {"a": ["2024-2-3"], "b": [1]}),
        ("red,tall\nblue,low\nred,low\n", {"red": ["blue", "red"], "tall": ["low", "low"]}),
        ("a\tb\nr1\t1\t\nr2\t3\t\n", {"a": ["r1", "r2"], "b": [1, 3]}),
        ("   a  b\nu  1  2\n", {"a  b": ["u  1  2"]}),
    ],
)
def test_the_first_releases_readings_of_text(tmp_path, text, columns):
    (tmp_path / "table.txt").write_text(text)
    with as_made_by(1):
        assert harness.read_table(tmp_path / "table.txt").to_dict("list") == columns


@pytest.mark.filterwarnings("ignore:Reading")
def test_the_first_release_kept_an_index_with_repeats(tmp_path):
    pd.DataFrame({"a": [1, 2]}, index=[7, 7]).to_parquet(tmp_path / "table.parquet")
    with as_made_by(1):
        assert list(harness.read_table(tmp_path / "table.parquet")) == ["index", "a"]


def test_the_first_release_replaced_no_seed_but_random_state():
    class Booster(BaseEstimator):
        def __init__(self, seed=5):
            self.seed = seed

        def fit(self, X, y=None):
            return self

    with as_made_by(1):
        assert FitEstimator(Booster())(ROWS, np.random.default_rng(0)).seed == 5
    assert FitEstimator(Booster())(ROWS, np.random.default_rng(0)).seed != 5
