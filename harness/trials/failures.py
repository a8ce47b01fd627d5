"""Turns an exception in the audited code into an error that says where it happened."""

import re
import textwrap
import traceback
from pathlib import Path

from ..errors import HarnessError, RunError

_OUR_FOLDER = str(Path(__file__).parents[1])
LONGEST_REASON = 200
_VARYING = re.compile(r" at 0x[0-9a-fA-F]+|[^\s`]*replicert-run-[^\s`]*")


def pair_name(pair: int) -> str:
    return f"pair {pair}" if pair >= 0 else f"control pair {pair}"


def own_traceback(error: BaseException) -> str:
    """The traceback of ``error`` without the harness's frames, which would only bury the cause."""
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [
        frame
        for frame in report.stack
        if not frame.filename.startswith((_OUR_FOLDER + "/", _OUR_FOLDER + "\\", "<frozen import"))
    ]
    return "".join(report.format()).rstrip()


def describe(error: BaseException) -> str:
    if isinstance(error, SystemExit):
        return f"SystemExit({error.code!r})"
    return f"{type(error).__name__}: {error}" if str(error) else type(error).__name__


def reason_for(error: RunError) -> str:
    """The cause in one line, without the pair or anything else that differs between processes."""
    text = describe(error.__cause__) if error.__cause__ else error.summary
    return textwrap.shorten(_VARYING.sub("", text), LONGEST_REASON, placeholder=" …")


def run_error(error: BaseException, what: str, where: str) -> RunError:
    if isinstance(error, HarnessError):
        return RunError(f"{what} failed {where}: {error}", problem=f"{what} failed: {error}")
    problem = f"{what} raised {describe(error)}"
    return RunError(f"{problem} {where}", details=own_traceback(error), problem=problem)
