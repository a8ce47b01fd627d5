"""Results as versioned JSON records."""

import math
from typing import get_args

from ..atomic_writes import StrPath
from ..documents import damaged, from_plain, read_document, to_plain, write_document
from ..errors import InputError
from ..inference.intervals import Interval, clopper_pearson, share_confidence
from ..inference.rules import Rule
from ..inference.verdicts import Verdict, combine, judge_at_least, judge_at_most
from ..results.audit import AuditResult, unless_blocked
from ..results.bounds import ProbabilityResult, TailResult
from ..results.check import CheckResult, observed_in
from ..results.forecast import ForecastResult
from ..results.search import SampleSizeResult, WorstCaseResult
from ..results.suite import Result, SuiteResult
from ..versions import as_made_by

# Each version only added to the last, so an older record reads as it is.
FORMAT = "replicert record"
_KINDS = {result_type.kind: result_type for result_type in get_args(Result)}


def save(result: Result, path: StrPath) -> None:
    """Write ``result`` as a JSON record. The file is replaced whole or not at all."""
    if not isinstance(result, Result):
        raise InputError(f"result must be a result of the harness; got {type(result).__name__}")
    write_document(path, FORMAT, result.origin.made_by, {"result": to_plain(result)})


def load(path: StrPath) -> Result:
    """Return the result that a record holds. Nothing that it names is imported or run.

    Every interval and verdict is worked out again from its counts, so a record that was damaged or
    carelessly edited is refused.
    """
    document = read_document(path, FORMAT)
    plain = document.get("result")
    try:
        kind = plain.get("kind") if isinstance(plain, dict) else None
        if not isinstance(kind, str) or kind not in _KINDS:
            raise ValueError(f"its kind of result is {kind!r}")
        with as_made_by(document["made_by"]):
            result: Result = from_plain(_KINDS[kind], plain)
            _verify(result)
    except (ValueError, OverflowError) as error:
        raise damaged(path, FORMAT, error) from None
    return result


def _verify(result: Result) -> None:
    match result:
        case AuditResult():
            _verify_audit(result)
        case ProbabilityResult():
            interval = clopper_pearson(result.successes, result.trials, result.confidence)
            judge = judge_at_most if result.relation == "at most" else judge_at_least
            _match(result.interval, result.verdict, interval, judge(interval, result.bound))
        case TailResult():
            _require(bool(result.points), "it has no points")
            each = share_confidence(result.confidence, len(result.points))
            for point in result.points:
                interval = clopper_pearson(point.successes, point.trials, each)
                _match(
                    point.interval, point.verdict, interval, judge_at_most(interval, point.bound)
                )
            _require(result.verdict == combine(point.verdict for point in result.points))
        case SampleSizeResult():
            _verify_audit(result.audit)
            matches = result.rho == result.audit.rho and result.confidence < result.audit.confidence
            _require(matches, "its ρ or its confidence is not that of its audit")
            _require(result.n == (result.audit.n if result.audit else None))
            _require((result.verdict == Verdict.CERTIFIED) == bool(result.audit))
            _require(all(point.pairs > 0 for point in result.curve), "a point has no pairs")
        case WorstCaseResult():
            _verify_audit(result.audit)
            _require(result.verdict == result.audit.verdict)
            probed = any(probe.parameters == result.parameters for probe in result.probes)
            _require(probed, "its worst case is not among those that it tried")
            for probe in result.probes:
                whole = probe.pairs > 0 and probe.parameters.keys() == result.bounds.keys()
                _require(whole, "a probe is incomplete")
        case ForecastResult():
            _verify_forecast(result)
        case CheckResult():
            _verify_check(result)
        case SuiteResult():
            for claim in result.claims:
                for part in claim.evidence.results:
                    _verify(part)
                _require(claim.verdict == claim.evidence.verdict(claim.expected))


def _verify_audit(result: AuditResult) -> None:
    _require(0 < result.rho < 1 and 0 < result.confidence < 1, "ρ or the confidence is impossible")
    if (explanation := result.explanation) and any(part.chosen for part in explanation.parts):
        _require(explanation.runs > 0, "its explanation has no runs")
    rule = Rule(result.rho, result.confidence, result.sequential)
    judged = [(result.agreements, result.interval, result.verdict)]
    if result.validity:
        judged.append(
            (result.validity.successes, result.validity.interval, result.validity.verdict)
        )
    for successes, stored_interval, stored_verdict in judged:
        _require(0 <= successes <= result.pairs and result.pairs > 0, "its counts are impossible")
        interval, verdict = rule.judge(successes, result.pairs)
        _match(stored_interval, stored_verdict, interval, unless_blocked(verdict, result.findings))


def _verify_forecast(result: ForecastResult) -> None:
    _require(0 < result.rho < 1 and 0 <= (result.repeats or 0) <= 1, "a chance is impossible")
    if tried := result.backtest:
        counts = tried.held, tried.held_at_first
        _require(0 <= min(counts) <= max(counts) <= tried.trials, "its backtest is impossible")
    if held := result.held:
        interval = clopper_pearson(held.successes, held.trials, held.confidence)
        _match(held.interval, None, interval, None)
    for part in result.parts:
        size, groups = len(part.reading.here), part.reading.candidates()
        lengths = {len(part.chances), len(part.low), len(part.high)}
        whole = lengths <= {0, size} and len(part.reading.entry_names()) == size
        whole = whole and all(0 <= (chance or 0) <= 1 for chance in part.chances)
        _require(whole, "a part's entries do not match")
        for group, digits in part.claims.items():
            fits = group in groups and len(digits) == len(groups[group])
            _require(
                fits and not (part.claimed[group] & ~groups[group]).any(), "a claim is impossible"
            )
    try:
        _ = result.answer
    except (TypeError, KeyError, IndexError):
        raise ValueError("its result on the data is incomplete") from None


def _verify_check(result: CheckResult) -> None:
    _verify_forecast(result.forecast)
    try:
        parts = observed_in(result)
        held = all(part.holds(parts) for part in result.forecast.parts)
    except (TypeError, IndexError):
        raise ValueError("the second study's output is incomplete") from None
    _require(bool(result.forecast) and held == result.held, "its outcome does not follow")


def _match(
    stored: Interval, stored_verdict: Verdict | None, interval: Interval, verdict: Verdict | None
) -> None:
    close = all(math.isclose(a, b, rel_tol=1e-6) for a, b in zip(stored, interval, strict=True))
    _require(close, "an interval does not follow from its counts")
    _require(stored_verdict == verdict)


def _require(holds: bool, problem: str = "a verdict does not follow from its counts") -> None:
    if not holds:
        raise ValueError(problem)
