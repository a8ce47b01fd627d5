"""`forecast(site=...)`. Each statistical bound is at least five standard errors away."""

import re

import numpy as np
import pandas as pd
import polars as pl
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from pdf_text import pages, squeezed
from scipy import stats

import harness
from harness.data.sites import under_new_weights
from harness.inference.sites import RandomEffects, SiteRuns

POINTS = np.random.default_rng(1).normal(size=(40, 2))
MEANS = np.linspace(1.5, -1.5, 4)


def table(k=8, size=50, between=0.3, seed=0):
    """Each column is normal with variance 1 within a site, and ``between`` says how sites vary."""
    rng = np.random.default_rng(seed)
    site = np.repeat(np.arange(k), size)
    rows = rng.normal((MEANS + between * rng.normal(size=(k, 4)))[site])
    return pd.DataFrame(rows, columns=list("abcd")).assign(lab=[f"lab {j}" for j in site])


def forecast(analysis, rows, **options):
    return harness.forecast(analysis, rows, **{"site": "lab", "seed": 0, "runs": 150} | options)


def by_array(analysis, rows, **options):
    return forecast(analysis, rows[list("abcd")].to_numpy(), site=rows["lab"], **options)


def first_mean(rows):
    return float(rows[:, 0].mean())


def means(rows):
    return rows.mean(axis=0)


def codes(result):
    return [finding.code for finding in result.findings]


def test_a_range_holds_nine_new_sites_in_ten():
    held = []
    for seed in range(30):
        [part] = by_array(first_mean, table(10, between=0.5, seed=seed), backtest=False).parts
        new_site = stats.norm(MEANS[0], np.sqrt(0.5**2 + 1 / 50))
        held.append(new_site.cdf(part.high[0]) - new_site.cdf(part.low[0]))
    # One table's coverage has a standard deviation of 0.08. Ignoring sites would give 0.41.
    assert 0.82 < np.mean(held) < 0.985


def test_each_number_has_a_scale_of_its_own():
    rows = table(200, between=np.array([0.5, 0, 0, 0]))
    result = by_array(means, rows, backtest=False)
    low, high = result.parts[0].ends
    exact = np.sqrt((0.5**2 + 1 / 50) / (1 / 50))
    assert (high - low)[0] / np.mean((high - low)[1:]) == pytest.approx(exact, rel=0.45)
    most = result.sites.results[0]
    assert most.name == "output[0]"
    assert 2 <= most.worth <= 8  # 1 / 0.5² is 4.
    assert f"as far off as a sample of about {most.worth} rows, however" in " ".join(
        str(result).split()
    )


def test_a_larger_study_narrows_only_the_sampling_noise():
    rows = table(100, between=np.array([0.5, 0, 0, 0]))
    small, large = (np.subtract(*by_array(means, rows, n=n).parts[0].ends) for n in (10, 1000))
    assert large[0] / small[0] > 0.6  # exactly 0.85
    assert np.mean(large[1:] / small[1:]) < 0.45  # 0.1 if the sites were known to be alike


def test_sites_that_are_alike_are_said_to_be():
    rows = pd.concat([table(1).assign(lab=name) for name in "uvwxyz"])
    result = by_array(first_mean, rows, runs=500)
    assert "No difference between the 6 sites stands out" in str(result)


@pytest.mark.parametrize("analysis", [first_mean, lambda rows: means(rows) > 0])
def test_the_site_that_differs_most_is_named(analysis):
    rows = table(between=0)
    rows.loc[rows["lab"] == "lab 5", list("abcd")] *= -1
    assert by_array(analysis, rows).sites.results[0].farthest == "lab 5"


KINDS = {
    "numbers": (means, None),
    "ratio": (lambda rows: np.exp(first_mean(rows)), "ratio"),
    "probability": (lambda rows: np.mean(rows[:, 0] > 1), "probability"),
    "set": (lambda rows: set(np.flatnonzero(means(rows) > 0).tolist()), None),
    "ranking": (lambda rows: [f"c{j}" for j in np.argsort(means(rows))], None),
    "choice": (lambda rows: f"c{means(rows).argmax()}", None),
    "labels": (lambda rows: np.where(POINTS @ means(rows)[[0, 3]] > 0, "in", "out"), None),
    "clustering": (lambda rows: (POINTS @ means(rows)[[0, 3]] > 0).astype(int), "clustering"),
    "regression": (lambda rows: sm.OLS(rows[:, 0], rows[:, 1:]).fit(), None),
}


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_is_forecast_drawn_and_stored(name, tmp_path):
    analysis, kind = KINDS[name]
    result = by_array(analysis, table(between=0.1), kind=kind)
    typical = np.random.default_rng(0).normal(size=(50, 4))
    typical += MEANS - means(typical)
    assert result.holds(analysis(typical))
    assert not result.holds(analysis(typical * [-1, 1, 1, 1]))
    assert (result.n, result.backtest.trials) == (50, 8)
    labels = [label.get_text() for label in result.plot(Figure().add_subplot()).get_yticklabels()]
    assert sorted(labels) == ["a new site (50)", *(f"lab {j} (50)" for j in range(8))]
    harness.save(result, tmp_path / "f.json")
    loaded = harness.load(tmp_path / "f.json")
    assert (loaded.sites, str(loaded)) == (result.sites, str(result))


