"""The chart that belongs to each kind of result."""

import bisect
from collections.abc import Sequence
from typing import Literal

import numpy as np

from ..inference.sequential import SequentialTest
from ..inference.verdicts import Verdict
from ..results.audit import AuditResult
from ..results.bounds import TailResult
from ..results.exhibits import Chart, Guide, Series
from ..results.search import Probe, SampleSizeResult, WorstCaseResult
from .explanations import ExplanationSummary
from .figures import Drawing, IntervalRow, bars_drawing, intervals_drawing

# A bad region that spans less than this share of the range gets a close-up.
NARROW = 0.02


def interval_rows(audit: AuditResult, label: str) -> list[IntervalRow]:
    judged = [("runs agree", audit.agreements, audit.interval, audit.verdict)]
    if validity := audit.validity:
        judged.append(("answer is right", validity.successes, validity.interval, validity.verdict))
    return [
        IntervalRow(
            f"{label}: {what.split()[-1]}" if label and validity else label or what,
            successes / audit.pairs,
            interval,
            1 - audit.rho,
            verdict,
        )
        for what, successes, interval, verdict in judged
    ]


def audit_drawing(audit: AuditResult) -> Drawing:
    """What varies, where the explanation can show that. Otherwise the interval."""
    bars = ExplanationSummary(audit.explanation).bars() if audit.explanation else None
    if bars is not None and len(bars.shares) > 1:
        return bars_drawing(bars)
    return intervals_drawing(interval_rows(audit, ""), "1 − ρ")


def stopping_chart(audit: AuditResult) -> Chart:
    test = SequentialTest(audit.rho, audit.confidence)
    last = max(1.3 * audit.pairs, 2.5 * test.trials_to_certify())
    certify, refute = {}, {}
    for pairs in np.unique(np.linspace(1, last, 150).astype(int)).tolist():
        verdicts = _Verdicts(test, pairs)
        if most := bisect.bisect_left(verdicts, 1):
            certify[pairs] = most - 1
        if (least := bisect.bisect_left(verdicts, 2)) <= pairs:
            refute[pairs] = least
    return Chart(
        caption="The test stops as soon as the count of disagreements reaches a boundary.",
        x_label="pairs",
        y_label="disagreements",
        series=(
            Series("certify at or below", tuple(certify), tuple(certify.values()), "line"),
            Series("refute at or above", tuple(refute), tuple(refute.values()), "dashed"),
            Series("where it stopped", (audit.pairs,), (audit.pairs - audit.agreements,)),
        ),
    )


class _Verdicts:
    """For each count of disagreements: 0 if it certifies, 1 if it is undecided, 2 if it refutes."""

    _ORDER = (Verdict.CERTIFIED, Verdict.INCONCLUSIVE, Verdict.REFUTED)

    def __init__(self, test: SequentialTest, pairs: int) -> None:
        self._test, self._pairs = test, pairs

    def __len__(self) -> int:
        return self._pairs + 1

    def __getitem__(self, failures: int) -> int:
        return self._ORDER.index(self._test.verdict(self._pairs - failures, self._pairs))


def tails_chart(results: list[TailResult]) -> Chart:
    series: list[Series] = []
    sharing: dict[object, list[TailResult]] = {}
    for result in results:
        sharing.setdefault(tuple((p.n, p.bound) for p in result.points), []).append(result)
    for together in sharing.values():
        leader = together[0]
        sizes = tuple(float(point.n) for point in leader.points)
        label = f"bound: {', '.join(r.name for r in together)}" if len(sharing) > 1 else "bound"
        bounds = tuple(point.bound for point in leader.points)
        style: Literal["dashed", "hollow"] = "dashed" if len(sizes) > 1 else "hollow"
        series.append(Series(label, sizes, bounds, style, group=leader.name))
        for turn, result in enumerate(together):
            # A little apart, so that one result's bars do not hide another's.
            beside = tuple(size * (sizes[-1] / sizes[0]) ** (0.015 * turn) for size in sizes)
            low, high = zip(*(point.interval for point in result.points), strict=True)
            shares = tuple(point.successes / point.trials for point in result.points)
            series.append(Series(result.name, beside, shares, "points", low, high, result.name))
            exact = tuple(point.exact for point in result.points if point.exact is not None)
            if len(exact) == len(sizes) > 1:
                label = f"{result.name}, exact"
                series.append(Series(label, sizes, exact, "dotted", group=result.name))
    return Chart(
        caption="Observed frequencies, with their intervals, against the bound. "
        "A bar without a marker is an event that was never seen.",
        x_label="sample size",
        y_label="chance of the event",
        series=tuple(series),
        log_x=True,
        log_y=True,
    )


def sample_size_chart(result: SampleSizeResult) -> Chart:
    curve, audit = result.curve, result.audit
    return Chart(
        caption="Agreement against sample size. The search stops at each size once the answer is "
        "plain, so its intervals (anytime-valid, each on its own) are wide far from the target.",
        x_label="sample size n",
        y_label="chance that two runs agree",
        series=(
            Series(
                "search",
                tuple(float(point.n) for point in curve),
                tuple(point.agreements / point.pairs for point in curve),
                "hollow",
                tuple(point.interval[0] for point in curve),
                tuple(point.interval[1] for point in curve),
            ),
            _fresh_pairs(float(audit.n), audit.agreements / audit.pairs, *audit.interval),
        ),
        guides=(Guide("y", 1 - result.rho, "1 − ρ"),),
        log_x=True,
    )


def worst_case_charts(result: WorstCaseResult) -> list[Chart]:
    charts = [
        _probes_chart(result, name, result.probes, f"Disagreement against {name}.")
        for name in result.parameters
    ]
    if len(result.bounds) == 1:
        [(name, (low, high))] = result.bounds.items()
        worst = result.parameters[name]
        gaps = [abs(p.parameters[name] - worst) for p in result.probes if p.agreements < p.pairs]
        if gaps and 0 < max(gaps) < NARROW * (high - low):
            near = [p for p in result.probes if abs(p.parameters[name] - worst) <= 10 * max(gaps)]
            charts.append(_probes_chart(result, name, near, "The same, close to the worst case."))
    return charts


def _probes_chart(result: WorstCaseResult, name: str, probes: Sequence[Probe], title: str) -> Chart:
    audit = result.audit
    places = tuple(probe.parameters[name] for probe in probes)
    rates = tuple(1 - probe.agreements / probe.pairs for probe in probes)
    rate, (low, high) = 1 - audit.agreements / audit.pairs, audit.interval
    return Chart(
        caption=f"{title} Most of the search's points rest on a few pairs.",
        x_label=name,
        y_label="chance that two runs disagree",
        series=(
            Series("search", places, rates, "hollow"),
            _fresh_pairs(result.parameters[name], rate, 1 - high, 1 - low),
        ),
        guides=(Guide("y", audit.rho, "ρ"),),
    )


def _fresh_pairs(x: float, y: float, low: float, high: float) -> Series:
    return Series("fresh pairs", (x,), (y,), "points", (low,), (high,))
