"""Audits and searches as frames and as plots."""

import pytest
from matplotlib.figure import Figure
from toys import mean_of_coins, own_coin, top_two, uniform

import harness


def majority(mean, rng):
    return mean > 0.5


@pytest.mark.parametrize(
    ("make", "column", "total"),
    [
        (lambda: harness.audit(top_two, uniform, n=4, pairs=50, seed=0), "runs", lambda _: 200),
        (lambda: harness.audit(own_coin, uniform, pairs=1, seed=0), "share", lambda _: 1),
        (
            lambda: harness.find_sample_size(majority, mean_of_coins(0.9), pairs=100, seed=0),
            "pairs",
            lambda found: sum(point.pairs for point in found.curve),
        ),
        (
            lambda: harness.find_worst_case(
                majority, mean_of_coins, {"p": (0, 1)}, pairs=9, search_pairs=400, seed=0
            ),
            "pairs",
            lambda found: found.pairs - 9,
        ),
    ],
    ids=["members", "outputs", "sample size", "worst case"],
)
def test_a_frame_and_a_plot(make, column, total):
    result, axes = make(), Figure().add_subplot()
    assert result.to_frame()[column].sum() == total(result)
    assert result.plot(ax=axes) is axes
    assert axes.has_data()
