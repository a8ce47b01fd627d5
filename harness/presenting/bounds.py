"""The check of a bound on a probability, in words."""

from ..results.bounds import ProbabilityResult, TailResult
from . import wording
from .summary import KeyFigure, Summary, slack


class ProbabilitySummary(Summary[ProbabilityResult]):
    def headline(self) -> str:
        return f"{self.result.verdict.upper()}: {self.subject()}"

    def subject(self) -> str:
        return f"the chance of {self.result.name} is {self.claim()}"

    def claim(self) -> str:
        return f"{self.result.relation} {wording.level(self.result.bound)}"

    def lines(self) -> list[str]:
        check = self.result
        return [
            f"It happened in {check.successes:,} of {wording.counted(check.trials, 'trial')}: a "
            f"chance of {wording.span(check.interval)} "
            f"({wording.level(check.confidence)} Clopper–Pearson interval). Seed {check.seed}."
        ]

    def key_figures(self) -> list[KeyFigure]:
        (low, high), bound = self.result.interval, self.result.bound
        at_most = self.result.relation == "at most"
        text = (
            f"chance {wording.span((low, high))} ({'≤' if at_most else '≥'} {wording.level(bound)})"
        )
        return [KeyFigure(text, slack(high, bound) if at_most else slack(1 - low, 1 - bound))]


class TailSummary(Summary[TailResult]):
    def headline(self) -> str:
        return f"{self.result.verdict.upper()}: {self.subject()}"

    def subject(self) -> str:
        return f"the bound on the chance of {self.result.name}"

    def lines(self) -> list[str]:
        check = self.result
        lines = [
            f"n = {wording.count(point.n)}: {point.successes:,} of {point.trials:,} trials, a "
            f"chance of {wording.span(point.interval)}; bound {wording.percent(point.bound)}: "
            f"{point.verdict}."
            for point in check.points
        ]
        return [
            *lines,
            f"These Clopper–Pearson intervals hold together with {wording.level(check.confidence)} "
            f"confidence, and speak only for these sizes. Seed {check.seed}.",
        ]

    def key_figures(self) -> list[KeyFigure]:
        return [
            KeyFigure(
                f"tail {wording.span(point.interval)} (≤ {wording.percent(point.bound)})",
                slack(point.interval[1], point.bound),
            )
            for point in self.result.points
        ]
