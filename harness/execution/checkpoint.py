"""The finished work of an audit, a search or a suite, kept in a file."""

import contextlib
import json
import os
import time
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from .. import arguments
from ..adapters.user_modules import users_files
from ..atomic_writes import StrPath
from ..documents import damaged, from_plain, read_document, to_plain, write_document
from ..errors import StorageError
from ..results.base import library_versions, version_changes
from ..versions import CURRENT, EARLIER_RELEASE, as_made_by, made_by

FORMAT = "replicert checkpoint"
SAVE_SECONDS = 0.5
# Saving may take this share of the time at most.
SAVE_SHARE = 0.03
# These can change neither a run nor its random streams.
HARMLESS_UPGRADES = ("replicert", "joblib")

State = TypeVar("State")


@dataclass(frozen=True)
class Work:
    """What a checkpoint belongs to. ``code`` and ``data`` are digested, unless they are text.

    ``files`` are the user's source files, beyond those that are imported now.
    """

    settings: dict[str, Any]
    code: object
    data: object
    files: Iterable[StrPath] = ()


@dataclass
class _Contents:
    seed: int
    settings: dict[str, Any]
    # Running may change what code holds, such as a cache, so each has the digests from the start
    # and from any interruption.
    code: list[str]
    data: list[str]
    # By their paths from the checkpoint's folder, so that the two can move together.
    files: dict[str, str] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=library_versions)
    entries: dict[str, Any] = field(default_factory=dict)


class Journal:
    """Named states, which are saved now and then if there is a path to save them to."""

    def __init__(self, path: StrPath | None, contents: _Contents) -> None:
        self.path = path
        self.seed = contents.seed
        # False while a state is half updated or unchecked, when an error must not save it.
        self.consistent = True
        # Source files to add at the next save, as they are then.
        self.files: set[str] = set()
        self._noted: set[str] = set()
        self._contents = contents
        self._next_save = 0.0

    @classmethod
    def unsaved(cls, seed: int = 0) -> "Journal":
        return cls(None, _Contents(seed, {}, [], []))

    def get(self, name: str, kind: type[State]) -> State | None:
        stored = self._contents.entries.get(name)
        if self.path is not None and isinstance(stored, dict):
            try:
                stored = self._contents.entries[name] = from_plain(kind, stored)
            except ValueError as error:
                raise damaged(self.path, FORMAT, error) from None
        return stored

    def keep(self, name: str, state: State) -> State:
        """Save ``state`` from now on, as it is at each save."""
        if self.path is not None:
            self._contents.entries[name] = state
        return state

    def forget(self, prefix: str) -> None:
        entries = self._contents.entries
        for name in [name for name in entries if name.startswith(prefix)]:
            del entries[name]

    def save_if_due(self) -> None:
        if time.monotonic() >= self._next_save:
            self.save()

    def save(self) -> None:
        if self.path is None or not self.consistent:
            return
        start = time.monotonic()
        from .fingerprints import of_source

        folder = _folder_of(self.path)
        for file in {*self.files, *users_files()} - self._noted:
            self._noted.add(file)
            if digest := of_source(file):
                self._contents.files.setdefault(_relative(file, folder), digest)
        body = to_plain(self._contents)
        write_document(self.path, FORMAT, made_by(), {"checksum": _checksum(body), "work": body})
        end = time.monotonic()
        self._next_save = end + max(SAVE_SECONDS, (end - start) / SAVE_SHARE)

    def refusal(self, reasons: Iterable[str]) -> StorageError:
        self.consistent = False
        remedy = "Undo the change"
        if made_by() < CURRENT:
            remedy = (
                f"But it {EARLIER_RELEASE}. Undo any change of yours, or finish with that release"
            )
        return StorageError(
            f"the checkpoint {self.path} comes from {'; '.join(reasons)}. "
            f"{remedy}, or give another path, or delete the file to start again"
        )


Checkpoint = StrPath | Journal | None

# Opening the journal is the last step before the work, so passing this checks a call's arguments.
REHEARSAL = Journal.unsaved()


class Rehearsed(Exception):
    """A call that was given `REHEARSAL` found nothing wrong with its arguments."""


