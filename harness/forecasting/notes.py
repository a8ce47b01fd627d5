"""What a reader of a forecast should know about its own answer and its failed runs."""

import collections
from collections.abc import Iterable

from ..findings import failures_text, forecast_finding
from ..kinds.names import part_name
from ..outputs.libraries.sklearn import PREDICTIONS
from ..outputs.values import selects_nothing
from ..presenting.wording import listed
from ..results.audit import Finding
from ..results.forecast import Vary
from ..trials.studies import Own
from .runs import Batch


def notes_on_own(own: Own, vary: Vary) -> list[Finding]:
    if code := next((c for c in ("constant-sample", "sample-ignored") if c in own.codes), None):
        return [forecast_finding(code)]
    found = {
        "nondeterministic": "nondeterministic" in own.codes,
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


def parts_named(paths: Iterable[str]) -> str:
    return listed(sorted(part_name(path) if path else "the output" for path in paths))
