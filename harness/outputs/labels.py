"""A short text for each captured value: what people read, and what outputs are counted by."""

import hashlib
import pickle

from ..adapters.names import stable_repr
from .values import Entries, Fields, Items, Members, Missing, Numbers, Opaque, Value

LONGEST_LABEL = 160
LONGEST_SPELLED_ARRAY = 12
# Python refuses to print a decimal of many thousands of digits.
LONGEST_DECIMAL_BITS = 4000


def label(value: Value) -> str:
    """At most a line. A text that had to be cut ends in a digest of the whole."""
    text = _spell(value)
    if len(text) <= LONGEST_LABEL:
        return text
    return f"{text[:LONGEST_LABEL]}… #{_digest(text.encode(errors='backslashreplace'))}"


def bare_label(value: Value) -> str:
    """As ``label``, but plain text stands without quotes."""
    is_plain = isinstance(value, str) and value.isprintable() and 0 < len(value) <= LONGEST_LABEL
    return str(value) if is_plain else label(value)


def _spell(value: Value) -> str:
    match value:
        case int() if value.bit_length() > LONGEST_DECIMAL_BITS:
            return hex(value)
        case int() | float() | str():
            return repr(value)
        case Missing():
            return "nan"
        case Items(kind, items):
            inside = ", ".join(map(_spell, items))
            return f"({inside})" if kind == "tuple" else f"[{inside}]"
        case Members(members):
            return "{" + ", ".join(sorted(map(_spell, members))) + "}"
        case Entries(entries):
            spelled = sorted(f"{_spell(key)}: {_spell(item)}" for key, item in entries)
            return "{" + ", ".join(spelled) + "}"
        # By shape and not by type, since stored checksums rest on it. People are shown `text`.
        case Fields(kind, (("state", Entries() as state),)):
            return f"fitted {kind} #{_digest(_spell(state).encode(errors='backslashreplace'))}"
        case Fields(kind, fields):
            return f"{kind}({', '.join(f'{name}={_spell(item)}' for name, item in fields)})"
        case Numbers():
            return _spell_numbers(value)
        case Opaque(thing):
            return _spell_object(thing)
    return repr(value)


def _spell_numbers(numbers: Numbers) -> str:
    array = numbers.array()
    if array.dtype.kind in "mM":
        array = array.ravel()[: LONGEST_SPELLED_ARRAY + 1].astype(str)
    if array.size <= LONGEST_SPELLED_ARRAY:
        return str(array.tolist())
    start = ", ".join(map(repr, array.ravel()[:3].tolist()))
    return f"[{start}, … shape {numbers.shape} #{_digest(numbers.data)}]"


def _spell_object(thing: object) -> str:
    if type(thing).__repr__ is not object.__repr__:
        return " ".join(stable_repr(thing).split())
    try:
        state = pickle.dumps(thing.__getstate__(), protocol=5)
    except Exception:
        return f"<{type(thing).__name__}>"
    return f"<{type(thing).__name__} #{_digest(state)}>"


def _digest(content: bytes) -> str:
    return hashlib.blake2b(content, digest_size=6).hexdigest()
