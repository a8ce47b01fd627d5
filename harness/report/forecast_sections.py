"""The blocks of the section on a forecast."""

from collections.abc import Iterator
from dataclasses import replace

from ..presenting.forecasts import SHOWN_TABLES, ForecastSummary
from ..results.forecast import ForecastResult
from . import blocks
from .blocks import Block


def forecast_blocks(forecast: ForecastResult) -> Iterator[Block]:
    """The answer, the statement and its figure come first, so that they share a page."""
    summary = ForecastSummary(forecast)
    yield blocks.text(summary.answer_line(), lead="Answer.")
    yield blocks.callout(forecast.statement, lead="Statement." if forecast else "")
    yield blocks.text(forecast.scope, lead="Scope.")
    drawings = list(summary.figures().values()) if forecast.repeats is not None else []
    yield from map(blocks.figure, drawings[:1])
    yield from map(blocks.text, summary.details())
    for table in summary.tables():
        caption = f"{table.caption or 'The answer'}: here, and in {forecast.study}."
        yield blocks.table(replace(table, caption=caption))
    yield from map(blocks.figure, drawings[1:SHOWN_TABLES])
    if (more := len(drawings) - SHOWN_TABLES) > 0:
        yield blocks.text(
            f"Parts without a figure here: {more:,}. plot(part=...) draws any of them, and "
            "to_frame() or --csv lists them all."
        )
    yield blocks.text(summary.basis(), lead="Basis.")
