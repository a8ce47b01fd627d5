"""Chooses how to draw studies from a table, by which design gives its own answer back."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..data.scope import design_sentences
from ..data.tables import Table, design_of, ignores_time_order, repeats_rows, unit_name
from ..findings import forecast_finding
from ..presenting.wording import listed
from ..results.audit import Finding
from ..trials.studies import Study
from .evidence import Evidence

# On the scale of Evidence.distance: worth trying the other design, clearly better, and lost.
SUSPECT, BETTER, DISTORTED = 0.8, 0.15, 0.95
FEW = 50


@dataclass(frozen=True)
class Drawing:
    """``pilot`` is set where it alone can tell which parts come back: at another n."""

    study: Study
    findings: list[Finding]
    pilot: list[Evidence] | None


def choose_drawing(
    table: Table, study: Study, pilot: Callable[[Study], list[Evidence]], *, has_folds: bool
) -> Drawing:
    """``study.n`` is the size of the fresh study. The pilots stand for one of the table's size.

    Where the analysis ``has_folds``, a leak may happen to favour the own answer, and go unseen.
    """
    size, units = len(table), unit_name(table)

    def by_weights(n: int) -> Study:
        return replace(study, draw="weights", n=n)

    def without_repeats(n: int) -> Study:
        # m units without replacement vary as a fresh study does, if 1/m = 1/n + 2/N.
        m = min(round(n * size / (size + 2 * n)), design_of(table).largest_part(1))
        return replace(study, draw="subsample", n=max(1, m))

    design = by_weights if repeats_rows(table) else without_repeats
    evidence, why = pilot(design(size)), "As the table's design asks,"
    if design is by_weights and ((distance := _distance(evidence)) >= SUSPECT or has_folds):
        other = pilot(without_repeats(size))
        if distance >= SUSPECT and _distance(other) <= distance - BETTER:
            design, evidence = without_repeats, other
            why = "Samples with repeated rows did not give the result on your data back. So"
        elif has_folds and _distance(other) < SUSPECT:
            design, evidence = without_repeats, other
            why = "Repeated rows would leak across the estimator's folds. So"
    chosen, findings = design(study.n), []
    if design is without_repeats:
        code = "drawn-without-repeats"
        findings.append(forecast_finding(code, why=why, drawn=chosen.n, units=units, n=study.n))
    elif has_folds:
        findings.append(forecast_finding("duplicates-across-folds"))
    if ignores_time_order(table):
        findings.append(forecast_finding("time-index"))
    return Drawing(chosen, findings, evidence if study.n != size else None)


def _distance(evidence: list[Evidence]) -> float:
    """Of the farthest parts, but for those few that chance alone puts far out."""
    distances = sorted(part.distance() for part in evidence) or [1.0]
    return distances[math.ceil(0.95 * (len(distances) - 1))]


def about_drawn_rows(names: list[str], *, whole: bool) -> Finding:
    return forecast_finding("entries-follow-rows", is_minor=not whole, parts=listed(names))


def not_given_back(table: Table, names: list[str], *, whole: bool) -> Finding:
    what = "the result on your data" if whole else f"{listed(names)}, so nothing is claimed there"
    blocks = "longer blocks" if design_of(table).block > 1 else "Table(data, block=...) or --block"
    return forecast_finding("own-answer-differs", is_minor=not whole, what=what, blocks=blocks)


def table_scope(table: Table, study: Study, n: int) -> str:
    size, block = len(table), design_of(table).block
    independent = "blocks" if block > 1 else unit_name(table)
    sentences = [
        f"This is an estimate from one table, whose {independent} it takes for independent draws "
        "from the population. It is weakest with heavy tails, rare categories and many near ties."
    ]
    if size // block < FEW:
        sentences.append(f"So few {independent} make it rough.")
    if n > size:
        sentences.append("However large the study, the table's size limits what can be foreseen.")
    return " ".join(sentences + design_sentences(table, repeats=study.draw == "weights"))
