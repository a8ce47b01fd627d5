"""What a forecast's summary, figures and PDF say.

In `ROWS`, the effects of dose and age lie over 12 standard errors from zero, and that of noise is
exactly zero, so what is asserted fails with a chance below 10^-9.
"""

import dataclasses
import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from matplotlib.figure import Figure
from pdf_text import pages, squeezed

import harness
from harness.presenting import wording

_COLUMNS = np.linalg.qr(np.random.default_rng(0).normal(size=(200, 4)))[0] * np.sqrt(200)
ROWS = pd.DataFrame(_COLUMNS[:, :3] * [1, 1000, 1], columns=["noise", "age", "dose"])
ROWS["y"] = 50 + ROWS.age / 1000 - 3 * ROWS.dose + _COLUMNS[:, 3]


def forecast(analysis, data=ROWS, **options):
    return harness.forecast(analysis, data, **{"runs": 80, "seed": 0} | options)


def flat(result):
    return " ".join(str(result).split())


def drawn(result, **options):
    return result.plot(Figure().add_subplot(), **options)


@pytest.fixture(scope="module")
def fit():
    return forecast(lambda rows: smf.ols("y ~ noise + age + dose", rows).fit())


@pytest.fixture(scope="module")
def chosen():
    def either_side(rows):
        return {"dose": True, "y": True} | dict(rows[["noise", "age"]].mean() > ROWS.mean()[:2])

    return forecast(lambda rows: pd.Series(either_side(rows)))


def test_a_regression_leads_with_its_strongest_finding(fit):
    lines = str(fit).splitlines()
    assert lines[1].startswith("  dose: negative (-2.99)")
    assert lines[2].startswith("  age: positive")
    assert "significance again >99%" in lines[1]
    assert "winner's curse" in lines[3]
    assert lines[4].startswith("  With chance about 90%")
    assert "dose negative and significant" in fit.statement
    assert len(lines) <= 20


def test_the_intercept_is_in_the_table_alone(fit):
    [line] = [line for line in str(fit).splitlines() if "Intercept" in line]
    assert line.startswith("  Intercept  ")
    assert "Intercept" in set(fit.to_frame()["name"])
    alone = forecast(lambda rows: smf.ols("y ~ 1", rows).fit())
    assert "Intercept from" in alone.statement


def test_sites_are_not_compared_by_their_intercepts():
    rows = ROWS.assign(site=np.arange(200) % 4)
    rows["y"] += 100 * rows.site
    made = forecast(lambda rows: smf.ols("y ~ dose", rows).fit(), rows, site="site", runs=120)
    assert "Baselines apart" in flat(made)
    assert str(made).count("Intercept") == 1
    assert drawn(made).get_title("left").startswith("dose")


def test_two_regressions_are_told_apart():
    formulas = {"crude": "y ~ dose", "adjusted": "y ~ dose + age"}
    made = forecast(lambda rows: {k: smf.ols(f, rows).fit() for k, f in formulas.items()}, runs=50)
    for name in formulas:
        assert f"dose in {name}: negative" in str(made)
        assert f"dose in {name} from" in made.statement


@pytest.mark.parametrize(
    ("formula", "told"),
    [
        ("weight ~ dose + age", "dose: lower weight"),
        ("weight ~ dose * age", "dose: negative"),
        ("weight ~ dose + I(dose**2)", "dose: negative"),
        ("I(-weight) ~ dose", "dose: positive"),
    ],
)
def test_an_effect_names_its_outcome_only_where_it_is_the_whole_effect(formula, told, tmp_path):
    made = forecast(lambda rows: smf.ols(formula, rows).fit(), ROWS.assign(weight=ROWS.y), runs=50)
    harness.save(made, tmp_path / "record.json")
    assert told in str(harness.load(tmp_path / "record.json"))


def test_only_an_echo_of_a_finding_is_left_out():
    def table(rows):
        fit = smf.ols("y ~ dose + age", rows).fit()
        return pd.DataFrame({"beta": fit.params, "t": fit.tvalues})

    made = forecast(table, runs=50)
    assert "beta is likely to be negative" in str(made)
    assert " t is likely" not in str(made)
    alike = forecast(lambda rows: {name: bool(rows.y.mean() > 0) for name in "ab"}, runs=50)
    assert {"a: True here", "b: True here"} <= set(re.findall(r"\w: True here", str(alike)))


def test_no_code_and_no_private_words_are_printed(fit, chosen, tmp_path):
    for made in (fit, chosen):
        harness.write_pdf(made, tmp_path / "made.pdf")
        for text in (str(made), made._repr_html_(), "".join(pages(tmp_path / "made.pdf"))):
            assert not re.search(r"lambda|contested|own ?answer|\{'", text)
    assert "Exactly" not in str(fit)
    assert "lambda" not in str(harness.audit(lambda rows: 1, ROWS, n=200, pairs=2, seed=0))


