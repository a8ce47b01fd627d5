"""The presenter of each type of result. `results.base.presenter_of` leads here."""

from typing import Any

from ..results.audit import AuditResult, Replay
from ..results.bounds import ProbabilityResult, TailResult
from ..results.check import CheckResult
from ..results.explanation import Explanation
from ..results.forecast import ForecastResult
from ..results.search import SampleSizeResult, WorstCaseResult
from ..results.suite import SuiteResult
from . import audits, bounds, checks, explanations, forecasts, searches, suites
from .summary import Summary

PRESENTERS: dict[type, type[Summary[Any]]] = {
    AuditResult: audits.AuditSummary,
    Replay: audits.ReplaySummary,
    Explanation: explanations.ExplanationSummary,
    ProbabilityResult: bounds.ProbabilitySummary,
    TailResult: bounds.TailSummary,
    SampleSizeResult: searches.SampleSizeSummary,
    WorstCaseResult: searches.WorstCaseSummary,
    ForecastResult: forecasts.ForecastSummary,
    CheckResult: checks.CheckSummary,
    SuiteResult: suites.SuiteSummary,
}


def present(result: object) -> Summary[Any]:
    return next(PRESENTERS[base] for base in type(result).__mro__ if base in PRESENTERS)(result)
