"""How a forecast draws its studies, and what it says when it cannot."""

import json
import re

import numpy as np
import pytest
from scipy import stats
from toys import codes, uniform

import harness
from harness.data.resampling import Resampling
from harness.inference.statements import Caution, Events, Numbers, choose

ROWS = np.random.default_rng(0).normal(size=200)


def forecast(analysis, data=ROWS, **options):
    return harness.forecast(analysis, data, **{"runs": 80, "seed": 0} | options)


def mean(rows, rng):
    return rows.mean()


def has_twins(rows):
    return "twins" if len(set(rows)) < len(rows) else "distinct"


def autocorrelation(rows):
    return np.corrcoef(rows[:-1], rows[1:])[0, 1]


@pytest.mark.parametrize("n", [200, 2000])
def test_a_fresh_study_has_its_own_noise_and_the_tables(n):
    """The variance is s²(1/n + 1/N). A sample variance of 4,000 is within 14%, but for 10^-8."""
    design, rng = Resampling(200), np.random.default_rng(0)
    means = [ROWS[design.fresh_study(n, rng)].mean() for _ in range(4000)]
    assert np.var(means) == pytest.approx(ROWS.var(ddof=1) * (1 / n + 1 / 200), rel=0.14)


def test_a_third_without_repeats_and_blocks_vary_as_much():
    """As above. In blocks, the units are the means of all runs of neighbours."""
    rng = np.random.default_rng(0)
    thirds = [ROWS[Resampling(198).without_repeats(66, rng)].mean() for _ in range(4000)]
    assert np.var(thirds) == pytest.approx(ROWS[:198].var(ddof=1) * 2 / 198, rel=0.14)
    blocks = [ROWS[Resampling(200, block=5).fresh_study(200, rng)].mean() for _ in range(4000)]
    units = np.convolve(ROWS, np.ones(5) / 5, "valid")
    assert np.var(blocks) == pytest.approx(units.var() * 2 / 39, rel=0.14)


def test_labels_for_the_drawn_rows_get_no_forecast():
    made = forecast(lambda rows: (rows > 1).astype(int))
    assert (made.repeats, codes(made)) == (None, ["entries-follow-rows"])


def test_the_chance_of_a_sign_is_that_of_a_prediction_interval(assert_frequency):
    """One standard error above zero repeats with Φ(1/√2) = 76%, where a bootstrap says 84%."""
    rows = stats.norm.ppf((np.arange(200) + 0.5) / 200)
    rows += rows.std(ddof=1) / np.sqrt(200)
    made = forecast(lambda sample, rng: bool(sample.mean() > 0), rows, runs=2004)
    assert_frequency(round(made.repeats * 2000), 2000, stats.norm.cdf(1 / np.sqrt(2)))


def test_claims_fail_on_new_runs_no_more_often_than_their_budget():
    """Of 60 runs 5 may fail, so by symmetry a new one fails with chance near 6/61. Over 600
    tries, a share outside 3% to 17% has a chance below 10^-6."""
    rng, failures = np.random.default_rng(0), 0
    for _ in range(600):
        events, numbers = (
            rng.random((61, 30)) < np.geomspace(1e-4, 0.3, 30),
            rng.normal(size=(61, 5)),
        )
        groups = [Events(events[1:], np.ones(30, bool)), Events(numbers[1:] > 99, np.ones(5, bool))]
        [claims, _], [ends] = choose(
            groups, [Numbers(np.zeros(5), numbers[1:], 1)], 5, 0.1, Caution(1, np.inf, False)
        )
        outside = ((numbers[0] < ends.low) | (numbers[0] > ends.high)).any()
        failures += outside or events[0, claims.claimed].sum() > claims.exceptions
    assert 18 <= failures <= 102


