"""The one description of an output: named parts, each of one of a few kinds.

Explanations and forecasts both read this. What a library's objects hold is in `libraries`.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ..versions import made_by
from .arrays import Masked
from .labels import label
from .libraries import form_spelled
from .libraries.pandas import Records
from .libraries.printed import as_printed
from .networks import network_steps
from .text import name_text, names_of, sequence_of
from .values import Entries, Fields, Items, Members, Missing, Numbers, Value

Kind = Literal["number", "members", "order", "labels", "clustering", "choice"]

# A dict with more entries than this is a column of values, and not a record of unlike fields.
LARGEST_RECORD = 12
# An unnamed mask that is longer, and not mostly false, is more likely a vector of predictions.
LONGEST_DENSE_MASK = 50
# A seasonal model's order has seven numbers, of which the largest is its period.
LONGEST_SETTING, LARGEST_SETTING = 7, 12
_NUMERIC = {int, float, Missing, Decimal, Fraction}


@dataclass(frozen=True, eq=False)
class Part:
    """``kind`` is the likeliest reading of this output alone. Other runs may overrule it.

    ``values`` holds floats, integers, booleans or text. With ``names`` there is one value for each
    name. Without, each is known by its position, or is itself a member.
    """

    path: str
    kind: Kind
    values: NDArray[Any]
    names: Sequence[str] | None = None
    # False for a set, whose values stand in no order of their own.
    ordered: bool = True
    # True for a short tuple of small whole numbers, which may be one setting: see `is_setting`.
    may_be_setting: bool = False

    @property
    def is_numeric(self) -> bool:
        return self.values.dtype.kind in "if"

    def entry_names(self) -> Sequence[str]:
        if self.names is not None:
            return self.names
        return [", ".join(map(str, place)) for place in np.ndindex(self.values.shape)]

    def members(self) -> list[str]:
        """The part read as a selection. Of named numbers, those that are not zero."""
        values = self.values.ravel()
        if self.names is not None and values.dtype.kind != "O":
            return [self.names[place] for place in np.flatnonzero(values).tolist()]
        if values.dtype.kind in "bf":
            return list(map(str, np.flatnonzero(values).tolist()))
        return list(map(str, values.tolist()))

    def ranks(self) -> dict[str, float]:
        """The part read as a ranking: the lower comes first. Of scores, the higher."""
        if self.is_numeric and (self.names is not None or self.values.dtype.kind == "f"):
            values = self.values.ravel() * (1 if self.kind == "order" else -1)
            return dict(zip(self.entry_names(), values.tolist(), strict=True))
        return {member: place for place, member in reversed(list(enumerate(self.members())))}

    def listing(self) -> "Part":
        """The names themselves, in their order."""
        return Part(f"{self.path}.index", "order", _texts(self.names or ()))


def describe(value: Value, like: Collection[str] | None = None) -> Iterator[Part]:
    """The parts of a captured output. With ``like``, a path is one part only if it is listed.

    Records hold paths and names, so each later reading is marked by the version that brought it.
    """
    return _parts(as_printed(value), "", like, None)


def is_setting(own: Part, parts: Sequence[Part]) -> bool:
    """Whether a tuple such as a model's order (1, 0, 1) is one choice, judged with its runs.

    One run that repeats a number shows that it is no selection or ranking.
    """
    rows = [part.values.ravel().tolist() for part in (own, *parts)] if own.may_be_setting else []
    return all(len(row) == own.values.size and _are_small(row) for row in rows) and any(
        len(set(row)) < len(row) for row in rows
    )


def _are_small(cells: Sequence[Any]) -> bool:
    return 1 < len(cells) <= LONGEST_SETTING and all(
        type(cell) is int and 0 <= cell <= LARGEST_SETTING for cell in cells
    )


def _parts(
    value: Value, path: str, like: Collection[str] | None, features: Sequence[str] | None
) -> Iterator[Part]:
    value = _plainer(value)
    listed = like is not None and path in like
    splits = like is not None and not listed and _leads_to(path, like)
    wanted = [p.removeprefix(path) for p in like or () if p.startswith(path)] if splits else None
    if not listed and (network := _network(value, path, wanted, features)):
        yield from network
        return
    part = None if splits and _has_steps(value) else _as_one_part(value, path, listed)
    if part is not None:
        if features and part.names is None and part.values.shape[-1:] == (len(features),):
            part = _by_feature(part, features)
        yield part
        return
    if isinstance(value, Fields) and (named := value.features()) is not None:
        features = names_of(named)
    for step, inner in _steps(value, wanted).items():
        yield from _parts(inner, path + step, like, features)


def _network(
    value: Value, path: str, wanted: Collection[str] | None, nodes: Sequence[str] | None
) -> list[Part]:
    if isinstance(value, Numbers) and len(value.shape) == 2 and made_by() >= 3:
        matrix = value.as_given()
    elif isinstance(value, Fields) and made_by() >= 3 and (square := value.square()):
        matrix, nodes = square[0], names_of(square[1])
    else:
        return []
    return [
        Part(path + step, "members" if values.dtype == bool else "number", values, names, False)
        for step, (names, values) in network_steps(matrix, nodes, wanted).items()
    ]


def _leads_to(path: str, like: Collection[str]) -> bool:
    return any(other.startswith(path) for other in like)


def _has_steps(value: Value) -> bool:
    return not value.column() if isinstance(value, Fields) else isinstance(value, Items | Entries)


def _plainer(value: Value) -> Value:
    """The same content without a wrapper that adds nothing, or by columns instead of by rows."""
    match value:
        case Fields(_, (("value", inner),)) | Masked(_, ((_, inner),)):  # an Enum, for one
            return inner
        case Items("list", rows):
            return Records.of_rows(rows) or value
        case Fields(kind, fields) if made_by() < 3:  # which knew a library's objects by their names
            return form_spelled(kind, dict(fields))(kind, fields)
    return value


def _as_one_part(value: Value, path: str, listed: bool) -> Part | None:
    """None for a value that is made of several parts."""
    match value:
        case Numbers() if value.came_as in "mM":
            return _column(path, _texts(sequence_of(value)), None)
        case Numbers():
            array = value.as_given()
            is_complex = array.dtype.kind == "c"
            return _column(
                path, np.stack([array.real, array.imag], -1) if is_complex else array, None
            )
        case Fields() if column := value.column():
            return _column(path, _cells(column[1]), names_of(column[0]))
        case Members(members):
            return _partition(path, members) or Part(
                path, "members", _texts(sorted(map(name_text, members))), ordered=False
            )
        case Entries(entries):
            return _mapping(path, entries, listed)
        case Items():
            return _sequence(path, value, listed)
        case Fields():
            return Part(path, "choice", _texts([name_text(value)])[0, ...]) if listed else None
    cell = _array([value]).reshape(())
    return Part(path, "number" if cell.dtype.kind == "f" else "choice", cell)


def _mapping(path: str, entries: Collection[tuple[Value, Value]], listed: bool) -> Part | None:
    kinds = {type(item) for _, item in entries}
    alike = kinds <= {float, Missing} or kinds == {bool}
    is_column = _are_single(kinds) and (
        len(entries) > LARGEST_RECORD or (alike and len(entries) > 2)
    )
    if entries and not (listed or is_column):
        return None
    named = sorted(((name_text(key), item) for key, item in entries), key=lambda entry: entry[0])
    part = _column(path, _array([item for _, item in named]), [name for name, _ in named])
    return replace(part, ordered=False)


def _sequence(path: str, value: Items, listed: bool) -> Part | None:
    items = value.items
    kinds = set(map(type, items))
    if value.kind == "tuple" and made_by() >= 3:
        if _are_small(items):
            return replace(_column(path, _array(items), None), may_be_setting=True)
        inner = [row for row in map(sequence_of, items[:2]) if len(row) > 2 and _are_small(row)]
        if not listed and len(items) == len(inner) and len({*map(len, inner)}) == 2:
            return None  # an order and a seasonal order
    if _are_single(kinds):
        is_record = value.kind == "tuple" and len(kinds) > 1 and not kinds <= {float, Missing}
        return None if is_record and not listed else _column(path, _array(items), None)
    if value.kind == "tuple" and not listed and not all(map(_is_edge, items)):
        return None
    if partition := _partition(path, items):
        return partition
    rows = [sequence_of(item) for item in items]
    if all(len(row) == 2 and type(row[0]) is str and type(row[1]) is float for row in rows):
        return _column(path, _array([row[1] for row in rows]), [row[0] for row in rows])
    cells = {type(cell) for row in rows for cell in row}
    is_matrix = len(set(map(len, rows))) == 1 and cells and cells <= _NUMERIC
    if is_matrix and not all(map(_is_edge, items)):
        return _column(path, _array([c for row in rows for c in row]).reshape(len(rows), -1), None)
    if listed or (all(rows) and cells <= {str, int}):
        return _column(path, _texts(map(name_text, items)), None)
    return None


def _is_edge(item: Value) -> bool:
    return (
        isinstance(item, Items) and item.kind == "tuple" and {*map(type, item.items)} <= {str, int}
    )


def _partition(path: str, items: Collection[Value]) -> Part | None:
    """Sets with no member in common, as a search for communities returns them."""
    groups = [sorted(map(name_text, item.members)) for item in items if isinstance(item, Members)]
    cluster_of = {name: index for index, group in enumerate(sorted(groups)) for name in group}
    is_partition = len(groups) == len(items) and len(cluster_of) == sum(map(len, groups))
    if not is_partition or max(map(len, groups), default=0) <= 2:  # pairs are edges
        return None
    names = sorted(cluster_of)
    return Part(path, "clustering", np.array([cluster_of[name] for name in names]), names, False)


def _column(path: str, values: NDArray[Any], names: Sequence[str] | None) -> Part:
    return Part(path, _likeliest_kind(values, names is not None), values, names)


def _likeliest_kind(values: NDArray[Any], named: bool) -> Kind:
    letter = values.dtype.kind
    if not values.size:
        return "members"
    if letter == "b":
        is_mask = named or 1 < values.size <= LONGEST_DENSE_MASK or _is_sparse(values)
        return "members" if is_mask else "labels"
    if letter != "O" and (named or letter == "f") and _are_ranks(values):
        return "order"
    if letter == "f":
        return "number"
    flat = values.ravel()
    distinct = len(set(flat.tolist())) if letter == "O" else len(np.unique(flat))
    if values.ndim == 1 and not named and distinct == len(flat):
        return "members" if bool((flat[:-1] < flat[1:]).all()) else "order"
    return "number" if letter != "O" and distinct > max(2, len(flat) / 2) else "labels"


def _is_sparse(mask: NDArray[Any]) -> bool:
    return bool(mask.size > 1 and mask.mean() < 0.1)


def _are_ranks(values: NDArray[Any]) -> bool:
    """1 to k in some order, where ties may share their mean rank."""
    k = values.size
    if values.ndim != 1 or k < 3 or values.sum() != k * (k + 1) / 2:
        return False
    levels, counts = np.unique(values, return_counts=True)
    return len(levels) > 1 and np.array_equal(levels, np.cumsum(counts) - (counts - 1) / 2)


def _steps(value: Value, wanted: Collection[str] | None) -> dict[str, Value]:
    match value:
        case Fields():
            return value.steps(wanted)
        case Entries(entries):
            steps = ((f"[{label(key)}]", item) for key, item in entries)
            return dict(sorted(steps, key=lambda step: step[0]))
        case Items(_, items):
            return {f"[{index}]": item for index, item in enumerate(items)}
    return {}


def _by_feature(part: Part, features: Sequence[str]) -> Part:
    if part.values.dtype.kind == "O" or part.values.ndim > 2:
        return part
    rows = part.values.size // len(features)
    names = (
        features if rows == 1 else [f"{row}, {name}" for row in range(rows) for name in features]
    )
    return replace(part, values=part.values.ravel(), names=names)


def _cells(column: Value) -> NDArray[Any]:
    if isinstance(column, Numbers) and column.came_as in "biuf":
        return column.as_given()
    return _array(sequence_of(column))


def _are_single(kinds: set[type]) -> bool:
    return not kinds & {Items, Members, Entries, Fields, Numbers}


def _array(cells: Sequence[Any]) -> NDArray[Any]:
    kinds = set(map(type, cells))
    if kinds == {bool}:
        return np.array(cells, dtype=bool)
    if kinds == {int} and max(map(abs, cells)) < 2**63:
        return np.array(cells, dtype=np.int64)
    if kinds and kinds <= _NUMERIC:
        return np.array([_as_float(cell) for cell in cells])
    return _texts(cells if kinds == {str} else map(name_text, cells))


def _texts(texts: Any) -> NDArray[Any]:
    return np.array(list(texts), dtype=object)


def _as_float(number: Any) -> float:
    try:
        return np.nan if number is Missing.NAN else float(number)
    except OverflowError:
        return np.inf if number > 0 else -np.inf
