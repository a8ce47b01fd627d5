"""The immutable forms that outputs are captured in. Two captures agree if they are ``==``.

Besides these, a captured value may be None, a bool, a number, text or bytes.
"""

import re
import types
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from ..errors import OutputError

Value = Hashable
Capture = Callable[[Any], Value]

# The field for what a subclass of a built-in type holds as that type.
CONTENT = "(content)"
SUGGEST_KEY = "Pass key= to pick the part that must replicate, or same= to compare two outputs"
LONGEST_EMPTY_TEXT = 10_000
_NAN = frozenset({"nan", "NaN", "NAN"})
_PRINTED_EMPTY = frozenset({"[]", "{}", "set()", "character(0)", "integer(0)", "numeric(0)"})
_NO_VALUE = frozenset({"NA", "None", "NULL", "null", "undefined"})


class Missing(Enum):
    """Stands for NaN, which would not equal itself."""

    NAN = "nan"


@dataclass(frozen=True, slots=True)
class Items:
    """A list, a tuple or an array of objects."""

    kind: str
    items: tuple[Value, ...]


@dataclass(frozen=True, slots=True)
class Members:
    members: frozenset[Value]


@dataclass(frozen=True, slots=True)
class Entries:
    """A mapping, in no order."""

    entries: frozenset[tuple[Value, Value]]
    # The keys as they were given. It takes no part in equality.
    order: tuple[Value, ...] = field(default=(), compare=False)


@dataclass(frozen=True, slots=True)
class Fields:
    """An object with named parts. A library's is a subclass, which overrides what differs.

    ``kind`` is only text for labels and records: a user's class may have any name.
    """

    kind: str
    fields: tuple[tuple[str, Value], ...]

    # How records spell a subclass: its kind, if it has just one, and the names of its fields.
    tag: ClassVar[str] = ""
    names: ClassVar[tuple[str, ...]] = ()
    # Whether NumPy takes the object as it is.
    is_array: ClassVar[bool] = False
    # Whether it has so many parts that its conclusions are for a key to pick.
    needs_key: ClassVar[bool] = False

    @classmethod
    def of(cls, *values: Value) -> Self:
        return cls(cls.tag, tuple(zip(cls.names, values, strict=True)))

    def __getitem__(self, name: str) -> Value:
        return dict(self.fields)[name]

    def steps(self, wanted: Collection[str] | None = None) -> dict[str, Value]:
        """What it is read as, each under its step in a path. ``wanted`` are a reference's steps."""
        return {"" if name == CONTENT else f".{name}": item for name, item in self.fields}

    def column(self) -> tuple[Value, Value] | None:
        """The names and the cells, if it is read as one part."""
        return None

    def square(self) -> tuple[Any, Value] | None:
        """The cells and the names, if it is a matrix whose rows are named as its columns are."""
        return None

    def features(self) -> Value:
        """The names for the last axis of the arrays in it."""
        return None

    def contents(self) -> Iterable[tuple[str, Value]]:
        """The fields that hold an answer, and not labels for one."""
        return self.fields

    def selects_nothing(self) -> bool:
        return False

    def text(self) -> str | None:
        """None to show it field by field."""
        return None

    @staticmethod
    def restore(fields: dict[str, Any]) -> Any:
        """The object again, from a record."""
        return Restored(**fields)


class Restored(types.SimpleNamespace):
    """Stands for a library's object that a record cannot make again, and is read as it was."""


@dataclass(frozen=True, slots=True)
class Numbers:
    """An array of numbers, in a dtype chosen so that equal values have equal bytes."""

    shape: tuple[int, ...]
    dtype: str
    data: bytes
    # NumPy's letter for the kind of dtype that it came in. It takes no part in equality.
    came_as: str = field(default="", compare=False)

    def array(self) -> NDArray[Any]:
        return np.frombuffer(self.data, dtype=self.dtype).reshape(self.shape)

    def as_given(self) -> NDArray[Any]:
        """With booleans as booleans, and whole floats as floats."""
        kind = {"b": bool, "f": float}.get(self.came_as)
        return self.array() if kind is None else self.array().astype(kind, copy=False)


