"""The unit of work: a task that yields one item for each index in a range."""

import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from .. import versions
from ..errors import HarnessError, RunError
from ..trials.experiment import Beat
from .threads import one_thread


class Locator(Protocol):
    """A task's setting, which knows how to replay an index."""

    def locate(self, error: RunError, index: int, /) -> RunError: ...


@dataclass(frozen=True)
class Job:
    """``task(subject, setting, indices, beat)``, for a subject that its worker already has.

    ``mark`` gives what must be the same of an item, whichever process makes it.
    """

    task: Callable[[Any, Any, range, Beat | None], Iterator[Any]]
    setting: Locator
    indices: range
    mark: Callable[[Any], Hashable] | None = None
    made_by: int = field(default_factory=versions.made_by)

    def items(self, subject: object, beat: Beat | None = None) -> Iterator[Any]:
        return one_thread(lambda part: self.task(subject, self.setting, part, beat), self.indices)

    def part(self, indices: range) -> "Job":
        return replace(self, indices=indices, mark=None)


@dataclass
class Batch:
    """The items that were finished, and the error that ended the batch early, if one did."""

    items: list[Any] = field(default_factory=list)
    error: BaseException | None = None
    seconds: float = 0.0
    # The error is the end of the process, by a crash or at the time limit.
    fatal: bool = False
    # Where it ran, and the user's files that were imported there.
    worker: Any = None
    files: list[str] = field(default_factory=list)

    def collect(self, items: Iterator[Any]) -> "Batch":
        start = time.perf_counter()
        try:
            for item in items:
                self.items.append(item)
        except HarnessError as error:
            self.error = error
        self.seconds = time.perf_counter() - start
        return self
