"""Packs the audited code and its data for another process, and runs a job on them there."""

import contextlib
import importlib
import importlib.util
import io
import pickle
import secrets
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

import numpy as np

from ..adapters.user_modules import users_files, users_modules
from ..errors import WorkerError
from ..trials.experiment import Beat
from ..trials.failures import describe
from ..versions import as_made_by, made_by
from . import pickling
from .tasks import Batch, Job


class Reloader(Protocol):
    """Loads the user's files in a worker, and gives the things that were named in them."""

    @property
    def sources(self) -> dict[Path, bytes]: ...

    def __call__(self) -> Sequence[object]: ...


reloading: ContextVar[tuple[Reloader, Sequence[object]] | None] = ContextVar("files", default=None)
# By token. A worker that shares this memory, as a thread or a fork does, takes the original.
originals: dict[str, object] = {}
_unpacked: dict[str, object] = {}
_modules_at_first: set[str] = set()
_lock = threading.Lock()
_THIS_PROCESS = secrets.token_hex(8)


@contextlib.contextmanager
def reloaded_by(reloader: Reloader, things: Sequence[object]) -> Iterator[None]:
    """In this block, workers get ``things`` by calling ``reloader``, and not as copies."""
    token = reloading.set((reloader, things))
    try:
        yield
    finally:
        reloading.reset(token)


def _sklearn_settings() -> dict[str, Any]:
    """Those that were changed, so that a worker need not import scikit-learn for its defaults."""
    if (sklearn := sys.modules.get("sklearn")) is None:
        return {}
    with ThreadPoolExecutor(1) as thread:  # A new thread starts with the defaults.
        defaults = thread.submit(sklearn.get_config).result()
    return {name: value for name, value in sklearn.get_config().items() if value != defaults[name]}


@dataclass(frozen=True)
class Parcel:
    """A packed subject. Its token lets a worker unpack it once, and keep it for later batches."""

    content: bytes = field(repr=False)
    token: str = field(default_factory=lambda: _THIS_PROCESS + secrets.token_hex(8))
    python: bytes = importlib.util.MAGIC_NUMBER
    numpy_settings: Any = field(default_factory=np.geterr)
    sklearn_settings: dict[str, Any] = field(default_factory=_sklearn_settings)
    made_by: int = field(default_factory=made_by)


def pack(subject: object, *, whole: bool = False) -> Parcel:
    """The user's own modules go by value if they can: a worker may lack them, or hold old ones."""
    if reloading.get() is None:
        with contextlib.suppress(Exception), pickling.by_value() as modules:
            return _pack(subject, modules, whole)
    try:
        return _pack(subject, [], whole)
    except Exception as error:
        raise WorkerError(
            f"the algorithm or its data cannot be sent to another process ({describe(error)}). "
            "Create that object inside the function, or audit in this process: with one worker, "
            "no time limit and no check of state"
        ) from error


def _pack(subject: object, modules: list[Any], whole: bool) -> Parcel:
    reloader, things = reloading.get() or (list, ())
    # Data is copied even so, in case loading it again would give other values.
    places = {id(thing): place for place, thing in enumerate(things) if callable(thing)}

    class Referring(pickling.CodePickler):
        def persistent_id(self, thing: object) -> int | None:
            return places.get(id(thing))

    file = io.BytesIO()
    pickle.dump(reloader, file)
    pickler = (Referring if places else pickling.CodePickler)(file, modules, whole=whole)
    pickler.dump(subject)
    pickler.dump(dict(pickler.classes))
    return Parcel(file.getvalue())


def run_batch(parcel: Parcel, job: Job, tell: Callable[[int, bytes], None] | None = None) -> Batch:
    """In a worker. Items go packed: to ``tell`` as each run starts, and the rest in the batch."""
    batch = Batch()

    def beat(index: int) -> None:
        if tell is not None:
            tell(index, pickling.pack_reply(batch.items) if batch.items else b"")
            batch.items.clear()

    try:
        with as_made_by(job.made_by):
            batch.collect(_items(parcel, job, beat if tell else None))
    except KeyboardInterrupt as error:
        batch.error = error
    batch.items, batch.files = [pickling.pack_reply(batch.items)], users_files()
    return batch


def unpack_ahead(parcel: Parcel) -> object:
    """The subject, or the error that each of its batches will give."""
    with _lock:
        if parcel.token not in originals and parcel.token not in _unpacked:
            _unpacked.clear()
            with as_made_by(parcel.made_by):
                _unpacked[parcel.token] = _unpack(parcel)
        return (_unpacked | originals)[parcel.token]


def _items(parcel: Parcel, job: Job, beat: Beat | None) -> Iterator[Any]:
    subject = unpack_ahead(parcel)
    if isinstance(subject, WorkerError):
        raise subject
    # Both libraries keep their settings for each thread, and a cluster's threads come and go.
    with np.errstate(**parcel.numpy_settings), contextlib.ExitStack() as stack:
        if parcel.sklearn_settings:
            import sklearn

            stack.enter_context(sklearn.config_context(**parcel.sklearn_settings))
        yield from job.items(subject, beat)


def _unpack(parcel: Parcel) -> object:
    if parcel.token.startswith(_THIS_PROCESS):  # Unpacking it here would change the originals.
        return WorkerError("the audit has ended")
    if parcel.python != importlib.util.MAGIC_NUMBER:
        return WorkerError(
            f"a worker runs Python {sys.version.split()[0]}, which is not the version of this "
            "audit. Code can only be sent between equal versions"
        )
    # What an earlier audit imported of the user's may have been edited since.
    _modules_at_first.update(() if _modules_at_first else sys.modules)
    for name in users_modules().keys() - _modules_at_first:
        del sys.modules[name]
    importlib.invalidate_caches()

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, place: int) -> object:
            return things[place]

    file = io.BytesIO(parcel.content)
    try:
        things = pickle.load(file)()
        unpickler = Unpickler(file)
        subject = unpickler.load()
        pickling.received.update((kind, number) for number, kind in unpickler.load().items())
    except Exception as error:
        return WorkerError(
            f"a worker could not load the algorithm ({describe(error)}). Every worker needs the "
            "same Python and libraries as this process, and the files that the code opens"
        )
    return subject
