"""A program in any language as an algorithm."""

import hashlib
import math
import os
import re
import shlex
import shutil
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import CommandError, InputError
from .programs import run_program
from .sample_csv import write_sample
from .seed_styles import Algorithm, draw_seed

_PLACEHOLDER = re.compile(r"\{sample\}|\{seed\}")
_QUOTED = re.compile(r"""\\.|'[^']*'|"(?:\\.|[^"\\])*\"""")
_SHELL_SIGN = re.compile(r"\s(\|\|?|&&|<|>>?)\s")
_FOLDER_PREFIX = "replicert-run-"
_LARGEST_HASHED_FILE = 64 * 2**20


def command(
    argv: str | Sequence[str | os.PathLike[str]],
    *,
    timeout: float = 60.0,
    cwd: str | os.PathLike[str] | None = None,
) -> Algorithm:
    """Return an algorithm that runs a program, which reads a sample file and prints its result.

    ``argv`` is a list of arguments, or a string that is split into one; no shell is involved.
    ``{sample}`` stands for the path of a CSV file with a header line, and ``{seed}`` for a positive
    integer below 2**31. If neither appears, both are appended in that order. The program runs in
    ``cwd``, by default the current folder, for at most ``timeout`` seconds a run.

    For example, ``command("Rscript fit.R {sample} --seed={seed}")``.
    """
    arguments = _arguments(argv)
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not 0 < timeout < math.inf:
        raise InputError(f"timeout must be a positive number of seconds, not {timeout!r}.")
    # Fixed now: a worker that is reused may have started in some other folder.
    folder = os.path.abspath(os.curdir if cwd is None else cwd)
    if not os.path.isdir(folder):
        raise InputError(f"cwd must be a folder, and {folder} is not one.")
    _check_program(arguments[0], folder)
    return _Command(arguments, float(timeout), folder)


class _Command:
    def __init__(self, argv: list[str], timeout: float, cwd: str) -> None:
        self.argv = argv
        self.timeout = timeout
        self.cwd = cwd
        self.file_digests = _file_digests(argv, cwd)
        self.__name__ = " ".join(
            part if _PLACEHOLDER.fullmatch(part) else shlex.quote(part) for part in argv
        )

    def __call__(self, sample: Any, rng: np.random.Generator) -> str:
        with tempfile.TemporaryDirectory(prefix=_FOLDER_PREFIX) as name:
            scratch = Path(name).resolve()
            path = scratch / "sample.csv"
            try:
                write_sample(sample, path)
            except OSError as error:
                raise CommandError(f"The sample could not be written to {path}: {error}") from error
            values = {"{sample}": str(path), "{seed}": str(draw_seed(rng))}
            argv = [_PLACEHOLDER.sub(lambda match: values[match[0]], part) for part in self.argv]
            output = run_program(argv, cwd=self.cwd, timeout=self.timeout, scratch=scratch)
        # Unlike "replace", this keeps different bytes different.
        return _without_folder(output, scratch).decode("utf-8", errors="surrogateescape")

    def what_it_computes(self) -> list[object]:
        """For a checkpoint, which outlives a new time limit but not an edit of a script."""
        return [self.argv, self.cwd, self.file_digests]

    def __repr__(self) -> str:
        return f"command({self.argv!r})"


def is_command(algorithm: object) -> bool:
    return isinstance(algorithm, _Command)


def _without_folder(output: bytes, scratch: Path) -> bytes:
    """Mask our folder, which is no part of the answer. Its name and its parent both vary."""
    path = os.fsencode(scratch)
    escaped = (path.replace(b"\\", b"\\\\"), path.replace(b"/", b"\\/"))  # as JSON may spell it
    for spelling in (path, *escaped, os.fsencode(scratch.name)):
        output = output.replace(spelling, b"<sample folder>")
    return output


def split_words(line: str) -> list[str]:
    """As a POSIX shell would, except that on Windows a backslash is part of a path."""
    words = shlex.shlex(line, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if sys.platform == "win32":
        words.escape = ""
    return list(words)


def _arguments(argv: Any) -> list[str]:
    try:
        parts: Any = split_words(argv) if isinstance(argv, str) else argv
        if isinstance(parts, os.PathLike):
            parts = [parts]
        arguments = [os.fsdecode(part) for part in parts]
    except (TypeError, ValueError) as error:
        raise InputError(f"The command {argv!r} is not a list of words: {error}.") from None
    if not arguments or not arguments[0]:
        raise InputError("The command is empty. Name a program, as in 'Rscript fit.R'.")
    if any("\0" in part for part in arguments):
        raise InputError("An argument of the command holds a NUL character.")
    if isinstance(argv, str) and (sign := _SHELL_SIGN.search(_QUOTED.sub("_", argv))):
        raise InputError(
            f"The command holds {sign[1]!r}, but no shell runs it. Put that line in a script."
        )
    found = {name for part in arguments for name in _PLACEHOLDER.findall(part)}
    if found == {"{seed}"}:  # two runs that never see their samples would always agree
        raise InputError("The command has {seed} but no {sample}, so it could not read its sample.")
    return arguments if found else [*arguments, "{sample}", "{seed}"]


def _check_program(program: str, cwd: str) -> None:
    local = os.path.join(cwd, program)
    if shutil.which(local if os.path.dirname(program) else program):
        return
    if not os.path.isfile(local):
        raise InputError(f"The program {program!r} was not found.")
    if os.access(local, os.X_OK):
        raise InputError(f"The program {program!r} is not on the PATH. Write it as ./{program}.")
    raise InputError(
        f"{program!r} is not executable. Put its interpreter first, as in 'python {program}'."
    )


def _file_digests(argv: list[str], cwd: str) -> dict[str, str]:
    digests = {}
    for argument in argv:
        path = Path(cwd, argument)
        with suppress(OSError):  # most arguments are not files
            if path.is_file() and path.stat().st_size <= _LARGEST_HASHED_FILE:
                digests[argument] = hashlib.sha256(path.read_bytes()).hexdigest()
    return digests
