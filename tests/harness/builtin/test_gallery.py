"""Each statistical assertion has a false-alarm rate below 10^-6."""

import pickle
import random
from dataclasses import replace

import numpy as np
import pytest
from numpy.random import default_rng
from scipy import stats

import harness
from harness.builtin import gallery, oracle
from harness.builtin.gallery import choices
from harness.builtin.threshold import Z
from harness.suites.claim import Context

EXHIBITS = {exhibit.name: exhibit for exhibit in gallery.exhibits()}
BROKEN, TWINS = gallery.claims()


def run(claim, exhibits, monkeypatch):
    monkeypatch.setattr(gallery, "exhibits", lambda: exhibits)
    return claim.run(Context(0, 1 - 1e-6, claim.intervals))


def global_state():
    return pickle.dumps((random.getstate(), np.random.get_state()))  # noqa: NPY002


def test_there_are_at_least_ten_flaws_each_with_its_own_name():
    assert len(EXHIBITS) == len({exhibit.flaw for exhibit in gallery.exhibits()}) >= 10


@pytest.mark.parametrize("claim", [BROKEN, TWINS], ids=lambda claim: claim.name)
def test_a_claim_repeats_from_its_seed_and_leaves_the_global_state_alone(claim, monkeypatch):
    brief = [replace(exhibit, broken_pairs=20, twin_pairs=20) for exhibit in EXHIBITS.values()]
    before = global_state()
    first = run(claim, brief, monkeypatch)
    assert global_state() == before
    # Under another global state, which the adapter puts back afterwards.
    second = harness.seeded(lambda _: run(claim, brief, monkeypatch), style="global")(
        None, default_rng(1)
    )
    assert [audit.checksum for audit in first.results] == [a.checksum for a in second.results]
    assert [row[0] for row in first.tables[0].rows] == list(EXHIBITS)
    sizes = {audit.name: audit.n for audit in first.results}
    assert sizes["dropped constant"] == (1052 if claim is BROKEN else 7112)


def test_one_exhibit_the_wrong_way_round_fails_both_claims(monkeypatch):
    good = EXHIBITS["hitters with their shares"]
    swapped = replace(good, broken=good.twin, twin=good.broken)
    for claim in (BROKEN, TWINS):
        assert run(claim, [good], monkeypatch).verdict(claim.expect) == claim.expect
        assert run(claim, [good, swapped], monkeypatch).verdict(claim.expect) != claim.expect


def test_the_closest_call_has_pairs_enough_for_any_seed():
    """Exact rates, judged at the confidence that each audit gets in a suite of 60 claims."""
    exhibit, tail = EXHIBITS["dropped constant"], 0.05 / 60 / len(EXHIBITS) / 2
    p = exhibit.distribution.probabilities[1]
    broken, twin = (oracle.chance_of_disagreement(n, Z, p) for n in (exhibit.broken_n, exhibit.n))
    assert broken == pytest.approx(0.15, abs=0.005)
    too_few = stats.binom.isf(tail, exhibit.broken_pairs, 0.1)
    too_many = stats.binom.ppf(tail, exhibit.twin_pairs, 0.1)
    assert stats.binom.cdf(too_few, exhibit.broken_pairs, broken) < 1e-6
    assert stats.binom.sf(too_many - 1, exhibit.twin_pairs, twin) < 1e-6


def test_one_run_of_the_softmax_has_the_law_of_its_twin():
    scores, rng, trials = np.array([0.5, 0.48]), default_rng(0), 3000
    law = stats.binom(trials, 1 / (1 + (2 / 0.05) ** (0.02 / 0.1)))
    for pick in (choices.softmax_by_choice, choices.select):
        assert law.ppf(1e-8) <= sum(pick(scores, rng) for _ in range(trials)) <= law.isf(1e-8)
