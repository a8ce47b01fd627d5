"""What a reader of a forecast should know about its own answer and its failed runs."""

import collections

from ..findings import failures_text, forecast_finding
from ..outputs.libraries.sklearn import PREDICTIONS
from ..outputs.values import selects_nothing
from ..results.audit import Finding
from ..results.forecast import Vary
from ..trials.studies import Own
from .runs import Batch


def notes_on_own(own: Own, vary: Vary) -> list[Finding]:
    if "constant-sample" in own.sample_codes:
        return [forecast_finding("constant-sample")]
    found = {
        "follows-seed": own.follows_seed,
        "own-rows": own.default_key == PREDICTIONS and vary != "seed",
        "empty-selection": selects_nothing(own.value),
    }
    return [forecast_finding(code) for code in found if found[code]]


def notes_on_failures(batch: Batch, rho: float, *, from_table: bool) -> list[Finding]:
    if not batch.failures:
        return []
    failed, runs = len(batch.failures), len(batch)
    are_many = from_table and failed > rho * runs / 2
    advice = " If samples lack a rare class, draw with strata." if are_many else ""
    reasons = failures_text(collections.Counter(batch.failures))
    details = {"failed": failed, "runs": runs, "reasons": reasons, "advice": advice}
    return [forecast_finding("failed-runs", is_minor=batch.is_enough, **details)]