@dataclass(frozen=True, slots=True)
class Failed:
    """Stands for the output of a run that raised."""

    reason: str

    def __repr__(self) -> str:
        return f"a failure ({self.reason})"


@dataclass(frozen=True, slots=True, eq=False)
class Opaque:
    """A copy of an object that has its own notion of equality."""

    copy: Any

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Opaque) or _kind(self.copy) != _kind(other.copy):
            return False
        return objects_equal(self.copy, other.copy)

    def __hash__(self) -> int:
        try:
            return hash(self.copy)
        except TypeError:
            return 0


def objects_equal(first: Any, second: Any) -> bool:
    name = type(first).__name__
    try:
        # Frames from other libraries compare cell by cell with ==, and as a whole with equals().
        equal = first.equals(second) if hasattr(first, "equals") else first == second
    except Exception as error:
        raise OutputError(f"comparing two {name} objects raised {error!r}. {SUGGEST_KEY}") from None
    if not isinstance(equal, bool | np.bool_):
        raise OutputError(f"== on two {name} objects gives no plain True or False. {SUGGEST_KEY}")
    return bool(equal)


def leaves(value: Value, *, answer_only: bool = False) -> Iterator[Value]:
    """The values that ``value`` holds, leaving out names, keys and pandas labels.

    ``answer_only`` also leaves out what a tuple carries as attributes, such as a test's settings.
    """
    if isinstance(value, Items | Members):
        for item in value.items if isinstance(value, Items) else value.members:
            yield from leaves(item, answer_only=answer_only)
    elif isinstance(value, Entries):
        for _, item in value.entries:
            yield from leaves(item, answer_only=answer_only)
    elif isinstance(value, Fields):
        for name, item in value.contents():
            yield from leaves(item, answer_only=answer_only)
            if answer_only and name == CONTENT:
                return
    else:
        yield value


def is_empty(value: Value) -> bool:
    """Whether an output holds no answer: blank text, or only NaN and None."""
    if isinstance(value, str | bytes):
        return not value.strip() or (isinstance(value, str) and _says_only_nan(value))
    found = False
    for leaf in leaves(value, answer_only=True):
        is_missing = leaf is None or leaf is Missing.NAN
        if not (is_missing or (isinstance(leaf, Numbers) and _all_nan(leaf.array()))):
            return False
        # None alone may be an answer, as it is in {"max_depth": None}.
        found = found or leaf is not None or isinstance(value, Items)
    return found


def selects_nothing(value: Value) -> bool:
    """Whether an output is an empty selection: no members, no rows, no edges, or no true entry."""
    match value:
        case Members(items) | Items(_, items):
            return all(map(selects_nothing, items))
        case Entries(entries):
            return all(selects_nothing(item) for _, item in entries)
        case Numbers():
            return not value.data or (value.came_as == "b" and not value.array().any())
        case Fields():
            return value.selects_nothing()
    return isinstance(value, str) and value.strip() in _PRINTED_EMPTY


def _says_only_nan(text: str) -> bool:
    if len(text) > LONGEST_EMPTY_TEXT:
        return False
    # "NA" and "None" may be labels, unless they were printed.
    nothing = _NAN | _NO_VALUE if text.endswith("\n") else _NAN
    words = re.findall(r"\w+", re.sub(r"(?m)^ *\[\d+\] ", "", text))  # R numbers its lines
    return bool(words) and set(words) <= nothing


def _all_nan(array: NDArray[Any]) -> bool:
    return array.size > 0 and array.dtype.kind in "fcmM" and bool(np.isnan(array).all())


def _kind(thing: object) -> str:
    # By name, since a class that was sent to a worker is not always the same object there.
    return type(thing).__qualname__
