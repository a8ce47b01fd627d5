"""The marks that figures of forecasts are made of. Fill and shape repeat whatever colour says."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from ..kinds.base import Matrix
from .figures import COLOURS, label_rows

MOST_STEPS = 1500
SURE, UNSURE, OUT = COLOURS[0], COLOURS[4], "#8C8C8C"
_LOOKS = {
    **dict.fromkeys(("in", "possible", "keeps its label", "core"), (SURE, "")),
    **dict.fromkeys(("out", "ruled out"), (OUT, "")),
    "contested": (UNSURE, "////"),
}


class Bar(NamedTuple):
    name: str
    chance: float
    claim: str
    is_here: bool


class Span(NamedTuple):
    name: str
    here: float
    low: float
    high: float
    is_sure: bool


def draw_bars(axes: Axes, bars: Sequence[Bar], label: str) -> None:
    for y, bar in enumerate(bars):
        colour, hatch = _LOOKS[bar.claim]
        axes.barh(y, bar.chance, 0.65, color=colour, hatch=hatch, edgecolor="white", lw=0)
        if bar.is_here:
            axes.plot(1.03, y, "<", color="black", markersize=4, clip_on=False)
    axes.set_xlim(0, 1)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    label_rows(axes, [bar.name for bar in bars], label)
    here = Line2D([], [], color="black", marker="<", ls="", markersize=4, label="own answer")
    _legend(axes, [*_patches([bar.claim for bar in bars]), here])


def draw_spans(
    axes: Axes, spans: Sequence[Span], label: str, words: tuple[str, str] | None
) -> None:
    """``words`` name the sure spans and the others, for a legend."""
    for y, span in enumerate(spans):
        colour, face = (SURE, SURE) if span.is_sure else (UNSURE, "white")
        axes.plot((span.low, span.high), (y, y), color=colour, marker="|", linewidth=1.8)
        axes.plot(span.here, y, "o", color=colour, markerfacecolor=face, markersize=5)
    label_rows(axes, [span.name for span in spans], label)
    if words:
        looks = zip((True, False), (SURE, UNSURE), (SURE, "white"), words, strict=True)
        handles = [
            Line2D([], [], color=colour, marker="o", markerfacecolor=face, label=word)
            for is_sure, colour, face, word in looks
            if any(span.is_sure == is_sure for span in spans)
        ]
        _legend(axes, handles)


def draw_steps(axes: Axes, chances: Matrix, claims: Sequence[str], order: Matrix) -> None:
    """A step for each of many cases, as high as its chance."""
    edges = np.unique(np.linspace(0, len(order), MOST_STEPS + 1).round().astype(int))
    sampled = order[edges[:-1]]
    words = np.array(claims)[sampled]
    for word in dict.fromkeys(words.tolist()):
        colour, hatch = _LOOKS[word]
        heights = np.where(words == word, chances[sampled], 0)
        axes.stairs(
            heights, edges, fill=True, facecolor=colour, hatch=hatch, edgecolor="white", lw=0
        )
    axes.set(xlim=(0, len(order)), ylim=(0, 1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="x", visible=False)
    _legend(axes, _patches(claims))


def draw_observed(axes: Axes, points: Sequence[tuple[float, float, bool]]) -> None:
    """A second study over a finished figure. Each point is x, y and whether it held."""
    legend = axes.get_legend()
    handles: list[Any] = list(legend.legend_handles) if legend else []
    looks = (True, "D", "black", 3.5, "second study"), (False, "X", COLOURS[1], 7, "failed there")
    for held, marker, colour, size, word in looks:
        if spots := [(x, y) for x, y, fared in points if fared == held]:
            style: dict[str, Any] = {"color": colour, "ms": size, "label": word, "clip_on": False}
            handles += axes.plot(*zip(*spots, strict=True), marker, zorder=5, **style)
    _legend(axes, handles)


def _patches(words: Sequence[str]) -> list[Patch]:
    return [
        Patch(facecolor=colour, hatch=hatch, edgecolor="white", label=word)
        for word, (colour, hatch) in _LOOKS.items()
        if word in words
    ]


def _legend(axes: Axes, handles: Sequence[Patch | Line2D]) -> None:
    where: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0.1}
    axes.legend(handles=handles, ncols=4, frameon=False, **where)