def test_on_a_distribution_the_bound_is_exact(assert_frequency):
    made = forecast(mean, stats.norm(), n=1, runs=2004)
    [[low, high]] = made.to_frame()[["low", "high"]].to_numpy()
    assert made.held.trials == 1000
    assert_frequency(made.held.successes, 1000, stats.norm.cdf(high) - stats.norm.cdf(low))
    assert made.held.interval == harness.clopper_pearson(made.held.successes, 1000)
    assert "Clopper–Pearson" in str(made)


def test_the_runs_that_confirm_a_statement_did_not_choose_it():
    def by_turn(rows):
        """The data itself, and one sample for the checks, come before the runs that choose."""
        seen.setdefault(rows[0], len(seen))
        return "early" if seen[rows[0]] < 49 else "late"

    seen = {}
    made = forecast(by_turn, uniform, runs=100)
    assert (made.held.successes, made.holds("late")) == (0, False)
    assert "falls short" in " ".join(str(made).split())


def test_the_analysis_runs_at_most_as_often_as_asked():
    for analysis, n in ((np.mean, None), (has_twins, None), (has_twins, 5000)):
        calls = []
        counted = lambda rows, f=analysis, seen=calls: seen.append(0) or f(rows)  # noqa: E731
        forecast(counted, n=n, runs=150, backtest=False)
        assert 147 <= len(calls) <= 150 + 2  # which look for code that ignores its sample


def test_a_larger_study_settles_more_but_not_everything():
    def width(n):
        return forecast(mean, n=n, runs=500).to_frame().eval("high - low").item()

    assert width(20) > 1.5 * width(200)
    assert width(20_000) > 2 * ROWS.std() / np.sqrt(200)


def test_repeated_rows_are_detected_and_avoided():
    made = forecast(has_twins)
    assert (made.repeats, codes(made)) == (1, ["drawn-without-repeats"])
    assert "drew 67 rows" in made.findings[0].message
    assert forecast(len, harness.Table(ROWS, split=True)).repeats is None


def test_where_no_design_gives_the_answer_back_there_is_no_forecast():
    series = np.convolve(ROWS, np.ones(3), "valid")
    made = forecast(autocorrelation, series)
    assert (made.repeats, bool(made)) == (None, False)
    assert str(made).startswith("NO FORECAST")
    assert "block=" in made.statement
    assert forecast(autocorrelation, harness.Table(series, block=14))


def test_one_part_that_does_not_come_back_spoils_no_other():
    made = forecast(lambda rows: {"distinct": len(set(rows)) / 1, "mean": rows.mean()})
    assert "own-answer-differs" in codes(made)
    assert made.to_frame().set_index("part")["claimed"].to_dict() == {
        "distinct": False,
        "mean": True,
    }


def test_where_nothing_can_be_claimed_it_says_so():
    made = forecast(lambda rows: bool(rows.mean() > ROWS.mean() - 1e-9))
    assert made.statement.startswith("Nothing can be claimed")
    assert not made


