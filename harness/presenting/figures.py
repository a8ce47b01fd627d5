"""Draws figures whose text stays text. Shape and line style repeat whatever colour says."""

import io
import itertools
import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter, PercentFormatter

from ..inference.intervals import Interval
from ..inference.verdicts import Verdict
from ..results.exhibits import Chart, Series
from .explanations import Bars
from .wording import power_of_ten, printable

WIDTH = 6.6
LONGEST_TICK = 52
# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = "os^DvPX"
VERDICT_MARKS = {
    Verdict.CERTIFIED: ("o", "#00704F"),
    Verdict.REFUTED: ("X", "#B23A00"),
    Verdict.INCONCLUSIVE: ("s", "#555555"),
}
_LINES = {"joined": "-", "line": "-", "dashed": "--", "dotted": ":"}
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "replicert",
    "text.parse_math": False,
    "font.family": "DejaVu Sans",
    "font.size": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E4E4E4",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.8,
}


@dataclass(frozen=True)
class IntervalRow:
    label: str
    estimate: float
    interval: Interval
    target: float
    verdict: Verdict


class Drawing(NamedTuple):
    """A figure that has yet to be given its axes. ``height`` is in inches."""

    draw: Callable[[Axes], None]
    height: float
    caption: str = ""


def chart_drawing(chart: Chart) -> Drawing:
    labelled = sum(bool(series.label) for series in chart.series)
    columns = 3 if all(len(series.label) < 36 for series in chart.series) else 2

    def draw(axes: Axes) -> None:
        groups = [series.group or index for index, series in enumerate(chart.series)]
        looks = zip(itertools.cycle(COLOURS), itertools.cycle(MARKERS))
        look_of = dict(zip(dict.fromkeys(groups), looks, strict=False))
        handles = [
            (_plot(axes, series, *look_of[group], log_y=chart.log_y), printable(series.label))
            for series, group in zip(chart.series, groups, strict=True)
        ]
        axes.set(xlabel=printable(chart.x_label), ylabel=printable(chart.y_label))
        for name, is_log in (("x", chart.log_x), ("y", chart.log_y)):
            if is_log:
                use_log_scale(axes, name)
        for guide in chart.guides:
            _guide(axes, guide.axis, guide.value, printable(guide.label))
        if labelled:
            shown = zip(*(entry for entry in handles if entry[1]), strict=True)
            axes.legend(
                *shown, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False
            )

    return Drawing(draw, 2.35 + 0.16 * math.ceil(labelled / columns), chart.caption)


def intervals_drawing(rows: Sequence[IntervalRow], target: str) -> Drawing:
    """Each interval beside its target, with its verdict in words."""

    def draw(axes: Axes) -> None:
        for y, row in enumerate(rows):
            marker, colour = VERDICT_MARKS[row.verdict]
            axes.plot(row.interval, (y, y), color=colour, marker="|", clip_on=False)
            axes.plot(row.estimate, y, marker, color=colour, markersize=4.5, clip_on=False)
            axes.plot((row.target,) * 2, (y - 0.5, y + 0.5), "--", color="black", linewidth=0.9)
            axes.text(1.02, y, row.verdict, transform=axes.get_yaxis_transform(), va="center")
        ends = [end for row in rows for end in (*row.interval, row.target)]
        margin = 0.08 * (max(ends) - min(ends)) or 0.01
        axes.set_xlim(max(0, min(ends) - margin), min(1, max(ends) + margin))
        _in_percent(axes)
        label_rows(axes, [row.label for row in rows], "chance")

    caption = f"Estimates and intervals. The dashed line is {target}."
    return Drawing(draw, rows_height(len(rows)), caption)


def bars_drawing(bars: Bars) -> Drawing:
    def draw(axes: Axes) -> None:
        axes.barh(range(len(bars.shares)), list(bars.shares.values()), 0.65, color=COLOURS[0])
        axes.set_xlim(0, 1)
        _in_percent(axes)
        label_rows(axes, list(bars.shares), bars.axis)

    return Drawing(draw, rows_height(len(bars.shares)), bars.caption)