def test_the_figure_and_the_report_show_each_sites_own_result(tmp_path):
    rows = table()
    result = forecast(lambda rows: rows["a"].mean(), rows)
    exact = rows.groupby("lab")["a"].mean()
    assert result.sites.results[0].values == pytest.approx(tuple(exact))
    axes = result.plot(Figure().add_subplot())
    assert list(axes.lines[0].get_xdata()) == pytest.approx(sorted(exact))
    harness.write_pdf(result, tmp_path / "f.pdf")
    text = "".join(pages(tmp_path / "f.pdf"))
    assert squeezed("lab 7 (50)") in text
    assert squeezed("Leaving out one site at a time") in text


@pytest.mark.parametrize("form", [lambda rows: rows, pl.from_pandas, lambda r: (r, r["a"])])
def test_each_run_looks_like_one_site(form):
    seen = []

    def analysis(rows):
        rows = rows[0] if isinstance(rows, tuple) else rows
        seen.append((len(set(rows["lab"])), len(rows)))
        return "high" if rows["a"].mean() > MEANS[0] else "low"

    forecast(analysis, form(table()), n=35, n_jobs=1)
    assert seen.count((1, 50)) == 8
    # The rest are on the whole table, or probe it.
    assert len(seen) - 8 - seen.count((1, 35)) < 8 < 140 < len(seen)


def test_what_holds_only_between_sites_is_not_claimed():
    rng, site = np.random.default_rng(0), np.repeat(np.arange(6), 60)
    x = rng.normal(size=360)
    rows = np.column_stack([x + 10 * site, 10 * site - x + rng.normal(size=360)])

    def analysis(rows):
        slope = np.polyfit(*rows.T, 1)[0]
        return {"slope": slope, "way": "rises" if slope > 0 else "falls"}

    result = forecast(analysis, rows, site=site, backtest=False)
    assert result.answer["way"] == "rises"
    assert result.holds({"slope": -1.0, "way": "falls"})
    assert not result.holds(result.answer)
    assert "pooled-result-differs" in codes(result)


def test_claims_are_about_a_study_of_n_rows():
    def analysis(rows):
        return {"total": rows[:, 0].sum(), "clear": stats.ttest_1samp(rows[:, 1], 0.35)[1] < 0.05}

    result = by_array(analysis, table(40, between=0))
    assert result.answer["clear"]  # On 2,000 rows. On 50 the power is 18%.
    assert result.holds({"total": 75.0, "clear": False})
    assert not result.holds({"total": 150.0, "clear": False})


def test_the_backtest_gives_up_what_real_sites_contradict():
    def analysis(rows):
        return {"distinct": len(np.unique(rows[:, 0])) + rows[0, 0], "mean": first_mean(rows)}

    result = by_array(analysis, table(12))
    assert [part.name for part in result.parts if part.claims] == ["mean"]
    assert "distinct" in result.findings[codes(result).index("sites-missed")].message
    assert result.backtest.held_at_first == 0 < result.backtest.held


def test_a_study_larger_than_every_site_is_said_to_be_untested():
    result = by_array(first_mean, table(), n=500)
    assert result.backtest is None
    assert "It was not tried on sites" in str(result)


def needs_thirty(rows):
    if len(rows) < 30:
        raise ValueError("too few rows")
    return rows["a"].mean()


def test_small_sites_are_named():
    rows = pd.concat([table(), table(1, 20).assign(lab="Oslo"), table(1, 1).assign(lab="Bern")])
    result = forecast(needs_thirty, rows)
    [finding] = result.findings
    assert finding.code == "sites-too-small"
    assert "Oslo (20) and Bern (1)" in finding.message
    assert "too few rows" in finding.message
    assert len(result.sites.names) == 8


def test_a_failure_at_a_site_of_the_usual_size_counts_against_the_statement():
    result = forecast(
        lambda rows: rows["a"].mean() / len(set(rows["lab"]) - {"lab 0", "lab 1"}) ** -1, table()
    )
    assert codes(result) == ["failed-runs"]
    assert not result


def test_a_number_that_never_varies_gets_no_claim():
    result = by_array(lambda rows: float(np.mean(rows[:, 0] > 99)), table())
    assert (codes(result), result.repeats) == (["never-varies"], None)


