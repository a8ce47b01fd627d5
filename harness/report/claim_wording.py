"""Words a claim as what was found, so that no "X replicates" stands beside a refutation."""

from collections import Counter

from ..inference.verdicts import Verdict
from ..presenting import wording
from ..presenting.audits import AuditSummary
from ..presenting.bounds import ProbabilitySummary
from ..presenting.searches import SampleSizeSummary
from ..presenting.summary import summary_of
from ..results.audit import AuditResult
from ..results.base import overall_verdict
from ..results.bounds import ProbabilityResult, TailResult
from ..results.search import SampleSizeResult, WorstCaseResult
from ..results.suite import ClaimResult, JudgedResult, audits_in, is_forecast


def what_was_found(claim: ClaimResult) -> str:
    if claim.found:
        return claim.found
    judged = [r for r in claim.evidence.results if isinstance(r, JudgedResult)]
    if is_forecast(claim) or (claim.verdict == Verdict.CERTIFIED and _is_authored(claim)):
        return claim.statement
    found = [_of_one(judged[0])] if len(judged) == 1 else [_of_several(judged)] * bool(judged)
    checks = claim.evidence.checks
    if failed := sum(not check.holds for check in checks):
        found.append(f"{failed} of {wording.counted(len(checks), 'exact check')} failed")
    return ", and ".join(found) or claim.statement


def what_was_tested(claim: ClaimResult) -> str:
    """The author's own statement, where the finding has taken its place."""
    is_replaced = not claim.found and what_was_found(claim) != claim.statement
    return claim.statement if is_replaced and _is_authored(claim) else ""


def what_was_refuted(claim: ClaimResult) -> str:
    """The target that was missed. A bare "refuted" would seem to deny the finding beside it."""
    if claim.verdict != Verdict.REFUTED:
        return ""
    if audits := audits_in(claim.evidence.results):
        if any(audit.verdict == Verdict.REFUTED for audit in audits):
            return "replicability"
        if any(overall_verdict(audit) == Verdict.REFUTED for audit in audits):
            return "correctness"
    return "target"


def _is_authored(claim: ClaimResult) -> bool:
    """False for a statement that only repeats the name and the setting of its one result."""
    if len(claim.evidence.results) != 1:
        return True
    [result] = claim.evidence.results
    rho = getattr(getattr(result, "audit", result), "rho", 0)
    is_a_suites_default = claim.statement.startswith(
        f"{result.name} replicates "
    ) and claim.statement.endswith((f"(ρ = {rho:g})", f", ρ = {rho:g})"))
    return not (is_a_suites_default or claim.statement == summary_of(result).subject())


def _of_one(result: JudgedResult) -> str:
    match result:
        case AuditResult():
            return _of_audit(result)
        case WorstCaseResult():
            return f"{_of_audit(result.audit)}, at the worst case found in {result.family}"
        case SampleSizeResult():
            return SampleSizeSummary(result).found()
        case ProbabilityResult():
            beyond = "above" if result.relation == "at most" else "below"
            stands = {
                Verdict.CERTIFIED: ProbabilitySummary(result).claim(),
                Verdict.REFUTED: f"{beyond} {wording.level(result.bound)}",
                Verdict.INCONCLUSIVE: f"not shown to be {ProbabilitySummary(result).claim()}",
            }
            return f"The chance of {result.name} is {stands[result.verdict]}"
        case TailResult():
            stands = {
                Verdict.CERTIFIED: "is within its bound at every size tried",
                Verdict.REFUTED: "exceeds its bound at some size",
                Verdict.INCONCLUSIVE: "is not shown to be within its bound",
            }
            return f"The chance of {result.name} {stands[result.verdict]}"


def _of_audit(audit: AuditResult) -> str:
    summary = AuditSummary(audit)
    if audit and audit.validity:
        return summary.subject() + summary.caveat()
    found = summary.found()
    if audit.verdict == Verdict.INCONCLUSIVE and overall_verdict(audit) == Verdict.REFUTED:
        return f"{found}, and is too often WRONG"
    return found


def _of_several(results: list[JudgedResult]) -> str:
    counts = Counter(overall_verdict(result) for result in results)
    are_audits = all(isinstance(result, AuditResult) and not result.validity for result in results)
    if are_audits and counts[Verdict.REFUTED] == len(results):
        return f"The runs disagree too often in each of {len(results)} audits"
    words = {
        Verdict.REFUTED: "missed the target",
        Verdict.INCONCLUSIVE: "settled nothing",
        Verdict.CERTIFIED: "met the target",
    }
    shares = (f"{counts[verdict]} {word}" for verdict, word in words.items() if counts[verdict])
    return f"Of {len(results)} tests, {', '.join(shares)}"
