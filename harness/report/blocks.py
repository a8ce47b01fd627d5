"""The pieces of a page, as data for the template. All text in them is shown as it is."""

from collections.abc import Iterable
from typing import Any

from ..presenting import figures
from ..presenting.wording import printable
from ..results.exhibits import Chart, TextTable

Block = dict[str, Any]


def text(*sentences: str, lead: str = "") -> Block:
    return {"kind": "text", "lead": printable(lead), "text": printable(" ".join(sentences))}


def callout(sentence: str, lead: str) -> Block:
    return text(sentence, lead=lead) | {"kind": "callout"}


def command(line: str) -> Block:
    return {"kind": "command", "text": printable(line)}


def figure(drawing: figures.Drawing) -> Block:
    return {"kind": "figure", "svg": figures.as_svg(drawing), "caption": printable(drawing.caption)}


def chart(plotted: Chart) -> Block:
    return figure(figures.chart_drawing(plotted))


def table(shown: TextTable) -> Block:
    def cells(row: Iterable[str]) -> list[str]:
        return [printable(cell) for cell in row]

    caption, rows = printable(shown.caption), [cells(row) for row in shown.rows]
    return {"kind": "table", "caption": caption, "header": cells(shown.header), "rows": rows}
