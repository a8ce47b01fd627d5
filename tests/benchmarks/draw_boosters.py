"""Draws docs/research/boosters.png from a record that holds the claim `boosters-compared`."""

import sys
from dataclasses import replace
from pathlib import Path

import harness
from harness.builtin.boosting.comparison import RULES
from harness.presenting.figures import as_png, chart_drawing


def with_named_lists(chart, table):
    """The chart, with each of the classifier's points named at its line, and not in the legend."""
    lists, *others = chart.series
    drawing = chart_drawing(replace(chart, series=(replace(lists, label=RULES), *others)))
    names = [row[0].removeprefix(f"{RULES}, ") for row in table.rows if row[0].startswith(RULES)]

    def draw(axes):
        drawing.draw(axes)
        axes.margins(x=0.09)
        for name, line in zip(names, others[: len(names)], strict=True):
            start = line.x[0], line.y[0]
            axes.annotate(name, start, (-3, -2), textcoords="offset points", ha="right")

    return drawing._replace(draw=draw)


if __name__ == "__main__":
    [claim] = [c for c in harness.load(sys.argv[1]).claims if c.name == "boosters-compared"]
    figure = with_named_lists(claim.evidence.charts[0], claim.evidence.tables[0])
    (Path(__file__).parents[2] / "docs/research/boosters.png").write_bytes(as_png(figure))
