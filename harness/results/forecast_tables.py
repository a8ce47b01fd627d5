"""A forecast as tables: short ones to read, and a whole one for pandas."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..kinds.clusterings import cluster_measure
from ..presenting import wording
from .exhibits import TextTable
from .forecast_parts import PartForecast
from .forecast_words import between, is_significance, number, short

SHOWN_ROWS = 14
SHOWN_CASES = 5
SHOWN_TABLES = 6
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
KIND_NAMES = {
    "members": "set",
    "order": "ranking",
    "number": "numbers",
    "labels": "labels",
    "clustering": "clustering",
    "choice": "choice",
}
_CHANCE_OF = {
    "members": "selected",
    "order": "first",
    "number": "same sign",
    "labels": "same label",
    "clustering": "same cluster",
    "choice": "chosen",
}


def tables_of(parts: Sequence[PartForecast]) -> list[TextTable]:
    """Single numbers share a table, and a regression's significance joins its coefficients."""
    parts = [part for part in parts if part.chances]
    singles = [p for p in parts if p.reading.kind == "number" and not p.reading.shape]
    tables = []
    if singles:
        rows = [(short(part.name), *_number_cells(part, 0)) for part in singles]
        header = "number", "here", "range", "sign", "same sign"
        tables.append(_cut("", header, rows[:SHOWN_ROWS], len(rows)))
    for index, part in enumerate(parts):
        if part in singles or (index and _is_regression(parts[index - 1], part)):
            continue
        following = parts[index + 1] if index + 1 < len(parts) else None
        caption = part.name if len({other.name for other in parts}) > 1 else ""
        if following is not None and _is_regression(part, following):
            tables.append(_regression(part, following))
        else:
            tables.append(_table(part, caption))
    return tables[:SHOWN_TABLES]


def frame_of(parts: Sequence[PartForecast]) -> Any:
    import pandas as pd

    frames = []
    for part in parts:
        reading, (low, high) = part.reading, part.ends
        is_selection = reading.kind in ("members", "choice")
        columns = {
            "part": part.name,
            "kind": KIND_NAMES[reading.kind],
            "name": [part.name]
            if reading.kind == "number" and not reading.shape
            else reading.entry_names(),
            "value": reading.own > 0
            if is_selection
            else reading.own
            if reading.kind == "number"
            else reading.here,
            "low": low,
            "high": high,
            "chance": part.chances or np.nan,
            "chance_of": "significant" if is_significance(part) else _CHANCE_OF[reading.kind],
            "claimed": part.entries_claimed(),
            "claim": claims_of(part),
        }
        frames.append(pd.DataFrame(columns, range(len(reading.here)), COLUMNS))
    if not frames:
        return pd.DataFrame(columns=COLUMNS)
    if len({frame["value"].dtype for frame in frames}) > 1:
        frames = [frame.astype({"value": object}) for frame in frames]
    return pd.concat(frames, ignore_index=True)


def claims_of(part: PartForecast) -> list[str]:
    """What the statement says of each entry, in a word or two."""
    own, claimed = part.reading.own, part.entries_claimed()
    words: Any = {"order": "rank", "labels": "keeps its label", "clustering": "core"}.get(
        part.reading.kind
    )
    if part.reading.kind == "members":
        words = np.where(own > 0, "in", "out")
    elif part.reading.kind == "choice":
        return list(
            np.where(claimed, "possible", "ruled out" if part.claims else "contested").tolist()
        )
    elif part.reading.kind == "number":
        signs = np.where(own > 0, "positive", np.where(own < 0, "negative", "zero"))
        words = np.where(part.claimed["sign"], signs, "range")
    return list(np.where(claimed, words, "contested").tolist())


