"""The blocks of the section on a second study."""

from collections.abc import Iterator
from dataclasses import replace

from ..presenting.checks import CheckSummary
from ..results.check import CheckResult
from . import blocks
from .blocks import Block

LISTED_CLAIMS = 100
SHOWN_FIGURES = 6


def check_blocks(check: CheckResult) -> Iterator[Block]:
    summary = CheckSummary(check)
    yield blocks.callout(f"{summary.count()}. {summary.meaning()}", lead="Outcome.")
    yield from map(blocks.text, summary.warnings())
    yield blocks.text(check.forecast.statement, lead="Forecast.")
    figures = list(map(blocks.figure, list(summary.figures().values())[:SHOWN_FIGURES]))
    yield from figures[:1]
    for table in summary.tables(LISTED_CLAIMS):
        yield blocks.table(replace(table, caption="The claims, with the failures first."))
    yield from figures[1:]
    yield blocks.text(summary.basis(), lead="Basis.")
