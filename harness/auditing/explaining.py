"""Turns the tallied differences into an explanation, with the mend that fits."""

import statistics
from dataclasses import replace
from typing import Any

from ..kinds import KINDS
from ..results.explanation import (
    SHOWN_NAMES,
    Explanation,
    Variation,
    contested_first,
    most_frequent,
)
from ..trials.tally import PartTally, Tally
from .advice import Context, advice_for

# Some ten roundings in float32. Sampling noise this small would take 10^12 rows.
LAST_DIGITS = 1e-6
KEPT_PARTS = 20
KEPT_NAMES = 30
ARBITRARY = 0.25


def explain(tally: Tally, context: Context) -> Explanation | None:
    if tally.agreements == tally.pairs:
        return None
    both = sorted(((_part(seen, tally), seen) for seen in tally.parts.values()), key=_importance)
    parts = tuple(part for part, _ in both[:KEPT_PARTS])
    advice = tuple(advice_for(both[:KEPT_PARTS], tally, context))
    return Explanation(tally.explained_pairs, tally.surveyed_runs, parts, advice)


def _importance(both: tuple[Variation, PartTally]) -> tuple[bool, int, bool]:
    # A different conclusion comes before noise, however often the noise occurs.
    part, _ = both
    return part.last_digits_only, -part.pairs, part.path.startswith("output._")


def _are_amounts(chosen: dict[str, int]) -> bool:
    """Many whole numbers, none near zero, are counts and not the indices of options."""
    return len(chosen) > SHOWN_NAMES and all(n.isdigit() and int(n) > len(chosen) for n in chosen)


def _part(part: PartTally, tally: Tally) -> Variation:
    extreme = min if part.kind == "members" else max
    # A pair with NaN or infinity on one side has no size, and is no small difference.
    all_measured = len(part.sizes) == part.pairs and part.largest_relative is not None
    chosen = tally.chosen.get(part.path, {}) if part.kind in ("members", "choice") else {}
    if part.kind == "choice" and _are_amounts(chosen):
        part, chosen = replace(part, kind="number"), {}
    runs = tally.surveyed_runs
    kept = contested_first(chosen, runs) if part.kind == "members" else most_frequent(chosen)
    steady = sum(count == runs for count in chosen.values())
    up_to: Any = max(part.up_to, key=lambda what: len(part.up_to[what]), default=None)
    # An arbitrary sign differs in half of all pairs, and noise alone does that in few.
    is_arbitrary = up_to is not None and len(part.up_to[up_to]) >= max(2, ARBITRARY * part.pairs)
    return Variation(
        path=part.path,
        kind=part.kind,
        pairs=part.pairs,
        measure=KINDS[part.kind].measure if part.sizes else "",
        typical=statistics.median_high(part.sizes) if part.sizes else None,
        worst=extreme(part.sizes) if part.sizes else None,
        last_digits_only=all_measured and (part.largest_relative or 0.0) <= LAST_DIGITS,
        places=most_frequent(part.places, KEPT_NAMES),
        chosen=dict(list(kept.items())[:KEPT_NAMES]),
        up_to=up_to if is_arbitrary else None,
        steady=steady if steady > SHOWN_NAMES or (steady and len(kept) > KEPT_NAMES) else None,
    )
