"""Segments, factors and topics are matched between runs, but no order that means something."""

import numpy as np
import pandas as pd
import pytest

import harness

RNG = np.random.default_rng(0)
ROWS = pd.DataFrame(RNG.normal(size=(100, 6)), columns=list("abcdef"))
CENTRES = np.array([[20, 0.1], [50, 0.9], [80, 0.5]])
LOADINGS = np.kron(np.eye(3), [[0.8], [0.7]]) + 0.1


def forecast(analysis, **options):
    options = {"runs": 60, "vary": "both", "backtest": False, "seed": 0} | options
    return harness.forecast(analysis, ROWS, **options)


def segments(rows, rng):
    noisy = CENTRES + rows.mean().to_numpy().reshape(3, 2) * [1, 0.01]
    table = pd.DataFrame(noisy, columns=["age", "rate"]).assign(usual=["x", "x", "y"])
    return table.iloc[rng.permutation(3)].reset_index(drop=True)


def factors(rows, rng):
    noisy = LOADINGS + 0.1 * rows.mean().to_numpy()[:, None]
    return noisy[:, rng.permutation(3)] * rng.choice([-1, 1], 3)


def topics(rows, rng):
    lists = [[f"{t}{i}" for i in range(4)] for t in "pqr"]
    lists[0][3] = "new" if rows["a"].mean() > ROWS["a"].mean() else "q0"
    return [lists[i] for i in rng.permutation(3)]


OUTPUTS = {
    "profiles": segments,
    "loadings": factors,
    "transposed": lambda rows, rng: factors(rows, rng).T,
    "frame": lambda rows, rng: pd.DataFrame(factors(rows, rng), rows.columns, list("ABC")),
    "lists": topics,
    "sets": lambda rows, rng: list(map(set, topics(rows, rng))),
    "dict": lambda rows, rng: dict(enumerate(topics(rows, rng))),
}


@pytest.mark.parametrize("name", OUTPUTS)
def test_components_are_matched_in_runs_records_and_checks(name, tmp_path):
    harness.save(forecast(OUTPUTS[name]), tmp_path / "f.json")
    result = harness.load(tmp_path / "f.json")
    frame = result.to_frame()
    assert "matched" in str(result)
    assert not (frame["high"] - frame["low"] > (3 if name == "profiles" else 0.3)).any()
    assert frame["claimed"].mean() > 0.7
    for seed in range(6):
        assert result.check(OUTPUTS[name](ROWS, np.random.default_rng(seed)))


def test_another_segment_still_fails():
    other = segments(ROWS, RNG).replace(segments(ROWS, RNG)["age"].max(), 120.0)
    failed = forecast(segments).check(other).to_frame().query("not held")
    assert failed["observed"].tolist() == [120.0]


def principal(rows, rng):
    return np.linalg.eigh(rows[["a", "b"]].cov())[1] * np.sqrt([1.0, 1.1])


MEANINGFUL = {
    "groups that do not differ": lambda rows, rng: rows.groupby(rows["a"] > 0)[["b", "c"]].mean(),
    "like columns": lambda rows, rng: rows.agg(["mean", "median"]).T,
    "sorted": lambda rows, rng: segments(rows, rng).assign(score=np.sort(rng.random(3))),
    "named": lambda rows, rng: segments(rows, rng).set_axis(["low", "mid", "high"]),
    "principal components": principal,
    "words by class": lambda rows, rng: sorted(topics(rows, rng)),
}


@pytest.mark.parametrize("name", MEANINGFUL)
def test_an_order_with_a_meaning_is_kept(name):
    assert forecast(MEANINGFUL[name]).own.arranged is None


@pytest.mark.parametrize(
    ("name", "kind"), [("profiles", "segments"), ("frame", "factors"), ("lists", "topics")]
)
def test_a_kind_has_them_matched_though_no_run_switched(name, kind):
    result = forecast(
        lambda rows, rng: {"fit": OUTPUTS[name](rows, rng)}, vary="sample", kind={"fit": kind}
    )
    own = result.answer["fit"]
    backwards = own.iloc[:, ::-1].set_axis(own.columns, axis=1) if kind == "factors" else own[::-1]
    assert result.holds({"fit": backwards})


def test_a_kind_with_nothing_to_match_is_refused():
    with pytest.raises(harness.InputError, match="no factors to match"):
        forecast(lambda rows, rng: rows.mean(), kind="factors")


def test_labels_with_noise_and_a_changing_number_of_clusters_are_a_clustering():
    def labels(rows, rng):
        return np.minimum(np.arange(90) // 10, rng.integers(2, 9)) - 1

    assert set(forecast(labels, vary="seed", runs=80).to_frame()["kind"]) == {"clustering"}
