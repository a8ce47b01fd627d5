"""The findings that follow from an audit's counts alone."""

from ..findings import audit_finding, failures_text
from ..inference.rules import Rule
from ..results.audit import Finding
from ..trials.tally import Tally


def findings_in_tally(tally: Tally, rule: Rule, allowed: frozenset[str]) -> list[Finding]:
    found = []
    runs = 2 * tally.pairs
    # Empty outputs block when they are so many that they would earn the certificate alone.
    if tally.empty_runs >= (1 - rule.rho) * runs:
        found.append(audit_finding("empty-output", allowed))
    elif tally.empty_runs:
        found.append(audit_finding("some-empty-outputs", empty=tally.empty_runs, runs=runs))
    if 2 * (empty := tally.runs_selecting_nothing) >= runs:
        found.append(audit_finding("empty-selection", empty=empty, runs=runs))
    if failed := tally.failed_runs:
        reasons = failures_text(tally.failures)
        found.append(audit_finding("failed-runs", failed=failed, runs=runs, reasons=reasons))
    if tally.agreements == tally.pairs and tally.counts_exact and len(tally.output_counts) == 1:
        found.append(audit_finding("constant-output"))
    return found
