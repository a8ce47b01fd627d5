"""Where each run of a forecast gets its sample."""

from dataclasses import dataclass
from typing import Any

from ..data.resampling import Resampling
from .experiment import Trials
from .seeds import FIRST


@dataclass(frozen=True)
class Draw:
    """Every run gets the data itself. The other ways of drawing subclass this."""

    @property
    def name(self) -> str:
        """A checkpoint keeps the runs under this, so the released ones must stay."""
        return "same"

    def sample(self, trials: Trials, run: int) -> Any:
        """Of ``trials.setting.n`` units. Runs count from 1, and depend on their number alone."""
        return own_sample(trials)


class FromDistribution(Draw):
    name = "fresh"

    def sample(self, trials: Trials, run: int) -> Any:
        return trials.sample(run, FIRST)


@dataclass(frozen=True)
class FromTable(Draw):
    """A fresh study, as the table's design draws one."""

    repeats: bool = True

    @property
    def name(self) -> str:
        return "weights" if self.repeats else "subsample"

    def size(self, resampling: Resampling, n: int) -> int:
        """How many units to draw, to stand for a study of n."""
        return n if self.repeats else resampling.size_without_repeats(n)

    def sample(self, trials: Trials, run: int) -> Any:
        design: Any = trials.design
        rng = trials.stream(run, FIRST)
        return design.units.take(design.fresh_study(trials.setting.n, rng, repeats=self.repeats))


def own_sample(trials: Trials) -> Any:
    design = trials.design
    return design.units.whole() if design and design.is_observed else trials.sample(0, FIRST)
