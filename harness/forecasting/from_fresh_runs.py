"""A forecast from a distribution or from new seeds: half the runs choose, and half confirm."""

from collections.abc import Sequence

from ..findings import forecast_finding
from ..inference.intervals import clopper_pearson
from ..inference.statements import ON_FRESH_RUNS
from ..results.forecast import Held
from ..trials.draws import FromDistribution
from ..versions import made_by
from .inquiry import Inquiry, Outcome, share_unchanged
from .statement import make_statement


def from_fresh_runs(inquiry: Inquiry, columns: Sequence[str], confidence: float) -> Outcome:
    studies, study = inquiry.studies, inquiry.study
    batch = studies.batch(study, inquiry.budget)
    half = (len(batch) + 1) // 2
    choosing, confirming = studies.batch(study, half), studies.batch(study, len(batch), half)
    if not (batch.is_enough and choosing.parts):
        return Outcome(batch)
    evidence = inquiry.gathered(choosing.parts)
    parts = make_statement(evidence, len(choosing.failures), inquiry.rho, ON_FRESH_RUNS, columns)
    successes = sum(all(part.holds(run) for part in parts) for run in confirming.parts)
    interval = clopper_pearson(successes, len(confirming), confidence)
    scope = "Only the seed changed. This says nothing of what other data would give."
    if isinstance(study.draw, FromDistribution):
        scope = "The runs were truly fresh. This speaks only for this distribution and this n."
    repeats = share_unchanged(inquiry.evidence(batch), len(batch))
    is_idle = repeats == 1 and not study.new_samples and made_by() >= 3
    return Outcome(
        batch,
        [forecast_finding("seed-changes-nothing")] * is_idle,
        parts=parts,
        repeats=repeats,
        scope=scope,
        held=Held(successes, len(confirming), confidence, interval),
    )
