"""Digests of code and data that are the same in every process, for recognising a checkpoint.

They catch an edit that changes few pairs. Whatever they miss is left to running pairs again.
"""

import ast
import contextlib
import functools
import hashlib
import io
import pickle
import sys
import types
from pathlib import Path
from typing import Any

import cloudpickle
import numpy as np

from ..adapters.names import stable_repr
from ..adapters.user_modules import is_users_module
from ..atomic_writes import StrPath
from ..data.rows import is_pandas, is_sparse
from ..errors import InputError, OutputError
from ..outputs.capture import capture
from ..outputs.labels import label
from .pickling import global_generators

_NOT_FOLLOWED = types.CodeType, types.ModuleType, io.IOBase


def of_source(file: StrPath) -> str | None:
    """Comments and layout do not count. None if there is no such file."""
    try:
        return _of_text(Path(file).read_bytes())
    except OSError:
        return None


def of_object(thing: object) -> str:
    """The user's functions in it, and the numbers and tables that would be sent to a worker."""
    survey = _Survey(io.BytesIO())
    survey.found = set()
    try:
        survey.dump(thing)
    except (RecursionError, pickle.PicklingError):
        raise InputError(
            "the algorithm or its data is nested too deeply to be recognised later"
        ) from None
    return _hash("\0".join(sorted(survey.found)))


class _Survey(cloudpickle.Pickler):  # type: ignore[misc]
    """Lets cloudpickle do the walking. Its bytes would differ from one process to the next."""

    found: set[str]

    def persistent_id(self, thing: object) -> None:
        if type(thing) in (bool, int, float):
            self.found.add(label(thing))

    def reducer_override(self, thing: Any) -> Any:
        if thing is list:
            return NotImplemented
        if not isinstance(thing, types.FunctionType):
            return list, (), None, iter(self._parts(thing))
        if _is_users(thing):
            self.found.add(_spell(thing.__code__))
        return super().reducer_override(thing)

    def _parts(self, thing: Any) -> list[Any]:
        if isinstance(thing, type):
            members = {**vars(thing), "bases": thing.__bases__} if _is_users(thing) else {}
            return [part for name, part in members.items() if callable(part) or name[0] != "_"]
        if hasattr(type(thing), "what_identifies_it"):
            return list(thing.what_identifies_it())
        if hasattr(type(thing), "what_it_computes"):
            self.found.add(repr(thing.what_it_computes()))
        elif isinstance(thing, np.ndarray) or is_pandas(thing) or is_sparse(thing):
            self.found.add(_of_rows(thing))
        elif hasattr(type(thing), "__arrow_c_stream__"):
            import pyarrow

            self.found.add(_of_rows(pyarrow.chunked_array(thing).to_pandas()))
        elif not isinstance(thing, _NOT_FOLLOWED) and id(thing) not in map(id, global_generators()):
            with contextlib.suppress(Exception):  # A lock says nothing of what will be computed.
                reduce = self.dispatch_table.get(type(thing))
                reduced = reduce(thing) if reduce else thing.__reduce_ex__(4)
                if not isinstance(reduced, str):
                    return [*reduced[1:3], *(list(items or ()) for items in reduced[3:5])]
        return []


def _is_users(definition: Any) -> bool:
    home = sys.modules.get(definition.__module__)
    return home is None or is_users_module(home)


def _of_rows(rows: Any) -> str:
    """By content, as a pickle depends on how they were put together."""
    with contextlib.suppress(OutputError):
        return f"{label(capture(rows))} {getattr(rows, 'dtypes', '')}"
    return stable_repr(np.asarray(rows).tolist())


def _spell(constant: object) -> str:
    if isinstance(constant, types.CodeType):
        return _spell((constant.co_code, constant.co_names, constant.co_consts))
    if isinstance(constant, tuple | frozenset):
        parts = [_spell(part) for part in constant]
        return str(parts if isinstance(constant, tuple) else sorted(parts))
    return ascii(constant)


@functools.lru_cache(maxsize=4096)
def _of_text(text: bytes) -> str:
    with contextlib.suppress(SyntaxError, ValueError, RecursionError):
        return _hash(ast.dump(ast.parse(text)))
    return _hash(repr(text))


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:32]
