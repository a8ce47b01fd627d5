"""The targets of forecasts: their calibration, their speed and their memory."""

import os
from pathlib import Path

import forecasting
import joblib
import numpy as np
from calibration import cases, judging
from ratios import ratio

from harness.presenting.figures import as_png, chart_drawing
from harness.results.exhibits import Chart, Series

SIZES = 1000, 200
FIGURE = Path("reports/calibration.png")


def calibration():
    """SAMPLES=20 gives a quicker look, and TABLES=tuning uses those that set the constants."""
    samples = int(os.environ.get("SAMPLES", 100))
    chosen = getattr(cases, os.environ.get("TABLES", "judging"))()
    settings = [(case, n) for case in chosen for n in SIZES]
    jobs = (joblib.delayed(judging.score)(case, n, samples) for case, n in settings)
    print(f"{'':50}{'n':>5}  held (s.e.)  claims  width | bootstrap held")
    ours, plain = [], []
    for (case, n), (a, b) in zip(
        settings, joblib.Parallel(-1, return_as="generator")(jobs), strict=True
    ):
        error = a.held.std(ddof=1) / np.sqrt(samples)
        figures = f"{a.held.mean():.3f} ({error:.3f})  {a.claims:5.2f}  {a.width:5.2f}"
        print(f"{case.name:50}{n:5}  {figures} | {b.held.mean():.3f}", flush=True)
        ours.append(a)
        plain.append(b)
    held = np.array([score.held.mean() for score in ours])
    claims, widths = ([getattr(score, name) for score in ours] for name in ("claims", "width"))
    beside = f"the bootstrap: {np.mean([score.held.mean() for score in plain]):.3f}"
    yield "statement held: mean", held.mean(), "≥", 0.88, beside
    yield "statement held: least case at n = 1,000", held[:: len(SIZES)].min(), "≥", 0.8, ""
    yield "claims / the population's: mean", np.nanmean(claims), "≥", 0.4, ""
    yield "claims / the population's: least case", np.nanmin(claims), "≥", 0.4, ""
    yield "width / the population's: mean", np.nanmean(widths), "≤", 1.8, ""
    yield "width / the population's: widest case", np.nanmax(widths), "≤", 1.8, ""
    _plot({"forecast": ours, "plain bootstrap": plain})


def _plot(methods):
    series = [Series("calibrated", (0, 1), (0, 1), "dotted")]
    for name, scores in methods.items():
        weight, chance, outcome = sum(score.bins for score in scores)
        x, y = chance[weight > 0] / weight[weight > 0], outcome[weight > 0] / weight[weight > 0]
        series.append(Series(name, tuple(x), tuple(y), "joined"))
        gap = np.abs(x - y)
        mean = np.average(gap, weights=weight[weight > 0])
        print(f"Single chances, {name}: off by {mean:.3f} on average, {gap.max():.3f} at most.")
    chart = Chart(
        caption="",
        x_label="chance given for a single part",
        y_label="share of fresh samples that bore it out",
        series=(*series[1:], series[0]),
    )
    FIGURE.parent.mkdir(exist_ok=True)
    FIGURE.write_bytes(as_png(chart_drawing(chart)._replace(height=3.4)))
    print(f"Wrote {FIGURE}")


def forecasts():
    for name, seconds in forecasting.against_a_loop().items():
        yield ratio(f"forecast / plain loop: {name}", seconds, "≤", 1.15)
    for name, (megabytes, lines, seconds) in forecasting.large_outputs().items():
        yield f"{name}: peak MB", megabytes, "≤", 1000, f"{seconds:.0f} s, {lines} lines of summary"


BENCHMARKS = [forecasts, calibration]
