"""What the runs at the sites say of one part: how much it differs, and how a new site may look."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..inference.sites import RandomEffects, SiteRuns, Variation, variation_of_events
from ..kinds.base import MOST_ENTRIES_MEASURED, Matrix, Reading
from ..outputs.parts import Part
from ..results.forecast_parts import PartForecast
from ..results.sites import SiteResults
from .evidence import Evidence

MOST_KEPT = 12
COLUMNS_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class WithinSites:
    """``evidence`` is from ``runs`` that each resampled one site."""

    evidence: Evidence
    runs: SiteRuns

    @functools.cached_property
    def variation(self) -> Variation:
        """A column for each number, or one for all the entries of any other kind."""
        if not self.evidence.reading.has_ranges:
            failed = _differences(self.evidence.reading, self.evidence.vectors)
            step = max(1, failed.shape[1] // MOST_ENTRIES_MEASURED)
            return variation_of_events(failed[:, ::step], self.runs)
        found = [RandomEffects(values, self.runs).variation for _, values in self._columns()]
        return Variation(*(np.concatenate(field, axis=-1) for field in zip(*found, strict=True)))

    def new_sites(self, count: int, seed: int, without: int = -1) -> Evidence:
        """Of numbers, each on a scale of its own. One seed keeps the parts in step."""
        kept = self.runs.home != without
        runs = self.runs._replace(home=self.runs.home[kept])
        vectors = np.empty((count, len(self.evidence.reading.here)))
        for columns, values in self._columns():
            model = RandomEffects(values[kept], runs)
            vectors[:, columns] = model.new_sites(count, np.random.default_rng(seed))
        return Evidence(self.evidence.reading, vectors)

    def _columns(self) -> Iterator[tuple[slice, Matrix]]:
        for start in range(0, max(1, len(self.evidence.reading.here)), COLUMNS_AT_ONCE):
            columns = slice(start, start + COLUMNS_AT_ONCE)
            yield columns, self.evidence.vectors[:, columns]


def site_results(
    parts: Sequence[tuple[WithinSites, Evidence, PartForecast]],
    outputs: Sequence[Mapping[str, Part]],
    names: Sequence[str],
) -> tuple[SiteResults, ...]:
    """Of what differs most, from each part's runs, those for a new site, and its forecast.

    ``outputs`` are the sites' own, and empty where the analysis failed.
    """
    level = 0.05 / max(1, sum(len(within.variation.delta) for within, _, _ in parts))
    ranked = []
    for index, (within, _, _) in enumerate(parts):
        variation = within.variation
        is_clear, delta = variation.is_clear(level), variation.delta
        varies = np.flatnonzero((delta >= 0) & np.isfinite(variation.distances).any(axis=0))
        for j in varies[np.lexsort((-delta[varies], ~is_clear[varies]))][:MOST_KEPT].tolist():
            ranked.append(
                (not is_clear[j], not within.evidence.reading.has_ranges, -delta[j], index, j)
            )
    results = []
    for is_unclear, _, _, index, j in sorted(ranked)[:MOST_KEPT]:
        variation = parts[index][0].variation
        results.append(
            SiteResults(
                **_quantity(*parts[index], j, outputs),
                worth=None if is_unclear else max(1, int(float(f"{1 / variation.delta[j]:.2g}"))),
                farthest=names[int(np.nanargmax(variation.distances[:, j]))],
            )
        )
    return tuple(results)


def _quantity(
    within: WithinSites,
    new: Evidence,
    part: PartForecast,
    j: int,
    outputs: Sequence[Mapping[str, Part]],
) -> dict[str, Any]:
    reading, name, noise, here = part.reading, part.name, None, 0.0
    if reading.has_ranges:
        values = np.array([reading.vector(output)[j] for output in outputs])
        ends, here = [end[j] for end in part.ends], reading.own[j]
        noise = float(within.variation.unit[j] ** 0.5)
        if reading.shape:
            entry = reading.entry_names()[j]
            is_plain = reading.names and name in ("output", "params")
            name = entry if is_plain else f"{name}[{entry}]"
    else:
        values = _differences(reading, reading.vectors(outputs)).sum(axis=1)
        counts = _differences(reading, new.vectors).sum(axis=1)
        ends = list(np.quantile(counts, [0.05, 0.95], method="nearest"))
    is_known = np.isfinite(values) & [reading.path in output for output in outputs]
    return {
        "name": name,
        "values": tuple(np.where(is_known, values.astype(float), None).tolist()),  # type: ignore[call-overload]
        "noise": noise,
        "here": float(here),
        "forecast": tuple(map(float, ends)) if part.chances and np.isfinite(ends).all() else None,
    }


def _differences(reading: Reading, vectors: Matrix) -> Matrix:
    """The members, orders or labels in which each vector differs from the reference."""
    candidates = reading.candidates()
    failed = [found[:, candidates[group]] > 0 for group, found in reading.failures(vectors).items()]
    return np.concatenate(failed, axis=1)
