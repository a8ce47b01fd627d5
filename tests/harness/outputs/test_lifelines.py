"""lifelines' regressions are read as a statsmodels result is."""

import numpy as np
import pandas as pd
import pytest

import harness
from harness.outputs.capture import capture
from harness.outputs.parts import describe

lifelines = pytest.importorskip("lifelines", reason="pip install --no-deps lifelines")

rng = np.random.default_rng(0)
ROWS = pd.DataFrame(rng.normal(size=(80, 2)), columns=["dose", "noise"])
ROWS["time"] = rng.exponential(np.exp(-1.5 * ROWS.dose))


def cox(rows):
    return lifelines.CoxPHFitter().fit(rows, "time")


def test_a_cox_fit_is_its_table_of_terms():
    fit = cox(ROWS)
    params, significant = describe(capture(fit))
    assert (params.path, significant.path) == (".params", ".significant")
    assert dict(zip(params.names, params.values, strict=True)) == fit.params_.to_dict()
    assert significant.members() == fit.summary.query("p < 0.05").index.tolist() == ["dose"]
    assert capture(fit) == capture(cox(ROWS.copy())) != capture(cox(ROWS[1:]))


def test_a_term_of_a_parametric_fit_is_named_with_its_parameter():
    params, _ = describe(capture(lifelines.WeibullAFTFitter().fit(ROWS, "time")))
    assert "(lambda_, dose)" in params.names


def test_a_fitter_that_was_never_fitted_is_an_error():
    with pytest.raises(harness.OutputError, match="key="):
        capture(lifelines.CoxPHFitter())


def test_a_forecast_of_a_cox_fit_survives_its_record(tmp_path):
    harness.save(harness.forecast(cox, ROWS, runs=50, seed=0), tmp_path / "cox.json")
    loaded = harness.load(tmp_path / "cox.json")
    assert loaded.holds(loaded.answer)
    assert loaded.holds(cox(ROWS))
    assert not loaded.holds(cox(ROWS.assign(dose=-ROWS.dose)))
