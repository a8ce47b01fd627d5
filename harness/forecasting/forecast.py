"""`harness.forecast`."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from .. import arguments
from ..adapters.estimators import fits_with_folds
from ..adapters.names import name_of
from ..data.distributions import as_distribution, check_can_supply
from ..data.rows import column_names, shape_of
from ..data.tables import (
    Table,
    check_fits,
    design_of,
    features_of,
    is_observed,
    table_text,
    unit_name,
)
from ..errors import InputError
from ..execution.checkpoint import Checkpoint
from ..inference.intervals import clopper_pearson
from ..inference.statements import ON_A_TABLE, ON_FRESH_RUNS
from ..kinds.names import part_name
from ..kinds.recognising import check_kind, kinds_by_path
from ..outputs.estimator_keys import is_clustering_key
from ..outputs.libraries.printed import brief
from ..outputs.libraries.sklearn import KIND_OF
from ..outputs.parts import Part, describe
from ..outputs.storing import to_stored
from ..presenting import wording
from ..results.base import Origin, with_live
from ..results.forecast import ForecastResult, Held, OwnOutput, Vary
from ..results.forecast_parts import PartForecast
from ..runner import Runner, RunOptions, open_runner
from ..trials.experiment import Experiment
from ..trials.studies import MOST_PARTS, OTHER_SEEDS, Own, Study
from .drawing import (
    DISTORTED,
    about_drawn_rows,
    choose_drawing,
    not_given_back,
    table_scope,
)
from .evidence import Evidence, gather
from .notes import notes_on_failures, notes_on_own
from .runs import Batch, Studies
from .statement import make_statement

DEFAULT_N = 1000
PILOT_RUNS = 30
# Set aside: the run on the data itself, those with other seeds, and one on half its rows.
OWN_RUNS = 2 + OTHER_SEEDS
FEWEST_RUNS = 50
MOST_CELLS = 100_000_000


def forecast(
    analysis: Any,
    data: Any,
    n: int | None = None,
    rho: float = 0.1,
    seed: int | None = None,
    key: Callable[[Any], Any] | None = None,
    vary: Vary = "sample",
    *,
    runs: int = 500,
    kind: str | dict[str, str] | None = None,
    confidence: float = 0.95,
    n_jobs: int | None = None,
    timeout: float | None = None,
    checkpoint: Checkpoint = None,
    name: str | None = None,
) -> ForecastResult:
    """Say which parts of a result a fresh study will repeat, jointly, with chance 1 − ρ.

    A bootstrap leaves out the table's own noise, and so is overconfident. Here each run draws new
    Dirichlet weights for the rows (Rubin's Bayesian bootstrap), and then a study by those weights.
    For a table the result is an estimate. For a distribution, or for ``vary="seed"``, the runs are
    truly fresh, and those that did not choose the statement give it an exact bound.

    Args:
        analysis: What `audit` takes. An estimator with no ``key`` gets a usual one.
        data: A table, a `Table` or a distribution.
        n: The size of the fresh study: by default the table's, or 1,000 for a distribution.
        rho: The chance that the statement may fail.
        seed: Fixes the result. None takes fresh entropy, which the result keeps.
        key: Maps an output to the part to forecast.
        vary: What is new in the study: the ``"sample"``, the ``"seed"``, or ``"both"``.
        runs: How often the analysis runs in all.
        kind: How to read the output: set, ranking, numbers, loadings, labels, clustering or
            choice. A dict gives one for some of its parts. By default it is inferred.
        confidence: That of the exact bound, where there is one.

    The other arguments are those of `audit`. A run that raises counts against the statement.

    >>> rows = np.random.default_rng(0).normal([2, 1, 1, 0], size=(200, 4))
    >>> best_two = lambda rows: set(rows.mean(axis=0).argsort()[-2:].tolist())
    >>> found = forecast(best_two, rows, seed=0)
    >>> found.holds({0, 1}), found.holds({0, 2}), found.holds({1, 2})
    (True, True, False)
    """
    if vary not in ("sample", "seed", "both"):
        raise InputError(f"vary must be 'sample', 'seed' or 'both'; got {vary!r}")
    rho = arguments.probability("rho", rho, 0.1)
    confidence = arguments.probability("confidence", confidence, 0.95)
    check_kind(kind)
    distribution = as_distribution(data)
    table = distribution if isinstance(distribution, Table) and is_observed(distribution) else None
    size = DEFAULT_N if table is None else len(table)
    n = size if n is None else arguments.whole_number("n", n)
    if table is None:
        check_can_supply(distribution, n, 1)
    elif vary == "seed" and n != size:
        raise InputError("vary='seed' runs on the table itself, so it takes no other n")
    else:
        check_fits(table, n)
    runs = _checked_runs(runs, rho, is_exact=table is None or vary == "seed")
    experiment = Experiment.checked(analysis, distribution, key, None, None, "count")
    settings = {"n": n, "rho": rho, "vary": vary, "runs": runs}
    work = {"kind": "forecast", **settings, "read as": kind}
    with open_runner(experiment, work, RunOptions.among(locals())) as runner:
        result = _Forecaster(runner, table, n, rho, vary, runs, kind).result(confidence)
    options = settings | {"seed": result.seed} | ({"kind": kind} if kind else {})
    call = ", ".join(f"{option}={value!r}" for option, value in options.items())
    command = f"harness.forecast(analysis, data, {call}{', key=key' * bool(key)})"
    return replace(result, origin=replace(result.origin, command=command))


def _checked_runs(runs: int, rho: float, *, is_exact: bool) -> int:
    """Enough that at least one run may contradict the statement."""
    caution, choosing = (ON_FRESH_RUNS, 0.5) if is_exact else (ON_A_TABLE, 0.6)
    fewest = max(FEWEST_RUNS, round(1 / (rho * caution.share * choosing)) + OWN_RUNS)
    if (runs := arguments.whole_number("runs", runs)) < fewest:
        raise InputError(f"runs must be at least {fewest:,} at rho = {rho:g}; got {runs:,}")
    return runs


class _Forecaster:
    def __init__(
        self,
        runner: Runner,
        table: Table | None,
        n: int,
        rho: float,
        vary: Vary,
        runs: int,
        kind: str | dict[str, str] | None,
    ) -> None:
        self._runner, self._table, self._n, self._rho = runner, table, n, rho
        self._vary, self._budget = vary, runs - OWN_RUNS
        self._studies = Studies(runner)
        study = Study(
            n,
            runner.seed,
            draw="same" if vary == "seed" else "fresh" if table is None else "weights",
            new_seeds=vary != "sample",
        )
        self._own = own = self._studies.own(study)
        if kind is None:
            is_clustering = is_clustering_key(runner.experiment.key)
            kind = "clustering" if is_clustering else KIND_OF.get(own.default_key or "")
        self._parts = _own_parts(own, kind, runs)
        self._asked = kinds_by_path(kind, self._parts)
        names = {part.path: part.names and tuple(part.names) for part in self._parts}
        self._study = replace(study, default_key=own.default_key, own_names=names)  # type: ignore[arg-type]
        self._findings = notes_on_own(own, vary)

    def result(self, confidence: float) -> ForecastResult:
        parts: tuple[PartForecast, ...]
        held, own, table = None, self._own, self._table
        scope = "The runs were truly fresh. This speaks only for this distribution and this n."
        if self._vary == "seed":
            scope = "Only the seed changed. This says nothing of what other data would give."
        if any(finding.blocks for finding in self._findings):
            parts, repeats, batch = (), None, Batch([], [])
        elif table is None or self._vary == "seed":
            batch = self._studies.batch(self._study, self._budget)
            parts, repeats, held = self._from_fresh_runs(batch, confidence)
        else:
            parts, repeats, batch = self._from_table(table)
            scope = table_scope(table, self._study, self._n)
        self._findings += notes_on_failures(batch, self._rho, from_table=table is not None)
        key = self._runner.experiment.key
        result = ForecastResult(
            name=self._runner.name,
            distribution=table_text(table)
            if table
            else name_of(self._runner.experiment.distribution),
            n=self._n,
            rho=self._rho,
            seed=self._runner.seed,
            vary=self._vary,
            key=own.default_key if key is None else name_of(key),
            max_runs=self._budget + OWN_RUNS,
            runs=len(batch),
            study=self._subject(),
            own=OwnOutput(
                text=brief(own.value),
                stored=to_stored(own.value),
                forms=own.forms,
                paths=tuple(part.path for part in self._parts),
                default_key=own.default_key,
            ),
            repeats=repeats,
            parts=parts,
            held=held,
            findings=tuple(self._findings),
            scope="" if repeats is None else scope,
            checksum=self._studies.checksum(),
            origin=Origin(),
        )
        return with_live(result, own.live)

    def _from_table(self, table: Table) -> tuple[tuple[PartForecast, ...], float | None, Batch]:
        pilot_runs, spent = min(PILOT_RUNS, self._budget // 5), {}

        def pilot(study: Study) -> list[Evidence]:
            spent[study.draw, study.n] = pilot_runs
            return self._evidence(self._studies.batch(study, pilot_runs))

        has_folds = fits_with_folds(self._runner.experiment.algorithm, self._n)
        drawing = choose_drawing(table, self._study, pilot, has_folds=has_folds)
        self._study = study = drawing.study
        self._findings += drawing.findings
        spent.pop((study.draw, study.n), None)  # Those runs count.
        batch = self._studies.batch(study, self._budget - sum(spent.values()))
        if not (evidence := self._evidence(batch)):
            return (), None, batch
        judged = evidence if drawing.pilot is None else drawing.pilot
        by_row = self._parts_by_row(table)
        lost = {part.reading.path for part in judged if part.distance() >= DISTORTED} - by_row
        distorted = [part for part in evidence if part.reading.path in lost | by_row]
        whole = len(distorted) == len(evidence)
        if by_row:
            self._findings.append(about_drawn_rows(sorted(map(part_name, by_row)), whole=whole))
        if lost:
            self._findings.append(not_given_back(table, sorted(map(part_name, lost)), whole=whole))
        failed, columns = len(batch.failures), _columns(table)
        parts = make_statement(
            evidence, failed, self._rho, ON_A_TABLE, distorted=distorted, columns=columns
        )
        return parts, None if whole else _repeats(evidence, len(batch)), batch

    def _parts_by_row(self, table: Table) -> set[str]:
        """The parts with an entry for each row, which half the rows show to be the sample's."""
        rows = shape_of(features_of(table))[0]
        suspects = {part.path for part in self._parts if part.values.shape[:1] == (rows,)}
        if not suspects or (half := design_of(table).largest_part(2)) < 2:
            return set()
        probe = self._studies.batch(replace(self._study, draw="subsample", n=half), 1)
        return {
            path
            for run in probe.parts
            for path in suspects & run.keys()
            if run[path].values.shape[:1] != (rows,)
        }

    def _from_fresh_runs(
        self, batch: Batch, confidence: float
    ) -> tuple[tuple[PartForecast, ...], float | None, Held | None]:
        half = (len(batch) + 1) // 2
        choosing = self._studies.batch(self._study, half)
        confirming = self._studies.batch(self._study, len(batch), half)
        if not (batch.is_enough and choosing.parts):
            return (), None, None
        evidence = gather(self._parts, choosing.parts, self._asked)
        columns = _columns(self._table) if self._table else ()
        parts = make_statement(
            evidence, len(choosing.failures), self._rho, ON_FRESH_RUNS, columns=columns
        )
        successes = sum(all(part.holds(run) for part in parts) for run in confirming.parts)
        interval = clopper_pearson(successes, len(confirming), confidence)
        held = Held(successes, len(confirming), confidence, interval)
        return parts, _repeats(self._evidence(batch), len(batch)), held

    def _evidence(self, batch: Batch) -> list[Evidence]:
        return gather(self._parts, batch.parts, self._asked) if batch.is_enough else []

    def _subject(self) -> str:
        if self._vary == "seed":
            return "a run on the same data with another seed"
        size = f"n = {wording.count(self._n)}"
        if self._table is not None:
            size = f"{wording.count(self._n)} {unit_name(self._table)}"
        return f"a fresh study of {size}{' with its own seed' if self._vary == 'both' else ''}"


def _own_parts(own: Own, kind: str | dict[str, str] | None, runs: int) -> list[Part]:
    """Refuses at once an output that the runs could not be kept of."""
    parts = list(islice(describe(own.value), MOST_PARTS + 1))
    # SciPy's results keep their settings in private fields.
    parts = [part for part in parts if "._" not in part.path] or parts
    is_flat = all(part.values.ndim == 0 for part in parts)
    if isinstance(kind, str) and (is_flat or kind == "choice"):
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


def _repeats(evidence: list[Evidence], runs: int) -> float:
    return float(np.all([part.unchanged() for part in evidence], axis=0).sum() / runs)


def _columns(table: Table) -> list[str]:
    features = features_of(table)
    names, shape = column_names(features), shape_of(features)
    return list(map(str, names or range(shape[1] if len(shape) == 2 else 0)))
