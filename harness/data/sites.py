"""A table's units by the site that they came from, and the studies that are drawn from those."""

import hashlib
from typing import Any

import numpy as np

from ..errors import InputError
from .designs import Design
from .resampling import Picks
from .rows import is_pandas, other_frame, shape_of
from .units import Groups, Units, codes_of

FEWEST_SITES = 3


class Sites:
    """``members`` lists the units site by site. ``first_rows`` has one row of each site."""

    def __init__(self, design: Design | None, site: Any) -> None:
        if design is None:
            raise InputError("site needs a table, and a distribution has no sites")
        if design.resampling.strata or design.resampling.block > 1 or not design.repeats:
            raise InputError("site combines with group, but not with strata, block or split")
        units, labels = design.units, design.units.labels("site", site)
        self.column = labels.name if isinstance(labels.name, str) else None
        codes = codes_of(labels)
        self.first_rows = np.unique(codes, return_index=True)[1]
        self.names = [str(label) for label in labels.iloc[self.first_rows]]
        self.members = Groups(_site_of_unit(units, codes))
        self.sizes = self.members.sizes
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
        return self.members.rows_of(np.array([site]))

    def blend(self, site: int, n: int, share: float, rng: np.random.Generator) -> Picks:
        """n units, each from this site with chance ``share``, and else from the whole table."""
        own = rng.choice(self.units_of(site), n)
        return np.where(rng.random(n) < share, own, rng.integers(self.sizes.sum(), size=n))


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
    """Independent picks as if drawn under Dirichlet weights of this total: Pólya's urn.

    Each pick stays, or else repeats an earlier one. So the table's length costs no time.
    """
    place = np.arange(len(picks))
    stays = rng.random(len(picks)) * (total + place) < total
    source = np.where(stays, place, (rng.random(len(picks)) * place).astype(np.intp))
    while not stays[source].all():
        source = source[source]
    return rng.permutation(picks[source])


def site_columns(units: Units, site_of: Sites) -> tuple[int, ...]:
    """The columns that are constant within each site: its label, its type, its region."""
    import pandas as pd

    features = units.features
    if (other := other_frame(features)) is not None:
        features = other.to_pandas()
    if len(shape_of(features)) != 2 or not (is_pandas(features) or type(features) is np.ndarray):
        return ()
    rows, sizes = site_of.members.rows, site_of.sizes
    firsts = np.repeat(site_of.first_rows, sizes)
    if units.groups:
        rows, firsts = units.groups.rows_of(rows), np.repeat(firsts, units.groups.sizes[rows])
    columns = (column.array for _, column in pd.DataFrame(features).items())
    return tuple(j for j, cells in enumerate(columns) if cells[rows].equals(cells[firsts]))


def as_at_one_site(sample: Any, units: Units, columns: tuple[int, ...], row: int) -> Any:
    """The sample, in whose ``columns`` every row has the value of this row of the table."""
    if not columns:
        return sample
    ours, table = sample[0] if units.is_tuple else sample, units.features
    rows = np.full(shape_of(ours)[0], row)
    if is_pandas(ours):
        for column in columns:
            ours.isetitem(column, table.iloc[:, column].array[rows])
    elif (frame := other_frame(ours)) is not None:
        ours = frame.with_columns(other_frame(table)[:, j][rows] for j in columns).to_native()
    else:
        ours[:, columns] = table[row, columns]
    return (ours, *sample[1:]) if units.is_tuple else ours
