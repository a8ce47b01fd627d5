"""Where each run of a forecast gets its sample."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ..data.designs import Design
from ..data.group_labels import Place, relabelled
from ..data.resampling import Picks, Resampling
from .experiment import Trials
from .seeds import FIRST, ROW_ORDER, SECOND

# With the other half that makes ten, of which each is the worst with chance at most 1/10.
RUNS_A_SPLIT = 9


@dataclass(frozen=True)
class Draw:
    """Every run gets the data itself. The other ways of drawing subclass this."""

    # Whether the runs only test the forecast, and so stay out of its checksum.
    is_probe: ClassVar[bool] = False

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
    """A fresh study, as the design draws one. A repeated group is relabelled at ``relabels``."""

    repeats: bool = True
    relabels: tuple[Place, ...] = ()

    @property
    def name(self) -> str:
        return "weights" if self.repeats else "subsample"

    def size(self, resampling: Resampling, n: int) -> int:
        """How many units to draw, to stand for a study of n."""
        return n if self.repeats else resampling.size_without_repeats(n)

    def sample(self, trials: Trials, run: int) -> Any:
        return self.study(_design(trials), trials.setting.n, trials.stream(run, FIRST))

    def study(self, design: Design, n: int, rng: np.random.Generator) -> Any:
        picks = design.fresh_study(n, rng, repeats=self.repeats)
        return relabelled(design.units, picks, self.relabels)


class Tiny(FromTable):
    """Samples so small that any real choice wavers."""

    name, is_probe = "tiny", True


@dataclass(frozen=True)
class Halves(Draw):
    """Runs 1 and 2 get the two halves of the first split, and so on. A half keeps the table's
    order, and is cut between blocks of at least ``block`` units."""

    name, is_probe = "halves", True

    block: int = 1

    def sample(self, trials: Trials, run: int) -> Any:
        split, side = divmod(run - 1, 2)
        return _design(trials).units.take(np.sort(np.concatenate(self.of(trials, split)[side])))

    def of(self, trials: Trials, split: int) -> tuple[tuple[Picks, ...], ...]:
        return _design(trials).resampling.halves(trials.stream(split, ROW_ORDER), self.block)


@dataclass(frozen=True)
class FromHalves(Draw):
    """Studies of a half's size, drawn from each split's first half as ``draw`` would."""

    name, is_probe = "from halves", True

    halves: Halves
    draw: FromTable

    def sample(self, trials: Trials, run: int) -> Any:
        design = _design(trials)
        strata = self.halves.of(trials, (run - 1) // RUNS_A_SPLIT)[0]
        half = replace(design.resampling, size=sum(map(len, strata)), strata=strata)
        n, rng = self.draw.size(half, half.size), trials.stream(run, SECOND)
        return self.draw.study(replace(design, resampling=half), n, rng)


@dataclass(frozen=True)
class Regrouped(Draw):
    """Run 1 gets the table with every group relabelled. Run 2 gets it with its own labels, and
    every other group twice. Each later two get a random half, relabelled and then as it is."""

    name, is_probe = "regrouped", True

    places: tuple[Place, ...]

    def sample(self, trials: Trials, run: int) -> Any:
        units = _design(trials).units
        groups = np.arange(len(units))
        if run > 2:
            groups = np.sort(np.concatenate(Halves().of(trials, (run - 1) // 2)[0]))
        if run % 2:
            return relabelled(units, groups, self.places, every=True)
        return units.take(np.append(groups, groups[::2]) if run == 2 else groups)


def own_sample(trials: Trials) -> Any:
    design = trials.design
    return design.units.whole() if design and design.is_observed else trials.sample(0, FIRST)


def _design(trials: Trials) -> Design:
    assert trials.design is not None
    return trials.design
