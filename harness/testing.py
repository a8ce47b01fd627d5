"""Assertions that pass only on "certified".

Under pytest, an assertion with no ``seed`` gets a stable one from its test's name, and its result
goes into the run's summary and report.
"""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

from .auditing.audit import audit
from .auditing.bounds import check_probability, check_tail_bound
from .documents import to_plain
from .presenting.suites import ClaimSummary
from .report.gathering import as_claim
from .results.audit import AuditResult
from .results.bounds import ProbabilityResult, TailResult
from .trials.seeds import derive_seed

__all__ = ["assert_probability", "assert_replicable", "assert_tail_bound"]

__tracebackhide__ = True

_Result = TypeVar("_Result", AuditResult, ProbabilityResult, TailResult)


def assert_replicable(algorithm: Any, distribution: Any, **options: Any) -> AuditResult:
    """Return the result of `audit`, and fail unless it certifies, right answers included.

    >>> coin = lambda n, rng: rng.random(n) < 0.9
    >>> assert_replicable(lambda tosses, rng: tosses.mean() > 0.5, coin, n=100, seed=0).verdict
    'certified'
    """
    return _certified(audit, (algorithm, distribution), options)


def assert_probability(event: Callable[..., Any], **options: Any) -> ProbabilityResult:
    """Return the result of `check_probability`, and fail unless it certifies."""
    return _certified(check_probability, (event,), options)


def assert_tail_bound(
    event: Callable[..., Any], bound: Callable[[int], float], **options: Any
) -> TailResult:
    """Return the result of `check_tail_bound`, and fail unless it certifies at every size."""
    return _certified(check_tail_bound, (event, bound), options)


def _certified(
    check: Callable[..., _Result], arguments: tuple[Any, ...], options: dict[str, Any]
) -> _Result:
    test = getattr(sys.modules.get("pytest_replicert"), "running_test", None)
    if test is not None and options.get("seed") is None:
        options["seed"] = derive_seed(test.seed, test.name, len(test.results))
    result = check(*arguments, **options)
    if test is not None:
        claim = ClaimSummary(as_claim(result))
        test.keep(to_plain(result), claim.verdict(), f"{claim.key_figure()}, seed {result.seed}")
    if not result:
        raise AssertionError(f"{result}\n  To repeat it: {result.origin.command}")
    return result
