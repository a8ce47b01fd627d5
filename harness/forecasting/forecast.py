"""`harness.forecast`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .. import arguments
from ..adapters.names import name_of
from ..data import memory
from ..data.designs import Design
from ..data.distributions import as_distribution, check_can_supply
from ..data.sites import Sites
from ..data.tables import argument_text, observed_design
from ..errors import InputError
from ..execution.checkpoint import Checkpoint
from ..inference.statements import ON_A_TABLE, ON_FRESH_RUNS
from ..kinds.recognising import check_kind
from ..outputs.libraries.printed import brief
from ..outputs.storing import to_stored
from ..presenting import wording
from ..results.base import Origin, with_live
from ..results.forecast import ForecastResult, OwnOutput, Vary
from ..runner import RunOptions, open_runner
from ..trials.draws import Draw, FromDistribution
from ..trials.experiment import Experiment
from ..trials.studies import Study
from ..versions import made_by
from .from_fresh_runs import from_fresh_runs
from .from_sites import from_sites
from .from_table import from_table
from .inquiry import OWN_RUNS, Inquiry, Outcome
from .notes import notes_on_failures, notes_on_own, notes_on_warnings

DEFAULT_N = 1000
FEWEST_RUNS = 50


def forecast(
    analysis: Any,
    data: Any,
    n: int | None = None,
    rho: float = 0.1,
    seed: int | None = None,
    key: Callable[[Any], Any] | None = None,
    vary: Vary = "sample",
    *,
    site: Any = None,
    runs: int = 500,
    kind: str | dict[str, str] | None = None,
    backtest: bool = True,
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
        site: A column's name, or one label a row. The fresh study is then at a new site, such as
            another hospital, and n is by default the median site's size.
        runs: How often the analysis runs, apart from the backtest and a few checks.
        kind: How to read the output: set, ranking, numbers, ratio, probability, p-value,
            loadings, labels, clustering or choice; or segments, factors or topics, which are
            matched between runs. A dict gives one for some of its parts. By default it is inferred.
        backtest: Whether to try the method on halves of the table, and claim less where it fails.
            That takes 130 to 220 more runs, of half the size.
        confidence: That of the exact bound, where there is one.

    The other arguments are those of `audit`. A run that raises counts against the statement.

    Returns:
        A `ForecastResult`. It prints as a summary, and is true only if it claims something.

    >>> import numpy as np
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
    table = observed_design(distribution)
    sites = None if site is None else Sites(table, site)
    _check_variation(table, sites, vary)
    size = sites.median_size if sites else DEFAULT_N if table is None else len(table.units)
    n = size if n is None else arguments.whole_number("n", n)
    if table is None:
        check_can_supply(distribution, n, 1)
    elif vary == "seed" and n != size:
        raise InputError("vary='seed' runs on the table itself, so it takes no other n")
    else:
        memory.check_sample_fits(n, table.units.bytes_each())
    runs = _checked_runs(runs, rho, is_exact=table is None or vary == "seed")
    experiment = Experiment.checked(analysis, distribution, key, None, None, "count")
    settings = {"n": n, "rho": rho, "vary": vary, "runs": runs}
    settings |= {} if backtest else {"backtest": False}
    work = {"kind": "forecast", **settings, "read as": kind}
    work |= {"sites": sites.digest} if sites else {}
    with open_runner(experiment, work, RunOptions.among(locals())) as runner:
        draw = Draw() if table or vary == "seed" else FromDistribution()
        study = Study(
            n, runner.seed, draw=draw, new_seeds=vary != "sample", new_samples=vary != "seed"
        )
        inquiry = Inquiry(runner, study, rho, runs, kind)
        notes = notes_on_own(inquiry.own, vary)
        if any(note.blocks for note in notes):
            outcome = Outcome()
        elif table is None or vary == "seed":
            columns = table.units.feature_names() if table else ()
            outcome = from_fresh_runs(inquiry, columns, confidence)
        elif sites:
            outcome = from_sites(inquiry, table, sites, backtest=bool(backtest))
        else:
            outcome = from_table(inquiry, table, backtest=bool(backtest))
        failures = notes_on_failures(outcome.batch, rho, table)
        failures += notes_on_warnings(inquiry.own, outcome.batch)
        outcome.findings = notes + outcome.findings + failures
        result = _recorded(inquiry, outcome, table, vary, _subject(table, sites, n, vary))
    options = settings | {"seed": result.seed} | ({"kind": kind} if kind else {})
    call = ", ".join(f"{option}={value!r}" for option, value in options.items())
    call += f", site={site!r}" if isinstance(site, str) else ", site=site" * bool(sites)
    given = argument_text(distribution, "data")
    command = f"harness.forecast(analysis, {given}, {call}{', key=key' * bool(key)})"
    return replace(result, origin=replace(result.origin, command=command))


def _check_variation(table: Design | None, sites: Sites | None, vary: Vary) -> None:
    if vary == "seed" and sites:
        raise InputError("vary='seed' runs on the table itself, and so at no new site")
    if vary != "seed" and table and table.units.groups and len(table.units) == 1 and made_by() >= 3:
        raise InputError(
            "group: the table has one group, so every run would get the same rows and nothing "
            "could vary. Leave out group to forecast another study within that group"
        )


def _checked_runs(runs: int, rho: float, *, is_exact: bool) -> int:
    """Enough that at least one run may contradict the statement."""
    caution, choosing = (ON_FRESH_RUNS, 0.5) if is_exact else (ON_A_TABLE, 0.6)
    fewest = max(FEWEST_RUNS, round(1 / (rho * caution.share * choosing)) + OWN_RUNS)
    if (runs := arguments.whole_number("runs", runs)) < fewest:
        raise InputError(f"runs must be at least {fewest:,} at rho = {rho:g}; got {runs:,}")
    return runs


def _recorded(
    inquiry: Inquiry, outcome: Outcome, table: Design | None, vary: Vary, subject: str
) -> ForecastResult:
    runner, own, key = inquiry.runner, inquiry.own, inquiry.runner.experiment.key
    result = ForecastResult(
        name=runner.name,
        distribution=table.text() if table else name_of(runner.experiment.distribution),
        n=inquiry.study.n,
        rho=inquiry.rho,
        seed=runner.seed,
        vary=vary,
        key=own.default_key if key is None else name_of(key),
        max_runs=inquiry.budget + OWN_RUNS,
        runs=len(outcome.batch),
        study=subject,
        own=OwnOutput(
            text=brief(own.value),
            stored=to_stored(own.value),
            forms=own.forms,
            paths=tuple(inquiry.study.own_names),
            arranged=tuple(inquiry.studies.steps) or None,
            default_key=own.default_key,
            outcome=own.outcome,
        ),
        repeats=outcome.repeats,
        parts=outcome.parts,
        held=outcome.held,
        backtest=outcome.backtest,
        sites=outcome.sites,
        findings=tuple(outcome.findings),
        scope="" if outcome.repeats is None else outcome.scope,
        checksum=inquiry.studies.checksum(),
        origin=Origin(),
    )
    return with_live(result, own.live)


def _subject(table: Design | None, sites: Sites | None, n: int, vary: Vary) -> str:
    if vary == "seed":
        return "a run on the same data with another seed"
    unit = table and table.units.name.removesuffix("s")
    size = wording.counted(n, unit) if unit else f"n = {wording.count(n)}"
    study = f"a study of {size} at a new site" if sites else f"a fresh study of {size}"
    return f"{study}{' with its own seed' if vary == 'both' else ''}"
