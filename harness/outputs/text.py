"""An output as a person reads it. Unlike a label, this may be the same for unequal outputs."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np

from .labels import label
from .values import CONTENT, Entries, Fields, Items, Members, Numbers, Opaque, Value

LONGEST_TEXT = 160
LONGEST_WORD = 100


def shown(value: Value) -> str:
    """At most a line or two."""
    if isinstance(value, str):
        text = " | ".join(filter(None, map(str.strip, value.splitlines())))
        return repr(_cut(text if "\n" in value else value, LONGEST_TEXT))
    return label(value) if isinstance(value, float) else _cut(show(value), 2 * LONGEST_TEXT)


def name_text(value: Any) -> str:
    """What a member or an entry is called. Unequal values of one type get unequal names."""
    if isinstance(value, str):
        return value
    if isinstance(value, Items):
        inside = ", ".join(map(name_text, value.items))
        return f"({inside})" if value.kind == "tuple" else f"[{inside}]"
    if isinstance(value, Members):
        return "{" + ", ".join(sorted(map(name_text, value.members))) + "}"
    if isinstance(value, Numbers) and value.came_as in "mM":
        return ", ".join(value.array().astype(str).ravel())
    return label(value)


def sequence_of(value: Value) -> Sequence[Any]:
    """The entries of a captured list, array or index."""
    if isinstance(value, Numbers):
        array = value.as_given()
        if array.dtype.kind in "mM":
            texts = array.astype(f"{array.dtype.kind}8[s]").astype(str)
            array = np.char.replace(texts, "T00:00:00", "") if texts.size else texts
        return list(array.tolist())
    return value.items if isinstance(value, Items) else ()


def names_of(index: Value) -> Sequence[str] | None:
    """None for plain row numbers, and for labels that repeat."""
    if isinstance(index, Numbers) and np.array_equal(index.array(), np.arange(index.shape[0])):
        return None
    cells = sequence_of(index)
    names = cells if {*map(type, cells)} == {str} else list(map(name_text, cells))
    return names if len(set(names)) == len(names) else None


def show(value: Any) -> str:
    match value:
        case float():
            return f"{value:.6g}"
        case str():
            return repr(_cut(value, LONGEST_WORD))
        case list():
            return _join("[]", map(show, value), len(value))
        case Items(kind, items):
            return _join("()" if kind == "tuple" else "[]", map(show, items), len(items))
        case Members(members) if not members:
            return "set()"
        case Members(members):
            numeric = all(isinstance(member, int | float) for member in members)
            in_order = sorted(members) if numeric else sorted(members, key=name_text)  # type: ignore[type-var]
            return _join("{}", map(show, in_order), len(members))
        case Entries(entries):
            return pairs_text(sorted(entries, key=lambda entry: name_text(entry[0])), len(entries))
        case Numbers() if value.came_as in "mM":
            return show(sequence_of(value))
        case Numbers():
            rows = value.as_given()
            return _join("[]", (show(row.tolist()) for row in rows), len(rows))
        case Fields():
            return value.text() or _by_field(value)
        case Opaque(thing) if label(value).startswith("<"):
            return f"a {type(thing).__name__}"
    return label(value).partition("… #")[0]


def _by_field(value: Fields) -> str:
    """Without private fields, in which SciPy's results keep their settings."""
    content = dict(value.fields).get(CONTENT)
    fields = value.fields
    if isinstance(content, Fields):  # a named tuple with more attributes
        fields = (*content.fields, *fields[1:])
    fields = tuple(field for field in fields if not field[0].startswith("_")) or fields
    return value.kind + _join("()", (f"{name}={show(item)}" for name, item in fields), len(fields))


def pairs_text(pairs: Iterable[tuple[Any, Any]], count: int) -> str:
    return _join("{}", (f"{show(key)}: {show(item)}" for key, item in pairs), count)


def _join(brackets: str, texts: Iterable[str], count: int) -> str:
    return brackets[0] + joined(texts, count) + brackets[1]


def joined(texts: Iterable[str], count: int) -> str:
    kept: list[str] = []
    room = LONGEST_TEXT
    for text in islice(texts, 20):
        room -= len(text) + 2
        if room < 0 and kept:
            break
        kept.append(text)
    if len(kept) < count:
        kept.append(f"… {count:,} in all")
    return ", ".join(kept)


def _cut(text: str, longest: int) -> str:
    return text if len(text) <= longest else text[:longest] + "…"
