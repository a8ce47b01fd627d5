"""Outputs and their parts as plain data, for records and checkpoints."""

import base64
import math
import types
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .labels import LONGEST_DECIMAL_BITS
from .libraries import form_spelled
from .parts import Kind, Part
from .text import sequence_of, shown
from .values import CONTENT, Entries, Fields, Items, Members, Missing, Numbers, Value


@dataclass(frozen=True)
class PackedPart:
    """A part in few bytes. Texts are codes into ``levels``. A file holds ``data`` as base 64."""

    path: str
    kind: Kind
    ordered: bool
    dtype: str
    shape: tuple[int, ...]
    data: bytes | str
    levels: tuple[str, ...] | None
    # True for the names of the reference's own part, which most runs share.
    names: tuple[str, ...] | bool

    @classmethod
    def of(cls, part: Part, own_names: Sequence[str] | None) -> "PackedPart":
        values, levels = part.values, None
        if values.dtype == object:
            texts = values.ravel().tolist()
            levels = tuple(dict.fromkeys(texts))
            code_of = {text: code for code, text in enumerate(levels)}
            values = np.fromiter(map(code_of.get, texts), int, len(texts)).reshape(values.shape)
        if values.dtype.kind in "iu" and values.size > 100 and np.abs(values).max() < 2**15:
            values = values.astype(np.int8 if np.abs(values).max() < 2**7 else np.int16)
        names = part.names is not None and (tuple(part.names) == own_names or tuple(part.names))
        described = part.path, part.kind, part.ordered, values.dtype.str, values.shape
        return cls(*described, values.tobytes(), levels, names)

    def unpack(self, own_names: Sequence[str] | None) -> Part:
        data = base64.b64decode(self.data) if isinstance(self.data, str) else self.data
        values = np.frombuffer(data, self.dtype).reshape(self.shape)
        if self.levels is not None:
            values = np.array(self.levels, dtype=object)[values.ravel()].reshape(self.shape)
        names = self.names if isinstance(self.names, tuple) else own_names if self.names else None
        return Part(self.path, self.kind, values, names, self.ordered)

    def checksum(self, start: int) -> int:
        texts = ascii((self.path, self.shape, self.levels, self.names)).encode()
        data = base64.b64decode(self.data) if isinstance(self.data, str) else self.data
        return zlib.crc32(data, zlib.crc32(texts, start))


def to_stored(value: Value) -> Any:
    """JSON data. All but single values are lists, whose first item says what they stand for."""
    match value:
        case Missing():
            return ["float", "nan"]
        case float() if not math.isfinite(value):
            return ["float", str(value)]
        case int() if value.bit_length() > LONGEST_DECIMAL_BITS:
            return ["hex", hex(value)]
        case None | int() | float() | str():
            return value
        case Numbers() if value.came_as in "biuf":
            cells = value.as_given().ravel().tolist()
            return ["numbers", list(value.shape), *map(to_stored, cells)]
        case Numbers():
            return ["array", *map(str, sequence_of(value))]
        case Items(kind, items):
            return [kind, *map(to_stored, items)]
        case Members(members):
            return ["set", *sorted(map(to_stored, members), key=repr)]
        case Entries(entries):
            pairs = (["tuple", to_stored(key), to_stored(item)] for key, item in entries)
            return ["dict", *sorted(pairs, key=repr)]
        case Fields(kind, fields):
            # A user's class that is spelled as a library's is marked as none of them.
            is_lookalike = type(value) is Fields and form_spelled(kind, dict(fields)) is not Fields
            form = "object" if is_lookalike else "fields"
            return [form, kind, *(["tuple", name, to_stored(item)] for name, item in fields)]
    return shown(value)


def from_stored(stored: Any) -> Any:
    """The output again, with a plain namespace for an object of any other class."""
    if not isinstance(stored, list):
        return stored
    form, *rest = stored
    if form == "numbers":
        return np.array([from_stored(cell) for cell in rest[1:]]).reshape(rest[0])
    items = [from_stored(item) for item in rest]
    if form in ("fields", "object"):
        fields = dict(items[1:])
        if form == "fields" and (theirs := form_spelled(items[0], fields)) is not Fields:
            return theirs.restore(fields)
        return fields[CONTENT] if list(fields) == [CONTENT] else types.SimpleNamespace(**fields)
    if form == "array":
        return np.fromiter(items, dtype=object, count=len(items))
    if form == "hex":
        return int(items[0], 16)
    if form == "float":
        return float(items[0])
    return {"tuple": tuple, "set": frozenset, "dict": dict}.get(form, list)(items)


def form_of(output: Any) -> str:
    """Enough of an output's type and size to tell it from what a key makes of it."""
    letter = getattr(getattr(output, "dtype", None), "kind", "")
    kind = "set" if isinstance(output, set | frozenset) else type(output).__name__
    return f"{kind} {letter}".strip()
