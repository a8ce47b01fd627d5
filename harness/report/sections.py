"""The blocks of the section on a claim that has a verdict."""

from collections.abc import Iterator

from ..presenting import charts, figures, wording
from ..presenting.audits import AuditSummary
from ..presenting.bounds import ProbabilitySummary
from ..presenting.explanations import ExplanationSummary
from ..presenting.searches import SampleSizeSummary, WorstCaseSummary
from ..presenting.summary import summary_of
from ..results.audit import AuditResult
from ..results.bounds import ProbabilityResult, TailResult
from ..results.exhibits import TextTable
from ..results.explanation import Explanation
from ..results.suite import ClaimResult, audits_in
from . import blocks, notation
from .blocks import Block

ROWS_PER_FIGURE = 45
SHOWN_OUTPUTS = 5


def evidence_blocks(claim: ClaimResult) -> Iterator[Block]:
    evidence = claim.evidence
    results = evidence.results
    audits = audits_in(results)
    for result in results:
        if isinstance(summary := summary_of(result), SampleSizeSummary | WorstCaseSummary):
            yield blocks.text(*summary.search())
            yield from map(blocks.figure, summary.figures().values())
    if len(audits) == 1:
        yield from _one_audit(audits[0])
    elif audits:
        yield from _many_audits(audits)
    if chances := [result for result in results if isinstance(result, ProbabilityResult)]:
        yield from _probabilities(chances)
    if tails := [result for result in results if isinstance(result, TailResult)]:
        yield blocks.chart(charts.tails_chart(tails))
        yield blocks.table(_tails_table(tails))
    if evidence.checks:
        rows = [(c.statement, c.observed, "holds" if c.holds else "FAILS") for c in evidence.checks]
        yield blocks.table(TextTable("Exact checks.", ("Check", "Found", "Outcome"), tuple(rows)))
    yield from map(blocks.chart, evidence.charts)
    yield from map(blocks.table, evidence.tables)


def _one_audit(audit: AuditResult) -> Iterator[Block]:
    evidence = AuditSummary(audit).evidence()
    name, source = wording.named(audit.name), wording.named(audit.distribution)
    setting = f"{name}, on {source}, at n = {notation.size(audit.n)}"
    yield blocks.text(f"{setting}{AuditSummary(audit).default_n()}.", *evidence[:2])
    yield from map(blocks.text, evidence[2:])
    yield from _interval_figures(charts.interval_rows(audit, ""), "1 − ρ")
    if audit.sequential:
        yield blocks.chart(charts.stopping_chart(audit))
    yield from _outputs(audit)
    if audit.explanation and not audit:
        kept = [
            (str(d.pair), d.first, d.second) for d in audit.disagreements if d.first != d.second
        ]
        header = "Pair", "First run", "Second run"
        if kept:
            yield blocks.table(
                TextTable("The first pairs that disagreed.", header, tuple(kept[:3]))
            )
        yield from _explanation(audit.explanation)


def _outputs(audit: AuditResult) -> Iterator[Block]:
    frequent = audit.frequent_outputs[:SHOWN_OUTPUTS]
    bars = ExplanationSummary(audit.explanation).bars() if audit.explanation and not audit else None
    texts = {count.output for count in frequent}
    if not (audit.frequencies_exact and len(frequent) > 1 and frequent[0].runs > 2):
        yield from map(blocks.text, AuditSummary(audit).outputs())
    elif len(texts) < len(frequent):  # They read alike, so a table would tell nothing.
        share = wording.percent(frequent[0].runs / (2 * audit.pairs))
        yield blocks.text(f"The most frequent output, in {share} of runs, is {frequent[0].output}.")
    elif not (bars and texts <= bars.shares.keys()):
        rows = tuple((c.output, wording.percent(c.runs / (2 * audit.pairs))) for c in frequent)
        yield blocks.table(TextTable("The most frequent outputs.", ("Output", "Runs"), rows))


def _explanation(explanation: Explanation) -> Iterator[Block]:
    parts = explanation.parts
    if [(part.kind, set(part.chosen.values())) for part in parts] == [("choice", {1})]:
        # A list of values that came up once each says no more, and may hold only digests.
        found = f"In the first {explanation.runs:,} runs, {parts[0].path} took no value twice."
        advice = (f"Suggestion: {advice}" for advice in explanation.advice)
        yield blocks.text(found, *advice, lead="Why the runs differed.")
        return
    first, *others = ExplanationSummary(explanation).lines() or [""]
    yield blocks.text(first, lead="Why the runs differed.")
    yield from map(blocks.text, others)
    if (bars := ExplanationSummary(explanation).bars()) and len(bars.shares) > 1:
        yield blocks.figure(figures.bars_drawing(bars))


