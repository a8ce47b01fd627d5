"""How much the sites differ, in words and as a forest plot."""

import functools
from typing import TYPE_CHECKING

import numpy as np

from ..results.forecast import ForecastResult
from ..results.sites import SiteComparison, SiteResults
from .kinds import present_part
from .kinds.base import PartPresenter, is_intercept
from .wording import counted, level, number, printable, short

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .figures import Drawing

MOST_SITES_DRAWN = 30
GREY = "#555555"


def site_lines(forecast: ForecastResult) -> list[str]:
    sites, tried = forecast.sites, forecast.backtest
    tested = "It was not tried on sites that were left out, which needs some of that study's size."
    if tried:
        tested = f"Leaving out one site at a time, this method held at {tried.held_at_first:,} of "
        tested += f"{tried.trials:,}."
        if tried.held > tried.held_at_first:
            tested += f" Without the parts that failed, it holds at {tried.held:,}."
    elif sites and max(sites.sizes) >= forecast.n:
        tested = "The backtest was skipped, so this forecast was not tried on your sites."
    return [tested] * bool(forecast) + (
        [_difference(forecast, sites)] if sites and sites.results else []
    )


def _difference(forecast: ForecastResult, sites: SiteComparison) -> str:
    most, k = _telling(forecast, sites)[0], len(sites.names)
    where = f" in {short(most.name)}" if len(sites.results) > 1 else ""
    if most.worth is None:
        line = (
            f"No difference between the {k:,} sites stands out from sampling noise, though the "
            "forecast allows for one."
        )
    else:
        sample = counted(most.worth, sites.units.removesuffix("s"))
        line = (
            f"The {k:,} sites differ{' most' * bool(where)}{where}: a new site is as far off as "
            f"a sample of about {sample}, however many it has."
        )
    if _is_baseline(sites.results[0]) and not _is_baseline(most):
        line = f"Baselines apart, {line[0].lower()}{line[1:]}"
    value = most.values[sites.names.index(most.farthest)]
    line += f" The site that differs most is {short(most.farthest)}"
    if not most.lows or value is None:
        return f"{line}."
    median = float(np.nanmedian(np.array(most.values, dtype=float)))
    width = abs(value - median) / 10
    gives = f"{short(most.name)} = " * bool(where) + number(value, width)
    return f"{line}, with {gives} against a median of {number(median, width)}."


def _telling(forecast: ForecastResult, sites: SiteComparison) -> list[SiteResults]:
    """Intercepts last, and p-values only for want of an estimate: they follow a site's size."""
    estimates = [r for r in sites.results if _presenter(forecast, r).has_telling_ranges]
    return sorted(estimates or sites.results, key=_is_baseline)


def _is_baseline(result: SiteResults) -> bool:
    return is_intercept(result.name.removesuffix("]").rpartition("[")[2])


def _presenter(forecast: ForecastResult, result: SiteResults) -> PartPresenter:
    """Of a path's readings, the numbers come last."""
    return present_part([p for p in forecast.parts if p.reading.path == result.path][-1], "")


def site_figures(forecast: ForecastResult) -> "dict[str, Drawing]":
    from .figures import Drawing, rows_height

    if (sites := forecast.sites) is None:
        return {}
    figures = {}
    for result in _telling(forecast, sites):
        places = _places(result)
        what = f"{short(result.name)} at each site, with a 90% interval for its size,"
        if not result.lows:
            what = f"In {short(result.name)}, how far each site is from the whole table,"
        shown = f" {len(places)} of the {len(sites.names):,} sites are shown, from end to end."
        caption = f"{what} and the range for a new site.{shown * (len(places) < len(sites.names))}"
        draw = functools.partial(_forest, forecast, sites, result)
        figures[f"{result.name} by site"] = Drawing(draw, rows_height(len(places) + 2), caption)
    return figures


def _places(result: SiteResults) -> list[int]:
    """The sites by their value. Of many, some at even steps."""
    values = np.array(result.values, dtype=float)
    order = np.argsort(values, kind="stable")[: np.isfinite(values).sum()]
    steps = np.linspace(0, len(order) - 1, min(len(order), MOST_SITES_DRAWN))
    return list(order[steps.round().astype(int)].tolist())


def _forest(
    forecast: ForecastResult, sites: SiteComparison, result: SiteResults, axes: "Axes"
) -> None:
    from matplotlib.ticker import MaxNLocator

    from .figures import COLOURS, label_rows, use_log_scale

    places, values = _places(result), np.array(result.values, dtype=float)
    axes.plot(values[places], range(len(places)), "s", color=GREY, markersize=3)
    labels = [f"{short(sites.names[j])} ({sites.sizes[j]:,})" for j in places]
    if result.forecast is not None:
        axes.axvspan(*result.forecast, color=COLOURS[0], alpha=0.1, linewidth=0)
        axes.plot(result.forecast, [len(places)] * 2, color=COLOURS[0], marker="|", linewidth=3)
        labels.append(f"a new site ({forecast.n:,})")
    if not result.lows:
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        what = "entries that differ from the whole table's; the band holds 90% of new sites"
    else:
        lows, highs = np.array([result.lows, result.highs], dtype=float)[:, places]
        axes.hlines(range(len(places)), lows, highs, color=GREY, linewidth=0.9)
        if _presenter(forecast, result).scale == "log":
            use_log_scale(axes, "x")
        if result.here is not None:
            axes.axvline(result.here, color="black", linestyle="--", linewidth=0.7)
        chance = level(1 - forecast.rho)
        what = f"dashed: the whole table; band: the forecast ({chance} jointly)"
    label_rows(axes, labels, what)
    title = f"{result.name}, by site ({sites.units})"
    axes.set_title(printable(title), loc="left", parse_math=False)