def as_svg(drawing: Drawing) -> str:
    return _saved(drawing, format="svg", metadata={"Date": None, "Creator": None}).decode()


def as_png(drawing: Drawing) -> bytes:
    return _saved(drawing, format="png", dpi=200)


def on_axes(drawing: Drawing, axes: Axes | None) -> Axes:
    """In the caller's own style, on these axes or on a new figure of pyplot's."""
    if axes is None:
        from matplotlib import pyplot

        _, axes = pyplot.subplots(
            figsize=(WIDTH, 0.3 + 1.25 * drawing.height), layout="constrained"
        )
    with matplotlib.rc_context({"text.parse_math": False}):
        drawing.draw(axes)
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def rows_height(rows: int) -> float:
    return 0.5 + 0.165 * rows


def _saved(drawing: Drawing, **options: Any) -> bytes:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The typesetter finds its own fonts, so a glyph that matplotlib lacks does no harm.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=(WIDTH, drawing.height), layout="constrained")
        drawing.draw(figure.add_subplot())
        file = io.BytesIO()
        figure.savefig(file, **options)
    return file.getvalue()


def _plot(axes: Axes, series: Series, colour: str, marker: str, *, log_y: bool) -> Any:
    x, y = np.array(series.x, dtype=float), np.array(series.y, dtype=float)
    if series.low:
        axes.vlines(x, series.low, series.high, color=colour, linewidth=0.9)
    has_markers = series.style in ("points", "hollow", "joined")
    (line,) = axes.plot(
        x,
        np.where(y > 0, y, np.nan) if log_y else y,
        color=colour,
        linestyle=_LINES.get(series.style, "none"),
        marker=marker if has_markers else None,
        markerfacecolor="white" if series.style == "hollow" else colour,
        zorder=3 if has_markers else 2,
    )
    return line


def use_log_scale(axes: Axes, name: str) -> None:
    axes.set(**{f"{name}scale": "log"})
    axis = axes.xaxis if name == "x" else axes.yaxis
    low, high = axis.get_view_interval()
    axis.set_major_formatter(FuncFormatter(_log_tick))

    def two_or_five(value: float, position: int) -> str:
        return _log_tick(value, position) if f"{value:e}"[0] in "25" else ""

    axis.set_minor_formatter(FuncFormatter(two_or_five) if high < 200 * low else NullFormatter())


def _log_tick(value: float, _: int) -> str:
    if 1e-3 <= value < 1e5:
        return f"{value:,g}"
    mantissa, exponent = f"{value:.0e}".split("e")
    power = power_of_ten(int(exponent))
    return power if mantissa == "1" else f"{mantissa}×{power}"


def _guide(axes: Axes, axis: str, value: float, label: str) -> None:
    line: dict[str, Any] = {"color": "black", "linestyle": "-.", "linewidth": 0.7}
    text: dict[str, Any] = {"textcoords": "offset points", "fontsize": 6.5}
    if axis == "x":
        axes.axvline(value, **line)
        where = axes.get_xaxis_transform()
        axes.annotate(
            label, (value, 0.5), (-2, 0), where, rotation=90, ha="right", va="center", **text
        )
    else:
        axes.axhline(value, **line)
        axes.annotate(
            label, (0.005, value), (0, 1.5), axes.get_yaxis_transform(), va="bottom", **text
        )


def label_rows(axes: Axes, labels: list[str], x_label: str) -> None:
    cut = [text if len(text) <= LONGEST_TICK else text[: LONGEST_TICK - 1] + "…" for text in labels]
    axes.set_yticks(range(len(labels)), [printable(text) for text in cut], parse_math=False)
    axes.set_ylim(len(labels) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0, pad=6)
    axes.grid(axis="y", visible=False)
    axes.set_xlabel(x_label)


def _in_percent(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
