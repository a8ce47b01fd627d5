"""The files that a command writes, and the cluster that it may run on."""

import contextlib
import os
import secrets
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..atomic_writes import check_writable, write_atomically
from ..errors import InputError, StorageError
from .console import say
from .safe_csv import csv_bytes


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path] = ()) -> None:
    """Before the work: each output can be written, and would replace no input or other output."""
    taken = {os.path.realpath(path) for path in inputs}
    for path in filter(None, outputs):
        if os.path.realpath(path) in taken:
            raise InputError(f"{path} is named twice, and writing it would lose what it holds")
        taken.add(os.path.realpath(path))
        check_writable(path)


def write_outputs(
    result: Any, record: Path | None, pdf: Path | None, csv: Path | None = None
) -> None:
    from ..report.pdf import write_pdf
    from ..report.records import save

    saved = False
    try:
        if record is not None:
            save(result, record)
            saved = True
            say(f"Wrote {record}")
        if pdf is not None:
            write_pdf(result, pdf)
            say(f"Wrote {pdf}")
    except StorageError as error:
        with contextlib.suppress(StorageError, OSError):
            if not saved:
                record = Path(tempfile.gettempdir(), f"replicert-{secrets.token_hex(4)}.json")
                save(result, record)
            error.add_note(f"The result is kept in {record}; `replicert report` makes its PDF.")
        raise
    if csv is not None:
        write_atomically(csv, csv_bytes(result.to_frame()))
        say(f"Wrote {csv}")


def on_cluster(scheduler: str | None) -> contextlib.AbstractContextManager[None]:
    if scheduler is None:
        return contextlib.nullcontext()
    from ..execution.cluster import scheduler_at

    return scheduler_at(scheduler)