def _many_audits(audits: list[AuditResult]) -> Iterator[Block]:
    labels = _telling_apart(audits)
    rows = [
        row
        for audit, label in zip(audits, labels, strict=True)
        for row in charts.interval_rows(audit, label)
    ]
    yield from _interval_figures(rows, "1 − ρ")
    judges_validity = any(audit.validity for audit in audits)
    header = ("Audit", "n", "Agreed", "Interval", "Verdict")
    header += ("Right", "Interval") if judges_validity else ()  # type: ignore[assignment]
    table = []
    for audit, label in zip(audits, labels, strict=True):
        verdict = f"{audit.verdict}{' (approximate)' if audit.approximate else ''}"
        agreed = f"{audit.agreements:,} of {audit.pairs:,}"
        row = [label, notation.size(audit.n), agreed, wording.span(audit.interval), verdict]
        if validity := audit.validity:
            row += [f"{validity.successes:,}", wording.span(validity.interval)]
        table.append((*row, *["–"] * (len(header) - len(row))))
    kinds = "; ".join(dict.fromkeys(AuditSummary(audit).interval_kind() for audit in audits))
    yield blocks.table(TextTable(f"The pairs of each audit ({kinds}).", header, tuple(table)))
    for audit, label in zip(audits, labels, strict=True):
        yield from (
            blocks.text(line, lead=f"{label}.") for line in AuditSummary(audit).own_answer()
        )
    noted: dict[str, list[str]] = {}
    for audit, label in zip(audits, labels, strict=True):
        for finding in audit.findings:
            is_constant = finding.code == "constant-output" and audit.frequent_outputs
            always = f", always {audit.frequent_outputs[0].output}" if is_constant else ""
            noted.setdefault(f"[{finding.code}] {finding.message}", []).append(label + always)
    for note, where in noted.items():
        yield blocks.text(f"{note} Found in: {'; '.join(where)}.")


def _telling_apart(audits: list[AuditResult]) -> list[str]:
    """For each audit, those of its name, its distribution and its n that not all share."""
    columns = [
        [audit.name for audit in audits],
        [audit.distribution for audit in audits],
        [f"n = {notation.size(audit.n)}" for audit in audits],
    ]
    chosen: list[list[str]] = []
    for column in columns:
        if len(set(column)) > 1 and len(set(zip(*chosen, strict=True))) < len(audits):
            chosen.append(column)
    return [", ".join(parts) for parts in zip(*chosen or columns[:1], strict=True)]


def _interval_figures(rows: list[figures.IntervalRow], target: str) -> Iterator[Block]:
    for start in range(0, len(rows), ROWS_PER_FIGURE):
        yield blocks.figure(
            figures.intervals_drawing(rows[start : start + ROWS_PER_FIGURE], target)
        )


def _probabilities(results: list[ProbabilityResult]) -> Iterator[Block]:
    yield from _interval_figures(
        [
            figures.IntervalRow(r.name, r.successes / r.trials, r.interval, r.bound, r.verdict)
            for r in results
        ],
        "the bound",
    )
    rows = [
        (
            r.name,
            f"{r.successes:,} of {r.trials:,}",
            wording.span(r.interval),
            ProbabilitySummary(r).claim(),
            r.verdict,
        )
        for r in results
    ]
    header = "Event", "Seen", "Interval", "Claimed", "Verdict"
    levels = " or ".join(dict.fromkeys(wording.level(r.confidence) for r in results))
    caption = f"How often each event happened ({levels} Clopper–Pearson interval)."
    yield blocks.table(TextTable(caption, header, tuple(rows)))


def _tails_table(results: list[TailResult]) -> TextTable:
    rows = [
        (
            result.name if point is result.points[0] else "",
            notation.size(point.n),
            f"{point.successes:,} of {point.trials:,}",
            " to ".join(map(notation.chance, point.interval)),
            "–" if point.exact is None else notation.chance(point.exact),
            notation.chance(point.bound),
            point.verdict,
        )
        for result in results
        for point in result.points
    ]
    header = "Event", "Size", "Seen", "Interval", "Exact", "Bound", "Verdict"
    return TextTable(
        "The tail at each sample size (Clopper–Pearson intervals).", header, tuple(rows)
    )
