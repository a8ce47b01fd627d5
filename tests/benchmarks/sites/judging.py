"""Forecasts from a few sites of a study, and judges each by the sites that it did not see."""

import math
from typing import NamedTuple

import numpy as np
from scipy import stats

import harness
from harness.forecasting.evidence import gather
from harness.forecasting.statement import make_statement
from harness.inference.statements import Caution
from harness.outputs.capture import capture
from harness.outputs.parts import describe
from harness.trials.seeds import derive_seed

RHO = 0.1
FEWEST_UNSEEN, STUDIES, JUDGED_BY = 5, 400, 100
# All of ρ is spent, which is right for studies that are truly at new sites.
PLAIN = Caution(share=1, cap=math.inf, around_own=False)


class Score(NamedTuple):
    """``width`` and ``claims`` are over those of the statement that all the sites support."""

    held: float
    width: float
    claims: float = math.nan


class Judge:
    """Holds real studies of n rows, none of them twice, at every site."""

    def __init__(self, study, name, shuffled=False):
        self.study, self.name, self.analysis = study, name, study.analyses[name]
        self.sites, rng = study.sites, np.random.default_rng(derive_seed(0, study.name, study.n))
        if shuffled:
            ends = np.cumsum([len(rows) for rows in self.sites])[:-1]
            self.sites = np.split(rng.permutation(np.concatenate(self.sites)), ends)
        self.where = np.arange(STUDIES) % len(self.sites)
        self.studies = [self._parts(_some(self.sites[j], study.n, rng)) for j in self.where]
        made = [parts for parts in self.studies if parts]
        everything = self._parts(np.concatenate(self.sites))
        evidence = gather(list(everything.values()), made, {})
        self.claims = _claims(make_statement(evidence, 0, RHO, PLAIN))
        self.widths = _box(evidence[0].vectors) if evidence[0].reading.has_ranges else None

    def can_judge(self, k):
        return len(self.sites) >= k + FEWEST_UNSEEN

    def table(self, k, repeat):
        """The rows of k sites, which keep n/2 to 2n each; their labels; and a generator."""
        rng = np.random.default_rng(derive_seed(0, self.study.name, self.name, k, repeat))
        chosen = rng.choice(len(self.sites), k, replace=False)
        sizes = (self.study.n * 2 ** rng.uniform(-1, 1, k)).astype(int)
        kept = [_some(self.sites[j], size, rng) for j, size in zip(chosen, sizes, strict=True)]
        return np.concatenate(kept), np.repeat(chosen, list(map(len, kept))), rng

    def forecast(self, k, repeat, *, by_site):
        rows, labels, rng = self.table(k, repeat)
        options = {"site": labels} if by_site else {"backtest": False}
        found = harness.forecast(self.analysis, rows, self.study.n, RHO, repeat, **options)
        held = [
            bool(parts) and all(part.holds(parts) for part in found.parts)
            for parts in self._unseen(labels, rng)
        ]
        width = math.nan
        if self.widths is not None and found and found.parts[0].low:
            low, high = found.parts[0].ends
            width = np.median((high - low) / self.widths)
        claims = _claims(found.parts) / self.claims if self.claims else math.nan
        return Score(np.mean(held), width, claims), found

    def random_effects(self, k, repeat):
        """DerSimonian and Laird's fit; t on k − 1, with the new study's own variance added."""
        rows, labels, rng = self.table(k, repeat)
        sites = [rows[labels == label] for label in np.unique(labels)]
        sizes = np.array(list(map(len, sites)))
        values = np.array([self.analysis(site) for site in sites])
        variances = np.array([self._variance(site, rng) for site in sites])
        weights = 1 / variances
        q = weights @ (values - np.average(values, weights=weights)) ** 2
        between = max(0, (q - k + 1) / (weights.sum() - weights @ weights / weights.sum()))
        weights = 1 / (variances + between)
        variance = between + 1 / weights.sum() + np.mean(variances * sizes) / self.study.n
        reach = stats.t.ppf(1 - RHO / 2, k - 1) * math.sqrt(variance)
        later = [parts[""].values if parts else np.nan for parts in self._unseen(labels, rng)]
        held = np.abs(np.array(later) - np.average(values, weights=weights)) <= reach
        return Score(held.mean(), 2 * reach / self.widths[0])

    def _variance(self, rows, rng):
        values = (self._run(rows[rng.integers(len(rows), size=len(rows))]) for _ in range(40))
        return np.var([value for value in values if value is not None], ddof=1) + 1e-12

    def _unseen(self, labels, rng):
        places = rng.permutation(np.flatnonzero(~np.isin(self.where, labels)))
        return [self.studies[place] for place in places[:JUDGED_BY]]

    def _run(self, rows):
        try:
            return self.analysis(rows)
        except ValueError:
            return None

    def _parts(self, rows):
        output = self._run(rows)
        return {} if output is None else {part.path: part for part in describe(capture(output))}


def _some(rows, size, rng):
    return rows[rng.permutation(len(rows))[:size]]


def _box(values):
    """The widths of the central ranges that hold 90% of all studies, all numbers together."""
    low, high = np.quantile(values, [RHO / 2, 1 - RHO / 2], axis=0)
    reach = np.abs(2 * values - low - high) / (high - low)
    return (high - low) * np.quantile(reach.max(axis=1), 1 - RHO)


def _claims(statement):
    return sum(
        max(0, bits.count("1") - part.exceptions.get(group, 0))
        for part in statement
        for group, bits in part.claims.items()
        if group != "range"
    )
