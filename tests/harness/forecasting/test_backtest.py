"""A forecast tests itself on halves of the table, and claims less where that fails."""

import json

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.signal import lfilter

import harness
from harness.data.neighbours import block_needed
from harness.data.resampling import Resampling
from harness.data.units import Units
from harness.forecasting.backtest import Backtesting, PartTest, _distances, _margin, splits_held
from harness.versions import as_made_by

ROWS = np.random.default_rng(0).normal(size=200)


def forecast(analysis, data=ROWS, **options):
    return harness.forecast(analysis, data, **{"runs": 120, "seed": 0} | options)


def codes(made):
    return [finding.code for finding in made.findings]


def width(made):
    return made.to_frame().eval("high - low").item()


def text(made):
    return " ".join(str(made).split())


def genes(each, shift):
    arm = np.repeat([0, 1], each)
    levels = np.random.default_rng(each).normal(size=(2 * each, 300))
    levels[each:, :30] += shift
    return harness.Table((levels, arm), strata=arm)


def discoveries(sample):
    levels, arm = sample
    a, b = levels[arm == 0], levels[arm == 1]
    with np.errstate(all="ignore"):
        t = (a.mean(0) - b.mean(0)) / np.sqrt((a.var(0) + b.var(0)) / np.float64(len(a) - 1))
    p = np.nan_to_num(2 * stats.t.sf(abs(t), len(arm) - 2), nan=1)
    return set(np.flatnonzero(stats.false_discovery_control(p) < 0.1).tolist())


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.integers(2, 30), min_size=1, max_size=5), st.integers(1, 7), st.integers(0, 99))
def test_halves_are_equally_large_in_each_stratum_and_share_no_unit(sizes, block, seed):
    strata = tuple(np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1]))
    halves = Resampling(sum(sizes), strata).halves(np.random.default_rng(seed), block)
    for stratum, first, second in zip(strata, *halves, strict=True):
        assert len(stratum) / 5 <= len(first) == len(second)
        assert {*first} | {*second} <= {*stratum}
        assert not {*first} & {*second}


def test_each_row_is_measured_against_the_others():
    rows = np.random.default_rng(0).normal(size=(10, 3))
    others = [np.delete(rows, row, axis=0) for row in range(10)]
    exact = [max(abs(a - b.mean(0)) / b.std(0, ddof=1)) for a, b in zip(rows, others, strict=True)]
    assert _distances(np.column_stack([rows, np.ones(10)])) == pytest.approx(exact)


def test_an_exchangeable_half_misses_one_split_in_ten(assert_frequency):
    rng = np.random.default_rng(0)
    margins = [[_margin(_distances(rng.normal(size=(10, k)))) for _ in range(2000)] for k in (1, 9)]
    assert_frequency(2000 - splits_held(margins, 2000), 2000, 0.1)


def test_groups_that_pass_alone_but_fail_together_lose_the_worst():
    margins = {"a": [1] * 4 + [0] * 16, "b": [0] * 4 + [1] * 3 + [0] * 13, "unclaimed": [0] * 20}
    found = Backtesting([], [PartTest(None, margins)], 20, [], cuts_blocks=False)
    assert found.failed([(0, "a"), (0, "b")]) == {(0, "a")}
    assert found.failed([(0, "a")]) == set()


def test_a_sound_analysis_keeps_its_runs_and_claims():
    def best(rows):
        return "abc"[rows.mean(axis=0).argmax()]

    rows = np.random.default_rng(0).normal([2, 0, 0], size=(100, 3))
    tried, skipped = forecast(best, rows), forecast(best, rows, backtest=False)
    with as_made_by(2):
        released = forecast(best, rows)
    assert tried.parts == skipped.parts == released.parts
    assert tried.checksum == skipped.checksum == released.checksum
    assert (tried.backtest.held, tried.backtest.trials, skipped.backtest) == (10, 10, None)
    assert "this method held in 10 of 10 splits" in text(tried)
    assert "backtest was skipped" in text(skipped)
    assert "backtest=False" in skipped.origin.command


