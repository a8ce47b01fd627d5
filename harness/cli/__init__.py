"""The `replicert` command. Its modules import the harness inside each command, to start quickly."""

import functools
import signal
import sys
import traceback
from collections.abc import Callable
from typing import Any

import typer

from ..errors import HarnessError
from . import auditing, checking, forecasting, records, suites
from .console import FAILED, INTERRUPTED, complain

app = typer.Typer(
    help="Audit whether an algorithm replicates, or forecast what a fresh study will repeat.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _with_exit_status(command: Callable[..., int]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**options: Any) -> None:
        try:
            status = command(**options)
        except (HarnessError, KeyboardInterrupt) as error:
            complain(error)
            status = FAILED if isinstance(error, HarnessError) else INTERRUPTED
        except Exception:
            traceback.print_exc()
            status = FAILED  # Python's own status, 1, would read as "refuted".
        raise typer.Exit(status)

    return run


for _command in (
    suites.certify,
    auditing.audit,
    forecasting.forecast,
    checking.check,
    auditing.sample_size,
    auditing.worst_case,
    records.report,
    records.replay,
):
    app.command(_command.__name__.replace("_", "-"))(_with_exit_status(_command))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    for ending in (signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        if signal.getsignal(ending) != signal.SIG_IGN:  # as it is under nohup
            signal.signal(ending, signal.default_int_handler)
    app(prog_name="replicert")