def test_a_selection_says_whether_others_may_come(chosen):
    assert chosen.statement.endswith("selects dose and y, perhaps with others.")
    closed = forecast(lambda rows: set(rows.corr()["y"].abs().nlargest(2).index))
    assert closed.statement.endswith(", and nothing else.")


def test_the_word_for_a_chance_follows_the_printed_figure():
    chances = 0.96, 0.896, 0.894, 0.106, 0.104, 0.02
    words = "likely", "likely", "uncertain", "uncertain", "unlikely", "unlikely"
    assert tuple(map(wording.likelihood, chances)) == words


def test_an_amount_has_no_direction():
    made = forecast(lambda rows: rows.std())
    assert not re.search("positive|direction", str(made))


@pytest.mark.parametrize(
    "analysis",
    [
        lambda rows: smf.ols("y ~ age + dose", rows).fit(),
        lambda rows: rows.mean() > 1,
        lambda rows: list(rows.std().round(-1).sort_values(kind="stable").index),
        lambda rows: rows.mean(),
        lambda rows: np.where(ROWS.dose > rows.dose.mean(), "high", "low"),
        lambda rows: rows.std().idxmax(),
    ],
    ids=["regression", "set", "ranking", "numbers", "labels", "choice"],
)
def test_a_withheld_chance_is_never_a_number(analysis):
    made = forecast(analysis, runs=50)
    parts = [dataclasses.replace(p, chances=(None,) * len(p.chances)) for p in made.parts]
    made = dataclasses.replace(made, parts=tuple(parts))
    text = flat(made).replace("about 90%", "")
    assert "withheld" in text
    assert not re.search(r"\d%|\bnan\b", text)
    assert made.to_frame()["chance"].isna().all()
    for name in {part.name for part in made.parts}:
        axes = drawn(made, part=name)
        assert not axes.containers
        assert not any("%" in note.get_text() for note in axes.texts)


def test_an_old_claim_that_could_not_fail_is_not_worded():
    def above(rows):
        return {f"n__{name}" for name in ROWS if rows[name].mean() > ROWS[name].mean()}

    made = forecast(above)
    [part] = made.parts
    newcomers = {"out": "0" * len(part.reading.here) + "1"}
    old = dataclasses.replace(
        made,
        parts=(dataclasses.replace(part, claims=newcomers, exceptions={}),),
        origin=dataclasses.replace(made.origin, made_by=2),
    )
    assert old.statement.startswith("Nothing can be claimed")
    assert "only from" in dataclasses.replace(old, origin=made.origin).statement


def test_a_wide_result_still_fits_the_screen():
    def correlations(rows):
        return pd.DataFrame({f"c{i}": np.tile(rows.corr()["y"][:3] + i, 10) for i in range(8)})

    lines = str(forecast(correlations, runs=50)).splitlines()
    assert len(lines) <= 20
    assert max(map(len, lines)) <= 100


def test_the_pdf_lists_every_claim(tmp_path):
    made = forecast(lambda rows: {f"gene{i}x": rows.y.mean() + i for i in range(70)}, runs=50)
    harness.write_pdf(made, tmp_path / "made.pdf")
    text = "".join(pages(tmp_path / "made.pdf"))
    for row in made.to_frame().itertuples():
        assert row.claimed
        assert re.search(f"{row.name}[\\d.]+{squeezed(wording.between(row.low, row.high))}", text)


def test_unlike_units_share_no_axis(fit):
    unlike = forecast(lambda rows: rows[["age", "dose"]].std())
    assert drawn(unlike).get_xticks().tolist() == drawn(fit).get_xticks().tolist() == [0]
    assert len(drawn(forecast(lambda rows: rows[["noise", "dose"]].std())).get_xticks()) > 1


def test_the_part_with_a_finding_is_drawn_first():
    made = forecast(lambda rows: {"a": rows.std(), "b": rows.corr()["y"].abs() > 0.5})
    assert drawn(made).get_title("left") == "b"


def test_an_estimate_is_drawn_before_its_p_value():
    def table(rows):
        t = rows.corr()["y"][["dose", "age"]]
        return pd.DataFrame({"p": np.exp(-200 * t**2), "r": t})

    assert drawn(forecast(table, runs=50)).get_title("left") == "r"


def test_the_call_that_repeats_it_has_the_design():
    rows = ROWS.assign(ward=np.arange(200) // 4)
    table = harness.Table(rows, group="ward", strata=rows.ward < 25, block=2)
    made = forecast(lambda rows: rows.y.mean(), table)
    assert "Table(data, group='ward', strata=strata, block=2)" in made.origin.command
    names = {"harness": harness, "data": rows, "strata": rows.ward < 25}
    again = eval(made.origin.command, names | {"analysis": lambda rows: rows.y.mean()})
    assert again == made
    split = harness.audit(len, harness.Table(ROWS, split=True), pairs=2, seed=0)
    assert "Table(distribution, split=True)" in split.origin.command
