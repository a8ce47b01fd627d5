"""The targets of forecasts: their calibration, their speed and their memory."""

import os
from pathlib import Path

import forecasting
import joblib
import numpy as np
from calibration import cases, hard_cases, hard_judging, judging
from ratios import ratio

from harness.presenting.figures import as_png, chart_drawing
from harness.results.exhibits import Chart, Series

SIZES = 1000, 200
FIGURE = Path("reports/calibration.png")


def calibration():
    yield from ordinary_cases()
    yield from hard()


def ordinary_cases():
    """SAMPLES=20 gives a quicker look, and TABLES=tuning uses those that set the constants."""
    samples = int(os.environ.get("SAMPLES", 100))
    chosen = getattr(cases, os.environ.get("TABLES", "judging"))()
    settings = [(case, n) for case in chosen for n in SIZES]
    jobs = (joblib.delayed(judging.score)(case, n, samples) for case, n in settings)
    print(f"{'':50}{'n':>5}  (s.e.) coverage claims  width | unguarded: the same | bootstrap")
    scores = []
    for (case, n), found in zip(settings, _in_parallel(jobs), strict=True):
        error = found[0].held.std(ddof=1) / np.sqrt(samples)
        ours, alone = (f"{s.held.mean():.3f}  {s.claims:5.2f}  {s.width:5.2f}" for s in found[:2])
        figures = f"({error:.3f}) {ours} | {alone} | {found[2].held.mean():.3f}"
        print(f"{case.name:50}{n:5}  {figures}", flush=True)
        scores.append(found)
    ours, unguarded, plain = zip(*scores, strict=True)
    held = np.array([score.held.mean() for score in ours])
    claims, widths, all_claims, narrowest = (
        np.array([getattr(score, name) for score in method])
        for method in (ours, unguarded)
        for name in ("claims", "width")
    )
    beside = f"the bootstrap: {np.mean([score.held.mean() for score in plain]):.3f}"
    yield "coverage: mean", held.mean(), "≥", 0.88, beside
    yield "coverage: least case", held.min(), "≥", 0.85, ""
    yield "claims / the population's: mean", np.nanmean(claims), "≥", 0.4, ""
    yield "claims / the population's: least case", np.nanmin(claims), "≥", 0.4, ""
    yield "width / the population's: mean", np.nanmean(widths), "≤", 1.8, ""
    yield "width / the population's: widest case", np.nanmax(widths), "≤", 1.8, ""
    kept, wider = claims / all_claims, widths / narrowest
    share = np.nansum(claims) / np.nansum(all_claims)
    yield "claims / unguarded", share, "≥", 0.95, f"least case {np.nanmin(kept):.2f}"
    yield "width / unguarded", np.nanmean(wider), "≤", 1.05, f"widest case {np.nanmax(wider):.2f}"
    _plot({"forecast": ours, "plain bootstrap": plain})


def hard():
    """A table without a claim counts as covered. STUDIES=10 gives a quicker look."""
    tables = int(os.environ.get("STUDIES", 40))
    print(f"{'':42}coverage (s.e.)  made  among those  sure members | unguarded")
    for name in ("known", "unseen"):
        chosen = getattr(hard_cases, name)()
        jobs = (joblib.delayed(hard_judging.score)(case, tables) for case in chosen)
        scores = {}
        for case, score in zip(chosen, _in_parallel(jobs), strict=True):
            scores[case.name], held = score, score.held
            among = held[score.made].mean() if score.made.any() else np.nan
            print(
                f"{case.name:42}{held.mean():.3f} ({held.std(ddof=1) / np.sqrt(tables):.3f})  "
                f"{score.made.mean():5.2f}  {among:8.3f}  {score.sure:12.2f}    | "
                f"{score.unguarded_held:.3f}",
                flush=True,
            )
        for what, target, values in (
            ("coverage", 0.85, {case: score.held.mean() for case, score in scores.items()}),
            ("members over 90% back", 0.8, {case: score.sure for case, score in scores.items()}),
        ):
            missing = "; ".join(case for case, value in values.items() if value < target)
            yield f"{name}: {what}, least", np.nanmin(list(values.values())), "≥", target, missing
        if graded := scores.get(hard_cases.GRADED.name):
            yield (
                "graded genes claimed / unguarded",
                graded.kept / graded.unguarded_kept,
                "≥",
                0.8,
                "",
            )


def _in_parallel(jobs):
    return joblib.Parallel(-1, return_as="generator")(jobs)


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
    for backtest, target in ((True, 1.5), (False, 1.15)):
        for name, seconds in forecasting.against_a_loop(backtest).items():
            yield ratio(
                f"{'backtested' if backtest else 'forecast'} / loop: {name}", seconds, "≤", target
            )
    for name, (megabytes, lines, seconds) in forecasting.large_outputs().items():
        yield f"{name}: peak MB", megabytes, "≤", 1000, f"{seconds:.0f} s, {lines} lines of summary"


BENCHMARKS = [forecasts, calibration]