@contextlib.contextmanager
def open_journal(checkpoint: Checkpoint, work: Work, seed: int | None) -> Iterator[Journal]:
    """The journal for ``work``. With no ``seed``, an existing checkpoint supplies its own."""
    if checkpoint is REHEARSAL:
        raise Rehearsed
    if isinstance(checkpoint, Journal):  # part of a suite, which looks after the file
        yield checkpoint
        return
    if checkpoint is None:
        yield Journal.unsaved(arguments.seed_or_entropy(seed))
        return
    with as_it_was_begun(checkpoint):
        yield from _kept_in(checkpoint, work, seed)


def as_it_was_begun(checkpoint: Checkpoint) -> contextlib.AbstractContextManager[None]:
    """Imitate the release that began this checkpoint, if there is such a file."""
    if isinstance(checkpoint, Journal | None) or not Path(checkpoint).expanduser().exists():
        return contextlib.nullcontext()
    return as_made_by(read_document(checkpoint, FORMAT)["made_by"])


def _kept_in(checkpoint: StrPath, work: Work, seed: int | None) -> Iterator[Journal]:
    contents = _Contents(arguments.seed_or_entropy(seed), to_plain(work.settings), [], [])
    _note_digests(contents, work)
    exists = Path(checkpoint).expanduser().exists()
    if exists:
        contents = _resume(checkpoint, contents, seed_is_given=seed is not None)
    journal = Journal(checkpoint, contents)
    journal.files.update(map(str, work.files))
    if not exists:
        journal.save()
    try:
        yield journal
    except BaseException as error:
        _note_digests(contents, work)
        with contextlib.suppress(StorageError):
            journal.save()
        if journal.consistent or not isinstance(error, StorageError):
            error.add_note(
                f"The finished work is kept in {checkpoint}; run the same again to go on."
            )
        raise
    _note_digests(contents, work)
    journal.save()


def _note_digests(contents: _Contents, work: Work) -> None:
    from .fingerprints import of_object

    for digests, thing in ((contents.code, work.code), (contents.data, work.data)):
        current = (thing or "") if isinstance(thing, str | None) else of_object(thing)
        if current not in digests:
            digests.append(current)


def _resume(path: StrPath, wanted: _Contents, *, seed_is_given: bool) -> _Contents:
    from .fingerprints import of_source

    document = read_document(path, FORMAT)
    if document.get("checksum") != _checksum(document.get("work")):
        raise damaged(path, FORMAT, "its checksum does not match")
    try:
        found: _Contents = from_plain(_Contents, document["work"])
    except ValueError as error:
        raise damaged(path, FORMAT, error) from None
    # Version 1 made its digests another way, so running pairs again must tell. The built-in suite,
    # which has no data, runs no finished claim again.
    if document["version"] == 1 and wanted.data != [""]:
        found.code, found.data = wanted.code, wanted.data
    before, now = found.settings, wanted.settings
    if seed_is_given:
        before, now = before | {"seed": found.seed}, now | {"seed": wanted.seed}
    reasons = [
        f"other settings ({name} was {before.get(name)!r} and is {now.get(name)!r})"
        for name in before | now
        if before.get(name) != now.get(name)
    ]
    folder = _folder_of(path)
    edited = [n for n, was in found.files.items() if of_source(folder / n) not in (was, None)]
    if edited or wanted.code[0] not in found.code:
        changed = " and ".join(edited) or "the algorithm, or something that it uses,"
        reasons.append(f"other code ({changed} has changed)")
    if wanted.data[0] not in found.data:
        reasons.append("other data (the table or the distribution has changed)")
    changes = version_changes(found.versions)
    reasons += [f"other libraries ({changes[n]})" for n in changes if n not in HARMLESS_UPGRADES]
    if reasons:
        raise Journal(path, found).refusal(reasons)
    return found


def _folder_of(path: StrPath) -> Path:
    return Path(os.path.realpath(os.path.expanduser(path))).parent


def _relative(file: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(os.path.realpath(file), folder)).as_posix()
    except ValueError:  # on another drive
        return file


def _checksum(body: object) -> int:
    return zlib.crc32(json.dumps(body).encode())
