"""A supervised worker process: the only way to stop code that hangs, or to outlive its crash."""

import atexit
import contextlib
import math
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
import types
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..errors import RunError, StorageError
from .serving import Surroundings, kill_descendants, serve
from .shipping import Parcel
from .tasks import Batch, Job

POLL_SECONDS = 0.25
_idle: dict["WorkerProcess", tuple[object, threading.Timer]] = {}
_lock = threading.Lock()


class WorkerProcess:
    """A new interpreter with this ``hash_seed``, or without one a fork of this process.

    A ``supervised`` one says when each run starts, and prints to standard error.
    """

    def __init__(self, hash_seed: str | None, *, supervised: bool) -> None:
        try:
            # Its temporary files go here, so that killing it leaves none behind.
            self._scratch = tempfile.mkdtemp(prefix="replicert-") if supervised else None
        except OSError as error:
            raise StorageError(f"cannot create a temporary folder: {error}") from error
        context: Any = multiprocessing.get_context("spawn" if hash_seed else "fork")
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=serve, args=(theirs, self._scratch), daemon=True)
        with theirs, _lock, _starting(hash_seed) if hash_seed else _as_a_parent():
            self._process.start()
        self._token = ""
        self._turn = threading.Lock()

    @property
    def alive(self) -> bool:
        return not self._connection.closed and self._process.is_alive()

    @property
    def busy(self) -> bool:
        return self._turn.locked()

    def load(self, parcel: Parcel, around: Surroundings) -> None:
        """Send the subject, unless it has it. If it has died, its next batch says so."""
        with self._turn, contextlib.suppress(OSError):
            if parcel.token != self._token:
                self._token = parcel.token
                self._connection.send((around, parcel))

    def run(self, parcel: Parcel, around: Surroundings, job: Job, timeout: float) -> Batch:
        """The batch, with its items packed. A run may take ``timeout``; loading is not timed."""
        packed: list[bytes] = []
        running, deadline = None, math.inf
        self.load(parcel, around)
        with self._turn:
            try:
                self._connection.send(job)
                while self._has_message(deadline):
                    message = self._connection.recv()
                    if isinstance(message, Batch):
                        return replace(message, items=[*packed, *message.items])
                    running, deadline = message[0], time.monotonic() + timeout
                    packed.append(message[1])
                problem = f"ran past the time limit of {timeout:g} s and was stopped"
            except (EOFError, OSError):
                self._process.join(1.0)
                problem = f"died ({_cause(self._process.exitcode)})"
        self.close()
        if running is not None:
            error = RunError(
                f"the worker running pair {running} {problem}", problem=f"the worker {problem}"
            )
            return Batch(packed, job.setting.locate(error, running), fatal=True)
        later = f", in pair {job.indices.start} or a later one. A time limit would name the pair"
        when = " before its first run" if self._scratch else later
        error = RunError(f"a worker {problem}{when}", problem=f"a worker {problem}")
        return Batch(packed, error, fatal=True)

    def close(self) -> None:
        if self._process.is_alive():
            # A launcher that outlived its interpreter would report the kill on our standard error.
            kill_descendants(self._process.pid, first=self._process.kill)
        self._process.join()
        with self._turn:
            self._connection.close()
        if self._scratch:
            shutil.rmtree(self._scratch, ignore_errors=True)

    def keep(self, purpose: object, seconds: float) -> None:
        """Leave it running for a while, for `take_idle` to find."""
        timer = threading.Timer(seconds, _retire, [self])
        timer.daemon = True
        _idle[self] = purpose, timer
        timer.start()

    def _has_message(self, deadline: float) -> bool:
        # The pipe alone would not show a death, if a child of the worker still held it.
        while not self._connection.poll(min(POLL_SECONDS, max(0, deadline - time.monotonic()))):
            if not (self._process.is_alive() or self._connection.poll()):
                raise EOFError
            if time.monotonic() >= deadline:
                return False
        return True


def take_idle(purpose: object) -> WorkerProcess | None:
    for process, (kept_for, timer) in list(_idle.items()):
        if kept_for == purpose and process.alive and _idle.pop(process, None) is not None:
            timer.cancel()
            return process
    return None


def _retire(*processes: WorkerProcess) -> None:
    for process in processes:
        if _idle.pop(process, None):
            process.close()


atexit.register(lambda: _retire(*_idle))
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


@contextlib.contextmanager
def _starting(hash_seed: str) -> Iterator[None]:
    """multiprocessing takes no options for these, and reads them from the starting process."""
    # The working folder may hold a random.py, which must not be imported for Python's own.
    variables = {"PYTHONHASHSEED": hash_seed, "PYTHONSAFEPATH": "1"}
    before = {name: os.environ[name] for name in variables if name in os.environ}
    main, method = sys.modules["__main__"], multiprocessing.get_start_method(allow_none=True)
    try:
        os.environ.update(variables)
        sys.modules["__main__"] = types.ModuleType("__main__")  # or it would run the script again
        multiprocessing.set_start_method("spawn", force=True)
        with _as_a_parent():
            yield
    finally:
        multiprocessing.set_start_method(method, force=True)
        sys.modules["__main__"] = main
        for name in variables:
            del os.environ[name]
        os.environ.update(before)


@contextlib.contextmanager
def _as_a_parent() -> Iterator[None]:
    # A daemon, such as a Dask worker, may have no children lest they outlive it. Ours cannot.
    ours = multiprocessing.current_process()
    daemon, ours.daemon = ours.daemon, False
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            yield  # Python warns that a fork may hang, which the time limit would end.
    finally:
        ours.daemon = daemon


def _cause(status: int | None) -> str:
    if status is None or status >= 0:
        return "it closed its connection" if status is None else f"exit status {status}"
    hint = "; it may have run out of memory" if -status == getattr(signal, "SIGKILL", 0) else ""
    return f"signal {-status}, {signal.strsignal(-status)}{hint}"
