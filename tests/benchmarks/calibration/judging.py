"""Forecasts from samples of a population, and judges each by fresh samples of it."""

import math
from typing import NamedTuple

import numpy as np

import harness
from harness.data.group_labels import places_of_labels
from harness.data.tables import design_of
from harness.execution.checkpoint import Journal
from harness.forecasting.evidence import Evidence, gather
from harness.forecasting.statement import make_statement
from harness.inference.statements import Caution
from harness.outputs.capture import capture
from harness.outputs.parts import describe
from harness.trials.seeds import derive_seed
from harness.versions import as_made_by

RHO = 0.1
FRESH, FRESH_EACH, BOOTSTRAP_RUNS = 1000, 100, 200
BINS = np.array([0, 0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.98, 1.001])
# All of ρ is spent on the runs, which is right if they are truly fresh.
PLAIN = Caution(share=1, cap=math.inf, around_own=False)


class Score(NamedTuple):
    """``claims`` and ``width`` are over the population's own statement. ``bins`` holds, for each
    bin of chance, the weight of its entries and their weighted chances and outcomes."""

    held: np.ndarray
    claims: float
    width: float
    bins: np.ndarray


class _Remembering(Journal):
    """Keeps runs in memory, so that a second forecast with the same seed need not make them."""

    def __init__(self):
        vars(self).update(vars(Journal.unsaved()), states={})

    def get(self, name, kind):
        return self.states.get(name)

    def keep(self, name, state):
        return self.states.setdefault(name, state)


def with_and_without_guards(analysis, table, rng):
    """Today's forecast, and the one that takes the runs' word, as format 2 did."""
    options = {"rho": RHO, "seed": int(rng.integers(2**53)), "checkpoint": _Remembering()}
    guarded = harness.forecast(analysis, table, **options)
    if places_of_labels(design_of(table).units):  # The two would draw different samples.
        options["checkpoint"] = None
    with as_made_by(2):
        return guarded, harness.forecast(analysis, table, **options)


def score(case, n, samples):
    """The `Score` of the forecast, of the same without its guards, and of the plain bootstrap."""
    rng = np.random.default_rng(derive_seed(0, case.name, n))
    draw = _sampler(case, n, rng)
    fresh = [_parts(case, draw()[0]) for _ in range(FRESH)]
    # Any typical study bears the population's statement out, so take the boldest of a few.
    ideal = max((_statement(own, fresh) for own in fresh[:5]), key=lambda s: _claims(case, s))
    found = [], [], []
    for _ in range(samples):
        rows, groups = draw()
        table = harness.Table(rows, group=groups)
        guarded, unguarded = with_and_without_guards(case.analysis, table, rng)
        resamples = [_parts(case, table(len(table), rng)) for _ in range(BOOTSTRAP_RUNS)]
        later = [fresh[index] for index in rng.choice(FRESH, FRESH_EACH, replace=False)]
        statements = guarded.parts, unguarded.parts, _statement(_parts(case, rows), resamples)
        for scores, statement in zip(found, statements, strict=True):
            held = np.mean([all(part.holds(run) for part in statement) for run in later])
            widths = (
                _widths(statement) / _widths(ideal) if statement and statement[0].low else [np.nan]
            )
            scores.append((held, _claims(case, statement), widths, _bins(statement, later)))
    return [_summed(scores, _claims(case, ideal)) for scores in found]


def _summed(scores, ideal_claims):
    held, claims, widths, bins = zip(*scores, strict=True)
    widths = np.concatenate(widths)
    width = np.median(widths[np.isfinite(widths)]) if np.isfinite(widths).any() else np.nan
    share = np.mean(claims) / ideal_claims if ideal_claims else np.nan
    return Score(np.array(held), share, width, np.mean(bins, axis=0))


def _sampler(case, n, rng):
    if case.rows is None:
        return lambda: (rng.normal(size=(n, case.columns)), None)
    if case.groups is None:
        return lambda: (case.rows[rng.integers(len(case.rows), size=n)], None)
    population = design_of(harness.Table(case.rows, group=case.groups)).units
    count = round(n * len(population) / len(case.rows))  # so many groups hold about n rows

    def draw():
        groups = [population.take(rng.integers(len(population), size=1)) for _ in range(count)]
        return np.concatenate(groups), np.repeat(np.arange(count), list(map(len, groups)))

    return draw


def _parts(case, rows):
    return {part.path: part for part in describe(capture(case.analysis(rows, None)))}


def _statement(own, runs):
    return make_statement(gather(list(own.values()), runs, {}), 0, RHO, PLAIN)


def _claims(case, statement):
    """Members in or out, options ruled out, orders, signs and labels. Ranges go by their width."""
    count = 0
    for part in statement:
        for group, claimed in part.claimed.items():
            made = 0 if group == "range" else int(claimed.sum())
            if group == "out" and claimed[-1]:  # This one stands for all that no run chose.
                made += max(0, case.options - len(part.reading.names)) - 1
            count += max(0, made - part.exceptions.get(group, 0))
    return count


def _widths(statement):
    ends = [part.ends for part in statement if part.reading.kind == "number"]
    return np.concatenate([high - low for low, high in ends] or [[np.nan]])


def _bins(statement, later):
    parts = [part for part in statement if part.chances]
    if not parts:
        return np.zeros((3, len(BINS) - 1))
    chances = np.concatenate([np.array(part.chances, dtype=float) for part in parts])
    outcomes = [Evidence(p.reading, p.reading.vectors(later)).successes() for p in parts]
    given = np.isfinite(chances)
    chances, outcomes = chances[given], np.concatenate(outcomes)[given] / len(later)
    places, weights = np.digitize(chances, BINS) - 1, (np.ones(len(chances)), chances, outcomes)
    return np.array([np.bincount(places, w, len(BINS) - 1) for w in weights]) / len(given)
