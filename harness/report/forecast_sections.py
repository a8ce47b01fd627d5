"""The blocks of the section on a forecast."""

from collections.abc import Iterator
from dataclasses import replace

from ..presenting.forecast_tables import tables_of
from ..presenting.forecasts import ForecastSummary
from ..results.forecast import ForecastResult
from . import blocks
from .blocks import Block

SHOWN_FINDINGS = 10
SHOWN_FIGURES = 6
# Some twenty pages. The tables share them.
MOST_ROWS = 1200


def forecast_blocks(forecast: ForecastResult) -> Iterator[Block]:
    """The findings, the statement and the first figure share a page. Then comes every claim."""
    summary = ForecastSummary(forecast)
    yield from map(blocks.text, summary.findings(SHOWN_FINDINGS))
    yield blocks.callout(forecast.statement, lead="Statement." if forecast else "")
    yield from map(blocks.text, [*summary.tested(), *summary.notes()])
    yield blocks.text(forecast.scope, lead="Scope.")
    figures = summary.figures() if forecast.repeats is not None else {}
    for part in summary.parts:
        if not (part.needs_table or (part.chances >= 0).any()):  # Its figure would be blank.
            figures.pop(part.part.name, None)
    # A row of a table says all that the figure of a single entry would.
    singles = {part.part.name for part in summary.parts if len(part.names) == 1}
    drawings = [drawing for name, drawing in figures.items() if name not in singles]
    yield from map(blocks.figure, (drawings or list(figures.values()))[:1])
    yield from map(blocks.text, summary.similarity())
    yield from _claims(summary)
    yield from map(blocks.figure, drawings[1:SHOWN_FIGURES])
    if (more := len(drawings) - SHOWN_FIGURES) > 0:
        yield blocks.text(
            f"Parts without a figure here: {more:,}. plot(part=...) draws any of them."
        )
    yield blocks.text(summary.basis(), lead="Basis.")


def _claims(summary: ForecastSummary) -> Iterator[Block]:
    study, singles = summary.result.study, [part for part in summary.told if part.is_single]
    groups = [[part] for part in summary.told if not part.is_single] + [singles] * bool(singles)
    entries = sum(len(part.names) for part in summary.told)
    most = entries if entries <= MOST_ROWS else max(1, MOST_ROWS // len(groups))
    for group in groups:
        [table] = tables_of(group, most, with_claims=True)
        allowed = group[0].part.exceptions.items()
        sentences = [
            f"{f'{table.caption}, in' if table.caption else 'In'} your data and in {study}.",
            "The statement is all the claims at once. Any chance is for its row alone.",
            group[0].table_note(),
            *(f"Up to {count:,} of its “{name}” claims may fail." for name, count in allowed),
            "to_frame() and --csv list the rest." * (len(table.rows) > most),
        ]
        yield blocks.table(replace(table, caption=" ".join(filter(None, sentences))))
