"""What a reader of a forecast should know about its own answer, failed runs and warnings."""

import collections
import re
from collections.abc import Iterable, Iterator

from ..data.classes import rare_class
from ..data.designs import Design
from ..findings import failures_text, forecast_finding
from ..kinds.names import part_called
from ..outputs.libraries.sklearn import PREDICTIONS
from ..outputs.values import selects_nothing
from ..presenting.wording import listed
from ..results.audit import Finding
from ..results.forecast import Vary
from ..trials.studies import Own
from .runs import Batch

_UNCONVERGED = re.compile("converge|PerfectSeparation", re.IGNORECASE)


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


def notes_on_failures(batch: Batch, rho: float, table: Design | None) -> list[Finding]:
    if not batch.failures:
        return []
    failed, runs = len(batch.failures), len(batch)
    rare = rare_class(table) if table and failed > rho * runs / 2 else None
    advice = f" {rare}: if samples fail for lack of it, draw with strata." if rare else ""
    reasons = failures_text(collections.Counter(batch.failures))
    details = {"failed": failed, "runs": runs, "reasons": reasons, "advice": advice}
    return [forecast_finding("failed-runs", is_minor=batch.is_enough, **details)]


def notes_on_warnings(own: Own, batch: Batch) -> Iterator[Finding]:
    """One for fits that did not converge, and one for all other warnings."""
    for code, is_meant in (("not-converged", True), ("warnings", False)):
        here, *runs = (
            [text for text in warned if bool(_UNCONVERGED.search(text)) == is_meant]
            for warned in (own.warned, *batch.warned)
        )
        if counts := collections.Counter(text for texts in (here, *runs) for text in texts):
            places = ["on your data itself"] * bool(here)
            places += [f"in {sum(map(bool, runs)):,} of {len(runs):,} runs"] * any(runs)
            yield forecast_finding(code, where=" and ".join(places), reasons=failures_text(counts))


def parts_named(paths: Iterable[str]) -> str:
    return listed(sorted(map(part_called, paths)))
