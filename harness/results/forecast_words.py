"""A forecast's statement in words."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal

import numpy as np

from ..kinds.base import Measure
from ..kinds.clusterings import cluster_measure
from ..presenting import wording
from .forecast_parts import PartForecast

SHOWN_NAMES = 10
SHOWN_RANGES = 4
SHOWN_ORDERS = 5
SHOWN_PARTS = 8
LONGEST_NAME = 40
LIKELY = 0.9


def statement_of(parts: Sequence[PartForecast]) -> list[str]:
    """A clause for each part that claims anything, with the fresh study as its subject."""
    several = len({part.name for part in parts}) > 1
    clauses = [
        clause + (f" (in {part.name})" if several and not _names_itself(part) else "")
        for part in parts
        if part.claims and (clause := ", and ".join(_CLAUSES[part.reading.kind](part)))
    ]
    if len(clauses) <= SHOWN_PARTS:
        return clauses
    more = len(clauses) - SHOWN_PARTS
    return [*clauses[:SHOWN_PARTS], f"bears out the claims on {wording.counted(more, 'more part')}"]


def remarks_on(part: PartForecast, where: str) -> Iterator[str]:
    """What is reported of a part beside the statement."""
    if contested := contested_of(part):
        chances = np.array(part.chances)[~part.entries_claimed()]
        is_likely = (
            np.where(part.reading.own[~part.entries_claimed()], chances, 1 - chances) >= LIKELY
        )
        why = " Some are likely taken alone, but not sure enough to join the statement."
        yield f"Contested{where}: {listed(contested)}.{why * bool(is_likely.any())}"
    if (
        part.reading.kind == "choice"
        and len(part.chances) > 1
        and not part.claimed["out"][:-1].any()
    ):
        yield f"No option that came up{where} is ruled out."
    of_clusters = {cluster_measure(label) for label in range(-1, len(part.measures))}
    if texts := [
        _measure_text(*named) for named in part.measures.items() if named[0] not in of_clusters
    ]:
        yield f"Likeness to the own answer{where}, typical (90% range). {'; '.join(texts)}."


def contested_of(part: PartForecast) -> list[str]:
    """The members that are claimed neither in nor out, the own answer's first."""
    if part.reading.kind != "members" or not part.chances:
        return []
    places = np.flatnonzero(~part.entries_claimed()).tolist()
    places.sort(key=lambda place: (-part.reading.own[place], -part.chances[place]))
    return [part.reading.names[place] for place in places]


def listed(names: Iterable[str], last: str = "and") -> str:
    texts = [short(name) for name in names]
    if len(texts) > SHOWN_NAMES + 1:
        texts[SHOWN_NAMES:] = [f"{len(texts) - SHOWN_NAMES:,} more"]
    return f" {last} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def short(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"


def number(value: float, width: float = math.nan, rounding: str = ROUND_HALF_EVEN) -> str:
    """With the digits that a range of this ``width`` deserves."""
    if not math.isfinite(value) or not width > 0 or value == 0:
        return f"{value:.4g}"
    place = Decimal(1).scaleb(
        max(math.floor(math.log10(width)) - 1, Decimal(value).adjusted() - 15)
    )
    rounded = Decimal(value).quantize(place, rounding)
    if not rounded and rounding == ROUND_HALF_EVEN:
        return f"{value:.1g}"
    return f"{rounded + 0:f}" if 1e-5 < width < 1e9 else f"{rounded:e}"


def between(low: float, high: float) -> str:
    """Rounded outwards, so that it never claims more than was shown."""
    if low == high:
        return number(low)
    return f"{number(low, high - low, ROUND_FLOOR)} to {number(high, high - low, ROUND_CEILING)}"


def _measure_text(name: str, measure: Measure) -> str:
    if name == "Churn":
        typical, low, high = map(wording.percent, (measure.typical, measure.low, measure.high))
        name = "Churn, the share of cases whose label changes"
    else:
        typical, low, high = (f"{x:.2f}" for x in (measure.typical, measure.low, measure.high))
    return f"{name}: {typical}" + (f" ({low} to {high})" if low != high else "")


def is_significance(part: PartForecast) -> bool:
    return part.reading.path.endswith(".significant") and part.reading.kind == "members"


def _names_itself(part: PartForecast) -> bool:
    reading = part.reading
    is_single = reading.kind == "choice" or (reading.kind == "number" and not reading.shape)
    return is_single or is_significance(part) or reading.path.endswith(".params")


def _but(part: PartForecast, group: str) -> str:
    allowed = part.exceptions.get(group)
    return f" (all but at most {allowed:,})" if allowed else ""


def _named(part: PartForecast, chosen: np.ndarray) -> list[str]:
    names = part.reading.entry_names()
    return [names[place] for place in np.flatnonzero(chosen[: len(names)]).tolist()]


def _members(part: PartForecast) -> Iterator[str]:
    kept, out = _named(part, part.claimed["in"]), _named(part, part.claimed["out"])
    if is_significance(part):
        yield from [f"finds {listed(kept)} significant at 5%{_but(part, 'in')}"] * bool(kept)
        yield from [f"finds {listed(out)} not significant{_but(part, 'out')}"] * bool(out)
        return
    if kept:
        yield f"selects {listed(kept)}{_but(part, 'in')}"
    contested, allowed = len(contested_of(part)), part.exceptions.get("out")
    if part.claimed["out"][-1]:
        others = f"at most {allowed:,}" if allowed else "nothing"
        beyond = f" beyond the {contested:,} contested" if contested else ""
        yield f"{'adds' if kept else 'selects'} {others}{beyond}"
    elif out:
        yield f"leaves out {listed(out)}{_but(part, 'out')}"


