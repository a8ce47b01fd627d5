"""What replicability costs in data, next to the plain estimate."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...inference.verdicts import Verdict
from ...results.audit import AuditResult
from ...results.exhibits import Chart, Guide, Series, TextTable
from ...results.suite import Evidence
from ...suites.claim import Claim, Context
from . import cases
from .cases import CANDIDATES, RHO, TOLERANCE, independent_scores, select

LEAD = 0.05
N = 2500
PAIRS = 1000
CURVE_SIZES = (160, 630, 2500, 10_000, 40_000, 160_000)
CURVE_PAIRS = 500
SETTING = (
    f"Of {CANDIDATES} independent candidates, one wins {0.5 + LEAD:.0%} of its trials and the "
    f"others half. r_select has tolerance {TOLERANCE}."
)

Picker = Callable[[Any, np.random.Generator], int]


def argmax(scores: Any, rng: np.random.Generator) -> int:
    return int(np.argmax(scores))


PICKERS: dict[str, Picker] = {"plain argmax": argmax, "r_select": select}


def claims() -> list[Claim]:
    return [
        Claim(
            "mend-cost-argmax",
            f"Where one of {CANDIDATES} candidates clearly leads, plain argmax replicates at "
            f"n = {N:,}",
            _argmax_needs_little,
            intervals=1 + 2 * len(PICKERS) * len(CURVE_SIZES),
        ),
        Claim(
            "mend-cost-select",
            f"Where one of {CANDIDATES} candidates clearly leads, r_select replicates at n = {N:,}",
            _select_needs_more,
            Verdict.REFUTED,
        ),
    ]


def _argmax_needs_little(context: Context) -> Evidence:
    return Evidence(
        results=(_audit(context, "plain argmax", LEAD, N, PAIRS),),
        charts=(
            _chart(context, LEAD, "With a clear leader, plain argmax replicates sooner."),
            _chart(context, 0.0, "When all candidates tie, only r_select ever replicates."),
        ),
        tables=(sizes_table(),),
        method=f"{SETTING} Each point of the curves is an audit of {CURVE_PAIRS} pairs. The plain "
        "sizes come from the Hoeffding and Dvoretzky–Kiefer–Wolfowitz inequalities.",
    )


def _select_needs_more(context: Context) -> Evidence:
    return Evidence(
        results=(_audit(context, "r_select", LEAD, N, PAIRS),),
        method=f"{SETTING} The lead is within that tolerance, so the shared noise often brings a "
        "rival level with the leader, and then the sample decides.",
    )


def _audit(context: Context, picker: str, lead: float, n: int, pairs: int) -> AuditResult:
    scores = independent_scores([0.5 + lead] + [0.5] * (CANDIDATES - 1))
    on = f"{CANDIDATES} candidates, of which one leads by {lead}"
    return context.audit(PICKERS[picker], scores, name=picker, on=on, n=n, rho=RHO, pairs=pairs)


def _chart(context: Context, lead: float, caption: str) -> Chart:
    series = []
    for picker in PICKERS:
        audits = [_audit(context, picker, lead, n, CURVE_PAIRS) for n in CURVE_SIZES]
        low, high = zip(*(audit.interval for audit in audits), strict=True)
        shares = tuple(audit.agreements / audit.pairs for audit in audits)
        series.append(Series(picker, CURVE_SIZES, shares, "joined", low, high))
    return Chart(
        caption=caption,
        x_label="sample size n",
        y_label="chance that two runs agree",
        series=tuple(series),
        guides=(Guide("y", 1 - RHO, "1 − ρ"),),
        log_x=True,
    )


def sizes_table() -> TextTable:
    def plain(tails: int, error: float) -> int:
        """The n at which ``tails`` events, each of chance exp(−2n·error²), add up to ρ."""
        return math.ceil(math.log(tails / RHO) / (2 * error**2))

    low, high = cases.STARS
    among = f"of {CANDIDATES}, within {TOLERANCE}"
    # A difference of two scores, or of two ranks, spans twice the range of one.
    mends = [
        ("r_select", f"best {among}", cases.select_cases(), plain(CANDIDATES - 1, TOLERANCE / 2)),
        (
            "r_top_k",
            f"best {cases.TOP} {among}",
            cases.top_k_cases(),
            plain(cases.TOP * (CANDIDATES - 1), TOLERANCE / 2),
        ),
        (
            "r_round",
            f"{cases.ENTRIES} shares, within {TOLERANCE}",
            cases.round_cases(),
            plain(2 * cases.ENTRIES, TOLERANCE),
        ),
        (
            "r_mean",
            f"from {low} to {high}, within {cases.STARS_TOLERANCE}",
            cases.mean_cases(),
            plain(2, cases.STARS_TOLERANCE / (high - low)),
        ),
        (
            "r_quantile",
            f"{len(cases.GRID)} grid points, rank within {TOLERANCE}",
            cases.quantile_cases(),
            plain(2, TOLERANCE),
        ),
        (
            "r_heavy_hitters",
            f"share {cases.THRESHOLD} ± {cases.BAND}",
            cases.heavy_hitters_cases(),
            plain(2, cases.BAND / 2),
        ),
    ]
    rows = [
        (mend, task, f"{size:,}", f"{hardest[-1].n:,}", f"{hardest[-1].n / size:,.0f}")
        for mend, task, hardest, size in mends
    ]
    return TextTable(
        f"Sizes that suffice on every distribution, at ρ = {RHO}: for the plain estimate to be "
        "right with chance 1 − ρ, and for the algorithm to replicate as well.",
        ("Algorithm", "Task", "Plain n", "Derived n", "Ratio"),
        tuple(rows),
    )
