"""A table's units by the site that they came from, and the studies that are drawn from those."""

import hashlib
from typing import Any

import numpy as np

from ..errors import InputError
from .designs import Design
from .resampling import Picks
from .units import Units, codes_of

FEWEST_SITES = 3


class Sites:
    """``sizes`` counts each site's units, and ``digest`` stands for all labels in a checkpoint."""

    def __init__(self, design: Design | None, site: Any) -> None:
        if design is None:
            raise InputError("site needs a table, and a distribution has no sites")
        if design.resampling.strata or design.resampling.block > 1 or not design.repeats:
            raise InputError("site combines with group, but not with strata, block or split")
        units, labels = design.units, design.units.labels("site", site)
        self.column = labels.name if isinstance(labels.name, str) else None
        codes = codes_of(labels)
        self.names = [str(label) for label in labels.drop_duplicates()]
        site_of_unit = _site_of_unit(units, codes)
        self.sizes = np.bincount(site_of_unit)
        self._units, self._ends = np.argsort(site_of_unit, kind="stable"), np.cumsum(self.sizes)
        self.digest = hashlib.sha256(codes.astype("<i8").tobytes()).hexdigest()[:16]
        if len(self.names) < FEWEST_SITES:
            raise InputError(
                f"site: a forecast for a new site needs at least {FEWEST_SITES} sites, and the "
                f"table has {len(self.names)}. One site cannot show how much sites differ, and "
                "two show a single gap, which may be small by luck"
            )
        if self.median_size < 2:
            raise InputError(
                f"site: most sites hold just one of the table's {units.name}, so a site's own "
                "noise cannot be told from how sites differ. A site is a place of many "
                f"{units.name}{', so give site alone, without group' * bool(units.groups)}"
            )

    @property
    def median_size(self) -> int:
        return round(float(np.median(self.sizes)))

    def units_of(self, site: int) -> Picks:
        return self._units[self._ends[site] - self.sizes[site] : self._ends[site]]


def _site_of_unit(units: Units, site_of_row: Picks) -> Picks:
    if not (groups := units.groups):
        return site_of_row
    codes = site_of_row[groups.rows[groups.starts]]
    if (astray := groups.rows[np.repeat(codes, groups.sizes) != site_of_row[groups.rows]]).size:
        raise InputError(
            f"site: a group must lie within one site, and that of row {astray.min() + 1} does "
            "not. If labels restart at each site, put the site's name into the group's"
        )
    return np.asarray(codes)


def under_new_weights(picks: Picks, total: float, rng: np.random.Generator) -> Picks:
    """Pólya's urn: each pick stays or repeats an earlier one, as under Dirichlet weights."""
    place = np.arange(len(picks))
    stays = rng.random(len(picks)) * (total + place) < total
    source = np.where(stays, place, (rng.random(len(picks)) * place).astype(np.intp))
    while not stays[source].all():
        source = source[source]
    return rng.permutation(picks[source])
