"""The marks that figures of forecasts are made of. Fill and shape repeat whatever colour says."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from ..kinds.base import Mask, Matrix
from . import wording
from .figures import COLOURS, label_rows, use_log_scale

MOST_STEPS = 1500
SURE, UNSURE, OUT = COLOURS[0], COLOURS[4], "#8C8C8C"
# Claimed in, claimed out, and not claimed.
_FILLS: list[dict[str, Any]] = [
    {"facecolor": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0}
    for colour, hatch in ((SURE, ""), (OUT, ""), (UNSURE, "////"))
]


class Bar(NamedTuple):
    name: str
    chance: float
    # 0 if it is claimed in, 1 if out, and −1 if neither.
    look: int
    is_here: bool


class Span(NamedTuple):
    name: str
    here: float
    low: float
    high: float
    is_sure: bool


def draw_bars(axes: Axes, bars: Sequence[Bar], label: str, words: Sequence[str]) -> None:
    """``words`` name the bars that are claimed in, and those that are claimed out."""
    for y, bar in enumerate(bars):
        if not np.isnan(bar.chance):
            axes.barh(y, bar.chance, 0.65, **_FILLS[bar.look])
        if bar.is_here:
            axes.plot(1.02, y, "<", color="black", markersize=4, clip_on=False)
    annotate_rows(axes, [wording.chance(bar.chance) for bar in bars])
    axes.set_xlim(0, 1)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    label_rows(axes, [bar.name for bar in bars], label)
    looks = dict.fromkeys(bar.look for bar in bars if not np.isnan(bar.chance))
    patches = [Patch(**_FILLS[look], label=[*words, "not claimed"][look]) for look in looks]
    here = Line2D([], [], color="black", marker="<", ls="", markersize=4, label="in your data")
    _legend(axes, [*patches, here])


def draw_spans(
    axes: Axes,
    spans: Sequence[Span],
    label: str,
    words: tuple[str, str] | None,
    *,
    log: bool = False,
) -> None:
    """``words`` name the sure spans and the others, for a legend."""
    # On a log scale, a range that is open runs a little past all the others.
    ends = [end for span in spans for end in span[1:4] if 0 < end < np.inf] or [1.0]
    limits = (min(ends) / 3, max(ends) * 3) if log else (-np.inf, np.inf)
    for y, span in enumerate(spans):
        colour, face = (SURE, SURE) if span.is_sure else (UNSURE, "white")
        line = np.clip((span.low, span.high), *limits)
        closed = np.flatnonzero(line == (span.low, span.high)).tolist()
        axes.plot(line, (y, y), color=colour, marker="|", markevery=closed, linewidth=1.8)
        axes.plot(span.here, y, "o", color=colour, markerfacecolor=face, markersize=5)
    if log:
        use_log_scale(axes, "x")
    label_rows(axes, [span.name for span in spans], label)
    if words:
        looks = zip((True, False), (SURE, UNSURE), (SURE, "white"), words, strict=True)
        handles = [
            Line2D([], [], color=colour, marker="o", markerfacecolor=face, label=word)
            for is_sure, colour, face, word in looks
            if any(span.is_sure == is_sure for span in spans)
        ]
        _legend(axes, handles)


def draw_steps(axes: Axes, chances: Matrix, claimed: Mask, word: str) -> None:
    """A step for each of many cases, as high as its chance. ``word`` names the claimed ones."""
    edges = np.unique(np.linspace(0, len(chances), MOST_STEPS + 1).round().astype(int))
    handles = []
    for cases, fill, label in ((claimed, _FILLS[0], word), (~claimed, _FILLS[-1], "not claimed")):
        heights = np.nan_to_num(np.where(cases, chances, 0))[edges[:-1]]
        axes.stairs(heights, edges, fill=True, **fill)
        handles += [Patch(**fill, label=label)] * bool(cases.any())
    if np.isnan(chances).any():
        handles.append(Patch(facecolor="white", edgecolor="black", label="blank: chance withheld"))
    axes.set(xlim=(0, len(chances)), ylim=(0, 1))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="x", visible=False)
    _legend(axes, handles)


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


def annotate_rows(axes: Axes, texts: Sequence[str]) -> None:
    for y, text in enumerate(texts):
        axes.text(1.04, y, text, transform=axes.get_yaxis_transform(), va="center")


def _legend(axes: Axes, handles: Sequence[Patch | Line2D]) -> None:
    where: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0.1}
    axes.legend(handles=handles, ncols=4, frameon=False, **where)
