"""One clear line for whatever a library raises on a damaged file, and for one that is absent."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from ...errors import InputError


@contextmanager
def explain_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the parsers raise a dozen unrelated types
        reason = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"It is damaged, or is not {kind} ({reason}).") from error


def import_extra(library: str, kind: str) -> Any:
    try:
        return import_module(library)
    except ImportError:
        package = library.partition(".")[0]
        raise InputError(f"It is {kind}, which needs {package}: pip install {package}") from None
