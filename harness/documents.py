"""Versioned JSON files. Reading one builds plain dataclasses, and never runs or imports code."""

import base64
import dataclasses
import functools
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .atomic_writes import StrPath, write_atomically
from .errors import FieldError, StorageError
from .versions import CURRENT

if TYPE_CHECKING:
    from pydantic import TypeAdapter


# The metadata of a field that files may lack. It is None then, and None is not written.
OPTIONAL = {"optional": True}
# That of a field that is never written.
UNSTORED = {"stored": False}


@functools.cache
def _adapter(kind: Any) -> "TypeAdapter[Any]":
    from pydantic import TypeAdapter

    return TypeAdapter(kind)


def to_plain(value: Any) -> Any:
    """Dataclasses and tuples as the dicts and lists of JSON."""
    if hasattr(value, "__dataclass_fields__"):
        return {
            field.name: to_plain(item)
            for field in dataclasses.fields(value)
            if field.metadata != UNSTORED
            and ((item := getattr(value, field.name)) is not None or field.metadata != OPTIONAL)
        }
    if isinstance(value, dict):
        return {to_plain(key): to_plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [to_plain(item) for item in value]
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if isinstance(value, str):  # A file name that is not UTF-8 holds characters that JSON cannot.
        return str.encode(value, errors="backslashreplace").decode()
    return value.item() if hasattr(value, "item") else value


def from_plain(kind: Any, plain: Any) -> Any:
    """Build ``kind`` from JSON data, or raise `FieldError` with the first thing that is wrong."""
    from pydantic import ValidationError

    try:
        return _adapter(kind).validate_python(plain)
    except ValidationError as error:
        first = error.errors()[0]
        raise FieldError(tuple(map(str, first["loc"])), first["msg"]) from None


def write_document(path: StrPath, form: str, made_by: int, body: dict[str, Any]) -> None:
    """``made_by`` is the version whose work it holds, which a replay or a resume imitates."""
    document = {"format": form, "version": CURRENT, "made_by": made_by, **body}
    text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)
    write_atomically(path, f"{text}\n".encode())


def read_document(path: StrPath, form: str) -> dict[str, Any]:
    try:
        # Given bytes, json also reads UTF-16 and a byte-order mark, as some editors save them.
        document = json.loads(Path(path).expanduser().read_bytes(), parse_constant=_not_a_number)
    except OSError as error:
        raise StorageError(f"cannot read {path}: {error.strerror or error}") from None
    except (ValueError, RecursionError) as error:
        raise damaged(path, form, f"it is not valid JSON ({error})") from None
    if not isinstance(document, dict) or document.get("format") != form:
        found = document.get("format") if isinstance(document, dict) else None
        raise StorageError(f"{path} is not a {form}" + (f"; it is a {found!r}" if found else ""))
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise damaged(path, form, f"its version is {version!r}")
    if version > CURRENT:
        raise StorageError(
            f"{path} was written by a newer replicert (format version {version}; this one reads "
            f"up to {CURRENT}). Upgrade replicert to open it"
        )
    made_by = document.setdefault("made_by", version)
    if type(made_by) is not int or not 1 <= made_by <= version:
        raise damaged(path, form, f"its made_by is {made_by!r}")
    return document


def damaged(path: StrPath, form: str, reason: object) -> StorageError:
    return StorageError(f"{path} is damaged, or is not a {form}: {reason}")


def _not_a_number(name: str) -> None:
    raise ValueError(f"it holds {name}")
