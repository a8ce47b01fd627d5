"""A table as a distribution."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import arguments
from ..errors import InputError
from .designs import Design, Disjoint, Split, Varied
from .resampling import Picks, Resampling
from .units import Groups, Units, codes_of


class Table:
    """The rows of an array, a data frame, a list of documents or ``(X, y)``, as a distribution.

    Rows are drawn with replacement, as in the bootstrap. The options draw as the study was drawn.

    Args:
        group: A column's name, or one label a row. Whole groups are drawn, and n counts groups.
        strata: The same. Each stratum keeps its share of every sample. Groups may be numbered
            anew in each stratum.
        block: For ordered rows. Runs of this many neighbours are drawn, each in its order.
        split: A pair is two random parts of the table with no row in common; n ≤ rows / 2.
        disjoint: An audit uses no row twice, so it speaks for the population behind the table.

    >>> table = Table(np.arange(1000), disjoint=True)
    >>> table.pairs_available(n=10)
    50
    """

    _options: Sequence[str] = ()

    def __init__(
        self,
        data: Any,
        *,
        group: Any = None,
        strata: Any = None,
        block: int | None = None,
        split: bool = False,
        disjoint: bool = False,
    ) -> None:
        units = Units(data)
        if disjoint and (split or strata is not None or block is not None):
            raise InputError("disjoint combines only with group; for strata or blocks, use split")
        stratum_of_row = None if strata is None else codes_of(units.labels("strata", strata))
        if group is not None:
            units.groups = _groups(units.labels("group", group), stratum_of_row)
        members = () if stratum_of_row is None else _strata(units, stratum_of_row)
        resampling = Resampling(len(units), members, _checked_block(block, units, members))
        self._design = (Disjoint if disjoint else Split if split else Design)(units, resampling)
        given = {"group": group, "strata": strata, "block": block}
        self._options = [
            f"{option}={value!r}" if isinstance(value, str | int) else f"{option}={option}"
            for option, value in (given | {"split": split, "disjoint": disjoint}).items()
            if value is not None and value is not False
        ]

    def __len__(self) -> int:
        """How many units there are to draw: rows, or groups."""
        return len(self._design.units)

    def __repr__(self) -> str:
        return f"{self._design.text()}, {self._design.drawn}"

    def __call__(self, n: int, rng: np.random.Generator) -> Any:
        return self._design.units.take(self._design.sample(n, rng))

    def pairs_available(self, n: int) -> int | None:
        """How many pairs of samples a disjoint table can supply. Otherwise None: no limit."""
        return self._design.pairs_available(n)


class VariedTable(Table):
    """A member of a family of tables. Its rows are drawn in proportion to ``weights``, if given."""

    def __init__(self, data: Any, weights: NDArray[np.float64] | None = None) -> None:
        units, chances = Units(data), None if weights is None else weights / weights.sum()
        self._design = Varied(units, Resampling(len(units)), chances)


def design_of(distribution: object) -> Design | None:
    """None for a distribution that is no table."""
    return distribution._design if isinstance(distribution, Table) else None


def argument_text(distribution: object, name: str) -> str:
    """For the call that repeats a result: ``name``, inside the `Table` that gives its design."""
    options = distribution._options if isinstance(distribution, Table) else ()
    return f"harness.Table({name}, {', '.join(options)})" if options else name


def observed_design(distribution: object) -> Design | None:
    """None unless this is a table as it was collected."""
    design = design_of(distribution)
    return design if design and design.is_observed else None


def _groups(labels: Any, stratum_of_row: Picks | None) -> Groups:
    codes = codes_of(labels)
    groups = Groups(codes, labels.to_numpy())
    if stratum_of_row is None or not (astray := groups.astray(stratum_of_row)).size:
        return groups
    cells = labels.groupby([stratum_of_row, codes], sort=False).ngroup()
    if not _restarts(labels, stratum_of_row, cells):
        raise InputError(
            f"strata: a group must lie within one stratum, and that of row {astray[0] + 1} does "
            "not. Leave out strata, or group; or if labels are reused, give each group its own"
        )
    return Groups(codes_of(cells), groups.labels)


def _restarts(labels: Any, stratum_of_row: Picks, cells: Any) -> bool:
    """Whether most strata number their groups from the start, as surveys do.

    So would patients who are each seen at every visit. But those are more than the strata, and
    have one row in each, or rows that lie apart.
    """
    import pandas as pd

    seen = pd.Series(labels.factorize(sort=True)[0]).groupby(stratum_of_row)
    are_few = labels.nunique() < seen.ngroups or cells.is_monotonic_increasing
    return bool((seen.max() + 1 == seen.nunique()).mean() > 0.5 and are_few and not cells.is_unique)


def _strata(units: Units, stratum_of_row: Picks) -> tuple[Picks, ...]:
    """The units of each stratum."""
    codes = units.groups.first_of_each(stratum_of_row) if units.groups else stratum_of_row
    sizes = np.bincount(codes)
    if (sizes == 1).sum() > len(units) / 2:
        raise InputError(
            f"strata: most {units.name} are alone in their stratum, so samples would "
            "hardly differ. Use a column with few values, or cut this one into bins"
        )
    return tuple(np.split(np.argsort(codes, kind="stable"), np.cumsum(sizes)[:-1]))


def _checked_block(block: int | None, units: Units, strata: tuple[Picks, ...]) -> int:
    length = 1 if block is None else arguments.whole_number("block", block)
    shortest = min(map(len, strata), default=len(units))
    if length > max(1, shortest // 2):
        raise InputError(
            f"block must be at most half the {shortest:,} {units.name} of the "
            f"{'smallest stratum' if strata else 'table'}; got {length:,}"
        )
    return length
