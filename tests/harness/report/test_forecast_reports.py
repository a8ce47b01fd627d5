"""Forecasts in reports and suites."""

import numpy as np
import pytest
from pdf_text import pages, squeezed

import harness
from harness.documents import to_plain
from harness.report.gathering import gather
from harness.report.pdf import write_test_report

ROWS = np.random.default_rng(0).normal([2, 1, 1, 0], size=(100, 4))
SUITE = """
seed = 0

[defaults]
kind = "forecast"
data = "rows.csv"
runs = 50

[[claim]]
name = "mean"
algorithm = "analysis.py:mean"

[[claim]]
name = "trend"
algorithm = "analysis.py:trend"
"""
ANALYSIS = """
def mean(rows):
    return rows["x"].mean()

def trend(rows):
    return rows["x"].reset_index(drop=True).autocorr()
"""


def best_two(rows):
    return {"best": set(rows.mean(axis=0).argsort()[-2:].tolist()), "means": rows.mean(axis=0)}


def toss_up(rows):
    return bool(rows.mean() >= ROWS.mean())


def says_nothing_of_certificates(text):
    return "certified" not in text.lower() and "holdtogether" not in squeezed(text)


@pytest.fixture(scope="module")
def made():
    return harness.forecast(best_two, ROWS, seed=0, runs=60)


@pytest.fixture(scope="module")
def empty():
    return harness.forecast(toss_up, ROWS, seed=0, runs=60)


@pytest.fixture(scope="module")
def refused():
    return harness.forecast(np.mean, lambda n, rng: np.ones(n), seed=0, runs=80)


def test_page_one_has_the_findings_the_statement_and_the_figure(made, tmp_path):
    harness.save(made, tmp_path / "made.json")
    harness.write_pdf(harness.load(tmp_path / "made.json"), tmp_path / "made.pdf")
    first, text = pages(tmp_path / "made.pdf")[0], "".join(pages(tmp_path / "made.pdf"))
    leading = (
        "Likely to be selected again",
        made.statement,
        "chance of being selected in a fresh study",
    )
    places = [first.index(squeezed(words)) for words in (*leading, "Table 1")]
    assert places == sorted(places)
    assert squeezed("value here, and its range") in text
    assert "Dirichlet" in text
    assert says_nothing_of_certificates(text)


def test_a_report_says_where_nothing_is_claimed_or_forecast(empty, refused, tmp_path):
    tests = [("test_empty", to_plain(empty)), ("test_refused", to_plain(refused))]
    write_test_report(tests, tmp_path / "tests.pdf")
    first = pages(tmp_path / "tests.pdf")[0]
    assert squeezed("1 forecast, 1 with no forecast") in first
    assert squeezed("forecast (nothing claimed)") in first
    assert squeezed(empty.statement) in first
    assert squeezed(refused.statement) in first
    assert says_nothing_of_certificates("".join(pages(tmp_path / "tests.pdf")))


def test_the_joint_confidence_leaves_out_a_forecast(empty, results, tmp_path):
    together = gather([results["probability"], empty])
    assert together.confidence == pytest.approx(0.95)
    harness.write_pdf(together, tmp_path / "both.pdf")
    for text in (pages(tmp_path / "both.pdf")[0], squeezed(str(together))):
        assert squeezed("95% confidence. That does not cover a forecast") in text
        assert squeezed("A forecast from a table is an estimate") in text


def test_a_suite_of_forecasts_prints_their_statements(run, project):
    walk = np.cumsum(np.random.default_rng(0).normal(size=200))
    np.savetxt(project / "rows.csv", walk, header="x", comments="")
    (project / "analysis.py").write_text(ANALYSIS)
    (project / "suite.toml").write_text(SUITE)
    finished = run("certify suite.toml --out out")
    assert finished.status == 1, finished.errors
    suite = harness.load("out/certificate.json")
    assert "no forecast, NOT AS EXPECTED" in finished.output
    report = "".join(pages("out/certificate.pdf"))
    for text in (finished.output, str(suite), suite._repr_html_(), report):
        assert squeezed(suite.claims[0].evidence.results[0].statement) in squeezed(text)
        assert says_nothing_of_certificates(text)