def _choice(part: PartForecast) -> Iterator[str]:
    options = _named(part, part.entries_claimed())
    options.sort(key=lambda name: -part.chances[part.reading.names.index(name)])
    yield f"gives {f'{part.name} = ' if part.reading.path else ''}{listed(options, 'or')}"


def _order(part: PartForecast) -> Iterator[str]:
    assert part.reading.kind == "order"
    names, size = part.reading.names, len(part.reading.names)
    before = np.zeros((size + 1, size + 1), dtype=bool)
    before[part.reading.pairs()] = part.claimed["before"]
    leading, before = _named(part, before[:, size]), before[:size, :size]
    cuts = [k for k in range(1, size) if before[:k, k:].all()]
    spans = list(itertools.pairwise([0, *cuts, size]))
    tiers = [names[start:stop] for start, stop in spans]
    within = [(start, before[start:stop, start:stop]) for start, stop in spans]
    count = sum(int(block.sum()) for _, block in within)
    if cuts and len(tiers) <= SHOWN_NAMES:
        texts = (short(tier[0]) if len(tier) == 1 else f"{{{listed(tier)}}}" for tier in tiers)
        yield f"ranks {' before '.join(texts)}{'' if count else _but(part, 'before')}"
    else:
        within, count = [(0, before)], int(before.sum())
    if count:
        direct = [
            f"{short(names[start + a])} before {short(names[start + b])}"
            for start, block in within
            for a, b in np.argwhere(block & ~(block @ block))[:SHOWN_ORDERS].tolist()
        ][:SHOWN_ORDERS]
        if len(direct) == count:
            yield f"puts {', '.join(direct)}{_but(part, 'before')}"
        else:
            orders = f"{int(before.sum()):,} of the {size * (size - 1) // 2:,} pairwise orders"
            yield f"keeps {orders}{_but(part, 'before')}, such as {', '.join(direct[:3])}"
    if leading:
        yield f"keeps {listed(leading)} ahead of any newcomer{_but(part, 'before')}"


def _numbers(part: PartForecast) -> Iterator[str]:
    (low, high), own = part.ends, part.reading.own
    ranged = np.flatnonzero(np.isfinite(low)).tolist()
    is_single = not part.reading.shape
    names = [part.name] if is_single else part.reading.entry_names()
    if not is_single and not part.reading.names:
        names = [f"entry {name}" for name in names]
    gives = "gives, of those that it lists," if part.reading.is_partial else "gives"
    if 0 < len(ranged) <= SHOWN_RANGES:
        yield f"{gives} " + ", ".join(
            f"{short(names[i])} {'=' if low[i] == high[i] else 'from'} {between(low[i], high[i])}"
            for i in ranged
        )
    elif ranged:
        noun = "coefficients" if part.reading.path.endswith(".params") else "numbers"
        share = "all" if len(ranged) == len(own) else f"{len(ranged):,} of the"
        yield f"{gives} {share} {len(own):,} {noun} within their ranges{_but(part, 'range')}"
    signs = part.claimed["sign"]
    if is_single and ranged and not low[0] == 0 != high[0] and not high[0] == 0 != low[0]:
        return  # The range says it.
    if len(own) > 1 and signs.all() and abs(np.sign(own).sum()) == len(own):
        yield f"keeps them all {'positive' if own[0] > 0 else 'negative'}{_but(part, 'sign')}"
        return
    if (signs & (own != 0)).sum() > SHOWN_NAMES:
        yield f"keeps the signs of {int((signs & (own != 0)).sum()):,}{_but(part, 'sign')}"
        signs = signs & (own == 0)
    for word, side in (("positive", own > 0), ("negative", own < 0), ("at zero", own == 0)):
        if kept := [names[place] for place in np.flatnonzero(signs & side).tolist()]:
            yield f"keeps {listed(kept)} {word}{_but(part, 'sign')}"


def _labels(part: PartForecast) -> Iterator[str]:
    kept = part.claimed["label"]
    cases = f"{int(kept.sum()):,} particular cases of the {len(kept):,}"
    if kept.all():
        cases = f"all {len(kept):,} cases"
    yield f"keeps the labels of {cases}{_but(part, 'label')}"


def _clustering(part: PartForecast) -> Iterator[str]:
    kept, own = part.claimed["label"], part.reading.own
    cores = [
        f"{int(kept[own == label].sum()):,} of {int((own == label).sum()):,}"
        + (" as noise" if label < 0 else "")
        for label in np.unique(own).tolist()
    ]
    yield (
        f"keeps each cluster's core together and apart from the other cores{_but(part, 'label')}. "
        f"The cores hold {listed(cores)} points"
    )


_CLAUSES = {
    "members": _members,
    "choice": _choice,
    "order": _order,
    "number": _numbers,
    "labels": _labels,
    "clustering": _clustering,
}
