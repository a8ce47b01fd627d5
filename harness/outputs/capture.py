"""Captures an output by content, before a later run can change it."""

import array
import dataclasses
import math
import sys
import types
from collections import OrderedDict, deque
from collections.abc import Mapping, Set, ValuesView
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from typing import Any

import numpy as np

from ..adapters.user_modules import is_users_module
from ..errors import OutputError
from .arrays import capture_array
from .copies import copy_of
from .libraries import form_spelled, libraries_read
from .values import (
    CONTENT,
    SUGGEST_KEY,
    Entries,
    Fields,
    Items,
    Members,
    Missing,
    Opaque,
    Restored,
    Value,
    objects_equal,
)

_PLAIN = frozenset({bool, int, str, bytes, type(None)})
_CONTAINERS = frozenset({list, tuple, dict, set, frozenset, np.ndarray})


def capture(output: Any) -> Value:
    """An immutable copy of ``output``, equal to another exactly when their contents are."""
    try:
        return _capture(output)
    except RecursionError:
        raise OutputError(f"it contains itself, or is nested too deep. {SUGGEST_KEY}") from None


def _capture(thing: Any) -> Value:
    kind = type(thing)
    if kind in _PLAIN:
        return thing  # type: ignore[no-any-return]
    if kind is np.bool_:
        return bool(thing)
    if kind is float or kind is np.float64:
        return Missing.NAN if math.isnan(thing) else float(thing) + 0.0  # −0.0 + 0.0 is 0.0
    if isinstance(thing, np.generic):
        return _numpy_scalar(thing)
    if kind in _CONTAINERS or isinstance(thing, np.ma.MaskedArray):
        return _builtin(thing)
    if isinstance(thing, Enum):
        return Fields(kind.__name__, (("value", _capture(thing.value)),))
    for library in libraries_read():
        if (form := library.capture(thing, _capture)) is not None:
            return form  # type: ignore[no-any-return]
    if kind is Restored:
        return form_spelled("", vars(thing))(kind.__name__, _attributes(thing))
    if _declares_fields(thing):
        return Fields(kind.__name__, _attributes(thing))
    content = _builtin(thing)
    if content is None:
        return _foreign_object(thing)
    # A subclass of a built-in type may keep part of its answer in attributes, as SciPy's do.
    extras = _attributes(thing) if getattr(thing, "__dict__", None) is not thing else ()
    if isinstance(thing, OrderedDict):
        extras += (("order", _capture(list(thing))),)
    return Fields(kind.__name__, ((CONTENT, content), *extras)) if extras else content


def _builtin(thing: Any) -> Value | None:
    if isinstance(thing, np.ndarray):
        return capture_array(thing, _capture)
    if isinstance(thing, tuple):
        if hasattr(thing, "_fields"):
            named = zip(thing._fields, map(_capture, thing), strict=False)
            return Fields(type(thing).__name__, tuple(named))
        return Items("tuple", tuple(map(_capture, thing)))
    if isinstance(thing, list | deque | range | array.array | ValuesView):
        return Items("list", tuple(map(_capture, thing)))
    if isinstance(thing, Mapping):
        pairs = [(_capture(key), _capture(item)) for key, item in thing.items()]
        return Entries(frozenset(pairs), tuple([key for key, _ in pairs]))
    if isinstance(thing, Set):
        return Members(frozenset(map(_capture, thing)))
    if isinstance(thing, str):
        return str.__str__(thing)
    if isinstance(thing, bytes | bytearray | memoryview):
        return bytes(thing)
    if isinstance(thing, int):
        return int(thing)
    if isinstance(thing, float):
        return _capture(float(thing))
    if isinstance(thing, complex):
        if thing.imag == 0:
            return _capture(float(thing.real))
        return Fields("complex", (("real", _capture(thing.real)), ("imag", _capture(thing.imag))))
    if isinstance(thing, Decimal):
        return Missing.NAN if thing.is_nan() else Decimal(thing)
    return None


def _numpy_scalar(scalar: Any) -> Value:
    if scalar.dtype.kind in "mMV":
        return _capture(np.array([scalar]))
    if isinstance(scalar, np.longdouble):
        fits = not np.isfinite(scalar) or scalar == float(scalar)
        return _capture(float(scalar)) if fits else Fraction(*scalar.as_integer_ratio())
    if isinstance(scalar, np.clongdouble):
        return _capture((scalar.real, scalar.imag))
    return _capture(scalar.item())


def _declares_fields(thing: Any) -> bool:
    if isinstance(thing, type | Mapping | list | tuple):
        return False
    return (
        dataclasses.is_dataclass(thing)
        or isinstance(thing, types.SimpleNamespace)
        or hasattr(type(thing), "__attrs_attrs__")
    )


def _attributes(thing: Any) -> tuple[tuple[str, Value], ...]:
    """Every instance attribute, but for fields that their class leaves out of comparisons."""
    compared = {a.name: bool(a.eq) for a in getattr(type(thing), "__attrs_attrs__", ())}
    if dataclasses.is_dataclass(thing):
        compared = {field.name: field.compare for field in dataclasses.fields(thing)}
    others = sorted(getattr(thing, "__dict__", {}).keys() - compared.keys())
    names = [name for name, wanted in compared.items() if wanted] + others
    if compared and not names:
        raise OutputError(f"{type(thing).__name__} compares none of its fields. {SUGGEST_KEY}")
    fields = tuple((name, _capture(getattr(thing, name, None))) for name in names)
    # An array is often left out only so that a hand-written __eq__ can compare it.
    if not all(compared.values()) and _has_handwritten_equality(type(thing)):
        return (*fields, ("(equality)", Opaque(copy_of(thing))))
    return fields


def _has_handwritten_equality(kind: type) -> bool:
    code = getattr(kind.__eq__, "__code__", None)
    return code is not None and not (
        code.co_qualname.startswith("__create_fn__") or code.co_filename.startswith("<attrs")
    )


def _foreign_object(thing: Any) -> Value:
    name = type(thing).__name__
    if isinstance(thing, types.ModuleType):
        return Fields("module", (("name", thing.__name__),))
    if (imported_as := _imported_name(thing)) is not None:
        return Fields("definition", (("name", imported_as),))
    if hasattr(thing, "__dlpack__") and hasattr(thing, "__array__"):  # a tensor
        return _capture(np.asarray(thing.detach().cpu() if hasattr(thing, "detach") else thing))
    by_identity = not hasattr(thing, "equals") and not any(
        "__eq__" in vars(base) for base in type(thing).__mro__[:-1]
    )
    if by_identity or isinstance(thing, types.MethodType | types.BuiltinMethodType):
        raise OutputError(f"a {name} object has no notion of equality. {SUGGEST_KEY}")
    snapshot = copy_of(thing)
    objects_equal(snapshot, snapshot)
    if not hasattr(thing, "equals") and _equals_anything(snapshot):
        raise OutputError(f"a {name} object claims to equal anything. {SUGGEST_KEY}")
    return Opaque(snapshot)


def _imported_name(thing: Any) -> str | None:
    """The name of a library's function or class, which can hold nothing learned from a sample."""
    module, name = getattr(thing, "__module__", None), getattr(thing, "__name__", None)
    if not (callable(thing) and isinstance(module, str) and isinstance(name, str)):
        return None
    home = sys.modules.get(module)
    if home is None or is_users_module(home) or getattr(home, name, None) is not thing:
        return None
    return f"{module}.{name}"


def _equals_anything(thing: Any) -> bool:
    try:
        return (thing == object()) is True
    except Exception:
        return False
