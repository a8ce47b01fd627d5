"""`ForecastResult.check`."""

import functools
import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from matplotlib.figure import Figure

import harness

POINTS = np.random.default_rng(1).normal(size=(60, 2))


def table(seed, shift=0.0, n=80):
    rng = np.random.default_rng(seed)
    means = np.linspace(1.5, -1.5, 6) + shift * rng.normal(size=6)
    return pd.DataFrame(rng.normal(means, size=(n, 6)), columns=list("abcdef"))


def sides(rows):
    return POINTS @ rows[["a", "e"]].mean().to_numpy() > 0


ANALYSES = {
    "number": (lambda rows: rows["a"].mean(), None),
    "numbers": (lambda rows: rows.mean(), None),
    "set": (lambda rows: set(rows.columns[rows.mean() > 0]), None),
    "mask": (lambda rows: (rows.mean() > 0).to_numpy(), None),
    "ranking": (lambda rows: list(rows.mean().sort_values().index), None),
    "top": (lambda rows: rows.mean().nlargest(3), None),
    "choice": (lambda rows: rows.mean().idxmax(), None),
    "labels": (lambda rows: np.where(sides(rows), "in", "out"), None),
    "clustering": (lambda rows: sides(rows).astype(int), "clustering"),
    "several": (lambda rows: {"best": rows.mean().idxmax(), "means": rows.mean()}, None),
}


@functools.cache
def forecast_of(name):
    analysis, kind = ANALYSES[name]
    return harness.forecast(analysis, table(0), runs=100, seed=0, kind=kind)


@pytest.mark.parametrize("name", ANALYSES)
def test_it_agrees_with_holds_and_with_its_own_rows(name, tmp_path):
    forecast, seen = forecast_of(name), {}
    for seed in range(1, 25):
        output = ANALYSES[name][0](table(seed, shift=seed % 3))
        check = seen[forecast.holds(output)] = forecast.check(output)
        frame = check.to_frame()
        assert bool(check) == forecast.holds(output) == (frame["held"] | frame["excused"]).all()
        assert frame["held"].is_monotonic_increasing
    for held, check in (True, seen[True]), (False, seen[False]):
        assert str(check).startswith("HELD" if held else "FAILED")
        axes = check.plot(Figure().add_subplot())
        marks = axes.get_legend_handles_labels()[1]
        assert "failed there" not in marks or not check.to_frame()["held"].all()
        harness.save(check, tmp_path / "check.json")
        assert harness.load(tmp_path / "check.json") == check
        assert str(harness.load(tmp_path / "check.json")) == str(check)


def rows_of(check):
    return check.to_frame()[["name", "claim", "observed", "held"]].to_numpy().tolist()


def test_each_claim_has_what_was_observed():
    means = table(0).mean()
    means["a"] = -9.0
    assert (
        "failed there"
        in forecast_of("numbers")
        .check(means)
        .plot(Figure().add_subplot())
        .get_legend_handles_labels()[1]
    )
    first, second, third = rows_of(forecast_of("numbers").check(means))[:3]
    assert (first[0], first[2:], third[3]) == ("a", [-9.0, False], True)
    assert second == ["a", "positive", -9.0, False]
    assert rows_of(forecast_of("set").check({"b", "c", "z"}))[:2] == [
        ["a", "selected", "not selected", False],
        ["any other", "not selected", "z", False],
    ]
    swapped = rows_of(forecast_of("ranking").check(list("fedbca")))
    assert swapped[0] == ["c", "ahead of b", "rank 5 against rank 4", False]
    assert rows_of(forecast_of("choice").check("new")) == [["output", "a or b", "new", False]]


def test_the_sign_of_an_amount_is_not_counted_as_a_claim_that_held():
    made = harness.forecast(lambda rows: rows.mean() + 100, table(0), runs=60, seed=0)
    assert len(made.check(made.answer).to_frame()) == len(made.answer)


def test_failures_that_the_statement_allows_for_are_excused():
    def noisy(rows, rng):
        return {"sure", *(f"x{k}" for k in rng.integers(10**9, size=2))}

    forecast = harness.forecast(noisy, table(0), vary="seed", runs=104, seed=0)
    check = forecast.check({"sure", "p", "q"})
    assert check
    assert check.to_frame().loc[0, ["held", "excused"]].tolist() == [False, True]
    assert "which the statement allows for" in str(check)
    assert not forecast.check({"sure", "p", "q", "r"})


def test_a_forecast_that_claims_nothing_is_never_borne_out():
    def shuffled(rows, rng):
        return list(rng.permutation(list("abc")))

    forecast = harness.forecast(shuffled, table(0), vary="seed", runs=104, seed=0)
    with pytest.raises(harness.InputError, match="claims nothing"):
        forecast.check(list("abc"))


@pytest.mark.parametrize(
    ("name", "output", "message"),
    [
        *((name, "hello", "check needs") for name in ANALYSES if name != "choice"),
        ("number", [1.0, 2.0], r"lacks the shape \(\)"),
        ("numbers", table(0).mean().drop("b"), "lacks 'b'"),
        ("numbers", np.zeros(5), r"shape \(6,\) \(it has \(5,\)\)"),
        ("set", {0, 1, 2}, "members such as a"),
        ("mask", np.ones(5, bool), r"mask of the shape \(6,\)"),
        ("ranking", set("abcdef"), "not a set"),
        ("ranking", list("fedcb"), "lacks 'a'"),
        ("choice", 0.5, "one option, such as a"),
        ("labels", np.full(60, 0.5), "labels such as"),
        ("labels", np.full(59, "in"), "shape"),
        ("several", {"best": "a"}, "lacks the part means"),
    ],
)
def test_another_form_is_an_error_and_no_failure(name, output, message):
    with pytest.raises(harness.InputError, match=message):
        forecast_of(name).check(output)


def test_a_fit_is_needed_whole_and_a_missing_term_can_count_as_a_failure(tmp_path):
    def fit(rows):
        return smf.ols("y ~ a + b", rows.assign(y=rows["a"] + rows["c"])).fit()

    forecast = harness.forecast(fit, table(0), runs=60, seed=0)
    second = fit(table(0))
    assert forecast.check(second)
    assert not forecast.holds(second.params)
    with pytest.raises(harness.InputError, match="whole output of fit, a RegressionResults"):
        forecast.check(second.params)
    smaller = smf.ols("y ~ a", table(0).eval("y = a + c")).fit()
    with pytest.raises(harness.InputError, match=r"lacks 'b' in params.*allow_missing=True"):
        forecast.check(smaller)
    check = forecast.check(smaller, allow_missing=True)
    assert (bool(check), rows_of(check)[0][::2]) == (False, ["b", "absent"])


def test_a_record_whose_outcome_was_edited_is_refused(tmp_path):
    harness.save(forecast_of("choice").check("f"), path := tmp_path / "check.json")
    document = json.loads(path.read_text())
    document["result"]["held"] = True
    path.write_text(json.dumps(document))
    with pytest.raises(harness.StorageError, match="outcome does not follow"):
        harness.load(path)