def shown_places(part: PartForecast, most: int) -> list[int]:
    """The entries that say the most, in the order in which to show them."""
    reading, chances = part.reading, np.array(part.chances)
    own = reading.own
    if reading.kind in ("members", "choice"):
        order = np.lexsort((-chances, -own))
        ours, others = order[own[order] > 0], order[own[order] == 0]
        room = most - min(len(others), most // 3)
        if len(ours) > room:  # from the surest to the least sure
            ours = ours[np.linspace(0, len(ours) - 1, room).round().astype(int)]
        return list(np.append(ours, others)[:most].tolist())
    if reading.kind in ("labels", "clustering"):
        return list(np.argsort(chances, kind="stable")[:most].tolist())
    if reading.kind == "number" and len(own) > most:
        surest = np.lexsort((-np.abs(np.nan_to_num(own)), -chances * (own != 0)))[:most]
        return list(surest.tolist())
    return list(range(min(most, len(own))))


def _table(part: PartForecast, caption: str) -> TextTable:
    reading = part.reading
    if reading.kind == "clustering":
        clusters = list(_clusters(part))
        header = "cluster", "points", "core", "Jaccard"
        return _cut(caption, header, clusters[:SHOWN_ROWS], len(clusters))
    names, claims = reading.entry_names(), claims_of(part)
    rows = []
    for place in shown_places(part, SHOWN_CASES if reading.kind == "labels" else SHOWN_ROWS):
        chance, here = _chance(part.chances[place]), reading.here[place]
        cells: tuple[str, ...] = ("yes" if here else "no", chance, claims[place])
        if reading.kind == "number":
            cells = _number_cells(part, place)
        elif reading.kind == "order":
            cells = (str(here), _ranks(part, place), chance)
        elif reading.kind == "labels":
            cells = (short(str(here)), *cells[1:])
        rows.append((short(names[place]), *cells))
    headers = {
        "members": ("member", "here", "chance", "forecast"),
        "choice": ("option", "here", "chance", "forecast"),
        "number": ("entry", "here", "range", "sign", "same sign"),
        "order": ("member", "rank here", "ranks", "chance first"),
        "labels": ("least steady cases", "here", "same label", "forecast"),
    }
    return _cut(caption, headers[reading.kind], rows, len(names))


def _number_cells(part: PartForecast, place: int) -> tuple[str, ...]:
    low, high = (float(end[place]) for end in part.ends)
    own = float(part.reading.own[place])
    sign = (
        ("+" if own > 0 else "−" if own < 0 else "0")
        if part.claimed["sign"][place]
        else "contested"
    )
    span = between(low, high) if np.isfinite(low) else "none"
    return number(own, (high - low) / 10), span, sign, _chance(part.chances[place])


def _ranks(part: PartForecast, place: int) -> str:
    low, high = (float(end[place]) for end in part.ends)
    if np.isnan(low) or (low == 1 and np.isinf(high)):
        return "any"
    return (
        f"{low:.0f} or worse"
        if np.isinf(high)
        else f"{low:.0f}" + (f" to {high:.0f}" if high > low else "")
    )


def _clusters(part: PartForecast) -> Iterator[tuple[str, ...]]:
    own, core = part.reading.own, part.claimed["label"]
    for label in np.unique(own).tolist():
        measure = part.measures.get(cluster_measure(label))
        jaccard = (
            f"{measure.typical:.2f} ({measure.low:.2f} to {measure.high:.2f})" if measure else ""
        )
        sizes = (own == label).sum(), core[own == label].sum()
        yield ("noise" if label < 0 else str(label), *(f"{size:,}" for size in sizes), jaccard)


def _is_regression(first: PartForecast, second: PartForecast) -> bool:
    return (
        is_significance(second)
        and first.reading.kind == "number"
        and first.reading.path == second.reading.path.removesuffix("significant") + "params"
        and set(first.reading.entry_names()) == set(second.reading.names)
    )


def _regression(params: PartForecast, significant: PartForecast) -> TextTable:
    names, claims = params.reading.entry_names(), claims_of(significant)
    rows = []
    for place in shown_places(params, SHOWN_ROWS):
        term = significant.reading.names.index(names[place])
        rows.append(
            (
                short(names[place]),
                *_number_cells(params, place)[:3],
                "yes" if significant.reading.here[term] else "no",
                _chance(significant.chances[term]),
                {"in": "significant", "out": "not significant"}.get(claims[term], claims[term]),
            )
        )
    header = "term", "here", "range", "sign", "p < 0.05 here", "chance of that", "forecast"
    return _cut("", header, rows, len(names))


def _chance(chance: float) -> str:
    """A few hundred runs cannot tell a rare event from none."""
    return ">99%" if chance > 0.99 else "<1%" if chance < 0.01 else f"{chance:.0%}"


def _cut(caption: str, header: tuple[str, ...], rows: list[Any], count: int) -> TextTable:
    if count > len(rows):
        rows = [*rows, (f"… {wording.count(count - len(rows))} more", *[""] * (len(header) - 1))]
    return TextTable(caption, header, tuple(rows))
