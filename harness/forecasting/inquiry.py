"""What every way of forecasting starts from, and what each gives back."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from ..data.classes import uses_name
from ..data.tables import observed_design
from ..errors import InputError
from ..kinds import BY_WORD
from ..kinds.arranging import MATCHED, Matching, Split, arranged, find_matchings
from ..kinds.base import Reading
from ..kinds.recognising import Runs, kinds_by_path, splits_for, suggested_kinds
from ..outputs.estimator_keys import is_clustering_key
from ..outputs.libraries.printed import refuse_prose
from ..outputs.libraries.sklearn import KIND_OF
from ..outputs.parts import Part, describe
from ..results.audit import Finding
from ..results.forecast import Backtest, Held
from ..results.forecast_parts import PartForecast
from ..results.sites import SiteComparison
from ..runner import Runner
from ..trials.studies import MOST_PARTS, OTHER_SEEDS, Own, Study
from ..versions import made_by
from .evidence import Evidence, gather
from .runs import Batch, Studies

AskedKind = str | dict[str, str] | None

# Set aside: the run on the data itself, those with other seeds, and one on half its rows.
OWN_RUNS = 2 + OTHER_SEEDS
MOST_CELLS = 100_000_000


class Inquiry:
    """Runs the analysis on the data itself. ``study`` is then ready for the other runs."""

    def __init__(
        self, runner: Runner, study: Study, rho: float, runs: int, kind: AskedKind
    ) -> None:
        self.runner, self.rho, self.budget = runner, rho, runs - OWN_RUNS
        self.studies = Studies(runner)
        own = self.studies.own(study, "there is no answer to forecast: on the data itself")
        self.own = own
        if kind is None:
            is_clustering = is_clustering_key(runner.experiment.key)
            kind = "clustering" if is_clustering else KIND_OF.get(own.default_key or "")
        self.parts = _own_parts(own, kind, runs)
        names = {part.path: part.names and tuple(part.names) for part in self.parts}
        table = observed_design(runner.experiment.distribution)
        self._is_taken = functools.cache(functools.partial(uses_name, table))
        self._rearrange(list(splits_for(kind, self.parts, self._is_taken)))
        self.asked = kinds_by_path(kind, self.parts)
        self._is_settled = made_by() < 3
        self.study = replace(study, default_key=own.default_key, own_names=names)  # type: ignore[arg-type]

    def evidence(self, batch: Batch) -> list[Evidence]:
        return self.gathered(batch.parts) if batch.is_enough else []

    def gathered(self, runs: Runs) -> list[Evidence]:
        """The first runs to come here settle what is matched, and what the names suggest."""
        if not self._is_settled:
            self._is_settled = True
            own = {part.path: part for part in self.parts}
            matchings = list(find_matchings(own, runs, self.asked))
            matched = {p for m in matchings if m.by != "words" for p in m.paths}
            numbers = {path: "numbers" for path in matched if own[path].is_numeric}
            # Loadings that are matched have their signs already.
            done = {p for p, w in self.asked.items() if w == "loadings" and p in matched}
            given = {p: w for p, w in self.asked.items() if w not in MATCHED and p not in done}
            self.asked = numbers | suggested_kinds(own, runs, self._is_taken) | given
            self._rearrange(matchings)
        return gather(self.parts, runs, self.asked)

    def _rearrange(self, steps: Sequence[Split | Matching]) -> None:
        self.parts = list(arranged({part.path: part for part in self.parts}, steps).values())
        self.studies.rearrange(steps)


@dataclass
class Outcome:
    """``repeats`` is None where no forecast could be made."""

    batch: Batch = field(default_factory=lambda: Batch([], []))
    findings: list[Finding] = field(default_factory=list)
    parts: tuple[PartForecast, ...] = ()
    repeats: float | None = None
    scope: str = ""
    held: Held | None = None
    backtest: Backtest | None = None
    sites: SiteComparison | None = None


def share_unchanged(evidence: Sequence[Evidence], runs: int) -> float:
    return float(np.all([part.unchanged() for part in evidence], axis=0).sum() / runs)


def _own_parts(own: Own, kind: AskedKind, runs: int) -> list[Part]:
    """Refuses at once an output that the runs could not be kept of."""
    is_whole = isinstance(kind, str) and BY_WORD.get(kind, Reading).reads_whole_output
    if not is_whole:
        refuse_prose(own.value)
    parts = list(islice(describe(own.value), MOST_PARTS + 1))
    # SciPy's results keep their settings in private fields.
    parts = [part for part in parts if "._" not in part.path] or parts
    is_flat = all(part.values.ndim == 0 for part in parts)
    if is_whole or (isinstance(kind, str) and is_flat):
        parts = list(describe(own.value, like=[""]))
    if not 0 < len(parts) <= MOST_PARTS:
        raise InputError(
            f"a forecast takes an output of 1 to {MOST_PARTS:,} parts, such as columns or fields. "
            "Pick some with key="
        )
    if (entries := sum(part.values.size for part in parts)) * runs > MOST_CELLS:
        raise InputError(
            f"the output has {entries:,} entries, and a forecast of {runs:,} runs takes at most "
            f"{MOST_CELLS // runs:,}. Pick some with key=, or lower runs"
        )
    return parts