def test_a_gene_list_from_few_samples_loses_what_halves_do_not_bear_out(tmp_path):
    table = genes(8, 2)
    made, unchecked = (forecast(discoveries, table, backtest=flag) for flag in (True, False))
    assert "backtest-failed" in codes(made)
    assert (unchecked.to_frame()["chance"] > 0.9).sum() > 5
    assert not (made.to_frame()["chance"] > 0.1).any()
    assert not made
    harness.save(made, tmp_path / "genes.json")
    assert harness.load(tmp_path / "genes.json") == made
    record = json.loads((tmp_path / "genes.json").read_text())
    record["result"]["backtest"]["held"] = 21
    (tmp_path / "genes.json").write_text(json.dumps(record))
    with pytest.raises(harness.StorageError, match="backtest is impossible"):
        harness.load(tmp_path / "genes.json")


def test_where_halves_cannot_run_only_ranges_are_claimed():
    def needs_all(rows):
        if len(rows) < 150:
            raise ValueError("too few rows")
        return {"mean": rows.mean(), "is small": bool(abs(rows.mean()) < 5)}

    made = forecast(needs_all)
    assert (made.backtest, codes(made)) == (None, ["untested"])
    assert "too few rows" in made.findings[0].message
    assert made.statement.startswith("Untested")
    assert made.to_frame().set_index("part")["claimed"].to_dict() == {
        "is small": False,
        "mean": True,
    }
    blind = forecast(discoveries, genes(3, 6))
    assert ("untested" in codes(blind), bool(blind)) == (True, False)


def test_a_survey_with_two_units_a_stratum_gets_the_range_of_balanced_halves():
    """The halves' differences have twice the exact standard error, so the range is near
    ± 3.3 of those. Its 90% point in 20 splits is within a factor 2.5 of that, but for 10^-6."""
    unit = np.repeat(np.arange(60), 3)
    means = np.random.default_rng(0).normal(size=60)
    survey = pd.DataFrame({"stratum": unit // 2, "psu": unit % 2 + 1, "y": means[unit]})
    table = harness.Table(survey, group="psu", strata="stratum")
    made = forecast(lambda rows: rows["y"].mean(), table)
    error = np.sqrt(((means[::2] - means[1::2]) ** 2).sum()) / 60
    assert (len(table), codes(made), made.backtest.held_at_first) == (60, ["backtest-widened"], 0)
    assert 1 / 2.5 < width(made) / (2 * 3.3 * error) < 2.5
    assert width(made) >= width(forecast(lambda rows: rows["y"].mean(), table, backtest=False))
    assert "count as different groups" in made.scope


@pytest.mark.parametrize(
    ("analysis", "rows", "code"),
    [
        (np.mean, np.ones(100), "never-varies"),
        (lambda rows: int(rows.sum()), np.zeros(100, bool), "never-varies"),
        (lambda rows: rows.max(), ROWS, "extreme-value"),
        (lambda rows: int(rows.min()), np.arange(500, 9000, 40) ** 2 % 9973 + 50, "extreme-value"),
        (lambda rows: float(ROWS.mean()), ROWS, "sample-ignored"),
        (lambda rows: {"a", "b"}, ROWS, "sample-ignored"),
        (lambda rows: np.random.default_rng().normal(), ROWS, "sample-ignored"),
    ],
)
@pytest.mark.parametrize("backtest", [True, False])
def test_what_no_resample_could_contradict_is_not_claimed(analysis, rows, code, backtest):
    made = forecast(lambda sample: analysis(sample), rows, backtest=backtest)
    assert (codes(made), made.repeats, bool(made)) == ([code], None, False)


def test_only_the_number_that_never_varies_is_left_out():
    rows = pd.DataFrame({"cured": ROWS > 0, "died": False})
    frame = forecast(lambda sample: sample.mean(), rows).to_frame().set_index("name")
    assert frame["claimed"].to_dict() == {"cured": True, "died": False}
    assert np.isnan(frame.loc["died", "chance"])


def test_a_steady_choice_is_still_claimed():
    rows = np.random.default_rng(0).normal([1, 0, 0, 0], size=(400, 4))
    assert forecast(lambda sample: int(sample.mean(axis=0).argmax()), rows).holds(0)
    assert not forecast(lambda sample: int(sample.mean(axis=0).argmax()), rows).holds(1)
    assert not forecast(lambda sample: 0.1 * (sample.mean() > 0), rows, kind="choice").holds(0.0)


def test_a_script_that_reads_its_own_file_is_refused(tmp_path):
    (tmp_path / "own.csv").write_text("x\n1\n2\n")
    program = harness.command(["sh", "-c", "wc -l < own.csv", "{sample}"], cwd=tmp_path)
    assert "commandArgs(TRUE)[1]" in forecast(program).statement


def test_numbers_that_reuse_the_tables_values_are_numbers():
    median = forecast(lambda rows: np.median(rows), ROWS[:11], backtest=False)
    assert median.to_frame()["kind"].tolist() == ["numbers"]
    distinct = forecast(lambda rows: len(set(rows.tolist())), np.arange(40) % 27)
    assert (codes(distinct)[-1], bool(distinct)) == ("own-answer-differs", False)


def test_a_count_that_resamples_never_reach_is_no_choice():
    """Under 13 values that start at 2 or less, as a choice of indices has."""
    for seed in range(3):
        made = forecast(lambda rows: len(set(rows.tolist())) - 6, np.arange(20) % 14, seed=seed)
        assert set(made.to_frame()["kind"]) <= {"numbers"}
        assert not made or made.holds(made.answer + 1)


def test_a_list_as_long_as_the_table_by_chance_does_not_follow_its_rows():
    def names(rows):
        return {f"gene {j}" for j in range(40 if len(rows) == 40 else 7)}

    assert "entries-follow-rows" not in codes(forecast(names, ROWS[:40]))


def test_correlated_neighbours_get_a_block_length_and_wider_ranges():
    series = lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=2000))
    made = forecast(lambda rows: rows.mean(), series)
    assert codes(made) == ["correlated-neighbours", "backtest-widened"]
    assert f"block={block_needed(Units(series))}" in made.findings[0].message
    # The rule gives 39 at 0.8, and the mean varies three times as much as that of single rows.
    assert 25 < block_needed(Units(series)) < 60
    assert width(made) > 1.5 * width(forecast(lambda rows: rows.mean(), series, backtest=False))


