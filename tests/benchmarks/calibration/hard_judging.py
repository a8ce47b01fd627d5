"""Forecasts from studies of a hard case, and judges each by fresh studies of it."""

import collections
import warnings
from typing import NamedTuple

import numpy as np

from harness.outputs.capture import capture
from harness.outputs.parts import describe
from harness.trials.seeds import derive_seed

from .judging import with_and_without_guards

FRESH = 200


class HardScore(NamedTuple):
    """``held`` and ``made`` have an entry for each table, where no claim counts as held.

    ``kept`` is how many members a table claims in, and ``sure`` how often those with a chance over
    90% came back. Each ``unguarded`` figure is that of the runs' word alone.
    """

    held: np.ndarray
    made: np.ndarray
    kept: float
    sure: float
    unguarded_held: float
    unguarded_kept: float
    findings: dict[str, int]


def score(case, tables, seed=0):
    rng = np.random.default_rng(derive_seed(seed, case.name))
    rows, sure, findings = [], [], collections.Counter()
    with warnings.catch_warnings(action="ignore"):
        fresh = [capture(case.analysis(case.study(rng))) for _ in range(FRESH)]
        while len(rows) < tables:
            study = case.study(rng)
            if case.wanted(case.analysis(study)):
                both = with_and_without_guards(case.analysis, case.design(study), rng)
                later = [{p.path: p for p in describe(v, both[0].own.paths)} for v in fresh]
                held = [
                    np.mean([all(p.holds(run) for p in f.parts) for run in later]) for f in both
                ]
                rows.append((bool(both[0]), *held, *map(_kept, both)))
                sure += _sure_members_back(both[0], later)
                findings.update(finding.code for finding in both[0].findings)
    made, held, unguarded, kept, unguarded_kept = np.array(rows).T
    sure = np.mean(sure) if sure else np.nan
    return HardScore(
        held, made > 0, kept.mean(), sure, unguarded.mean(), unguarded_kept.mean(), dict(findings)
    )


def _kept(forecast):
    return sum(part.claimed["in"].sum() for part in forecast.parts if "in" in part.claimed)


def _sure_members_back(forecast, later):
    shares = []
    for part in forecast.parts:
        if part.chances and "out" in part.claimed:
            sure = np.flatnonzero(np.array(part.chances, dtype=float) > 0.9)
            shares += (part.reading.vectors(later)[:, sure] > 0).mean(axis=0).tolist()
    return shares
