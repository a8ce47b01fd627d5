"""`harness.find_sample_size`."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Literal

from .. import arguments
from ..auditing.auditor import Auditor, open_auditor
from ..auditing.options import AuditOptions
from ..auditing.tally_findings import findings_in_tally
from ..data.distributions import as_distribution, check_can_search, check_can_supply, largest_n
from ..data.tables import argument_text
from ..errors import InputError, RunError
from ..execution.checkpoint import Checkpoint
from ..findings import applies
from ..inference.intervals import share_confidence
from ..inference.rules import Rule
from ..inference.verdicts import Verdict
from ..presenting import wording
from ..results.audit import AuditResult, Finding
from ..results.base import Origin, overall_verdict
from ..results.search import CurvePoint, SampleSizeResult
from ..trials.experiment import Setting
from ..trials.seeds import derive_seed

DEFAULT_MAX_N = 1_000_000
# Smaller samples often replicate only because they are degenerate, so the search starts here and
# goes lower only if this size passes.
FIRST_N = 16
# Below this, an exception is taken to mean that the sample is too small for the algorithm.
SMALL_N = 100
# Below this, samples of a rare event may all be alike by chance.
LARGEST_REPEATING_N = 1000
FARTHEST_LOOK = 10_000
RESOLUTION = 1.1
STEP_UP = 1.2
# 4,000 pairs at ρ = 0.1, which tell a disagreement rate of 0.8ρ from ρ.
PAIRS_TIMES_RHO = 400
MOST_CONFIRMATIONS = 12


def find_sample_size(
    algorithm: Any,
    distribution: Any,
    *,
    rho: float = 0.1,
    min_n: int | None = None,
    max_n: int | None = None,
    pairs: int | None = None,
    confidence: float = 0.95,
    seed: int | None = None,
    key: Callable[[Any], Any] | None = None,
    same: Callable[[Any, Any], Any] | None = None,
    valid: Callable[[Any], Any] | None = None,
    allow: str | Iterable[str] = (),
    check_state: bool = False,
    on_error: Literal["raise", "count"] = "raise",
    n_jobs: int | None = None,
    timeout: float | None = None,
    checkpoint: Checkpoint = None,
    name: str | None = None,
) -> SampleSizeResult:
    """Find the least n at which the algorithm can be certified, and confirm it on fresh pairs.

    The search doubles n up to ``max_n`` (10^6 by default), then bisects. It spends at most
    ``pairs`` (400/ρ by default) at each size, and far fewer where the answer is plain. With
    ``valid``, a size must be certified for right answers too. The chance that the returned n does
    not replicate is at most (1 − confidence)/2. The other arguments are those of `audit`.

    Returns:
        A `SampleSizeResult`, whose ``n`` is None if no size was certified.

    >>> coin = lambda n, rng: rng.binomial(n, 0.6) / n
    >>> found = find_sample_size(lambda share, rng: share > 0.5, coin, pairs=500, seed=0)
    >>> 40 < found.n < 200
    True
    """
    options = AuditOptions.among(locals())
    rule = options.rule(sequential=False)
    distribution = as_distribution(distribution)
    check_can_search(distribution)
    experiment = options.experiment(algorithm, distribution)
    if min_n is not None:
        min_n = arguments.whole_number("min_n", min_n)
    if max_n is None:
        max_n = int(min(max(DEFAULT_MAX_N, 1000 * (min_n or 1)), largest_n(distribution)))
    max_n = arguments.whole_number("max_n", max_n, min_n or 1)
    pairs = math.ceil(PAIRS_TIMES_RHO / rule.rho) if pairs is None else pairs
    pairs = arguments.whole_number("pairs", pairs)
    if pairs < (needed := _confirmation_rule(rule, 1).trials_to_certify()):
        raise InputError(f"pairs = {pairs} can never certify a size; that takes {needed} or more")
    check_can_supply(distribution, max_n, pairs)
    with open_auditor(
        experiment,
        {"kind": "sample size", "min_n": min_n, "max_n": max_n, "pairs": pairs, **vars(rule)},
        options,
    ) as (auditor, seed):
        search = _Search(auditor, rule, pairs, seed, max_n)
        audit = search.run(min_n)
        search.note_empty_sizes()
    found = bool(audit)
    # Refuted means here that the search saw no size that replicates, and the largest does not.
    refuted = not found and overall_verdict(audit) == Verdict.REFUTED and not search.any_passed()
    return SampleSizeResult(
        name=auditor.runner.name,
        rho=rule.rho,
        confidence=rule.confidence,
        seed=seed,
        max_n=max_n,
        n=audit.n if found else None,
        verdict=Verdict.CERTIFIED
        if found
        else Verdict.REFUTED
        if refuted
        else Verdict.INCONCLUSIVE,
        audit=audit,
        curve=tuple(point for _, point in sorted(search.curve.items())),
        notes=tuple(search.notes),
        origin=Origin(
            f"harness.find_sample_size(algorithm, {argument_text(distribution, 'distribution')}, "
            f"rho={rule.rho}, min_n={min_n}, "
            f"max_n={max_n}, pairs={pairs}, confidence={rule.confidence}, seed={seed}"
            f"{auditor.option_text()})",
            made_by=audit.origin.made_by,
        ),
    )


def _confirmation_rule(rule: Rule, attempt: int) -> Rule:
    """Attempt k gets α/(k(k + 1)), which sums to less than α however many attempts it takes."""
    return replace(rule, confidence=share_confidence(rule.confidence, attempt * (attempt + 1)))


class _Search:
    def __init__(self, auditor: Auditor, rule: Rule, pairs: int, seed: int, max_n: int) -> None:
        self._auditor, self._rule, self._pairs = auditor, rule, pairs
        self._seed, self._max_n = seed, max_n
        self._passed: dict[int, bool] = {}
        self._attempts = 0
        self._empty: list[int] = []
        self.curve: dict[int, CurvePoint] = {}
        self.notes: list[str] = []

    def any_passed(self) -> bool:
        return any(self._passed.values())

    def run(self, min_n: int | None) -> AuditResult:
        """The audit that confirmed a size, or else the last one that failed to."""
        start = min(min_n or FIRST_N, self._max_n)
        n = self._least_passing(start, lowest=min_n or 1)
        audit = None
        while n is not None and self._attempts < MOST_CONFIRMATIONS:
            audit = self._confirm(n)
            if audit:
                self._look_above(n)
                return audit
            blocking = [finding.code for finding in audit.findings if finding.blocks]
            if blocking == ["constant-sample"] and n < min(LARGEST_REPEATING_N, self._max_n):
                n = self._least_passing_from(4 * n)
                continue
            if blocking:
                self.notes.append(f"A control ended the search at n = {wording.count(n)}.")
                return audit
            if audit.max_pairs < self._pairs and overall_verdict(audit) != Verdict.REFUTED:
                continue  # The look was lucky, and its confirmation too short to tell.
            if n == self._max_n:
                return audit
            # A near miss is the usual failure, so the first steps are small.
            n = self._least_passing_from(math.ceil(n * STEP_UP ** max(1, self._attempts - 2)))
        if audit is None or n is None:
            audit = self._confirm(self._max_n)
        if not audit and not any(finding.blocks for finding in audit.findings):
            self.notes.append(
                "More data does not help where candidates tie, or where the output is a number "
                "that is never rounded. Sizes between those tried were not examined."
            )
        return audit

    def note_empty_sizes(self) -> None:
        if self._empty:
            self.notes.append(
                f"Sizes up to n = {wording.count(max(self._empty))} mostly selected nothing, and "
                "were passed over. If an empty answer is meant, allow 'empty-selection'."
            )

    def _selects_nothing(self, findings: Iterable[Finding]) -> bool:
        code = "empty-selection"
        counts = applies(code) and code not in self._auditor.allowed
        return counts and any(f.code == code for f in findings)

    def _least_passing_from(self, n: int) -> int | None:
        start = min(n, self._max_n)
        return self._least_passing(start, lowest=start)

    def _least_passing(self, start: int, lowest: int) -> int | None:
        passing = start
        if self._passes(start):
            while passing > lowest and self._passes(max(passing // 2, lowest)):
                passing = max(passing // 2, lowest)
            failing = max(passing // 2, lowest)
        else:
            while not self._passes(passing):
                if passing == self._max_n:
                    return None
                failing, passing = passing, min(2 * passing, self._max_n)
        while passing > failing + 1 and passing / failing > RESOLUTION:
            middle = max(failing + 1, math.isqrt(failing * passing))
            if self._passes(middle):
                passing = middle
            else:
                failing = middle
        return passing

    def _passes(self, n: int, pairs: int | None = None) -> bool:
        if n not in self._passed:
            try:
                self._passed[n] = self._look(n, pairs or self._pairs)
            except RunError as error:
                if n >= min(SMALL_N, self._max_n):
                    raise
                self.notes.append(f"n = {n} was passed over as too small: {error.summary}.")
                self._passed[n] = False
        return self._passed[n]

    def _look(self, n: int, pairs: int) -> bool:
        sequential = replace(self._rule, sequential=True)
        setting = Setting(n, derive_seed(self._seed, "look", n))
        tally = self._auditor.counter.count(setting, pairs, sequential)
        interval, verdict = sequential.judge(tally.agreements, tally.pairs)
        self.curve[n] = CurvePoint(
            n=n, pairs=tally.pairs, agreements=tally.agreements, interval=interval, verdict=verdict
        )
        # Where the outputs are empty, n may be too small to give an answer.
        findings = findings_in_tally(tally, self._rule, self._auditor.allowed)
        if self._selects_nothing(findings):
            self._empty.append(n)
        if n in self._empty or any(finding.blocks for finding in findings):
            return False
        counts = [tally.agreements]
        if self._auditor.experiment.valid is not None:
            counts.append(tally.valid)
        # A look that used all its pairs is judged as its confirmation will be.
        rule = _confirmation_rule(self._rule, 1) if tally.pairs == pairs else sequential
        return all(rule.judge(count, tally.pairs)[1] == Verdict.CERTIFIED for count in counts)

    def _confirm(self, n: int) -> AuditResult:
        self._attempts += 1
        rule = _confirmation_rule(self._rule, self._attempts)
        # A size that the search settled quickly needs few pairs to settle again.
        is_first = self._attempts == 1 and n in self.curve
        looked = self.curve[n].pairs if is_first else self._pairs
        pairs = min(self._pairs, max(4 * looked, 4 * rule.trials_to_certify()))
        setting = Setting(n, derive_seed(self._seed, "confirm", self._attempts))
        return self._auditor.audit(setting, pairs, replace(rule, sequential=not self._passed[n]))

    def _look_above(self, n: int) -> None:
        """Agreement need not rise with n, so warn if a little more data would lose it."""
        factors = [2, 4, 16]
        # A small answer is often degenerate, as a test that never has the power to reject is.
        while n < SMALL_N and 4 * factors[-1] * n <= FARTHEST_LOOK:
            factors.append(4 * factors[-1])
        sizes = {min(factor * n, self._max_n) for factor in factors} - {n}
        for size in sorted(sizes):
            self._passes(size, min(self._pairs, 10 * self._rule.trials_to_certify()))
        worse = [
            wording.count(size)
            for size, point in sorted(self.curve.items())
            if size > n and point.verdict == Verdict.REFUTED
        ]
        if worse:
            self.notes.append(
                f"More data is not always better here: the runs disagreed too often at n = "
                f"{', '.join(worse)}. Give min_n to search above that."
            )
