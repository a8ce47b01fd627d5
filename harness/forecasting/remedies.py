"""Holds a statement to its backtest: part by part, it claims less, or widens its ranges."""

import collections
import math
from collections.abc import Iterator, Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ..findings import failures_text, forecast_finding
from ..inference.statements import Claims, Ranges
from ..kinds.base import Matrix
from ..outputs.parts import Part
from ..presenting.wording import listed
from ..results.audit import Finding
from ..results.forecast import Backtest
from .backtest import Backtesting, PartTest, splits_held
from .evidence import Evidence
from .notes import parts_named
from .statement import Draft

# A claim may fail in this share of the halves, which vary less than fresh studies do.
UNSTEADY = 0.1
# Chances from LIKELY on are doubted if the halves' fall short of them by SHORTFALL on average.
LIKELY, SHORTFALL = 0.8, 0.3


class Verdict(NamedTuple):
    """``repeats`` is the most that the halves allow for the chance of the very same output."""

    backtest: Backtest | None
    findings: list[Finding]
    repeats: float = 1.0


def hold_to(found: Backtesting, drafts: Sequence[Draft], rho: float, spread: float) -> Verdict:
    """Changes the ``drafts``. ``spread`` turns a difference of halves into a fresh study's."""
    halves = [half for pair in found.pairs for half in pair]
    said: dict[str, set[str]] = collections.defaultdict(set)
    at_first: list[list[float]] = []
    as_made, unchanged = [], []
    groups = found.groups()
    claiming = [(part, name) for part, name in groups if drafts[part].is_claiming(name)]
    all_failed = found.failed(claiming)
    for part, (draft, test) in enumerate(zip(drafts, found.tests, strict=True)):
        reading = test.reading
        if not found.is_tested or all(_is_blank(half.get(reading.path)) for half in halves):
            _claim_only_ranges(draft)
            said["untested"].add(reading.path)
            continue
        on_halves = Evidence(reading, reading.vectors(halves))
        unchanged.append(on_halves.unchanged())
        at_first += [test.margins[name] for place, name in claiming or groups if place == part]
        failed = {name for place, name in all_failed if place == part}
        before = _count_claims(draft)
        _keep_steady_claims(draft, on_halves, failed)
        # Where neighbours are plainly correlated, only a clear pass can vouch for the runs.
        is_suspect = found.cuts_blocks and any(
            found.misses([(part, name)]) > found.trials / 10 for name in test.margins
        )
        if reading.has_ranges and (failed or is_suspect):
            test.margins["range"] = _widen(draft, on_halves, rho, spread)[: found.trials]
            said["backtest-widened"].add(reading.path)
        elif failed or test.runs_keep_too_much() or _halves_fall_short(draft, on_halves):
            _withhold_chances(draft, on_halves)
            said["backtest-failed"].add(reading.path)
        elif _count_claims(draft) < (1 - UNSTEADY) * before:
            said["unsteady-on-halves"].add(reading.path)
        as_made += _still_tested(draft, test, failed)
    backtest = None
    if unchanged:
        first = splits_held(at_first, found.trials)
        backtest = Backtest(splits_held(as_made or at_first, found.trials), found.trials, first)
    why = "they give nothing, or too little to draw from"
    if found.failures and not found.is_tested:
        why = failures_text(collections.Counter(found.failures))
    findings = [forecast_finding(c, parts=parts_named(said[c]), why=why) for c in sorted(said)]
    if "backtest-failed" not in said:
        return Verdict(backtest, findings)
    both = np.all(unchanged, axis=0).reshape(-1, 2).all(axis=1)
    return Verdict(backtest, findings, float(np.mean(both)))


def drop_blind_spots(drafts: Sequence[Draft], *, fewer: bool = False) -> Iterator[Finding]:
    """Takes back what no resample could have contradicted. Runs may draw ``fewer`` rows than n."""
    blind: dict[str, list[str]] = {}
    for draft in drafts:
        reading, vectors = draft.evidence.reading, draft.evidence.vectors
        for code, entries in reading.blind_spots(vectors).items():
            if entries.any():
                draft.forget(entries)
                blind.setdefault(code, []).extend(reading.called(entries))
        for group in reading.unforeseeable(vectors, draft.claims, fewer):
            draft.keep(group, np.False_)
    is_minor = any(draft.chances is not None for draft in drafts)
    for code, names in blind.items():
        yield forecast_finding(code, is_minor=is_minor, entries=listed(names))


