"""Picks what differs most between the sites, and records it site by site."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..data.sites import Sites
from ..outputs.parts import Part
from ..results.forecast_parts import PartForecast
from ..results.sites import SiteResults
from .evidence import Evidence
from .site_evidence import WithinSites, differences

MOST_KEPT = 12
# The chance, over all numbers and parts, of saying that sites differ where they do not.
FALSE_ALARM = 0.05
# A site's interval holds 90% of a normal distribution.
DEVIATIONS = 1.645

# By site, without those where the analysis failed.
Outputs = Mapping[int, Mapping[str, Part]]


class SitePart(NamedTuple):
    within: WithinSites
    at_new_sites: Evidence
    forecast: PartForecast


def site_results(
    parts: Sequence[SitePart], sites: Sites, shown: Sequence[int], outputs: Outputs
) -> tuple[SiteResults, ...]:
    """What clearly differs comes first. Then numbers lead, since they can be read off."""
    level = FALSE_ALARM / max(1, sum(len(part.within.variation.delta) for part in parts))
    ranked = []
    for index, (within, _, forecast) in enumerate(parts):
        delta, is_clear = within.variation.delta, within.variation.is_clear(level)
        varies = np.flatnonzero((delta >= 0) & np.isfinite(within.variation.distances).any(axis=0))
        for j in varies[np.lexsort((-delta[varies], ~is_clear[varies]))][:MOST_KEPT].tolist():
            ranked.append((not is_clear[j], not forecast.reading.has_ranges, -delta[j], index, j))
    results, runs = [], [outputs.get(site, {}) for site in shown]
    for is_unclear, is_discrete, _, index, j in sorted(ranked)[:MOST_KEPT]:
        part, variation = parts[index], parts[index].within.variation
        fields = _counts(part, runs) if is_discrete else _number(part, j, runs, sites.sizes[shown])
        worth = None if is_unclear else max(1, int(float(f"{1 / variation.delta[j]:.2g}")))
        farthest = sites.names[int(np.nanargmax(variation.distances[:, j]))]
        path = part.forecast.reading.path
        results.append(SiteResults(**fields, path=path, worth=worth, farthest=farthest))
    return tuple(results)


def _number(
    part: SitePart, j: int, runs: Sequence[Mapping[str, Part]], sizes: Any
) -> dict[str, Any]:
    reading, name = part.forecast.reading, part.forecast.name
    if reading.shape:
        entry = reading.entry_names()[j]
        name = entry if reading.names and name in ("output", "params") else f"{name}[{entry}]"
    centres = np.array([reading.vector(run)[j] for run in runs])
    reach = DEVIATIONS * np.sqrt(part.within.variation.unit[j] / sizes)
    lows, values, highs = (_plain(reading.from_scale(centres + s * reach)) for s in (-1, 0, 1))
    ends = _plain([end[j] for end in part.forecast.ends])
    fields = {"name": name, "values": values, "lows": lows, "highs": highs}
    return fields | {"here": reading.here[j], "forecast": None if None in ends else ends}


def _counts(part: SitePart, runs: Sequence[Mapping[str, Part]]) -> dict[str, Any]:
    reading = part.forecast.reading
    counts = differences(reading, reading.vectors(runs)).sum(axis=1)
    values = _plain(np.where([reading.path in run for run in runs], counts, np.nan))
    later = differences(reading, part.at_new_sites.vectors).sum(axis=1)
    ends = _plain(np.quantile(later, [0.05, 0.95], method="nearest"))
    return {"name": part.forecast.name, "values": values, "forecast": ends}


def _plain(values: Any) -> tuple[float | None, ...]:
    return tuple(float(value) if np.isfinite(value) else None for value in values)