def test_exact_zeros_keep_their_share():
    def shrunk(rows):
        return np.maximum(means(rows)[:2] - [0, MEANS[1] + 0.03], 0)

    rows = table(100, between=0.1)
    rows["b"] -= rows["b"].mean() - MEANS[1]
    # A site's mean, resampled, has the variance 0.1² + 2/50.
    exact = stats.norm.cdf(0.03 / np.sqrt(0.05))
    assert by_array(shrunk, rows).parts[0].chances[1] == pytest.approx(exact, abs=0.2)


def test_an_entry_for_each_row_is_refused():
    assert codes(by_array(lambda rows: rows[:, 0] * 2, table())) == ["entries-follow-rows"]


def test_whole_groups_are_drawn_within_a_site():
    rows, seen = table().assign(person=np.arange(400) // 5), set()

    def analysis(rows):
        seen.add((rows["lab"].nunique(), len(rows)))
        return rows["a"].mean()

    result = forecast(analysis, harness.Table(rows, group="person"), n=6, n_jobs=1)
    assert result.study == "a study of 6 groups at a new site"
    assert {rows for sites, rows in seen if sites == 1} == {50, 30}


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (table(2), {}, "at least 3 sites, and the table has 2. One site cannot show"),
        (table(), {"site": "labs"}, "did you mean 'lab'"),
        (table(), {"site": [1, 2, 3]}, "one label for each of the 400 rows"),
        (table(), {"site": np.arange(400)}, "most sites hold just one"),
        (table().assign(lab=lambda r: r["lab"].shift()), {}, "1 rows have no label"),
        (table(), {"vary": "seed"}, "no new site"),
        (table(size=20), {}, "has 0.*too few rows"),
        (harness.Table(table(), block=5), {}, "not with strata, block"),
        (harness.Table(table(), strata="lab"), {}, "not with strata, block"),
        (harness.Table(table(), group="lab"), {}, "give site alone"),
        (harness.Table(table(), group=np.arange(400) % 50), {}, "within one site"),
        (stats.norm(), {}, "needs a table"),
        (harness.Table(table(1), group="lab"), {"site": None}, "has one group"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(harness.InputError, match=message):
        forecast(needs_thirty, data, **options)


def test_a_plain_forecast_points_to_sites():
    result = harness.forecast(first_mean, table()[["a"]].to_numpy(), seed=0, runs=50)
    assert "same population" in result.scope
    assert "site=" in result.scope
    assert result.sites is None


def test_workers_and_a_checkpoint_give_the_same_forecast(tmp_path):
    rows, analysis, path = table(), KINDS["ranking"][0], tmp_path / "checkpoint"
    plain = by_array(analysis, rows)
    for options in {"n_jobs": 2, "checkpoint": path}, {"checkpoint": path}:
        again = by_array(analysis, rows, **options)
        assert (str(again), again.checksum) == (str(plain), plain.checksum)
    with pytest.raises(harness.HarnessError, match="sites"):
        by_array(analysis, rows.assign(lab=np.arange(400) % 8), checkpoint=path)


def test_a_table_of_ratios_and_p_values_is_told_by_its_ratios():
    def odds(rows):
        rows = rows[list("abcd")].rename(columns={"a": "Intercept"})
        return pd.DataFrame({"OR": np.exp(rows.mean()), "p": stats.ttest_1samp(rows, 0).pvalue})

    rows = table(between=0.5)
    made = forecast(odds, rows)
    assert re.search(r"differ most in OR\[[bcd]\]", " ".join(str(made).split()))
    assert made.plot(Figure().add_subplot()).get_xscale() == "log"
    assert "b (in OR)" in str(made.check(odds(rows[:50])))


def test_the_urn_has_the_variance_of_dirichlet_weights():
    rng, n, total = np.random.default_rng(0), 40, 10
    found = [rng.normal(size=n)[under_new_weights(np.arange(n), total, rng)] for _ in range(3000)]
    exact = (n + total) / (n * (1 + total))
    assert np.var(np.mean(found, axis=1)) == pytest.approx(exact, rel=0.16)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(2, 9), st.floats(-1e4, 1e4), st.floats(1e-3, 1e3), st.integers(0, 99))
def test_new_sites_follow_the_numbers_units(k, shift, scale, seed):
    rng = np.random.default_rng(seed)
    runs = SiteRuns(np.arange(60) % k, rng.integers(5, 200, k), 50)
    values = rng.normal(rng.normal(size=(k, 3))[runs.home])
    values[rng.random(values.shape) < 0.05] = np.nan
    plain, moved = (
        RandomEffects(some, runs).new_sites(40, np.random.default_rng(0))
        for some in (values, shift + scale * values)
    )
    np.testing.assert_allclose((moved - shift) / scale, plain, atol=1e-5)
