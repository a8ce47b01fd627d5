"""How much sites differ, from runs that each resampled one site to the same size n.

The runs of one site differ by sampling alone, and those of two sites by the sites too. Variances
are in units where a sample of m rows has 1/m, so that sites add some δ that no size removes.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from .statements import MOSTLY, Matrix

# k sites measure their own spread with k − 1 degrees of freedom. With this much more, and a limit
# on how far they may understate it, three sites still give ranges of some use.
EXTRA_FREEDOM = 0.5
MOST_UNDERSTATED = 25
# No new site is just like a known one, and fewer sites leave wider gaps between them.
UNSEEN, GAPS = 0.15, 2
# Where nothing varies in the runs, this many changes of an entry stand for "sites are alike".
UNSEEN_CHANGES = 0.25
# Enough residuals to carry the correlation between numbers.
CORRELATED_BY = 100


class SiteRuns(NamedTuple):
    """``home`` is the site of each run, and ``sizes`` has the size of every site."""

    home: Matrix
    sizes: Matrix
    n: int


class Variation(NamedTuple):
    """Sites' results vary by ``sampling`` + ``delta``, times the variance ``unit`` of one row.

    ``distances`` has a row for each site.
    """

    delta: Matrix
    sampling: Matrix
    unit: Matrix
    distances: Matrix

    def is_clear(self, level: float) -> Matrix:
        """Whether sampling alone would seldom give so much, as in Cochran's Q test."""
        from scipy.special import chdtri

        freedom = np.maximum(np.isfinite(self.distances).sum(axis=0) - 1, 1)
        return np.asarray(freedom * self.delta > (chdtri(freedom, level) - freedom) * self.sampling)


def understatement(normal: Matrix, sites: Any) -> Matrix:
    """A draw of the true variance over the measured one: ν/χ², by Wilson and Hilferty's cube."""
    ninth = 2 / (9 * (sites - 1 + EXTRA_FREEDOM))
    return np.asarray(1 / np.maximum((1 - ninth + normal * ninth**0.5) ** 3, 1 / MOST_UNDERSTATED))


def smoothing(sites: int, rng: np.random.Generator) -> float:
    """A draw of the variance by which a new site lies off a known one, over that among them."""
    return max(understatement(rng.standard_normal(1), sites).item() - 1, 0) + UNSEEN + GAPS / sites


def _by_site(values: Matrix, runs: SiteRuns) -> Matrix:
    from scipy.sparse import csr_array

    each = np.arange(len(values))
    shape = len(runs.sizes), len(values)
    return np.asarray(csr_array((np.ones(len(each)), (runs.home, each)), shape) @ values)


def variation_of_events(failed: Matrix, runs: SiteRuns) -> Variation:
    """Two outputs differ in a number of entries that grows as the spread between them does."""
    counts = np.bincount(runs.home, minlength=len(runs.sizes))
    seen = counts > 1
    k, repeats = seen.sum(), counts[seen]
    rates = _by_site(failed[:, failed.any(axis=0)], runs)[seen] / repeats[:, None]
    flips, total = (rates * (1 - rates)).sum(axis=1), rates.sum(axis=0)
    within = 2 * np.mean(flips * repeats / (repeats - 1))
    between = 2 * (total @ (k - total) - flips.sum()) / (k * (k - 1))
    sampling = np.mean(1 / runs.sizes[seen])
    if_alike = math.sqrt(1 + runs.n * sampling)
    ratio = (between + if_alike * UNSEEN_CHANGES / k) / (within + UNSEEN_CHANGES / k)
    delta = max((ratio**2 - 1) / runs.n - sampling, 0.0)
    distances = np.full(len(counts), np.nan)
    distances[seen] = ((rates - total / k) ** 2).sum(axis=1) / np.sqrt(delta + 1 / runs.sizes[seen])
    return Variation(np.array([delta]), np.array([sampling]), np.ones(1), distances[:, None])


class RandomEffects:
    """A random-effects model for each column of ``values``, in which NaN is a missing number."""

    def __init__(self, values: Matrix, runs: SiteRuns) -> None:
        self._values = values
        known, sizes = np.isfinite(values), runs.sizes[:, None]
        counts = _by_site(known, runs)
        seen, counts = counts > 1, np.maximum(counts, 2)
        means = _by_site(np.where(known, values, 0), runs) / counts
        # Both the site's rows and its runs understate their spread by one degree of freedom.
        unbiased = np.sqrt(counts / (counts - 1) * sizes / np.maximum(sizes - 1, 1))
        self._residuals = (values - means[runs.home]) * unbiased[runs.home]
        self._residuals[~(known & seen[runs.home])] = np.nan
        squares = _by_site(np.nan_to_num(self._residuals) ** 2, runs)
        self._sites = seen.sum(axis=0)
        with np.errstate(all="ignore"):
            # The variance of a sample of one row, were it to shrink as 1/n.
            unit = runs.n * (squares * sizes).sum(axis=0) / (seen * counts * sizes).sum(axis=0)
            noise = unit * (1 / sizes + 1 / (counts * runs.n))
            noise += 1e-24 * np.abs(means).max(axis=0) ** 2 + 1e-300
            between = np.zeros(values.shape[1])
            for _ in range(3):  # Paule and Mandel's estimate settles at once.
                weights = seen / (between + noise)
                weights /= weights.sum(axis=0)
                self._centre, self._own_share = (weights * means).sum(0), (weights**2).sum(0)
                gaps = (means - self._centre) ** 2
                self._total = (weights * gaps).sum(axis=0) / (1 - self._own_share)
                self._noise = (weights * (1 - weights) * noise).sum(axis=0) / (1 - self._own_share)
                between = np.maximum(self._total - self._noise, 0)
            distances = np.where(seen, gaps / (between + noise), np.nan)
            self.variation = Variation(between / unit, self._noise / unit, unit, distances)

    def new_sites(self, count: int, rng: np.random.Generator) -> Matrix:
        """Each row is a run's own noise, around a site that is drawn with its spread uncertain."""
        some = np.nan_to_num(self._residuals[:CORRELATED_BY])
        normal = rng.standard_normal((2, count, len(some) + 1))
        # A number that never varies within a site has no correlation to follow.
        some = np.vstack([some, ~some.any(axis=0)])
        place, spread = normal @ (some / np.linalg.norm(some, axis=0))
        total = self._total * understatement(spread, np.maximum(self._sites, 2))
        between = np.maximum(total - self._noise, 0)
        variance = between + (between + self._noise) * self._own_share
        runs, values = np.arange(count) % len(self._values), self._values
        moved = self._centre + self._residuals[runs] + place * np.sqrt(variance)
        # A lasso's zeros keep their share, which those nearest to zero make up.
        for j in np.flatnonzero((values == 0).any(axis=0)):
            moved[np.argsort(abs(moved[:, j]))[: np.count_nonzero(values[runs, j] == 0)], j] = 0
        # What mostly stays exactly as it is has no scale to be moved by.
        is_steady = (values == np.median(np.nan_to_num(values), axis=0)).mean(axis=0) >= MOSTLY
        return np.where(is_steady, values[runs], moved)
