"""Tables as R and pandas print them, and prose."""

import io
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.tree import DecisionTreeClassifier, export_text

from harness import InputError
from harness.outputs.libraries.printed import brief, refuse_prose
from harness.outputs.parts import describe
from harness.versions import as_made_by

WITH_STARS = """\
              Estimate Std. Error t value  Pr(>|t|)    
(Intercept) -1.8740160  0.1601433 -11.702 < 2.2e-16 ***
I(age < 5)   0.0756279  0.0022185   1.875    0.0608 .  
poly(x, 2)1  0.0100000  0.0100000   1.000    <2e-16    
---
Signif. codes:  0 ‘***’ 0.001 ‘**’ 0.01 ‘*’ 0.05 ‘.’ 0.1 ‘ ’ 1
"""  # noqa: W291


def table_in(text):
    columns = {p.path[2:-2]: pd.Series(p.values, p.names) for p in describe(text)}
    return pd.DataFrame(columns)


@pytest.mark.parametrize("text", [WITH_STARS, "\ufeff" + WITH_STARS.replace("\n", "\r\n")])
def test_a_table_with_stars(text):
    table = table_in(text)
    assert list(table) == ["Estimate", "Std. Error", "t value", "Pr(>|t|)"]
    assert table["Pr(>|t|)"].to_dict() == {
        "(Intercept)": 2.2e-16,
        "I(age < 5)": 0.0608,
        "poly(x, 2)1": 2e-16,
    }
    refuse_prose(text)


def test_a_space_that_runs_down_a_table_ends_no_column():
    table = pd.DataFrame({"a long name": [1.5, 2.5], "b": [3.5, 4.5]}, ["mean x", "mean y"])
    pd.testing.assert_frame_equal(table_in(table.to_string()), table)
    tidy = pd.DataFrame({"g": ["arm a", "arm b"], "x": [1.5, 2.5]})
    assert table_in(tidy.to_string()).x.to_dict() == {"arm a": 1.5, "arm b": 2.5}


def test_a_printed_series_keeps_its_names():
    [part] = describe(f"{pd.Series([0.5, 1.5, 2.5], [*'abc'], name='x')}\n")
    assert (part.names, part.values.tolist()) == (["a", "b", "c"], [0.5, 1.5, 2.5])


@pytest.fixture(scope="module")
def printed_by_r():
    """For each fit: its table as CSV, that table in four printed forms, and its summary."""
    if not shutil.which("Rscript"):
        pytest.skip("needs R")
    script = """
    fits <- list(lm(eruptions ~ waiting, faithful), glm(am ~ poly(hp, 2) + wt, binomial, mtcars))
    if (requireNamespace("survival", quietly = TRUE)) fits[[3]] <- survival::coxph(
        survival::Surv(time, status) ~ age + sex, survival::lung)
    for (fit in fits) {
        table <- coef(summary(fit))
        stars <- function(x) printCoefmat(x, P.values = TRUE, has.Pvalue = TRUE)
        narrow <- function(x) { old <- options(width = 40); stars(x); options(old) }
        for (show in c(write.csv, print, write.table, stars, narrow)) { show(table); cat("@") }
        print(summary(fit)); cat("#")
    }"""
    done = subprocess.run(["Rscript", "-e", script], capture_output=True, check=True)
    return [fit.split("@") for fit in done.stdout.decode().split("#")[:-1]]


def test_rs_coefficients_have_their_own_columns(printed_by_r):
    assert len(printed_by_r) >= 2
    for exact, *forms, _ in printed_by_r:
        expected = pd.read_csv(io.StringIO(exact), index_col=0)
        for text in (exact, *forms):
            pd.testing.assert_frame_equal(table_in(text), expected, rtol=1e-3, atol=1e-15)
            refuse_prose(text)


def test_rs_summary_is_refused(printed_by_r):
    for *_, summary in printed_by_r:
        with pytest.raises(InputError, match=r"prose.*coef\(summary\(fit\)\)"):
            refuse_prose(summary)


def test_only_a_report_is_prose():
    tree = export_text(DecisionTreeClassifier().fit(np.eye(2), [0, 1]))
    with pytest.raises(InputError, match="4 lines of prose"):
        refuse_prose(tree)
    for output in ("The effect is 0.5 (0.1 to 0.9).\n", "a\nb\nc\nd\n", "0.5\n" * 9, 0.5):
        refuse_prose(output)
    with as_made_by(2):
        refuse_prose(tree)


cells = st.sampled_from(["a", "b c", "1", "2.5", "", "NA", '"', "***", "< 2e-16", "TRUE"])


@given(
    st.lists(st.lists(cells, max_size=4), max_size=5),
    st.sampled_from([",", "\t", " "]),
    st.booleans(),
)
def test_any_text_can_be_described(rows, separator, padded):
    text = "".join(separator.join(c.rjust(8 * padded) for c in row) + "\n" for row in rows)
    paths = [part.path for part in describe(text)]
    assert [part.path for part in describe(text, paths)] == paths
    assert brief(text)
