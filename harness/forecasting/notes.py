"""What a reader of a forecast should know about its own answer and its failed runs."""

import collections

from ..auditing.findings import BLOCKING, failures_text
from ..outputs.libraries.sklearn import PREDICTIONS
from ..outputs.values import selects_nothing
from ..results.audit import Finding
from ..results.forecast import Vary
from ..trials.studies import Own
from .runs import Batch

_NOTES = {
    "follows-seed": (
        "A run with another seed gave another answer on the same data. This forecast is for a "
        "study that uses the same seed; for one with its own, use vary='both'."
    ),
    "own-rows": (
        "The cases are the data's own rows. A flexible model recalls those that it was fitted on, "
        "which hides churn, so pass key=harness.keys.predictions(new_rows) if you have any."
    ),
    "empty-selection": "The answer selects nothing, which may show only that n is too small.",
}


def notes_on_own(own: Own, vary: Vary) -> list[Finding]:
    if (code := "constant-sample") in own.sample_codes:
        return [Finding(code, f"{BLOCKING[code]} To change only the seed, use vary='seed'.", True)]
    found = {
        "follows-seed": own.follows_seed,
        "own-rows": own.default_key == PREDICTIONS and vary != "seed",
        "empty-selection": selects_nothing(own.value),
    }
    return [Finding(code, message) for code, message in _NOTES.items() if found[code]]


def notes_on_failures(batch: Batch, rho: float, *, from_table: bool) -> list[Finding]:
    if not batch.failures:
        return []
    message = (
        f"{len(batch.failures):,} of {len(batch):,} runs failed, which counts against the "
        f"statement: {failures_text(collections.Counter(batch.failures))}."
    )
    if from_table and len(batch.failures) > rho * len(batch) / 2:
        message += " If samples lack a rare class, draw with strata."
    return [Finding("failed-runs", message, blocks=not batch.is_enough)]
