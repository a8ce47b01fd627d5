"""The boosting claims hold on the real code, and fail on code that is broken.

Each statistical assertion has a false-alarm rate below 10^-6.
"""

import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.random import default_rng
from scipy import stats

import algorithms
from algorithms.boosting import meta
from harness.builtin import boosting
from harness.builtin.boosting import (
    adversary,
    boosters,
    budgets,
    comparison,
    curve,
    lemmas,
    rule_lists,
    sampler,
    subroutines,
    tasks,
)
from harness.report.notation import scientific
from harness.suites.claim import Context

QUICK = settings(max_examples=25)
# Two of three features equal the label, so that a run is short and each round has a choice.
EASY = tasks.Task(
    "easy",
    "",
    algorithms.FiniteDistribution([[0, 0, 1], [1, 1, 1], [1, 1, 0]], labels=[-1, 1, 1]),
    algorithms.StumpLearner([[0.5]] * 3, gamma=0.25),
)


def context(intervals=1, confidence=0.999):
    return Context(0, confidence, intervals, n_jobs=1)


def broken(figures):
    return {lemma for lemma, figure in figures.items() if not lemma.check([figure]).holds}


def test_full_adds_to_the_default_claims():
    default, full = ([claim.name for claim in boosting.claims(full)] for full in (False, True))
    assert len(set(full)) == len(full)
    assert "rmetaboost-wine" in default
    added = {f"rmetaboost-{task}" for task in ("digits", "breast-cancer", "halfspace")}
    added |= {f"replicable-boosting-{task}" for task in ("wine-large", "breast-cancer")}
    assert "replicable-boosting-wine" in default
    assert set(full) == set(default) | added | {"boosters-compared"}


@pytest.mark.parametrize(("spare", "confidence"), [(0, 0.95), (1, 0.9995), (3, 0.99975)])
def test_the_pairs_are_the_fewest_that_leave_room_for_disagreements(spare, confidence):
    pairs = boosters.pairs_to_certify(spare, confidence)
    enough, too_few = stats.binom.cdf(spare, [pairs, pairs - 1], 0.1)
    assert enough <= (1 - confidence) / 2 < too_few


def test_a_boosters_audit_certifies_the_real_booster():
    audit = boosters.audit_booster(tasks.R_BOOST_STAR, EASY, 3, context(2))
    assert (audit.verdict, audit.validity.verdict) == ("certified", "certified")
    assert audit.n == algorithms.r_boost_star_budget(EASY.learner, rho=0.1, epsilon=0.1).total


def test_a_boosters_audit_refutes_randomness_that_follows_the_data():
    def unshared(source, learner, *, rng, **options):
        private = default_rng(int(source.draw(10**12).counts[0]))
        return algorithms.r_boost_star(source, learner, rng=private, **options)

    booster = dataclasses.replace(tasks.R_BOOST_STAR, run=unshared)
    assert boosters.audit_booster(booster, EASY, 3, context(2)).verdict == "refuted"


def test_a_boosters_audit_refutes_a_vote_that_replicates_but_errs():
    vote = algorithms.Vote([algorithms.Constant(1)])
    booster = dataclasses.replace(tasks.R_BOOST_STAR, run=lambda *_, **__: vote)
    assert boosters.audit_booster(booster, EASY, 3, context(2)).validity.verdict == "refuted"


def test_a_learners_audit_refutes_too_few_examples_and_too_large_a_promise():
    class Hasty(algorithms.StumpLearner):
        def sample_size(self, rho, delta):
            return 30

    # The best stumps have an advantage of 1/4, and three of them tie.
    task = dataclasses.replace(tasks.majority(), learner=Hasty([[0.5]] * 5, gamma=0.3))
    audit = subroutines.audit_learner("hasty", task, 300, context(2))
    assert (audit.verdict, audit.validity.verdict) == ("refuted", "refuted")


def test_the_samplers_law_is_refuted_on_other_data():
    def uniform(rng):
        return algorithms.FiniteDistribution(sampler.POINTS, labels=sampler.LABELS).source(rng)

    assert sampler.check_law("counts", sampler.counts, context()).verdict == "certified"
    assert sampler.check_law("uniform", uniform, context()).verdict == "refuted"


def meta_breaks(order, error=1 / 16):
    trace = adversary.trace(order, default_rng(0), error)
    return broken(lemmas.meta_figures(adversary.TASK, trace))


