"""A forecast from one table: draw studies from it, and claim what they bear out."""

from collections.abc import Iterable
from dataclasses import replace

from ..data.designs import Design
from ..findings import forecast_finding
from ..inference.statements import ON_A_TABLE
from ..kinds.names import part_name
from ..presenting.wording import listed
from ..trials.draws import FromTable
from .drawing import choose_drawing
from .inquiry import Inquiry, Outcome, share_unchanged
from .statement import make_statement

# From this Reading.distance on, the runs do not give a part back.
DISTORTED = 0.95
FEW = 50


def from_table(inquiry: Inquiry, design: Design) -> Outcome:
    drawing = choose_drawing(inquiry, design)
    batch, findings = inquiry.studies.batch(drawing.study, drawing.runs_left), drawing.findings
    if design.ignores_time_order():
        findings.append(forecast_finding("time-index"))
    if not (evidence := inquiry.evidence(batch)):
        return Outcome(batch, findings)
    judged = evidence if drawing.pilot is None else drawing.pilot
    by_row = _parts_by_row(inquiry, design)
    lost = {part.reading.path for part in judged if part.distance() >= DISTORTED} - by_row
    distorted = [part for part in evidence if part.reading.path in lost | by_row]
    is_minor = len(distorted) < len(evidence)
    if by_row:
        code = "entries-follow-rows"
        findings.append(forecast_finding(code, is_minor=is_minor, parts=_named(by_row)))
    if lost:
        what = (
            f"{_named(lost)}, so nothing is claimed there"
            if is_minor
            else "the result on your data"
        )
        has_blocks = design.resampling.block > 1
        blocks = "longer blocks" if has_blocks else "Table(data, block=...) or --block"
        code = "own-answer-differs"
        findings.append(forecast_finding(code, is_minor=is_minor, what=what, blocks=blocks))
    columns = design.units.feature_names()
    parts = make_statement(
        evidence, len(batch.failures), inquiry.rho, ON_A_TABLE, distorted=distorted, columns=columns
    )
    repeats = share_unchanged(evidence, len(batch)) if is_minor else None
    return Outcome(batch, findings, parts, repeats, _scope(design, drawing.draw, inquiry.study.n))


def _parts_by_row(inquiry: Inquiry, design: Design) -> set[str]:
    """The parts with an entry for each row, which half the rows show to be the sample's."""
    rows = design.units.rows
    suspects = {part.path for part in inquiry.parts if part.values.shape[:1] == (rows,)}
    if not suspects or (half := design.resampling.largest_part(2)) < 2:
        return set()
    probe = inquiry.studies.batch(replace(inquiry.study, draw=FromTable(repeats=False), n=half), 1)
    return {
        path
        for run in probe.parts
        for path in suspects & run.keys()
        if run[path].values.shape[:1] != (rows,)
    }


def _named(paths: Iterable[str]) -> str:
    return listed(sorted(map(part_name, paths)))


def _scope(design: Design, draw: FromTable, n: int) -> str:
    size, block = len(design.units), design.resampling.block
    independent = "blocks" if block > 1 else design.units.name
    sentences = [
        f"This is an estimate from one table, whose {independent} it takes for independent draws "
        "from the population. It is weakest with heavy tails, rare categories and many near ties.",
        "It speaks for the same population; for another hospital, school or lab, use site=.",
    ]
    if size // block < FEW:
        sentences.append(f"So few {independent} make it rough.")
    if n > size:
        sentences.append("However large the study, the table's size limits what can be foreseen.")
    return " ".join(sentences + design.caveats(shares_labels=draw.repeats))