@pytest.mark.parametrize("order", [None, "x", "class", ["class", "x"]])
def test_a_sorted_table_has_no_correlated_neighbours(order):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"class": rng.integers(3, size=600), "x": rng.normal(size=600)})
    rows["y"] = 5 * rows["class"] + rows["x"] + rng.normal(size=600)
    assert block_needed(Units(rows if order is None else rows.sort_values(order))) is None


def test_a_mean_for_each_group_or_site_is_refused_and_strata_help():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"ward": np.repeat(list("abcdefgh"), 30), "y": rng.normal(size=240)})

    def means(sample):
        return sample.groupby("ward")["y"].mean()

    for made in (
        forecast(means, harness.Table(rows, group="ward")),
        forecast(means, rows, site="ward"),
    ):
        assert (codes(made), made.repeats) == (["names-groups"], None)
    assert forecast(means, harness.Table(rows, strata="ward")).to_frame()["claimed"].all()
    both = forecast(lambda s: {"each": means(s), "all": s["y"].mean()}, rows, site="ward")
    assert set(both.to_frame().query("claimed")["part"]) == {"all"}


def test_members_that_are_rows_are_found_in_a_table_of_groups_too():
    rows = pd.DataFrame({"id": [f"p{i}" for i in range(240)], "ward": np.arange(240) // 10})
    rows["y"] = np.random.default_rng(0).normal(size=240)
    made = forecast(lambda s: set(s.nlargest(5, "y")["id"]), harness.Table(rows, group="ward"))
    assert (codes(made), made.repeats) == (["wrong-axis"], None)


def test_members_that_are_rows_mean_the_wrong_axis():
    rng = np.random.default_rng(0)
    counts = pd.DataFrame(rng.normal(size=(60, 40))).add_prefix("s").add_prefix("gene", axis=0)
    made = forecast(lambda table: set(table.mean(axis=1).nlargest(5).index), counts)
    assert (codes(made), made.repeats) == (["wrong-axis"], None)
    assert "wrong-axis" not in codes(forecast(lambda t: set(t.mean().nlargest(5).index), counts.T))


TASKS = pd.DataFrame({"task": np.repeat(np.arange(40), 5), "score": np.repeat(ROWS[:40], 5)})


@pytest.mark.parametrize(
    ("rows", "by_task"),
    [
        (TASKS, lambda d: d.groupby("task")["score"].mean().mean()),
        (TASKS.astype({"task": str}), lambda d: d.groupby("task")["score"].mean().mean()),
        (TASKS.astype({"task": "category"}), lambda d: d.groupby("task")["score"].mean().mean()),
        (TASKS.set_index("task"), lambda d: d.groupby(level=0)["score"].mean().mean()),
        (pl.from_pandas(TASKS), lambda d: d.unique("task")["score"].mean()),
        (TASKS.to_numpy(), lambda d: d[np.unique(d[:, 0], return_index=True)[1], 1].mean()),
    ],
)
def test_a_group_that_is_drawn_twice_counts_twice(rows, by_task):
    """In a real study, the mean of equal groups' means is the mean of the rows."""
    labels = rows["task"] if "task" in getattr(rows, "columns", ()) else TASKS["task"]
    options = {"runs": 50, "backtest": False}
    made = forecast(by_task, harness.Table(rows, group=labels), **options)
    by_row = forecast(lambda d: d["score"].mean(), harness.Table(TASKS, group="task"), **options)
    assert width(made) == pytest.approx(width(by_row))


def test_code_that_looks_groups_up_keeps_their_labels():
    weights = dict(enumerate(1 + ROWS[:40] ** 2))

    def weighted(rows):
        return np.average(rows["score"], weights=[weights[task] for task in rows["task"]])

    table = harness.Table(TASKS, group="task")
    assert codes(forecast(weighted, table, backtest=False)) == []
    merging = forecast(lambda rows: weighted(rows.drop_duplicates("task")), table, backtest=False)
    assert codes(merging) == ["drawn-without-repeats"]


def test_a_seed_that_changes_nothing_or_not_everything_is_noted():
    def unseeded(rows, rng):
        return rows.mean() + rng.normal() + np.random.default_rng().normal()

    assert codes(forecast(lambda rows, rng: rows.mean(), vary="seed")) == ["seed-changes-nothing"]
    assert codes(forecast(lambda rows, rng: rng.normal(), vary="seed")) == []
    assert codes(forecast(unseeded, vary="seed")) == ["nondeterministic"]


def test_a_number_that_shrinks_with_n_need_not_reach_its_value_here():
    made = forecast(lambda rows: rows.std() / np.sqrt(len(rows)), n=1800, backtest=False)
    [[here, low, high]] = made.to_frame()[["value", "low", "high"]].to_numpy()
    assert low < here / 3 < high < here / 2


def test_code_that_catches_every_error_still_reads_its_sample():
    def guarded(rows):
        try:
            return bool(rows.mean() > 5)
        except Exception:
            return False

    assert codes(forecast(guarded)) == []


def test_a_choice_that_looks_groups_up_keeps_their_labels():
    """Relabelled, no row is picked, which gives False as the table itself does."""
    cut = ROWS[:20].mean() + 1e-9

    def above(rows):
        return bool(rows.loc[rows["task"] < 20, "score"].mean() > cut)

    assert "keeps its label" in forecast(above, harness.Table(TASKS, group="task")).scope


def test_a_size_or_a_list_of_rows_spoils_no_other_part():
    def summary(rows):
        return {"n": len(rows), "mean": rows["x"].mean(), "top": set(rows["x"].nlargest(2).index)}

    made = forecast(summary, pd.DataFrame({"x": ROWS}).add_prefix("car ", axis=0))
    assert {"wrong-axis", "never-varies"} <= set(codes(made))
    assert made.to_frame().query("claimed")["part"].tolist() == ["mean"]


def test_a_p_value_that_underflows_is_significant_again():
    made = forecast(lambda rows: {"p": stats.ttest_1samp(rows + 500, 0).pvalue, "t": rows.mean()})
    assert "never-varies" not in codes(made)
    assert (made.holds({"p": 1e-9, "t": 0.0}), made.holds({"p": 0.5, "t": 0.0})) == (True, False)
