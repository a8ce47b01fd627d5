"""The claims of the paper's lemma on rThreshold, and two ways to get it wrong."""

import functools
from typing import Any, Literal

import numpy as np

import algorithms

from ..inference.verdicts import Verdict
from ..report import notation
from ..results.audit import AuditResult
from ..results.exhibits import Chart, Guide, Series
from ..results.suite import Check, Evidence
from ..suites.claim import Claim, Context
from . import oracle

Z = RHO = 0.1
DELTA = RHO / 8
MEANS = (0.04, 0.05, 0.075, 0.09, 0.105, 0.12, 0.135, 0.15, 0.175, 0.2, 0.25)
# At the tight m the worst true rate is 6.1%, which this many pairs certify all but surely.
PAIRS = 4000
ONE_SIDED_TRIALS = 4000

Bound = Literal["paper", "tight"]


def coin(p: float) -> algorithms.FiniteDistribution:
    return algorithms.FiniteDistribution([0, 1], [1 - p, p])


def r_threshold(sample: Any, rng: np.random.Generator) -> int:
    return algorithms.r_threshold(sample, Z, rng=rng)


def fixed_cut_off(sample: Any, rng: np.random.Generator) -> int:
    return int(sample.mean() > Z)


def unshared_cut_off(sample: tuple[Any, int], rng: np.random.Generator) -> int:
    counts, private_seed = sample
    return r_threshold(counts, np.random.default_rng(private_seed))


def with_private_seed(distribution: Any, n: int, rng: np.random.Generator) -> tuple[Any, int]:
    """A sample, and randomness that is each run's own and can still be replayed."""
    return distribution(n, rng), int(rng.integers(2**63))


def claims() -> list[Claim]:
    lemma = []
    bounds: tuple[Bound, ...] = "paper", "tight"
    for bound in bounds:
        at = f"at the {'paper’s' if bound == 'paper' else 'tight'} m = {_size(bound):,}"
        lemma += [
            Claim(
                f"rthreshold-{bound}",
                f"rThreshold replicates {at}, for means from 0.4z to 2.5z",
                functools.partial(_replicates, bound),
                intervals=len(MEANS),
            ),
            Claim(
                f"rthreshold-{bound}-right",
                f"rThreshold’s bit is right on both sides {at}",
                functools.partial(_is_right, bound),
                intervals=4,
            ),
        ]
    return [
        *lemma,
        Claim(
            "fixed-cut-off",
            "A threshold with a fixed cut-off replicates when the mean is at the cut-off",
            _fixed_cut_off,
            Verdict.REFUTED,
        ),
        Claim(
            "unshared-cut-off",
            "rThreshold replicates when each run draws its own z₀",
            _unshared_cut_off,
            Verdict.REFUTED,
        ),
    ]


def _size(bound: Bound) -> int:
    return algorithms.threshold_sample_size(Z, RHO, bound=bound)


def _replicates(bound: Bound, context: Context) -> Evidence:
    m = _size(bound)
    audits = [
        context.audit(
            r_threshold,
            coin(p),
            name="rThreshold",
            on=f"Bernoulli({p})",
            n=m,
            rho=RHO,
            pairs=PAIRS if bound == "tight" else PAIRS // 4,
        )
        for p in MEANS
    ]
    means = np.linspace(0.03, 0.26, 461).tolist()
    exact = [oracle.chance_of_disagreement(m, Z, p) for p in means]
    worst = int(np.argmax(exact))
    return Evidence(
        results=tuple(audits),
        checks=(
            Check(
                f"The exact disagreement is at most ρ at each of {len(means)} means",
                f"{exact[worst]:.2%} at worst, at p = {means[worst]:.4g}",
                exact[worst] <= RHO,
            ),
        ),
        charts=(_disagreement_chart(audits, means, exact),),
        method=f"rThreshold with z = ρ = {Z} and δ = ρ/8, on Bernoulli samples held as counts. "
        "The exact curve averages 2F(1 − F) over the cut-off z₀, where F is the binomial chance "
        "that the sample mean is at most z₀.",
    )


def _disagreement_chart(audits: list[AuditResult], means: list[float], exact: list[float]) -> Chart:
    observed = Series(
        "observed",
        MEANS,
        tuple(1 - audit.agreements / audit.pairs for audit in audits),
        low=tuple(1 - audit.interval[1] for audit in audits),
        high=tuple(1 - audit.interval[0] for audit in audits),
    )
    edges = Guide("x", Z / 2, "z/2"), Guide("x", 2 * Z, "2z")
    # Far below ρ, a line at ρ would flatten the curve.
    target = (Guide("y", RHO, "ρ"),) if max(exact) > RHO / 5 else ()
    return Chart(
        caption=f"Disagreement against the mean, with the exact curve. The lemma allows {RHO}.",
        x_label="mean of φ",
        y_label="chance that two runs disagree",
        series=(observed, Series("exact", tuple(means), tuple(exact), "line")),
        guides=(*edges, *target),
    )


def _is_right(bound: Bound, context: Context) -> Evidence:
    m = _size(bound)
    results, checks = [], []
    for p, right in ((0.4 * Z, 0), (Z / 2, 0), (2 * Z, 1), (2.5 * Z, 1)):
        name = f"b = {1 - right} at mean {p:g}"
        is_wrong = functools.partial(_gives, 1 - right, coin(p), m)
        results.append(
            context.check_probability(is_wrong, at_most=DELTA, trials=ONE_SIDED_TRIALS, name=name)
        )
        exact = abs(right - oracle.chance_of_one(m, Z, p))
        shown = notation.chance(exact, 2) if exact > 1e-12 else "below 10⁻¹²"
        checks.append(Check(f"The exact chance of {name} is at most δ", shown, exact <= DELTA))
    return Evidence(
        results=tuple(results),
        checks=tuple(checks),
        method="The lemma allows b = 1 at a mean of z/2 or less, and b = 0 at a mean of 2z or "
        f"more, with chance δ = {DELTA}. Each trial is one run on a Bernoulli sample, with z = ρ = "
        f"{Z}.",
    )


def _gives(bit: int, distribution: Any, m: int, rng: np.random.Generator) -> bool:
    return r_threshold(distribution(m, rng), rng) == bit


def _fixed_cut_off(context: Context) -> Evidence:
    audit = context.audit(
        fixed_cut_off, coin(Z), name=f"mean > {Z}", on=f"Bernoulli({Z})", n=_size("paper"), rho=RHO
    )
    return Evidence(
        results=(audit,),
        method="At the cut-off each run is a coin toss, so half of all pairs disagree at any n.",
    )


def _unshared_cut_off(context: Context) -> Evidence:
    middle = 1.125 * Z
    audit = context.audit(
        unshared_cut_off,
        functools.partial(with_private_seed, coin(middle)),
        name="rThreshold with an unshared z₀",
        on=f"Bernoulli({middle:g})",
        n=_size("paper"),
        rho=RHO,
    )
    return Evidence(
        results=(audit,),
        method="The mean lies in the middle of the range of z₀, so two independent cut-offs fall "
        "on its two sides half the time. Each run’s z₀ comes from its sample’s stream, which keeps "
        "the audit repeatable.",
    )
