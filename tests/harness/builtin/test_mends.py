"""Each statistical assertion has a false-alarm rate below 10^-6."""

import math

import numpy as np
import pytest
from numpy.random import default_rng
from scipy import stats

import algorithms
import harness
from harness.builtin import features, mends
from harness.builtin.mends import cases, costs, top_features
from harness.suites.claim import Context

CLAIMS = {claim.name: claim for claim in mends.claims()}


class EarlyStopping(Context):
    """Stops each audit at its verdict, which is wrong with chance below 10^-7 in all."""

    def __init__(self, claim):
        super().__init__(0, 1 - 1e-7, claim.intervals)

    def audit(self, *arguments, **given):
        # The points of a curve may lie at the target, where no number of pairs decides.
        pairs = 20 if given["pairs"] == costs.CURVE_PAIRS else 100_000
        return super().audit(*arguments, **given | {"pairs": pairs, "sequential": True})


def verdict_of(name):
    claim = CLAIMS[name]
    return claim.run(EarlyStopping(claim)).verdict(claim.expect)


@pytest.mark.parametrize(
    ("hardest", "entries", "cell"), [(cases.mean_cases, 1, 0.5 / 4), (cases.round_cases, 5, 0.2)]
)
def test_the_closest_cases_have_their_exact_rates_and_pairs_enough(hardest, entries, cell):
    """Each entry is a fair coin's mean. A verdict would take too long, so close to ρ."""
    [case], pairs = hardest(), 1500
    n = case.n
    gap = stats.binom.pmf(n, 2 * n, 0.5)  # the mean distance between two such means
    error = stats.binom.pmf(n // 2, n, 0.5) / 2
    apart, wrong = (1 - (1 - distance / cell) ** entries for distance in (gap, error))
    audit = harness.audit(
        case.algorithm, case.distribution, n=n, valid=case.valid, pairs=pairs, seed=0
    )
    for successes, rate in ((audit.agreements, apart), (audit.validity.successes, wrong)):
        law = stats.binom(pairs, rate)
        assert law.ppf(1e-7) <= pairs - successes <= law.isf(1e-7)
        # At the confidence that each interval gets in a suite of 60 claims.
        too_many = stats.binom.ppf(0.05 / 60 / 4, case.pairs, cases.RHO)
        assert stats.binom.sf(too_many - 1, case.pairs, rate) < 1e-6


@pytest.mark.parametrize(
    ("name", "mend", "unstable", "constant"),
    [
        ("mend-select", "r_select", lambda s, *_, **__: int(np.argmax(s)), 1),
        ("mend-top-k", "r_top_k", lambda s, k, *_, **__: sorted(np.argsort(s)[-k:]), [0, 1, 3]),
        ("mend-round", "r_round", lambda values, *_, **__: values, np.full(5, 0.61)),
        ("mend-mean", "r_mean", lambda sample, *_, **__: sample.mean(), 3.26),
        ("mend-quantile", "r_quantile", lambda s, *_, **__: s.counts[0] > s.counts[-1], 1.0),
        ("mend-heavy-hitters", "r_heavy_hitters", lambda s, *_, **__: {s.counts[2] % 2}, {0, 1}),
        ("mend-top-features", "r_top_k", lambda s, k, *_, **__: np.argsort(s)[-k:], [0, 1, 2]),
    ],
)
def test_a_claim_refutes_an_unstable_mend_and_a_stable_but_wrong_one(
    name, mend, unstable, constant, monkeypatch
):
    for stand_in in (unstable, lambda *_, **__: constant):
        monkeypatch.setattr(algorithms, mend, stand_in)
        assert verdict_of(name) == "refuted"


def test_counts_give_the_correlations_of_the_rows_that_they_stand_for():
    table, label = features.breast_cancer()
    sample = algorithms.FiniteDistribution(table, labels=label)(300, default_rng(0))
    rows = np.repeat(np.arange(len(label)), sample.counts.astype(int))
    expected = np.abs(np.corrcoef(table.iloc[rows].T, label.iloc[rows])[-1, :-1])
    assert top_features.correlations_from_counts(sample) == pytest.approx(expected)


def test_a_set_is_judged_by_its_worst_member_against_the_best_left_out():
    scores = [0.9, 0.5, 0.45, 0.3]
    assert cases.none_left_out_is_far_better([0, 2], scores, 0.1)
    assert not cases.none_left_out_is_far_better([0, 3], scores, 0.1)
    assert not cases.none_left_out_is_far_better([1, 2], scores, 0.1)


def test_the_table_of_costs_sets_each_derived_size_beside_the_plain_one():
    rows = {mend: sizes for mend, _, *sizes in costs.sizes_table().rows}
    hoeffding = math.ceil(4**2 * math.log(2 / 0.1) / (2 * 0.25**2))
    assert rows["r_mean"] == [str(hoeffding), "3,200", "8"]
    assert rows["r_select"][1] == f"{algorithms.select_sample_size(10, 0.1, 0.1):,}"
