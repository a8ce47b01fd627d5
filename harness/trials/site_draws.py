"""Where the runs of a forecast for a new site get their samples."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..data.resampling import Picks
from ..data.sites import Sites, as_at_one_site, under_new_weights
from ..inference.sites import understatement
from .draws import Draw
from .experiment import Trials
from .seeds import FIRST

# A new site is like none that was seen: this share of δ is added in directions that none took.
UNSEEN = 0.25
# Weights with a smaller total would leave a study too few distinct rows to be analysed.
LEAST_TOTAL = 10


@dataclass(frozen=True)
class WholeSite(Draw):
    """The runs go through the ``homes`` in turn. Here each gets its home site as it is."""

    name: ClassVar[str] = "whole site"

    sites: Sites
    homes: tuple[int, ...]
    # Those that must be constant in a run which has other sites' rows.
    columns: tuple[int, ...] = ()

    def sample(self, trials: Trials, run: int) -> Any:
        design: Any = trials.design
        home = self.homes[(run - 1) % len(self.homes)]
        sample = design.units.take(self.picks(home, trials.setting.n, trials.stream(run, FIRST)))
        return as_at_one_site(sample, design.units, self.columns, self.sites.first_rows[home])

    def picks(self, home: int, n: int, rng: np.random.Generator) -> Picks:
        return self.sites.units_of(home)


class RealStudy(WholeSite):
    """n of the site's units. Some come twice only if it has fewer."""

    name = "study at a site"

    def picks(self, home: int, n: int, rng: np.random.Generator) -> Picks:
        return np.sort(np.resize(rng.permutation(self.sites.units_of(home)), n))


class WithinSite(WholeSite):
    name = "within a site"

    def picks(self, home: int, n: int, rng: np.random.Generator) -> Picks:
        return rng.choice(self.sites.units_of(home), n)


@dataclass(frozen=True, kw_only=True)
class NewSite(WholeSite):
    """The home site, shrunk towards the whole table to shed its own noise, under new weights."""

    name = "new site"

    delta: float
    sampling: float

    def picks(self, home: int, n: int, rng: np.random.Generator) -> Picks:
        k, noise = len(self.homes), 1 / self.sites.sizes[home]
        spread = (self.delta + self.sampling) * understatement(rng.standard_normal(1), k).item()
        delta = max(spread - self.sampling, 0)
        kept = delta / (delta + noise)
        # What the home site falls short of δ, the noise of the sites' average, and the unseen.
        variance = max(delta - kept * (self.delta + noise), 0)
        variance += (delta + self.sampling) / k + UNSEEN * delta
        picks = self.sites.blend(home, n, kept**0.5, rng)
        return under_new_weights(picks, max(1 / variance, LEAST_TOTAL), rng)