def test_failed_runs_count_against_the_statement(assert_frequency):
    def fragile(rows):
        return 1 // int(rows.mean() < ROWS.mean() + 1e-9)

    made = forecast(fragile, runs=204)
    assert_frequency(round(made.repeats * made.runs), made.runs, 0.5)
    assert made.statement.startswith("Nothing can be claimed")
    assert "ZeroDivisionError" in made.findings[-1].message
    only_here = forecast(lambda rows: 1 // int(np.array_equal(rows, ROWS)))
    assert only_here.repeats is None
    assert "runs failed" in only_here.statement
    with pytest.raises(harness.RunError, match="on the data itself"):
        forecast(lambda rows: 1 // 0)


def test_the_seed_alone_may_vary():
    def seed_noise(rows, rng):
        assert np.array_equal(rows, ROWS) or not alone
        return "abc"[rng.integers(3)]

    alone = True
    made = forecast(seed_noise, vary="seed", runs=200)
    assert all(map(made.holds, "abc"))
    assert made.held.successes == made.held.trials
    alone = False
    shared = forecast(lambda rows, rng: f"x{rng.integers(10**9)}" * (len(rows) > 0))
    assert (shared.repeats, codes(shared)) == (1, ["follows-seed"])
    assert forecast(lambda r, rng: seed_noise(r, rng) * (len(r) > 0), vary="both").repeats < 0.9


def test_a_distribution_that_never_changes_gets_no_forecast():
    made = forecast(mean, lambda n, rng: ROWS)
    assert (made.repeats, made.held) == (None, None)
    assert "vary='seed'" in made.statement


def test_groups_and_strata_are_kept():
    def check(rows):
        return bool(
            (np.bincount(rows.astype(int))[::2] == np.bincount(rows.astype(int))[1::2]).all()
        )

    rows = np.arange(40)
    assert forecast(check, harness.Table(rows, group=rows // 2)).repeats == 1
    in_strata = harness.Table(rows, strata=rows < 5)
    assert forecast(lambda r: int((r < 5).sum()), in_strata, backtest=False).repeats == 1


def test_workers_and_a_resume_change_nothing(tmp_path, monkeypatch):
    def analysis(rows, rng):
        return {"mean": rows.mean(), "signs": np.where(rows[:3] > 0, "up", "down")}

    def add_until_stopped(finished, run):
        added.append(run)
        if len(added) == 60:
            raise KeyboardInterrupt
        finished.runs.append(run)

    unbroken, added = forecast(analysis), []
    assert forecast(analysis, n_jobs=2) == unbroken
    monkeypatch.setattr("harness.execution.counting.TICK_SECONDS", 0)
    monkeypatch.setattr("harness.execution.checkpoint.Journal.save_if_due", lambda j: j.save())
    monkeypatch.setattr("harness.forecasting.runs._Finished.add", add_until_stopped)
    with pytest.raises(KeyboardInterrupt):
        forecast(analysis, checkpoint=tmp_path / "kept.json")
    assert forecast(analysis, checkpoint=tmp_path / "kept.json") == unbroken
    assert len(added) == unbroken.runs + 1 + 40 + 9 * unbroken.backtest.trials
    with pytest.raises(harness.StorageError, match="other code"):
        forecast(lambda rows: {"mean": 0.5}, checkpoint=tmp_path / "kept.json")


@pytest.mark.parametrize(
    ("analysis", "options", "cause"),
    [
        (mean, {"vary": "data"}, "vary must be"),
        (mean, {"vary": "seed", "n": 5}, "no other n"),
        (mean, {"runs": 10}, "at least 50"),
        (mean, {"rho": 0.001}, "runs must be at least"),
        (mean, {"kind": "list"}, "kind must be"),
        (mean, {"kind": {"top": "set"}}, "no part 'top'"),
        (has_twins, {"kind": "numbers"}, "holds text"),
        (lambda rows: {"a"}, {"kind": "ranking"}, "has no order"),
        (lambda rows: np.zeros(2_000_000), {}, "at most 1,250,000"),
        (lambda rows: [f"g{i}" for i in range(600, 0, -1)], {}, "at most 500"),
    ],
)
def test_bad_input_is_named(analysis, options, cause):
    with pytest.raises(harness.InputError, match=cause):
        forecast(analysis, **options)


def test_a_record_whose_claims_were_edited_is_refused(tmp_path):
    path = tmp_path / "forecast.json"
    harness.save(forecast(lambda rows: {"a", "b" if rows.mean() > ROWS.mean() else "c"}), path)
    document = json.loads(path.read_text())
    document["result"]["parts"][0]["claims"]["in"] = "111"
    path.write_text(json.dumps(document))
    with pytest.raises(harness.StorageError, match="a claim is impossible"):
        harness.load(path)


def test_names_stay_text():
    made = forecast(lambda rows: {"<b>$x_$\x1b[0m"})
    assert not re.search("<b>|\x1b", made._repr_html_() + str(made).replace("<b>", ""))
