"""A forecast from one table: draw studies from it, claim what they bear out, and backtest that."""

import math
from collections.abc import Sequence

from ..data.designs import Design
from ..data.neighbours import block_needed
from ..findings import forecast_finding
from ..inference.statements import ON_A_TABLE
from ..results.audit import Finding
from ..trials.draws import FromTable, Halves
from ..versions import made_by
from . import probes
from .backtest import run_backtest
from .drawing import Drawing, choose_drawing
from .evidence import Evidence
from .inquiry import Inquiry, Outcome, share_unchanged
from .notes import parts_named
from .remedies import drop_blind_spots, hold_to
from .statement import draft_statement

# From this Reading.distance on, the runs do not give a part back.
DISTORTED = 0.95
FEW = 50


def from_table(inquiry: Inquiry, design: Design, *, backtest: bool) -> Outcome:
    # Format 2 took the runs' word for everything, and its records replay that way.
    is_guarded = made_by() >= 3
    block = block_needed(design.units) if is_guarded and design.resampling.block == 1 else None
    halves = Halves(block or 1)
    naming = probes.parts_naming_units(inquiry, design) if is_guarded else {}
    is_minor, on_axis = len(naming) < len(inquiry.parts), []
    for code in dict.fromkeys(naming.values()):
        parts = parts_named(path for path in naming if naming[path] == code)
        on_axis.append(forecast_finding(code, is_minor=is_minor, parts=parts))
    if not is_minor:
        return Outcome(findings=on_axis)
    draw = probes.draw_for_groups(inquiry, design) if is_guarded else FromTable(design.repeats)
    drawing = choose_drawing(inquiry, design, draw)
    batch = inquiry.studies.batch(drawing.study, drawing.runs_left)
    outcome = Outcome(batch, drawing.findings, scope=_scope(design, drawing.draw, inquiry.study.n))
    if design.ignores_time_order():
        outcome.findings.append(forecast_finding("time-index"))
    if block:
        outcome.findings.append(forecast_finding("correlated-neighbours", block=block))
    if not (evidence := inquiry.evidence(batch)):
        return outcome
    if is_guarded and (paths := probes.hidden_numbers(inquiry, design, evidence, halves)):
        inquiry.asked |= dict.fromkeys(paths, "numbers")
        evidence = inquiry.evidence(batch)
    unknown, findings = _not_given_back(inquiry, design, drawing, evidence)
    outcome.findings += on_axis + findings
    distorted = [part for part in evidence if part.reading.path in unknown | naming.keys()]
    drafts = draft_statement(evidence, len(batch.failures), inquiry.rho, ON_A_TABLE, distorted)
    known = [draft for draft in drafts if draft.chances is not None]
    if is_guarded:
        outcome.findings += drop_blind_spots(known, fewer=not drawing.draw.repeats)
        if inquiry.study.n != len(design.units) and drawing.draw.repeats:
            for draft in known:
                draft.release_from_own()
    repeats = share_unchanged(evidence, len(batch))
    known = [draft for draft in drafts if draft.chances is not None]
    if backtest and is_guarded and known:
        readings = [draft.evidence.reading for draft in known]
        found = run_backtest(inquiry, readings, halves, drawing.draw)
        verdict = hold_to(found, known, inquiry.rho, _spread(design, inquiry.study.n))
        outcome.backtest, repeats = verdict.backtest, min(repeats, verdict.repeats)
        outcome.findings += verdict.findings
    columns = design.units.feature_names()
    outcome.parts = tuple(draft.finished(columns, fresh=False) for draft in drafts)
    outcome.repeats = repeats if known else None
    return outcome


def _not_given_back(
    inquiry: Inquiry, design: Design, drawing: Drawing, evidence: Sequence[Evidence]
) -> tuple[set[str], list[Finding]]:
    """The parts of which the runs tell nothing, and why."""
    judged = evidence if drawing.pilot is None else inquiry.evidence(drawing.pilot)
    by_row = probes.parts_by_row(inquiry, design)
    lost = {part.reading.path for part in judged if part.distance() >= DISTORTED} - by_row
    is_minor = any(part.reading.path not in lost | by_row for part in evidence)
    findings = []
    if by_row:
        code = "entries-follow-rows"
        findings.append(forecast_finding(code, is_minor=is_minor, parts=parts_named(by_row)))
    if lost:
        what = f"{parts_named(lost)}, so nothing is claimed there"
        what = what if is_minor else "the result on your data"
        has_blocks = design.resampling.block > 1
        blocks = "longer blocks" if has_blocks else "Table(data, block=...) or --block"
        code = "own-answer-differs"
        findings.append(forecast_finding(code, is_minor=is_minor, what=what, blocks=blocks))
    return lost | by_row, findings


def _spread(design: Design, n: int) -> float:
    """What a fresh study differs from the table by, over what two halves differ by.

    It is √2 more than their variances ask for, since not every statistic settles as a mean does.
    """
    resampling = design.resampling
    return math.sqrt((1 / resampling.size + 1 / n) * max(1, resampling.largest_part(2)))


def _scope(design: Design, draw: FromTable, n: int) -> str:
    size, block = len(design.units), design.resampling.block
    independent = "blocks" if block > 1 else design.units.name
    sentences = [
        f"An estimate for the same population, if its {independent} are independent; for a new "
        "site, use site=."
    ]
    if size // block < FEW:
        sentences.append(f"With so few {independent}, it is rough.")
    if n > size:
        sentences.append("The table's size limits what a larger study can settle.")
    return " ".join(sentences + design.caveats(shares_labels=draw.repeats and not draw.relabels))
