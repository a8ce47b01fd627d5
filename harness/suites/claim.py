"""How a claim of a suite is written.

A claim is a statement, the verdict that it expects, and a function from a `Context` to `Evidence`::

    def run(context: Context) -> Evidence:
        audit = context.audit(algorithm, coin, on="Bernoulli(0.5)", n=1000, sequential=True)
        return Evidence(results=(audit,), method="What was run, in plain text.")

    Claim("coin", "The majority of 1,000 fair tosses replicates", run, expect=Verdict.REFUTED)

The report draws each result in the evidence, so `Evidence.charts` and `Evidence.tables` are for
what the results do not show already. An audit that only measures, as a point of a curve does, stays
out of `Evidence.results`, and still counts among the claim's intervals.

A built-in claim also needs a place in `builtin.groups`, and, if it expects a refutation, words for
that in `builtin.statements`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from ..auditing.audit import audit
from ..auditing.bounds import check_probability, check_tail_bound
from ..execution.checkpoint import Journal
from ..execution.tasks import Job
from ..execution.workers import Workers
from ..inference.intervals import share_confidence
from ..inference.verdicts import Verdict
from ..results.audit import AuditResult
from ..results.bounds import ProbabilityResult, TailResult
from ..results.search import SampleSizeResult, WorstCaseResult
from ..results.suite import Evidence, Outcome
from ..search.sample_size import find_sample_size
from ..search.worst_case import find_worst_case
from ..trials.events import EventSetting, run_calls
from ..trials.seeds import derive_seed

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Claim:
    """``statement`` is the claim's line in the report's list: about 80 characters of plain text.

    ``intervals`` is how many ways the claim's share of the suite's risk is split. An audit or a
    search takes one, or two with ``valid=``. A probability or a whole tail bound takes one.
    """

    name: str
    statement: str
    run: "Callable[[Context], Evidence]"
    expect: Outcome = Verdict.CERTIFIED
    intervals: int = 1


class Context:
    """The harness's functions, with the seed, confidence and workers that the suite assigns.

    Every call gets a seed of its own. ``confidence`` is that of each interval.
    """

    def __init__(
        self,
        seed: int,
        confidence: float,
        intervals: int,
        n_jobs: int | None = None,
        timeout: float | None = None,
        journal: Journal | None = None,
    ) -> None:
        self.confidence = share_confidence(confidence, intervals)
        self._seed, self._calls = seed, 0
        self._intervals_left = intervals
        self._n_jobs, self._timeout, self._journal = n_jobs, timeout, journal

    def next_seed(self) -> int:
        self._calls += 1
        return derive_seed(self._seed, self._calls)

    def options(self, given: dict[str, Any]) -> dict[str, Any]:
        """``given``, with all that the suite decides for one audit or search."""
        shared = self._spend(1 if given.get("valid") is None else 2)
        return {"timeout": self._timeout, **given, **shared, "checkpoint": self._journal}

    def audit(
        self, algorithm: Any, distribution: Any, *, on: str = "", **given: Any
    ) -> AuditResult:
        """`harness.audit`. ``on`` is what the report calls the distribution."""
        result = audit(algorithm, distribution, **self.options(given))
        return replace(result, distribution=on) if on else result

    def find_sample_size(
        self, algorithm: Any, distribution: Any, *, on: str = "", **given: Any
    ) -> SampleSizeResult:
        result = find_sample_size(algorithm, distribution, **self.options(given))
        return replace(result, audit=replace(result.audit, distribution=on)) if on else result

    def find_worst_case(
        self, algorithm: Any, family: Any, bounds: Any, **given: Any
    ) -> WorstCaseResult:
        return find_worst_case(algorithm, family, bounds, **self.options(given))

    def check_probability(self, event: Callable[..., Any], **given: Any) -> ProbabilityResult:
        return check_probability(event, **given, **self._spend(1))

    def check_tail_bound(self, event: Callable[..., Any], bound: Any, **given: Any) -> TailResult:
        return check_tail_bound(event, bound, **given, **self._spend(1))

    def repeat(self, function: Callable[[Any], Answer], times: int) -> list[Answer]:
        """``function(rng)`` on ``times`` independent streams, run on the suite's workers."""
        job = Job(run_calls, EventSetting(None, self.next_seed(), times), range(times))
        with Workers(function, self._n_jobs, None) as workers:
            return workers.gather(job)

    def _spend(self, intervals: int) -> dict[str, Any]:
        self._intervals_left -= intervals
        if self._intervals_left < 0:
            raise RuntimeError("a claim used more intervals than it declared")
        return {"seed": self.next_seed(), "confidence": self.confidence, "n_jobs": self._n_jobs}
