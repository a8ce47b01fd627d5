"""Makes the runs at single sites, and turns them into evidence of how a new site may look."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..inference.sites import RandomEffects, SiteRuns, Variation, variation_of_events
from ..kinds.base import MOST_ENTRIES_MEASURED, Matrix, Reading
from ..trials.seeds import derive_seed
from ..trials.site_draws import NewSite, WholeSite, WithinSite
from .evidence import Evidence
from .inquiry import Inquiry
from .runs import Batch

LEAST_RUNS_EACH = 3
COLUMNS_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class WithinSites:
    """One part's ``evidence``, from ``runs`` that each resampled one site."""

    evidence: Evidence
    runs: SiteRuns

    @functools.cached_property
    def variation(self) -> Variation:
        """A column for each number, or one for all the entries of any other kind."""
        if not self.evidence.reading.has_ranges:
            failed = differences(self.evidence.reading, self.evidence.vectors)
            step = max(1, failed.shape[1] // MOST_ENTRIES_MEASURED)
            return variation_of_events(failed[:, ::step], self.runs)
        found = [RandomEffects(values, self.runs).variation for _, values in self._columns()]
        return Variation(*(np.concatenate(field, axis=-1) for field in zip(*found, strict=True)))

    def moved(self, count: int, seed: int, without: int) -> Matrix:
        """Numbers at new sites, each on a scale of its own. One seed keeps the parts in step."""
        kept = self.runs.home != without
        runs = self.runs._replace(home=self.runs.home[kept])
        vectors = np.empty((count, len(self.evidence.reading.here)))
        for columns, values in self._columns():
            model = RandomEffects(values[kept], runs)
            vectors[:, columns] = model.new_sites(count, np.random.default_rng(seed))
        return vectors

    def _columns(self) -> Iterator[tuple[slice, Matrix]]:
        for start in range(0, max(1, len(self.evidence.reading.here)), COLUMNS_AT_ONCE):
            columns = slice(start, start + COLUMNS_AT_ONCE)
            yield columns, self.evidence.vectors[:, columns]


class SiteEvidence:
    """A third of the runs resample single sites, which shows how much the sites differ.

    The others then draw new sites. Numbers need none of those, since they can be moved.
    """

    def __init__(self, inquiry: Inquiry, draw: WholeSite) -> None:
        self._inquiry, self._draw = inquiry, draw
        third = inquiry.budget // 3
        count = max(third, LEAST_RUNS_EACH * len(draw.homes))
        first = self._batch(draw.as_(WithinSite), count)
        if discrete := [part for part in inquiry.evidence(first) if not part.reading.has_ranges]:
            variations = (WithinSites(part, self._homes_of(first)).variation for part in discrete)
            spread = max((found.delta + found.sampling).item() for found in variations)
            later = self._batch(draw.as_(NewSite, spread=spread), inquiry.budget - third)
            self.batch = first + later
        else:
            first = self._batch(draw.as_(WithinSite), max(count, inquiry.budget))
            self.batch = later = first
        self._first, self._later = first, later
        self.failing = max(len(some.failures) / len(some) for some in (first, later))
        self.read()

    def read(self) -> None:
        """By all the runs, since a later one may bring a member that no earlier one had."""
        first, later = self._first, self._later
        parts = self._inquiry.evidence(self.batch) if first.is_enough and later.is_enough else []
        self.within = [
            WithinSites(
                Evidence(part.reading, part.reading.vectors(first.parts)), self._homes_of(first)
            )
            for part in parts
        ]
        self._drawn = [
            None if p.reading.has_ranges else p.vectors[-len(later.parts) :] for p in parts
        ]

    def at_new_sites(self, without: int = -1) -> list[Evidence]:
        """For each part, leaving out the runs of one site."""
        kept = self._homes_of(self._later).home != without
        count, seed = int(kept.sum()), derive_seed(self._inquiry.study.seed, "new sites")
        return [
            Evidence(
                within.evidence.reading,
                within.moved(count, seed, without) if drawn is None else drawn[kept],
            )
            for within, drawn in zip(self.within, self._drawn, strict=True)
        ]

    def _batch(self, draw: WholeSite, runs: int) -> Batch:
        return self._inquiry.studies.batch(replace(self._inquiry.study, draw=draw), runs)

    def _homes_of(self, batch: Batch) -> SiteRuns:
        homes = np.take(self._draw.homes, batch.numbers, mode="wrap")
        return SiteRuns(homes, self._draw.sites.sizes, self._inquiry.study.n)


def differences(reading: Reading, vectors: Matrix) -> Matrix:
    """The members, orders or labels in which each vector differs from the reference."""
    candidates = reading.candidates()
    failed = [found[:, candidates[group]] > 0 for group, found in reading.failures(vectors).items()]
    return np.concatenate(failed, axis=1)
