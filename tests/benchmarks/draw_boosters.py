"""Draws docs/boosters.png from the record of a suite that holds the claim `boosters-compared`."""

import sys
import tempfile
from pathlib import Path

import matplotlib
import typst

import harness
from harness.presenting.figures import as_svg, chart_drawing

PAGE = '#set page(width: auto, height: auto, margin: 2pt)\n#image("chart.svg")'

if __name__ == "__main__":
    [claim] = [c for c in harness.load(sys.argv[1]).claims if c.name == "boosters-compared"]
    with tempfile.TemporaryDirectory() as folder:
        svg = as_svg(chart_drawing(claim.evidence.charts[0]))
        Path(folder, "chart.svg").write_text(svg, encoding="utf-8")
        Path(folder, "page.typ").write_text(PAGE)
        output = Path(__file__).parents[2] / "docs" / "boosters.png"
        fonts = [str(Path(matplotlib.get_data_path(), "fonts", "ttf"))]
        typst.compile(Path(folder, "page.typ"), output, font_paths=fonts, format="png", ppi=200)