@pytest.mark.parametrize("order", [adversary.stubborn, adversary.scattered])
def test_the_meta_lemmas_hold_against_an_adversary_that_moves_the_cap(order):
    trace = adversary.trace(order, default_rng(0))
    assert broken(lemmas.meta_figures(adversary.TASK, trace)) == set()
    assert lemmas.column(trace, "error").min() > 0.04
    assert lemmas.cap_moved("", [trace], must_stay_too=True).holds


def test_an_adversary_that_errs_too_much_breaks_the_meta_lemmas():
    assert meta_breaks(adversary.scattered, 0.7) >= {
        lemmas.INNER_ERROR,
        lemmas.POTENTIAL,
        lemmas.ERROR,
    }


@pytest.mark.parametrize(("bit", "lemma"), [(0, lemmas.CAPPED), (1, lemmas.DENSITY)])
def test_a_cap_that_ignores_the_data_breaks_a_meta_lemma(bit, lemma, monkeypatch):
    monkeypatch.setattr(meta, "threshold_bit", lambda *_: bit)
    # A density that low would make the rejection sampler fail first.
    monkeypatch.setattr(algorithms.boosting.budgets, "rejection_input_size", lambda *_: 10**100)
    assert lemma in meta_breaks(adversary.stubborn)


def test_a_short_run_or_an_idle_cap_fails_its_check():
    trace = adversary.trace(adversary.stubborn, default_rng(0), error=1e-6)
    assert not lemmas.cap_moved("", [trace], must_stay_too=False).holds
    trace.rounds.pop()
    assert broken(lemmas.meta_figures(adversary.TASK, trace)) == {lemmas.META_ROUNDS}


@pytest.mark.parametrize(
    ("densities", "expected"),
    [
        ([1, 0.8, 0.6, 0.5], set()),
        ([1, 0.7, 0.45], {lemmas.HALVING}),
        ([0.1, 0.09], {lemmas.FLOOR}),
        ([1] * 37, {lemmas.DENSITY_SUM}),
        ([0.1] * 370, {lemmas.ROUNDS, lemmas.DENSITY_SUM}),
    ],
)
def test_each_lemma_on_smooth_boosting_can_fail(densities, expected):
    # With γ = 1/4 and κ = 0.1, T₀ is 369.5.
    entry = EASY.trace(tasks.R_BOOST, default_rng(0)).rounds[0]
    trace = algorithms.Trace(rounds=[dataclasses.replace(entry, density=d) for d in densities])
    assert broken(lemmas.smooth_figures(0.25, 0.1, trace)) == expected


def test_a_missing_figure_fails_its_lemma():
    assert not lemmas.DENSITY.check([1.0, math.nan]).holds
    assert not lemmas.CAPPED.check([0.0, math.nan]).holds


@QUICK
@given(st.floats(9, 14))
def test_the_fit_recovers_the_scale_of_exact_frequencies(power):
    points = [
        curve.Point(10**k, 10**6, round(10**6 * math.exp(-math.sqrt(10 ** (power - k)))))
        for k in range(8, 16)
    ]
    assert curve.fitted_scale(points) == pytest.approx(10**power, rel=0.02)


def test_the_fits_range_is_the_normal_one_when_pairs_are_many():
    # At one size the fit is a binomial share, here 0.5 ± 1.96 · 0.025.
    ends = [1e12 * math.log(0.5 + gap) ** 2 for gap in (0.049, -0.049)]
    assert curve.plausible_scales([curve.Point(10**12, 400, 200)]) == pytest.approx(ends, rel=0.01)


def test_the_curve_draws_what_it_counts():
    # With so many examples a pair disagrees less than once in 10^7.
    evidence = curve.measure([curve.Plan(lambda: EASY, (20, 22), 2)], context(3))
    [audit] = evidence.results
    measured = evidence.charts[0].series[1]
    assert measured.x == (curve.TOO_SMALL, 1e20, 1e22)
    assert measured.y == (audit.agreements / audit.pairs, 1, 1)
    budget = algorithms.r_meta_boost_budget(EASY.learner, rho=0.1, epsilon=0.1)
    assert evidence.charts[1].guides[-1].value == float(budget.total)


