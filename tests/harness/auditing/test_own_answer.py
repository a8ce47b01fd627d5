"""An audit of a table leads with the table's own answer, and notices when samples give another.

The differences here are certain by construction. A sound audit is flagged with chance 10^-6.
"""

import numpy as np
import pytest
from pypdf import PdfReader
from toys import codes, shared_coin

import algorithms
import harness

ROWS = np.random.default_rng(0).normal(size=200)
WALK = np.cumsum(ROWS)


def audit(algorithm, table=ROWS, **options):
    return harness.audit(algorithm, table, **{"n": 200, "pairs": 40, "seed": 0} | options)


def differs(result):
    return next((f for f in result.findings if f.code == "own-answer-differs"), None)


def has_twins(rows):
    return "twins" if len(set(rows)) < len(rows) else "distinct"


def autocorrelation(rows):
    return np.corrcoef(rows[:-1], rows[1:])[0, 1]


def test_the_summary_and_the_report_lead_with_it(tmp_path):
    result = audit(lambda rows: "wide" if rows.std() > 0.1 else "narrow")
    lead = "The result on your data is 'wide'. Samples gave it in 80 of 80 runs."
    assert result
    assert str(result).splitlines()[1].strip() == lead
    harness.write_pdf(result, tmp_path / "report.pdf")
    page = " ".join(PdfReader(tmp_path / "report.pdf").pages[0].extract_text().split())
    assert page.index("result on your data is") < page.index("What this shows")
    harness.save(result, tmp_path / "record.json")
    assert harness.load(tmp_path / "record.json").own_answer == result.own_answer


def test_repeated_rows_block_a_certificate_and_a_split_mends_it():
    result = audit(has_twins)
    assert (result.agreements, result.verdict, result.own_answer.matches) == (40, "inconclusive", 0)
    assert "repeated rows" in differs(result).message
    assert "Table(data, split=True)" in differs(result).message
    mended = harness.audit(has_twins, harness.Table(ROWS, split=True), pairs=40, seed=0)
    assert (mended.verdict, mended.own_answer.matches) == ("certified", 80)


def test_row_order_blocks_a_certificate_and_blocks_mend_it():
    def kind(rows):
        return "persistent" if autocorrelation(rows) > 0.5 else "white noise"

    result = audit(kind, WALK)
    assert differs(result).blocks
    assert "row order" in differs(result).message
    assert "block=14" in differs(result).message
    mended = audit(kind, harness.Table(WALK, block=14))
    assert mended.own_answer.output == mended.frequent_outputs[0].output == "'persistent'"
    assert mended


def test_the_default_n_blocks_and_an_n_that_was_meant_does_not():
    def is_large(rows):
        return len(rows) > 500

    default = harness.audit(is_large, ROWS, pairs=40, seed=0)
    assert (default.n, default.verdict) == (1000, "inconclusive")
    assert "Pass n=200" in differs(default).message
    assert str(default).splitlines()[0].endswith("pass n=200")
    assert "n=" not in default.origin.command.replace("on=", "")
    meant = audit(is_large, n=1000)
    assert (meant.verdict, differs(meant).blocks) == ("certified", False)
    assert str(meant).splitlines()[0].endswith("NOT with the result on your data")


def test_it_can_be_allowed():
    assert "NOT with the result on your data" in str(audit(has_twins, allow="own-answer-differs"))


@pytest.mark.parametrize(
    "algorithm",
    [autocorrelation, lambda rows: {"twins": has_twins(rows), "mean": rows.mean()}],
    ids=["a number far off", "one part of several"],
)
def test_it_shows_under_a_refutation(algorithm):
    result = audit(algorithm, WALK)
    assert result.verdict == "refuted"
    assert differs(result)


def test_an_answer_that_follows_the_seed_is_compared_under_the_same_seed():
    assert differs(audit(lambda rows, rng: (shared_coin(rows, rng), has_twins(rows))))
    sound = audit(lambda rows, rng: algorithms.r_select([0, 0, 0], 0.1, rng=rng))
    assert sound
    assert sound.own_answer.follows_seed
    assert sound.own_answer.matches == sound.own_answer.runs >= 20


@pytest.mark.parametrize(
    "algorithm",
    [
        np.mean,
        lambda rows: rows.max(),
        lambda rows: np.quantile(rows, [0.1, 0.5, 0.9]),
        lambda rows: round(rows.mean() * 20),
        lambda rows: rows.mean() > ROWS.mean() - 1e-9,
        lambda rows: int(np.argmax(rows.reshape(20, 10).mean(axis=0))),
    ],
    ids=["mean", "maximum", "quantiles", "rounded", "tie", "winner"],
)
def test_an_answer_that_merely_varies_is_not_flagged(algorithm):
    assert not any(differs(audit(algorithm, seed=seed)) for seed in range(5))


def test_same_decides_what_is_the_tables_answer():
    result = audit(np.mean, same=lambda a, b: bool(abs(a - b) < 1))
    assert result
    assert result.own_answer.matches == result.own_answer.runs


@pytest.mark.parametrize("options", [{}, {"on_error": "count"}, {"timeout": 60}], ids=str)
def test_an_error_on_the_whole_table_is_a_note(options):
    result = audit(lambda rows: 1 // (len(rows) - 200), n=50, **options)
    assert (result.verdict, result.own_answer) == ("certified", None)
    assert "own-answer-unknown" in codes(result)
    assert "ZeroDivisionError" in str(result)


def test_the_analysis_cannot_change_the_table_through_its_own_run():
    table = ROWS.copy()
    audit(lambda rows: rows.fill(0) or 1, table)
    assert np.array_equal(table, ROWS)


def test_a_certified_output_is_shown_however_long():
    result = harness.audit(lambda _: list(range(1000)), lambda n, rng: rng.random(n), pairs=36)
    assert "Every run gave [0, 1, 2," in str(result)


def test_no_digest_stands_for_an_output_that_came_late():
    def late(sample, rng):
        return rng.random(20)

    result = harness.audit(late, lambda n, rng: rng.random(n), n=1, pairs=700, seed=0)
    assert result.frequent_outputs
    assert "#" not in str(result) + str(result.frequent_outputs)


@pytest.mark.parametrize("names", ["tp", "pt", "xy", "yx", "ab", "ba"])
def test_the_cause_does_not_depend_on_the_names_of_the_parts(names):
    """A set of their paths would put either first, and the p-value alone points at repeats."""

    def t_test(rows):
        t = rows.mean() * len(rows) ** 0.5
        return dict(zip(names, (float(t), float(np.exp(-t * t / 2))), strict=True))

    rows = np.random.default_rng(0).normal(size=120)
    result = harness.audit(t_test, rows - rows.mean() + 0.35, pairs=12, seed=1)
    assert "The likely cause is the size" in result.findings[0].message


def test_a_count_that_repeated_rows_inflate_is_no_close_call():
    def close_neighbours(rows):
        return int((np.diff(np.sort(rows)) < 1e-9).sum()) + 3

    rows = np.random.default_rng(0).normal(size=60)
    result = harness.audit(close_neighbours, rows, n=60, pairs=40, seed=0)
    [finding] = result.findings
    assert (finding.code, "repeated rows" in finding.message) == ("own-answer-differs", True)
    assert "close call" not in str(result)
