"""Ratios, probabilities and p-values, and the names that suggest them."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

import harness
from harness.versions import as_made_by

ROWS = pd.DataFrame(
    np.random.default_rng(0).normal([1.3, 0.0, -1.3], size=(60, 3)), columns=list("abc")
)


def forecast(analysis, data=ROWS, **options):
    return harness.forecast(analysis, data, seed=0, runs=100, backtest=False, **options)


def effects(rows):
    return pd.DataFrame({"OR": np.exp(rows.mean()), "p": stats.ttest_1samp(rows, 0).pvalue})


def test_a_ratio_is_forecast_as_its_logarithm_is():
    logs = forecast(lambda rows: rows.mean()).to_frame()
    result = forecast(lambda rows: np.exp(rows.mean()), kind="ratio")
    ratios = result.to_frame()
    for column in ("value", "low", "high"):
        assert np.allclose(ratios[column], np.exp(logs[column].astype(float)))
    assert ratios["chance"].equals(logs["chance"])
    assert ratios["claim"].tolist() == ["above 1", "range", "below 1"]
    assert "positive" not in str(result)
    assert result.holds(np.exp(ROWS.mean()))
    assert not result.holds(-np.exp(ROWS.mean()))
    assert result.check(ROWS.mean() * 0 + 1).to_frame()["observed"].eq(1).all()


def test_an_empty_cell_opens_one_side_of_a_ratio_and_spares_the_other(tmp_path):
    def odds(rows):
        return (rows["a"] > 0.2).sum() / ((rows["a"] < -0.2).sum() or 1e-9)

    assert 2 <= (ROWS["a"] < -0.2).sum() <= 5
    harness.save(forecast(odds, kind="ratio"), tmp_path / "f.json")
    result = harness.load(tmp_path / "f.json")
    [[low, high]] = result.to_frame()[["low", "high"]].to_numpy()
    assert (low > 0.1, high, result.holds(np.inf), result.holds(0.0)) == (True, np.inf, True, False)
    assert "upwards" in result.statement
    assert np.isfinite(result.plot(Figure().add_subplot()).get_xlim()).all()


def test_a_share_stays_within_its_bounds_and_is_not_called_positive():
    result = forecast(lambda rows: (rows > -0.2).mean(), kind="probability")
    frame = result.to_frame()
    assert frame[["low", "high"]].stack().between(0, 1).all()
    assert set(frame["claim"]) == {"range"}


def test_a_p_value_that_may_be_anything_up_to_one_is_no_claim():
    centred = ROWS["b"] - ROWS["b"].mean()
    result = forecast(lambda rows: {"p": stats.ttest_1samp(rows, 0).pvalue}, centred)
    assert not result
    assert "Chance of significance" in str(result)


def test_names_suggest_kinds_and_the_summary_says_so():
    result = forecast(effects)
    frame = result.to_frame().set_index(["part", "name"])
    assert frame["kind"].unique().tolist() == ["ratio", "probability"]
    assert frame.loc[("p", "a"), ["claim", "chance_of"]].tolist() == ["significant"] * 2
    assert frame.loc[("p", "a"), "high"] <= 0.05
    assert frame.loc[("p", "b"), "chance"] < 0.5 < frame.loc[("p", "a"), "chance"]
    assert "going by the name" in " ".join(str(result).split())
    assert not result.holds(effects(ROWS).assign(p=0.05))
    assert set(forecast(effects, kind="numbers").to_frame()["kind"]) == {"numbers"}
    with as_made_by(2):
        assert set(forecast(effects).to_frame()["kind"]) == {"numbers"}


@pytest.mark.parametrize(
    ("analysis", "data"),
    [
        (lambda rows: {"p": rows["a"].mean() - 0.4, "n": 1}, ROWS),  # Some runs pass 1.
        (lambda rows: {"OR": rows["c"].mean(), "n": 1}, ROWS),
        (lambda rows: rows.mean(), (ROWS + 70).set_axis(["HR", "bp", "age"], axis=1)),
        (lambda rows: rows.groupby("unit")["a"].mean(), ROWS.assign(unit=["HR", "IT"] * 30)),
    ],
)
def test_a_name_suggests_nothing_if_values_do_not_fit_or_the_table_uses_it(analysis, data):
    assert set(forecast(analysis, data).to_frame()["kind"]) <= {"numbers", "choice", "ranking"}


@pytest.mark.parametrize("form", [dict, pd.Series])
@pytest.mark.parametrize("kind", [None, {"OR": "ratio", "auc": "probability"}])
def test_each_of_a_few_named_numbers_may_have_its_own_kind(form, kind, tmp_path):
    def analysis(rows):
        a = rows["a"]
        return form({"OR": np.exp(a.mean()), "auc": stats.norm.cdf(a).mean(), "t": a.std()})

    harness.save(forecast(analysis, kind=kind), tmp_path / "f.json")
    result = harness.load(tmp_path / "f.json")
    kinds = dict(result.to_frame()[["part", "kind"]].to_numpy())
    assert kinds == {"OR": "ratio", "auc": "probability", "t": "numbers"}
    assert result.check(analysis(ROWS))
    assert not result.holds(analysis(-ROWS))


@pytest.mark.parametrize("kind", ["ratio", "probability", "p-value"])
def test_values_out_of_bounds_are_refused(kind):
    with pytest.raises(harness.InputError, match="lies from 0 to"):
        forecast(lambda rows: rows.mean(), kind=kind)
