"""A figure for each kind of part of a forecast. Fill and shape repeat whatever colour says."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from ...presenting.figures import COLOURS, Drawing, label_rows, rows_height
from ...presenting.wording import level, printable
from ..forecast_parts import PartForecast
from ..forecast_tables import claims_of, shown_places
from ..forecast_words import is_significance

if TYPE_CHECKING:
    from ..forecast import ForecastResult

SHOWN_ROWS = 25
MOST_STEPS = 1500
SURE, CONTESTED, OUT = COLOURS[0], COLOURS[4], "#8C8C8C"
_LOOKS = {
    **dict.fromkeys(("in", "possible", "keeps its label", "core"), (SURE, "")),
    **dict.fromkeys(("out", "ruled out"), (OUT, "")),
    "contested": (CONTESTED, "////"),
}


def drawings_of(result: "ForecastResult") -> dict[str, Drawing]:
    """By the part's name, with those of several entries first."""
    parts = [part for part in result.parts if part.chances]
    parts.sort(key=lambda part: (len(part.reading.here) == 1, part.reading.kind == "choice"))
    several = len({part.name for part in parts}) > 1
    drawings = {}
    for part in parts:
        # Of a ranking whose members change, the ranks say more than the set.
        if part.name not in drawings or (part.reading.kind == "order" and part.claims):
            drawings[part.name] = _drawing(
                part, level(1 - result.rho), part.name if several else ""
            )
    return drawings


def _drawing(part: PartForecast, chance: str, title: str) -> Drawing:
    kind, places = part.reading.kind, shown_places(part, SHOWN_ROWS)
    shown = f" {len(places)} of the {len(part.chances):,} are shown." * (
        len(places) < len(part.chances)
    )

    def draw(axes: Axes) -> None:
        if kind in ("labels", "clustering"):
            _cases(axes, part)
        elif kind in ("members", "choice"):
            _chances(axes, part, places)
        else:
            _ranges(axes, part, places, chance)
        axes.set_title(printable(title), loc="left", parse_math=False)

    caption = {
        "members": f"The chance that a fresh study selects each member.{shown}",
        "choice": f"The chance of each option in a fresh study.{shown}",
        "order": f"Each member's rank here, and its range in a fresh study.{shown}",
        "number": f"Each number here, and its range in a fresh study.{shown}",
        "labels": "The chance that each case keeps its label, from the least steady to the most.",
        "clustering": "The chance that each point stays with its cluster, cluster by cluster.",
    }[kind]
    if is_significance(part):
        caption = f"The chance that a fresh study finds each term significant.{shown}"
    height = 2.2 if kind in ("labels", "clustering") else rows_height(len(places)) + 0.3
    return Drawing(draw, height, caption)


def _chances(axes: Axes, part: PartForecast, places: Sequence[int]) -> None:
    claims, own = claims_of(part), part.reading.own
    for y, place in enumerate(places):
        colour, hatch = _LOOKS[claims[place]]
        axes.barh(y, part.chances[place], 0.65, color=colour, hatch=hatch, edgecolor="white", lw=0)
        if own[place]:
            axes.plot(1.03, y, "<", color="black", markersize=4, clip_on=False)
    axes.set_xlim(0, 1)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    what = (
        "significant"
        if is_significance(part)
        else "selected"
        if part.reading.kind == "members"
        else "chosen"
    )
    label_rows(
        axes,
        [part.reading.names[place] for place in places],
        f"chance of being {what} in a fresh study",
    )
    own_mark = Line2D([], [], color="black", marker="<", ls="", markersize=4, label="own answer")
    _legend(axes, [*_patches([claims[place] for place in places]), own_mark])


def _ranges(axes: Axes, part: PartForecast, places: Sequence[int], chance: str) -> None:
    reading, (low, high) = part.reading, part.ends
    is_order = reading.kind == "order"
    last = len(reading.here) + 0.5 * reading.is_partial
    if is_order:
        low, high = (
            np.nan_to_num(low, nan=1),
            np.minimum(np.nan_to_num(high, nan=last, posinf=last), last),
        )
    sure = part.entries_claimed() if is_order else part.claimed["sign"]
    for y, place in enumerate(places):
        colour = SURE if sure[place] else CONTESTED
        axes.plot((low[place], high[place]), (y, y), color=colour, marker="|", linewidth=1.8)
        face = colour if sure[place] else "white"
        axes.plot(reading.own[place], y, "o", color=colour, markerfacecolor=face, markersize=5)
    if is_order:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    elif axes.get_xlim()[0] < 0 < axes.get_xlim()[1]:
        axes.axvline(0, color="black", linewidth=0.7, zorder=1)
    names = reading.entry_names() if reading.shape or is_order else [part.name]
    what = "rank" if is_order else "value"
    label_rows(
        axes,
        [names[place] for place in places],
        f"{what} here, and its range in a fresh study ({chance} jointly)",
    )
    if is_order and sure.all():
        return
    words = ("some orders hold", "no order holds") if is_order else ("sign holds", "sign contested")
    looks = zip((True, False), (SURE, CONTESTED), (SURE, "white"), words, strict=True)
    _legend(
        axes,
        [
            Line2D([], [], color=colour, marker="o", markerfacecolor=face, label=word)
            for holds, colour, face, word in looks
            if holds in sure[list(places)]
        ],
    )


def _cases(axes: Axes, part: PartForecast) -> None:
    chances, claimed, own = np.array(part.chances), part.claimed["label"], part.reading.own
    by_cluster = part.reading.kind == "clustering"
    order = np.lexsort((claimed, chances, own if by_cluster else np.zeros(len(own))))
    edges = np.unique(np.linspace(0, len(order), MOST_STEPS + 1).round().astype(int))
    sampled, words = order[edges[:-1]], claims_of(part)
    for word in dict.fromkeys(words[place] for place in sampled.tolist()):
        heights = np.where(
            [words[place] == word for place in sampled.tolist()], chances[sampled], 0
        )
        colour, hatch = _LOOKS[word]
        axes.stairs(
            heights, edges, fill=True, facecolor=colour, hatch=hatch, edgecolor="white", lw=0
        )
    if by_cluster:
        labels, sizes = np.unique(own, return_counts=True)
        for end in np.cumsum(sizes)[:-1].tolist():
            axes.axvline(end, color="black", linewidth=0.8)
        if len(labels) <= SHOWN_ROWS:
            axes.set_xticks(
                np.cumsum(sizes) - sizes / 2, ["noise" if c < 0 else str(c) for c in labels]
            )
    axes.set(xlim=(0, len(order)), ylim=(0, 1))
    axes.set_xlabel("points, by cluster" if by_cluster else "cases, the least steady first")
    axes.set_ylabel("chance of staying" if by_cluster else "chance of the same label")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="x", visible=False)
    _legend(axes, _patches(words))


def _patches(words: Sequence[str]) -> list[Patch]:
    return [
        Patch(facecolor=colour, hatch=hatch, edgecolor="white", label=word)
        for word, (colour, hatch) in _LOOKS.items()
        if word in set(words)
    ]


def _legend(axes: Axes, handles: Sequence[Patch | Line2D]) -> None:
    axes.legend(
        handles=handles,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=4,
        frameon=False,
        borderaxespad=0.1,
    )
