"""Feeds a job's items into a tally, with progress, checkpoints and an early stop."""

import copy
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Protocol

from ..outputs.capture import capture
from ..presenting.wording import printable
from .checkpoint import Journal
from .progress import Progress
from .tasks import Job
from .workers import Workers

TICK_SECONDS = 0.1


class Adds(Protocol):
    def add(self, item: Any, /) -> None: ...


def fill(
    tally: Adds,
    job: Job,
    workers: Workers,
    title: str,
    journal: Journal | None = None,
    is_decided: Callable[[], bool] | None = None,
    note: Callable[[int, Any], None] | None = None,
) -> None:
    """Some items are compared with this process's own: by ``job.mark``, or else by content.

    ``note`` is told each index and its item, and told again if the count starts over.
    """
    if not job.indices or (is_decided and is_decided()):
        return
    journal = journal or Journal.unsaved()
    progress = Progress(printable(title), job.indices.stop)
    done, next_tick = job.indices.start, time.monotonic() + TICK_SECONDS

    def consume(item: Any) -> bool:
        nonlocal done, next_tick
        journal.consistent = False
        tally.add(item)
        if note is not None:
            note(done, item)
        journal.consistent = True
        done += 1
        if time.monotonic() >= next_tick:
            progress.show(done)
            journal.save_if_due()
            next_tick = time.monotonic() + TICK_SECONDS
        return is_decided is not None and is_decided()

    def start_over() -> None:
        nonlocal done
        vars(tally).update(copy.deepcopy(at_first))
        done = job.indices.start

    at_first = copy.deepcopy(vars(tally))
    try:
        workers.run(replace(job, mark=job.mark or capture), consume, start_over)
    finally:
        progress.close()
    journal.save_if_due()
