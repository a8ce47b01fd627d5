"""Chooses how to draw studies from a table, by which way gives the result on the table back."""

import math
from dataclasses import dataclass, replace

from ..adapters.estimators import fits_with_folds
from ..data.designs import Design
from ..findings import forecast_finding
from ..results.audit import Finding
from ..trials.draws import FromTable
from ..trials.studies import Study
from .evidence import Evidence
from .inquiry import Inquiry
from .runs import Batch

# On the scale of Reading.distance: worth trying the other way, and clearly better.
SUSPECT, BETTER = 0.8, 0.15
PILOT_RUNS = 30


@dataclass(frozen=True)
class Drawing:
    """``pilot`` is set where it alone can tell which parts come back: at another n."""

    study: Study
    draw: FromTable
    runs_left: int
    findings: list[Finding]
    pilot: Batch | None


def choose_drawing(inquiry: Inquiry, design: Design, draw: FromTable) -> Drawing:
    """``draw`` is tried first. The pilots stand for a study of the table's size."""
    size, n = len(design.units), inquiry.study.n
    pilot_runs, piloted = min(PILOT_RUNS, inquiry.budget // 5), set()
    without = FromTable(repeats=False)

    def study_of(draw: FromTable, n: int) -> Study:
        return replace(inquiry.study, draw=draw, n=draw.size(design.resampling, n))

    def pilot(draw: FromTable) -> Batch:
        study = study_of(draw, size)
        piloted.add((draw, study.n))
        return inquiry.studies.batch(study, pilot_runs)

    # With folds, a leak may happen to favour the result on the table, and go unseen.
    has_folds = fits_with_folds(inquiry.runner.experiment.algorithm, n)
    why = "As the table's design asks,"
    if design.repeats and not draw.repeats:
        why = "The analysis looks groups up by label, and would merge one drawn twice. So"
    distance = _distance(inquiry.evidence(pilot(draw)))
    if draw.repeats and (distance >= SUSPECT or has_folds):
        other = _distance(inquiry.evidence(pilot(without)))
        if distance >= SUSPECT and other <= distance - BETTER:
            draw = without
            why = "Repeated rows changed the result, so"
        elif has_folds and other < SUSPECT:
            draw = without
            why = "Repeated rows would leak across the estimator's folds, so"
    study, findings = study_of(draw, n), []
    if not draw.repeats:
        details = {"why": why, "drawn": study.n, "units": design.units.name, "n": n}
        findings.append(forecast_finding("drawn-without-repeats", is_minor=True, **details))
    elif has_folds:
        findings.append(forecast_finding("duplicates-across-folds"))
    runs_left = inquiry.budget - pilot_runs * len(piloted - {(draw, study.n)})
    return Drawing(study, draw, runs_left, findings, pilot(draw) if n != size else None)


def _distance(evidence: list[Evidence]) -> float:
    """Of the farthest parts, but for those few that chance alone puts far out."""
    distances = sorted(part.distance() for part in evidence) or [1.0]
    return distances[math.ceil(0.95 * (len(distances) - 1))]
