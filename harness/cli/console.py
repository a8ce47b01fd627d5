"""What the commands print, and the statuses that they end with."""

import os
import sys

from ..errors import RunError

CERTIFIED, REFUTED, FAILED, INCONCLUSIVE, INTERRUPTED = 0, 1, 2, 3, 130


def say(text: object, *, aside: bool = False) -> None:
    from ..presenting.wording import printable

    lines = (printable(line) for line in str(text).replace("\t", "    ").split("\n"))
    stream = sys.stderr if aside else sys.stdout
    try:
        print(*lines, sep="\n", file=stream, flush=True)
    except BrokenPipeError:  # as after `| head`; the files must still be written
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def complain(error: BaseException) -> None:
    details = error.details if isinstance(error, RunError) else ""
    if details:
        say(details, aside=True)
    say(
        f"replicert: {'interrupted' if isinstance(error, KeyboardInterrupt) else error}", aside=True
    )
    for note in getattr(error, "__notes__", ()):
        if note != details:
            say(note, aside=True)
