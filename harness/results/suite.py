"""The results of a suite of claims."""

from dataclasses import dataclass, field
from typing import Literal

from ..documents import OPTIONAL
from ..inference.verdicts import Verdict, combine
from .audit import AuditResult
from .base import Origin, Presentable, overall_verdict
from .bounds import ProbabilityResult, TailResult
from .check import CheckResult
from .exhibits import Chart, TextTable
from .forecast import ForecastResult
from .search import SampleSizeResult, WorstCaseResult

JudgedResult = AuditResult | ProbabilityResult | TailResult | SampleSizeResult | WorstCaseResult
SingleResult = JudgedResult | ForecastResult | CheckResult
# A forecast has no verdict. It is made, or it cannot be, and in a second study it holds or fails.
Outcome = Verdict | Literal["forecast", "no forecast", "held", "failed"]


@dataclass(frozen=True)
class Check:
    """A statement that is computed rather than estimated, and so needs no interval."""

    statement: str
    observed: str
    holds: bool

    def __post_init__(self) -> None:
        object.__setattr__(self, "holds", bool(self.holds))  # often a NumPy bool


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """What a claim rests on.

    The claim comes out as expected only if each of ``results`` has the expected verdict and each
    of ``checks`` holds. ``method`` is plain text, with a blank line between paragraphs.
    """

    results: tuple[SingleResult, ...] = ()
    checks: tuple[Check, ...] = ()
    charts: tuple[Chart, ...] = ()
    tables: tuple[TextTable, ...] = ()
    method: str = ""

    def verdict(self, expected: Outcome) -> Outcome:
        if any(isinstance(result, CheckResult) for result in self.results):
            return "held" if all(self.results) else "failed"
        judged = [result for result in self.results if isinstance(result, JudgedResult)]
        if len(judged) < len(self.results) or not isinstance(expected, Verdict):
            made = all(getattr(result, "repeats", None) is not None for result in self.results)
            return "forecast" if made else "no forecast"
        verdicts = [overall_verdict(result) for result in judged]
        # A failed check refutes a claim; it cannot be what confirms an expected refutation.
        failed = Verdict.REFUTED if expected == Verdict.CERTIFIED else Verdict.INCONCLUSIVE
        verdicts += [failed for check in self.checks if not check.holds]
        if self.checks and not verdicts:
            return Verdict.CERTIFIED
        return combine(verdicts, expected)


@dataclass(frozen=True, kw_only=True)
class ClaimResult:
    """``statement`` is what was put to the test, and ``found`` words how it came out."""

    name: str
    statement: str
    expected: Outcome
    verdict: Outcome
    evidence: Evidence
    command: str
    group: str | None = field(default=None, metadata=OPTIONAL)
    found: str | None = field(default=None, metadata=OPTIONAL)

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.expected


@dataclass(frozen=True)
class Highlight:
    """A finding that opens a report, and the names of the claims that it rests on."""

    headline: str
    detail: str
    claims: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Overview:
    """What a report says before its claims. ``groups`` has a sentence or two for each title."""

    about: str
    highlights: tuple[Highlight, ...]
    groups: dict[str, str]


@dataclass(frozen=True, repr=False, kw_only=True)
class SuiteResult(Presentable):
    """The claims of a suite. It is true only if each came out as expected.

    ``confidence`` holds for all the claims together. ``seed`` is None where separate results were
    gathered, each with its own.

    Attributes:
        claims: For each, its ``name``, ``statement``, ``expected`` outcome, ``verdict``, the
            ``command`` that repeats it, and its results in ``evidence.results``.
    """

    kind: Literal["suite"] = "suite"
    name: str
    confidence: float
    seed: int | None
    claims: tuple[ClaimResult, ...]
    origin: Origin
    overview: Overview | None = field(default=None, metadata=OPTIONAL)

    def __bool__(self) -> bool:
        return bool(self.claims) and all(claim.as_expected for claim in self.claims)


Result = SingleResult | SuiteResult


def audits_in(results: tuple[SingleResult, ...]) -> list[AuditResult]:
    inner = (getattr(result, "audit", result) for result in results)
    return [result for result in inner if isinstance(result, AuditResult)]


def is_forecast(claim: ClaimResult) -> bool:
    """Or the check of one."""
    return not isinstance(claim.verdict, Verdict)
