"""A suite as the data that the template sets."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from ..inference.verdicts import Verdict
from ..presenting.audits import AuditSummary
from ..presenting.suites import ClaimSummary, SuiteSummary
from ..presenting.wording import counted, named, printable
from ..results.check import CheckResult
from ..results.forecast import ForecastResult
from ..results.search import SampleSizeResult, WorstCaseResult
from ..results.suite import ClaimResult, Overview, SuiteResult, audits_in, is_forecast
from . import blocks
from .blocks import Block
from .check_sections import check_blocks
from .claim_wording import what_was_found, what_was_refuted, what_was_tested
from .forecast_sections import forecast_blocks
from .sections import evidence_blocks
from .shared_text import SharedText

_NO_OVERVIEW = Overview(about="", highlights=(), groups={})


def document_of(suite: SuiteResult) -> dict[str, Any]:
    # Gathered results were not run against an expectation.
    has_expectations = suite.seed is not None
    whole = SuiteSummary(suite)
    overview, shared = suite.overview or _NO_OVERVIEW, SharedText()
    audits = [audit for claim in suite.claims for audit in audits_in(claim.evidence.results)]
    is_one_audit = len(audits) == len(suite.claims) == 1 and not suite.overview
    claims = [
        {
            "number": number,
            **_summary(claim, has_expectations),
            "blocks": [
                block
                for block in _blocks(claim, number, shared, is_one_audit)
                if block.get("text") != ""
            ],
        }
        for number, claim in enumerate(suite.claims, 1)
    ]
    numbers = {claim.name: number for number, claim in enumerate(suite.claims, 1)}
    forecasts = [f for claim in suite.claims for f in _forecasts(claim) if f.repeats is not None]
    expected = f"{whole.found()}: " if has_expectations else ""
    # A lone result says all that a count of verdicts would.
    is_bare = [c.name for c in suite.claims] == [r.name for r in suite.claims[0].evidence.results]
    return {
        "title": printable(suite.name),
        "headline": "" if is_bare and not expected else f"{expected}{_tally(suite.claims)}.",
        "confidence": "" if is_one_audit and not audits[0].validity else whole.joint_confidence(),
        "scope": printable(audits[0].scope if is_one_audit else whole.scope()),
        "about": printable(overview.about),
        "highlights": [
            {
                "headline": printable(highlight.headline),
                "detail": printable(highlight.detail),
                "sections": sorted(numbers[name] for name in highlight.claims if name in numbers),
            }
            for highlight in overview.highlights
        ],
        "groups": list(_groups(suite.claims, overview)),
        "claims": claims,
        "has": {
            "verdicts": not all(is_forecast(claim) for claim in suite.claims),
            "audits": bool(audits),
            "sequential": any(audit.sequential for audit in audits),
            "searches": any(
                isinstance(result, SampleSizeResult | WorstCaseResult)
                for claim in suite.claims
                for result in claim.evidence.results
            ),
            "approximate": any(audit.approximate for audit in audits),
            "estimates": any(not (forecast.held or forecast.sites) for forecast in forecasts),
            "sites": any(forecast.sites for forecast in forecasts),
            "backtests": any(forecast.backtest and not forecast.sites for forecast in forecasts),
            "fresh-forecasts": any(forecast.held for forecast in forecasts),
        },
        "command": printable(suite.origin.command),
        "versions": printable(", ".join(f"{k} {v}" for k, v in suite.origin.versions.items())),
    }


def _tally(claims: Sequence[ClaimResult]) -> str:
    counts = Counter(claim.verdict for claim in claims)
    tally = [f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict]]
    tally += [counted(counts["forecast"], "forecast")] * bool(counts["forecast"])
    tally += [f"{counts['no forecast']} with no forecast"] * bool(counts["no forecast"])
    tally += [
        f"{counts[word]} {word} in a second study" for word in ("held", "failed") if counts[word]
    ]
    return ", ".join(tally)


def _groups(claims: Sequence[ClaimResult], overview: Overview) -> Iterator[dict[str, Any]]:
    """Each run of claims with one title. Claims of no group have an empty one."""
    start = 0
    for title, run in itertools.groupby(claims, lambda claim: claim.group or ""):
        members = list(run)
        yield {
            "title": printable(title),
            "about": printable(overview.groups.get(title, "")),
            "tally": _tally(members),
            "expected": f"{sum(claim.as_expected for claim in members)} of {len(members)}",
            "start": start,
            "end": (start := start + len(members)),
        }


def _summary(claim: ClaimResult, has_expectations: bool) -> dict[str, Any]:
    summary, audits = ClaimSummary(claim), audits_in(claim.evidence.results)
    notes = ["approximate"] if any(audit.approximate for audit in audits) else []
    notes += dict.fromkeys(f.code for audit in audits for f in audit.findings if f.blocks)
    if claim.verdict == "forecast" and not any(_forecasts(claim)):
        notes.append("nothing claimed")
    is_surprise = has_expectations and not claim.as_expected
    if is_surprise:
        notes.append(f"EXPECTED {claim.expected.upper()}")
    elif has_expectations and claim.expected not in (Verdict.CERTIFIED, "forecast"):
        notes.append("as expected")
    return {
        "name": printable(named(claim.name)),
        "found": printable(what_was_found(claim)),
        "tested": printable(what_was_tested(claim)),
        "answer": printable(" ".join(summary.answers())),
        "warnings": [printable(warning) for warning in summary.warnings()],
        "figure": printable(summary.key_figure()),
        "verdict": str(claim.verdict),
        "refuted": what_was_refuted(claim),
        "note": printable(", ".join(notes)),
        "surprise": is_surprise,
        "forecast": is_forecast(claim),
    }


def _blocks(
    claim: ClaimResult, number: int, shared: SharedText, is_summarised: bool
) -> Iterator[Block]:
    """If it ``is_summarised``, its answer and its scope stand just above the section."""
    for forecast in _forecasts(claim):
        yield from forecast_blocks(forecast)
    for result in claim.evidence.results:
        yield from check_blocks(result) if isinstance(result, CheckResult) else ()
    audits = [] if is_summarised else audits_in(claim.evidence.results)
    if len(audits) == 1:
        yield blocks.text(*AuditSummary(audits[0]).own_answer(), lead="Result.")
    yield from evidence_blocks(claim)
    scopes = "\n\n".join(dict.fromkeys(audit.scope for audit in audits))
    for lead, text in (("Method.", claim.evidence.method), ("Scope.", scopes)):
        for place, paragraph in enumerate(shared.once(text, number)):
            yield blocks.text(paragraph, lead="" if place else lead)
    yield blocks.command(claim.command)


def _forecasts(claim: ClaimResult) -> list[ForecastResult]:
    return [result for result in claim.evidence.results if isinstance(result, ForecastResult)]