def _is_blank(part: Part | None) -> bool:
    """As when a test on too few rows gives NaN, and so selects nothing."""
    if part is None or part.values.dtype.kind == "b":
        return part is None or (part.values.ndim > 0 and not part.values.any())
    return not part.values.size or (part.is_numeric and not np.isfinite(part.values).any())


def _count_claims(draft: Draft) -> int:
    """Of those that no range implies."""
    if draft.ranges is not None:
        return 0
    return sum(int(made.claimed.sum()) for made in draft.claims.values())


def _claim_only_ranges(draft: Draft) -> None:
    if draft.ranges is not None:
        _claim_only_implied_signs(draft)
        return
    draft.claims = {g: Claims(np.zeros_like(made.claimed), 0) for g, made in draft.claims.items()}
    draft.chances = np.full(len(draft.evidence.reading.here), np.nan)


def _claim_only_implied_signs(draft: Draft) -> None:
    assert draft.ranges is not None
    draft.keep("sign", draft.evidence.reading.signs_implied(draft.ranges))


def _keep_steady_claims(draft: Draft, on_halves: Evidence, failed: set[str]) -> None:
    """Stability selection on complementary pairs (Shah and Samworth, 2013)."""
    for group in draft.claims.keys() - {"range"}:
        shares = (on_halves.events[group].failed > 0).mean(axis=0)
        if group not in failed:
            draft.keep(group, shares <= UNSTEADY)
        else:
            draft.keep(group, (shares == 0) & (group in on_halves.reading.sturdy_groups))


def _halves_fall_short(draft: Draft, on_halves: Evidence) -> bool:
    if on_halves.reading.has_ranges or draft.chances is None:
        return False
    gaps = draft.chances - on_halves.successes() / len(on_halves.vectors)
    likely = gaps[draft.chances >= LIKELY]
    return bool(len(likely) and likely.mean() > SHORTFALL)


def _withhold_chances(draft: Draft, on_halves: Evidence) -> None:
    """All but those on which every half agrees with the runs."""
    assert draft.chances is not None
    shares = on_halves.successes() / len(on_halves.vectors)
    is_agreed = (shares % 1 == 0) & (np.abs(draft.chances - shares) <= UNSTEADY)
    draft.chances = np.where(is_agreed, draft.chances, np.nan)


def _widen(draft: Draft, on_halves: Evidence, rho: float, spread: float) -> list[float]:
    """To the result on the table ± what halves differ by. Gives each split's margin then.

    That difference has no repeated rows and no bias from size. With two units a stratum, it is
    the balanced repeated replication of surveys.
    """
    vectors, own, normal = np.array(on_halves.vectors), on_halves.reading.own, NormalDist()
    gaps = np.abs(vectors[::2] - vectors[1::2])
    known = np.isfinite(gaps)
    gaps = np.where(known, gaps, 0)
    with np.errstate(invalid="ignore"):
        scale = np.sqrt((gaps**2).sum(axis=0) / known.sum(axis=0))
    farthest = np.divide(gaps, scale, out=np.zeros_like(gaps), where=scale > 0).max(axis=1)
    usual = float(np.quantile(farthest, 0.9, method="higher"))
    reach = usual * normal.inv_cdf(1 - rho / 2) / normal.inv_cdf(0.95) * scale * spread
    if draft.ranges is not None:
        low, high = draft.ranges
        draft.ranges = Ranges(np.minimum(low, own - reach), np.maximum(high, own + reach))
        _claim_only_implied_signs(draft)
    draft.chances = np.minimum(draft.chances, _chance_of_sign(on_halves, scale * spread))  # type: ignore[arg-type]
    return [math.inf if far > usual else 0.0 for far in farthest.tolist()]


def _chance_of_sign(on_halves: Evidence, scale: Matrix) -> Matrix:
    from scipy.special import ndtr

    own = on_halves.reading.own
    is_signed = (own != 0) & (scale > 0)
    deviations = np.divide(abs(own), scale, out=np.full(len(own), np.inf), where=is_signed)
    return np.asarray(ndtr(deviations))


def _still_tested(draft: Draft, test: PartTest, failed: set[str]) -> list[list[float]]:
    """The margins of the groups that still claim something. What is left of one that failed held
    in every half."""
    return [
        [0.0] * len(margins) if group in failed - {"range"} else margins
        for group, margins in test.margins.items()
        if draft.is_claiming(group)
    ]
