"""Every error that the harness raises on purpose."""


class HarnessError(Exception):
    """Base of every error that the harness raises on purpose."""


class InputError(HarnessError, ValueError):
    """An argument, a table or a suite file is wrong. The message names it and what to change."""


class OutputError(HarnessError, TypeError):
    """An output cannot be compared, so no agreement can be counted."""


class RunError(HarnessError):
    """The audited code failed, hung or took its process down.

    ``pair`` and ``seed`` locate the failure, where they are known, and ``problem`` is the
    ``summary`` without them. ``details`` is the audited code's own traceback, and ``replay`` the
    call that repeats the failure.
    """

    def __init__(
        self,
        summary: str,
        pair: int | None = None,
        seed: int | None = None,
        details: str = "",
        replay: str = "",
        problem: str = "",
    ) -> None:
        super().__init__(summary)
        self.summary = summary
        self.problem = problem or summary
        self.pair = pair
        self.seed = seed
        self.details = details
        self.replay = replay

    def __str__(self) -> str:
        return f"{self.summary}\nTo replay it: {self.replay}" if self.replay else self.summary


class CommandError(HarnessError):
    """An audited command could not start, ran out of time or ended with a non-zero status."""


class WorkerError(HarnessError):
    """The work could not reach its workers, or a cluster could not be used."""


class StorageError(HarnessError):
    """A record, a checkpoint or a report could not be read or written."""


class FieldError(ValueError):
    """Plain data does not fit its type. ``place`` is the path to the field. Readers reword it."""

    def __init__(self, place: tuple[str, ...], problem: str) -> None:
        super().__init__(f"{'.'.join(place)}: {problem}" if place else problem)
        self.place, self.problem = place, problem
