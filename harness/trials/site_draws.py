"""Where the runs of a forecast for a new site get their samples.

Each run has rows of one site alone. Mixed rows would show what holds between sites, which may be
the opposite of what holds within each.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..data.group_labels import Place, relabelled
from ..data.resampling import Picks
from ..data.sites import Sites, under_new_weights
from ..inference.sites import smoothing
from .draws import Draw
from .experiment import Trials
from .seeds import FIRST

# Weights with a smaller total would leave a study too few distinct rows to be analysed.
LEAST_TOTAL = 10


@dataclass(frozen=True)
class WholeSite(Draw):
    """The runs go through the ``homes`` in turn. Here each gets its home site as it is."""

    name: ClassVar[str] = "whole site"

    sites: Sites
    homes: tuple[int, ...]
    # Where a group that is drawn twice gets a new label.
    relabels: tuple[Place, ...] = ()

    def as_(self, draw: "type[WholeSite]", **more: Any) -> "WholeSite":
        return draw(self.sites, self.homes, self.relabels, **more)

    def sample(self, trials: Trials, run: int) -> Any:
        design: Any = trials.design
        units = self.sites.units_of(self.homes[(run - 1) % len(self.homes)])
        picks = self.picks(units, trials.setting.n, trials.stream(run, FIRST))
        if self.relabels:
            return relabelled(design.units, picks, self.relabels, every=False)
        return design.units.take(picks)

    def picks(self, units: Picks, n: int, rng: np.random.Generator) -> Picks:
        return units


class WithinSite(WholeSite):
    name = "within a site"

    def picks(self, units: Picks, n: int, rng: np.random.Generator) -> Picks:
        return rng.choice(units, n)


class RealStudy(WholeSite):
    """n of the site's units. Some come twice only if it has fewer."""

    name = "study at a site"

    def picks(self, units: Picks, n: int, rng: np.random.Generator) -> Picks:
        return np.resize(rng.choice(units, min(n, len(units)), replace=False), n)


@dataclass(frozen=True, kw_only=True)
class NewSite(RealStudy):
    """A real study under new weights, for sites whose results have the variance ``spread``."""

    name = "new site"

    spread: float

    def picks(self, units: Picks, n: int, rng: np.random.Generator) -> Picks:
        total = 1 / (self.spread * smoothing(len(self.homes), rng))
        return under_new_weights(super().picks(units, n, rng), max(total, LEAST_TOTAL), rng)
