"""Presents separate results as one suite."""

from collections.abc import Sequence

from ..inference.verdicts import Verdict
from ..presenting.summary import summary_of
from ..results.audit import AuditResult
from ..results.base import Origin
from ..results.check import CheckResult
from ..results.forecast import ForecastResult
from ..results.search import WorstCaseResult
from ..results.suite import (
    ClaimResult,
    Evidence,
    Outcome,
    Result,
    SingleResult,
    SuiteResult,
    is_forecast,
)

TITLE = "Replicability report"
FORECASTS_TITLE = "Forecast report"
_EXPECTED: dict[type, Outcome] = {ForecastResult: "forecast", CheckResult: "held"}


def as_claim(result: SingleResult, name: str | None = None) -> ClaimResult:
    evidence = Evidence(results=(result,))
    expected = _EXPECTED.get(type(result), Verdict.CERTIFIED)
    return ClaimResult(
        name=name or result.name,
        statement=summary_of(result).subject(),
        expected=expected,
        verdict=evidence.verdict(expected),
        evidence=evidence,
        command=result.origin.command,
    )


def gather(results: Sequence[Result], names: Sequence[str] | None = None) -> SuiteResult:
    """One suite, whose confidence is what the union bound leaves of the separate ones."""
    if len(results) == 1 and isinstance(results[0], SuiteResult):
        return results[0]
    claims: list[ClaimResult] = []
    for index, result in enumerate(results):
        if isinstance(result, SuiteResult):
            claims += result.claims
        else:
            claims.append(as_claim(result, names[index] if names else None))
    versions: dict[str, str] = {}
    for library in dict.fromkeys(name for result in results for name in result.origin.versions):
        found = (result.origin.versions.get(library) for result in results)
        versions[library] = " and ".join(dict.fromkeys(filter(None, found)))
    return SuiteResult(
        name=FORECASTS_TITLE if all(is_forecast(claim) for claim in claims) else TITLE,
        confidence=max(0.0, 1 - sum(map(_risk, results))),
        seed=None,
        claims=tuple(claims),
        origin=Origin(versions=versions),
    )


def _risk(result: Result) -> float:
    """The chance that one of the result's intervals misses."""
    if isinstance(result, SuiteResult):
        return 1 - result.confidence
    if isinstance(result, ForecastResult | CheckResult):
        return 0.0  # The joint confidence covers verdicts alone.
    audit = getattr(result, "audit", result)
    intervals = 2 if isinstance(audit, AuditResult) and audit.validity else 1
    judged = result.audit if isinstance(result, WorstCaseResult) else result
    return intervals * (1 - judged.confidence)
