"""A forecast as tables: short ones for a summary, and a whole one for pandas."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..results.exhibits import TextTable
from . import wording
from .kinds.base import PartPresenter, cut_table

COLUMNS = (
    "part",
    "kind",
    "name",
    "value",
    "low",
    "high",
    "chance",
    "chance_of",
    "claimed",
    "claim",
)


def tables_of(
    parts: Sequence[PartPresenter], most: int, *, with_claims: bool = False
) -> list[TextTable]:
    """Single values share a table. So do parts with the same entries, unless ``with_claims``."""
    groups: dict[object, list[PartPresenter]] = {}
    for part in parts:
        is_column = not with_claims and part.names and part.brief_cell(0) is not None
        key = "single" if part.is_single else tuple(part.names) if is_column else id(part)
        groups.setdefault(key, []).append(part)
    tables = []
    for group in groups.values():
        if len(group) == 1 and not group[0].is_single:
            tables.append(group[0].table(most, with_claims=with_claims))
        elif group[0].is_single:
            tables.append(_stacked(group, most, with_claims))
        else:
            tables += _side_by_side(group, most)
    return tables


def frame_of(parts: Sequence[PartPresenter]) -> Any:
    import pandas as pd

    frames = [pd.DataFrame(_columns(part), range(len(part.reading.here))) for part in parts]
    if not frames:
        return pd.DataFrame(columns=COLUMNS)
    if len({frame["value"].dtype for frame in frames}) > 1:
        frames = [frame.astype({"value": object}) for frame in frames]
    return pd.concat(frames, ignore_index=True)


def _stacked(singles: Sequence[PartPresenter], most: int, with_claims: bool) -> TextTable:
    """A cell stays empty where its row has no such column."""
    rows = []
    for part in singles[:most]:
        table = part.table(1, with_claims=with_claims)
        rows.append(dict(zip(("number", *table.header[1:]), table.rows[0], strict=True)))
    header = sorted(dict.fromkeys(name for row in rows for name in row), key="claimed".__eq__)
    cells = [tuple(row.get(name, "") for name in header) for row in rows]
    return cut_table("", tuple(header), cells, len(singles))


def _side_by_side(parts: Sequence[PartPresenter], most: int) -> Iterator[TextTable]:
    """A column for each part, in as many tables as the width of a line needs."""
    places, names = parts[0].places(most), parts[0].names
    first = ["here (fresh study)", *(wording.short(names[i]) for i in places)]
    tables: list[list[list[str]]] = [[first]]
    for part in parts:
        name = wording.short(part.part.name) if part.where else "value"
        column = ["rank" if part.is_order else name]
        column += [part.brief_cell(i) or "" for i in places]
        width = sum(max(map(len, cells)) + 2 for cells in (*tables[-1], column))
        if width > wording.LINE_WIDTH and len(tables[-1]) > 1:
            tables.append([first])
        tables[-1].append(column)
    for columns in tables:
        header, *rows = zip(*columns, strict=True)
        yield cut_table("", header, rows, len(names))


def _columns(presenter: PartPresenter) -> dict[str, Any]:
    part = presenter.part
    names = part.reading.entry_names() if part.reading.shape else presenter.names
    entries = part.name, part.reading.words[0], names, presenter.values(), *part.ends
    chances = presenter.chances, presenter.chance_of
    claims = part.entries_claimed(), presenter.claims
    return dict(zip(COLUMNS, (*entries, *chances, *claims), strict=True))
