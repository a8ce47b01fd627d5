"""Extra runs, never counted, that look for mistakes in the set-up of an audit."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import FrameType
from typing import NamedTuple

from ..adapters.user_modules import is_users_file
from ..outputs.values import Opaque, leaves
from .experiment import Beat, Experiment, Run, Setting, Trials
from .pairs import pair_labels
from .samples import CONTROL_PAIRS, check_samples, is_lazy
from .seeds import FIRST, SECOND

__all__ = ["CONTROL_PAIRS", "Controlled", "Controls", "run_controls"]

# Past this size, float64 rounds a count or a mean by about as much as sampling moves it.
LARGEST_NOISY_N = 10**30


@dataclass(frozen=True, kw_only=True)
class Controlled(Setting):
    """A setting, with the number and the two labels of some pairs that disagreed."""

    disagreements: tuple[tuple[int, str, str], ...]


class Controls(NamedTuple):
    """The code of each thing that was found, and the mends that the algorithm calls already."""

    codes: list[str]
    mends: set[str]


def run_controls(
    experiment: Experiment, setting: Controlled, _: range, beat: Beat | None
) -> Iterator[Controls]:
    trials = Trials(experiment, setting, beat)
    codes = check_samples(trials)
    # For a lazy source n is only a budget, and its draws may be far smaller.
    if setting.n > LARGEST_NOISY_N and not is_lazy(trials.sample(-1, FIRST)):
        codes.append("beyond-float-precision")
    # Without repeatable samples, two different outputs say nothing about the algorithm.
    if "unseeded-distribution" not in codes and not _is_deterministic(trials, setting):
        codes.append("nondeterministic")
    if trials.gave_arrays:
        codes.append("frame-as-array")
    pairs = [pair for pair, _, _ in setting.disagreements[:1]]
    yield Controls(codes, _mends_called(lambda: [trials.run(pair, FIRST) for pair in pairs]))


def _is_deterministic(trials: Trials, setting: Controlled) -> bool:
    """Rare nondeterminism shows among the pairs that disagreed, so those come first."""
    for pair, *labels in setting.disagreements:
        first, second = trials.run(pair, FIRST), trials.run(pair, SECOND)
        if trials.both_succeed_alike(pair, first, second):
            return False
        relabelled = list(pair_labels(trials.experiment, first, second, False)) != labels
        if relabelled and _is_labelled_exactly(trials, first, second):
            return False
    return all(
        trials.agree(pair, trials.run(pair, FIRST), trials.run(pair, FIRST))
        for pair in range(-1, len(setting.disagreements) - 1 - CONTROL_PAIRS, -1)
    )


def _is_labelled_exactly(trials: Trials, *runs: Run) -> bool:
    return trials.experiment.same is None and not any(
        run.failure or any(isinstance(leaf, Opaque) for leaf in leaves(run.value)) for run in runs
    )


def _mends_called(run: Callable[[], object]) -> set[str]:
    """The r_* functions that ``run`` calls, so that no advice asks for them again."""
    called: set[str] = set()

    def watch(frame: FrameType, event: str, _: object) -> None:
        name = frame.f_code.co_name
        if event == "call" and name.startswith("r_") and not name.endswith("_budget"):
            # Others have such names too, and a user's own module may be called "algorithms".
            module = frame.f_globals.get("__name__", "")
            if module.startswith("algorithms.") and not is_users_file(frame.f_code.co_filename):
                called.add(name)

    if "algorithms" not in sys.modules or sys.getprofile() is not None:
        return called
    sys.setprofile(watch)
    try:
        run()
    finally:
        sys.setprofile(None)
    return called
