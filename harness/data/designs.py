"""A design decides how a sample, a pair and a fresh study are drawn, and what they speak for."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..errors import InputError
from . import memory
from .resampling import Picks, Resampling
from .rows import is_in_time_order
from .units import Units

# Gives the generator that both sides of a pair share. It is hashable, and equal for one seed.
PairStreams = Callable[[int], np.random.Generator]


@dataclass(frozen=True, eq=False)
class Design:
    """Units are drawn with replacement, as in the bootstrap. The other designs subclass this."""

    drawn: ClassVar[str] = "drawn with replacement"
    repeats: ClassVar[bool] = True
    # Whether this is a table as it was collected, which has a result of its own.
    is_observed: ClassVar[bool] = True
    _speaks_for: ClassVar[str] = "this table's empirical distribution"

    units: Units
    resampling: Resampling

    def sample(self, n: int, rng: np.random.Generator) -> Picks:
        return (self.resampling.bootstrap if self.repeats else self.resampling.without_repeats)(
            n, rng
        )

    def paired(self, n: int, pair: int, side: int, streams: PairStreams) -> Picks | None:
        """Side 0 or 1 of an audit's pair. None if each side is just a `sample`."""
        return None

    def fresh_study(self, n: int, rng: np.random.Generator, *, repeats: bool) -> Picks:
        """Without ``repeats``, n comes from `Resampling.size_without_repeats`."""
        return (self.resampling.fresh_study if repeats else self.resampling.without_repeats)(n, rng)

    def default_n(self) -> int | None:
        """That of an audit, where the design has one."""
        return None

    def natural_n(self) -> int:
        """The size of the study that the table stands for."""
        return self.default_n() or len(self.units)

    def largest_n(self) -> int:
        return memory.largest_sample(self.units.bytes_each())

    def pairs_available(self, n: int) -> int | None:
        return None

    def check_supply(self, n: int, pairs: int) -> None:
        """Refuse what an audit could not draw."""
        memory.check_sample_fits(n, self.units.bytes_each())

    def check_search(self) -> None:
        """Refuse a search that the design could not supply."""

    def ignores_time_order(self) -> bool:
        by_row = not self.units.groups and self.resampling.block == 1
        return by_row and any(map(is_in_time_order, self.units.parts))

    def text(self) -> str:
        units, strata, block = self.units, self.resampling.strata, self.resampling.block
        groups = f" in {len(units):,} groups" if units.groups else ""
        layers = f", in {len(strata):,} strata" if strata else ""
        blocks = f", in blocks of {block:,}" if block > 1 else ""
        return f"a table of {units.rows:,} rows{groups}{layers}{blocks}"

    def scope(self, n: int) -> str:
        """What an audit shows."""
        size, units = len(self.units), self.units.name
        sentences = [
            f"This speaks only for n = {n:,} {units} and {self._speaks_for}, not for the "
            "population behind the table: a table of pure noise can be certified. "
            "For what a fresh study will repeat, use forecast."
        ]
        if not self.repeats:
            sentences.append("The two parts of a pair have no row in common.")
        if n > size:
            sentences.append(f"The table has {size:,} {units}, so this n is a what-if.")
        return " ".join(sentences + self.caveats(shares_labels=self.repeats))

    def caveats(self, *, shares_labels: bool) -> list[str]:
        strata, block, sentences = self.resampling.strata, self.resampling.block, []
        if self.units.groups and shares_labels:
            sentences.append("A group drawn twice keeps its label both times.")
        if strata:
            sentences.append("It is for studies that fix the shares of the strata.")
        groups = self.units.groups
        if groups and strata and len(set(groups.labels.tolist())) < len(self.units):
            sentences.append("Groups with one label in different strata count as different groups.")
        if block > 1:
            span = f"{block:,} neighbouring {self.units.name}"
            sentences.append(f"Trends and dependence beyond {span} are lost.")
        return sentences

    def what_identifies_it(self) -> list[Any]:
        """All that a checkpoint digests. Stored checkpoints hold the digest of exactly these."""
        units, groups = self.units, self.units.groups
        is_special = units.is_tuple or groups is not None or not self.repeats
        members = [groups.rows, groups.sizes, groups.starts] if groups else []
        return [units.parts, units.rows, members, self.resampling, False, is_special]


class Split(Design):
    """A pair is two random parts of the table with no unit in common."""

    drawn, repeats, _speaks_for = "split at random", False, "random splits of this table"

    def paired(self, n: int, pair: int, side: int, streams: PairStreams) -> Picks | None:
        return self.resampling.without_repeats(n, streams(pair), side)

    def default_n(self) -> int:
        return self.resampling.largest_part(2)

    def largest_n(self) -> int:
        return min(super().largest_n(), self.default_n())

    def check_supply(self, n: int, pairs: int) -> None:
        super().check_supply(n, pairs)
        if not 0 < n <= self.default_n():
            raise InputError(
                f"split: the table's {len(self.units):,} {self.units.name} give two parts of at "
                f"most n = {self.default_n():,}, not {n:,}. Lower n, or draw with replacement"
            )


class Disjoint(Design):
    """An audit goes once through the shuffled table."""

    drawn, repeats = "each used at most once", False

    def paired(self, n: int, pair: int, side: int, streams: PairStreams) -> Picks | None:
        # A control has a negative number, and may ask for more pairs than the table supplies.
        start = (2 * pair + side) * n
        if pair < 0 or start + n > len(self.units):
            return None
        return _shuffled(len(self.units), streams)[start : start + n]

    def pairs_available(self, n: int) -> int:
        return len(self.units) // (2 * n)

    def check_supply(self, n: int, pairs: int) -> None:
        super().check_supply(n, pairs)
        size, available = len(self.units), self.pairs_available(n)
        if pairs > available:
            raise InputError(
                f"the table's {size:,} {self.units.name} can supply {available:,} disjoint "
                f"pairs at n = {n:,}, not {pairs:,}. Lower pairs, or lower n to "
                f"{max(1, size // (2 * pairs)):,}, or draw with replacement"
            )

    def check_search(self) -> None:
        raise InputError(
            "a search needs more rows than disjoint drawing has; draw with replacement"
        )

    def scope(self, n: int) -> str:
        units = self.units.name
        return (
            f"No row was used twice, so this speaks for the population behind the table, if its "
            f"{units} are independent draws from it, and for n = {n:,} {units} only. "
            f"The table can supply {self.pairs_available(n):,} such pairs."
        )


@dataclass(frozen=True, eq=False)
class Varied(Design):
    """A member of a family of tables. Its rows are drawn with these chances, if any are given."""

    is_observed = False

    chances: Any = None

    def sample(self, n: int, rng: np.random.Generator) -> Picks:
        return rng.choice(len(self.units), n, p=self.chances)

    def scope(self, n: int) -> str:
        return f"This speaks only for n = {n:,} rows and this variation of the table: a what-if."

    def what_identifies_it(self) -> list[Any]:
        return [*super().what_identifies_it(), self.chances]


@functools.lru_cache(maxsize=1)
def _shuffled(size: int, streams: PairStreams) -> Picks:
    return streams(0).permutation(size)