@pytest.mark.parametrize(("exponent", "holds"), [(1, True), (2, False)])
def test_a_slope_is_held_to_its_exponent(exponent, holds):
    slope = budgets.fitted_slope(tasks.R_META_BOOST, lambda e: (EASY.learner, e), budgets.FAR)
    assert budgets.Slope("rMetaBoost", "ε", "stumps", exponent, slope, slope).check().holds == holds


def test_the_crossover_is_where_meta_boost_becomes_cheapest():
    def cheapest(epsilon):
        return min(budgets.BOOSTERS, key=lambda b: budgets.total(b, EASY.learner, epsilon))

    crossing = budgets.crossover(EASY.learner)
    assert cheapest(crossing) is tasks.R_META_BOOST is not cheapest(1.03 * crossing)


def test_the_halfspace_task_has_the_margin_that_its_learner_assumes():
    task = tasks.halfspace()
    cosines = algorithms.Halfspace((1, 1, 1)).predict(task.data.points)
    assert np.min(cosines * task.data.labels) == pytest.approx(task.learner.margin)


def test_the_rule_lists_claim_refutes_a_small_sample_and_too_low_an_error(monkeypatch):
    """One rule from 100 wines repeats less than half of the time, and never errs below 3%."""
    monkeypatch.setattr(rule_lists, "FURTHER_FITS", 2)
    with pytest.warns(algorithms.ReplicabilityWarning):
        [audit] = rule_lists.replicates_and_learns(tasks.wine, 100, 0.03, context(2)).results
    assert (audit.verdict, audit.validity.verdict) == ("refuted", "refuted")


def test_a_ladder_brackets_the_size_at_which_runs_start_to_agree():
    def run(size, source, rng):
        noise = source.draw(2 * size).counts[0] * (size < 10**8)
        return algorithms.Vote([algorithms.Constant(1)], [1 + noise + rng.random()])

    def climb(*powers):
        return comparison.climb(comparison.Contender("", "", run, powers), EASY, context(3))

    standing = climb(6, 7, 8)
    assert (standing.low, standing.size, standing.high) == (2e7, 2e8, 2e8)
    assert standing.error() == pytest.approx([1 / 3] * 3)
    assert climb(6, 7) is climb(8) is None


def test_the_comparison_marks_fitted_points_and_can_fail():
    ours = comparison.Standing("ours", "ours", 1e6, 1e5, 1e6, [0.01, 0.03])
    theirs = comparison.Standing("theirs", "theirs", 1e9, 1e8, 1e10, [0.0, 0.0], fitted=True)
    series = comparison.chart([ours, theirs], 0.0).series
    assert [(s.style, s.x) for s in series] == [
        ("points", (1e6,)),
        ("line", (1e5, 1e6)),
        ("hollow", (1e9,)),
        ("dotted", (1e8, 1e10)),
    ]
    assert (*series[0].y, *series[0].low, *series[0].high) == pytest.approx((2, 0, 4))

    def hold(found, first, second):
        return all(check.holds for check in comparison.checks(found, first, [second]))

    found = {"ours": ours, "theirs": theirs}
    assert hold(found, "ours", "theirs")
    assert not hold(found, "theirs", "ours")
    assert not hold(found | {"lost": None}, "ours", "theirs")


def test_the_figure_names_each_list_of_rules_and_a_rho_that_is_not_the_default():
    five, ten = (
        comparison.Standing(f"{comparison.RULES}, {name}", comparison.RULES, 1e7, 1e6, 1e7, errors)
        for name, errors in [("5 rules", [0.01, 0.02]), ("10 rules", [0.0, 0.01])]
    )
    label = comparison.chart([ten, five], 0.0).series[0].label
    assert label == "classifier, from the top: 5 rules, 10 rules (rho = 0.28)"


@pytest.mark.parametrize("contender", comparison.contenders(), ids=lambda c: c.name)
def test_each_contender_learns_wine_at_its_largest_size(contender):
    wine = tasks.wine()
    model = contender.run(
        10 ** contender.powers[-1], wine.source(None, default_rng(0)), default_rng(1)
    )
    assert wine.error(model) < 0.3  # the commoner class alone errs on 0.4


@pytest.mark.parametrize(
    ("number", "text"), [(10**12, "10¹²"), (1.26e25, "1.3 × 10²⁵"), (9.99e-7, "10⁻⁶")]
)
def test_sizes_are_written_as_powers_of_ten(number, text):
    assert scientific(number) == text
