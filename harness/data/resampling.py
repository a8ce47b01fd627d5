"""Which units, rows or groups, make up a sample. Nothing here sees the data."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Picks = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Resampling:
    """``strata`` holds the units of each stratum, in order. ``block`` is the length of a run."""

    size: int
    strata: tuple[Picks, ...] = ()
    block: int = 1

    def bootstrap(self, n: int, rng: np.random.Generator) -> Picks:
        """With replacement; with ``block``, the moving-block bootstrap."""

        def pick(size: int, wanted: int) -> Picks:
            starts = rng.integers(size - self.block + 1, size=self._runs(wanted))
            return self._expand(starts, wanted)

        return self._by_stratum(self.shares(n), pick, rng)

    def fresh_study(self, n: int, rng: np.random.Generator) -> Picks:
        """A bootstrap under new Dirichlet weights, which add the table's own noise."""

        def pick(size: int, wanted: int) -> Picks:
            places = size - self.block + 1
            # A total of N would give the variance 1/n + 1/N in the limit. N − 3 also makes up for
            # the spread that few units understate. Overlapping blocks share their weight.
            total = max(size / self.block - 3, 1)
            weights = rng.dirichlet(np.full(places, total / places))
            starts = np.repeat(np.arange(places), rng.multinomial(self._runs(wanted), weights))
            return self._expand(rng.permutation(starts), wanted)

        return self._by_stratum(self.shares(n), pick, rng)

    def without_repeats(self, n: int, rng: np.random.Generator, part: int | None = None) -> Picks:
        """With ``part`` 0 or 1, generators in one state give samples with no unit in common."""

        def pick(size: int, wanted: int) -> Picks:
            runs = self._runs(wanted)
            first = (part or 0) * runs
            chosen = rng.choice(size // self.block, runs * (1 if part is None else 2), False)
            starts = chosen[first : first + runs] * self.block
            if self.block > 1:
                starts = np.sort(starts) + rng.integers(size % self.block + 1)
            return self._expand(starts, wanted)

        return self._by_stratum(self.shares(n, self._room(1 if part is None else 2)), pick, rng)

    def halves(self, rng: np.random.Generator, block: int = 1) -> tuple[tuple[Picks, ...], ...]:
        """The strata of two halves that are equally large and share no unit, in the table's order.

        A stratum of one unit is in every study, and so in both halves.
        """
        sides: tuple[list[Picks], list[Picks]] = [], []
        for stratum in self.strata or (np.arange(self.size),):
            length = max(1, min(max(block, self.block), len(stratum) // 2))
            count, spare = divmod(len(stratum), length)
            blocks = stratum[rng.integers(spare + 1) :][: count * length].reshape(count, length)
            order, each = rng.permutation(count), max(1, count // 2)
            for side, chosen in zip(sides, (order[:each], order[-each:]), strict=True):
                side.append(blocks[np.sort(chosen)].ravel())
        return tuple(map(tuple, sides))

    def size_without_repeats(self, n: int) -> int:
        """m units with none twice vary as a fresh study of n does, if 1/m = 1/n + 2/N."""
        return max(1, min(round(n * self.size / (self.size + 2 * n)), self.largest_part(1)))

    def largest_part(self, parts: int) -> int:
        """The largest n at which this many samples can have no unit in common."""
        return int(self._room(parts).sum())

    def shares(self, n: int, room: Picks | None = None) -> Picks:
        """How many of n units each stratum gives: its share, rounded by largest remainder."""
        sizes = self._sizes() if room is None else room
        if len(sizes) == 1:
            return np.array([n])
        shares, remainders = np.divmod(n * sizes, sizes.sum())
        shares[np.argsort(-remainders, kind="stable")[: n - shares.sum()]] += 1
        return np.asarray(shares)

    def _sizes(self) -> Picks:
        return np.array([len(stratum) for stratum in self.strata] or [self.size])

    def _room(self, parts: int) -> Picks:
        return self._sizes() // self.block // parts * self.block

    def _runs(self, wanted: int) -> int:
        return -(-wanted // self.block)

    def _expand(self, starts: Picks, wanted: int) -> Picks:
        if self.block == 1:
            return starts
        return (starts[:, None] + np.arange(self.block)).ravel()[:wanted]

    def _by_stratum(
        self, shares: Picks, pick: Callable[[int, int], Picks], rng: np.random.Generator
    ) -> Picks:
        if not self.strata:
            return pick(self.size, int(shares[0]))
        both = zip(self.strata, shares.tolist(), strict=True)
        units = np.concatenate([stratum[pick(len(stratum), share)] for stratum, share in both])
        # A sample sorted by stratum would mislead code that cuts it into folds.
        return rng.permutation(units) if self.block == 1 else units
