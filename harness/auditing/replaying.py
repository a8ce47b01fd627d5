"""Runs one pair of an audit again."""

import contextlib
import copy
import functools
from collections.abc import Callable, Iterator
from typing import Any, Literal

from .. import arguments
from ..data.distributions import as_distribution, check_can_supply
from ..execution.threads import one_thread
from ..outputs.text import shown
from ..results.audit import Replay
from ..trials.experiment import Experiment, Setting, Trials
from ..trials.pairs import pair_labels
from ..trials.seeds import FIRST, SECOND


def replay(
    algorithm: Any,
    distribution: Any,
    *,
    n: int,
    seed: int,
    pair: int,
    key: Callable[[Any], Any] | None = None,
    same: Callable[[Any, Any], Any] | None = None,
    on_error: Literal["raise", "count"] = "raise",
) -> Replay:
    """Run one pair of the audit that had this ``n`` and ``seed``, in this process.

    Returns:
        The pair, with its two ``samples``, its two ``outputs``, and whether they ``agreed``.

    >>> coin = lambda n, rng: rng.integers(2, size=n)
    >>> replay(lambda sample, rng: len(sample), coin, n=5, seed=0, pair=3).outputs
    (5, 5)
    """
    experiment = Experiment.checked(
        algorithm, as_distribution(distribution), key, same, None, on_error
    )
    setting = Setting(arguments.whole_number("n", n), arguments.whole_number("seed", seed, 0))
    return replay_pair(experiment, setting, pair)


def replay_pair(experiment: Experiment, setting: Setting, pair: int) -> Replay:
    pair = arguments.whole_number("pair", pair, -(2**63))
    trials = Trials(experiment, setting)
    check_can_supply(trials.distribution, setting.n, pair + 1)

    def run(_: range) -> Iterator[Replay]:
        outputs: list[Any] = [None, None]
        runs = []
        for place, side in enumerate((FIRST, SECOND)):

            def keep(output: Any, place: int = place) -> None:
                outputs[place] = _snapshot(output)

            runs.append(
                trials.run_on(functools.partial(trials.sample, pair, side), pair, seen=keep)
            )
        # Drawn again, since a run may have changed or used up its own.
        samples = _snapshot(trials.sample(pair, FIRST)), _snapshot(trials.sample(pair, SECOND))
        agreed = trials.both_succeed_alike(pair, *runs)
        labels = pair_labels(experiment, runs[0], runs[1], agreed)
        texts = shown(runs[0].value), shown(runs[1].value)
        yield Replay(pair, samples, (outputs[0], outputs[1]), agreed, labels, texts)

    [replayed] = one_thread(run, range(1))
    return replayed  # type: ignore[no-any-return]


def _snapshot(thing: Any) -> Any:
    with contextlib.suppress(Exception):
        return copy.deepcopy(thing)
    return thing
