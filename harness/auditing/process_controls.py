"""The controls that ask whether a result depends on the process that made it."""

import contextlib
import functools
from collections.abc import Iterator

from ..errors import RunError
from ..execution import threads
from ..execution.tasks import Job
from ..inference.rules import Rule
from ..inference.verdicts import Verdict
from ..trials.controls import CONTROL_PAIRS
from ..trials.experiment import Beat, Experiment, Setting, Trials
from ..trials.seeds import FIRST
from ..trials.tally import Tally
from .fresh_runs import tries_one_hash_seed
from .pair_counter import PairCounter, pairs_to_check_state

THREADED_PAIRS = 8
# One difference could be the algorithm's rare slip, with or without threads.
THREADED_DIFFERENCES = 2


def process_codes(
    counter: PairCounter,
    setting: Setting,
    tally: Tally,
    rule: Rule,
    verdict: Verdict,
    found: list[str],
) -> list[str]:
    """The code of each finding. ``found`` holds those of the other controls."""
    at_stake = verdict == Verdict.CERTIFIED
    codes, workers = [], counter.runner.workers
    with contextlib.closing(counter.state_check(setting)) as state:
        # Unrepeatable runs or samples differ in any process, and are reported already.
        if "unseeded-distribution" in found or ("nondeterministic" in found and not at_stake):
            return []
        pairs = min(tally.pairs, pairs_to_check_state(rule) if at_stake else CONTROL_PAIRS)
        if counter.check_state and state.finds_a_difference(pairs, at_stake=at_stake):
            codes.append("stateful")
    task = functools.partial(_varies_with_threads, counter.check_state)
    if at_stake and "nondeterministic" not in found:
        codes += ["thread-dependent"] * workers.gather(Job(task, setting, range(1)))[0]
    return codes


def process_scope(counter: PairCounter, verdict: Verdict) -> str:
    """What to add to a certificate's scope: the checks that were not made."""
    if verdict != Verdict.CERTIFIED:
        return ""
    workers = counter.runner.workers
    untested = " Not tested: hash order and OpenMP threads (see check_state)."
    if counter.check_state:
        untested = " Hash order was tested under one other seed only."
        untested *= tries_one_hash_seed(workers)
    uncompared = " The workers' results could not be compared with this process's."
    return untested + uncompared * workers.uncompared


def _varies_with_threads(
    openmp_too: bool, experiment: Experiment, setting: Setting, _: range, beat: Beat | None
) -> Iterator[bool]:
    trials = Trials(experiment, setting, beat)
    run = functools.partial(trials.run, -1, FIRST)
    differences = 0
    with contextlib.suppress(RunError):  # A failure shows nothing of the kind, and loses nothing.
        if (openmp_too and threads.has_openmp()) or threads.asks_joblib_for_workers(run):
            threads.lift_limits()
            for _pair in range(THREADED_PAIRS):
                if differences < THREADED_DIFFERENCES:
                    differences += not trials.agree(-1, run(), run())
    yield differences == THREADED_DIFFERENCES
