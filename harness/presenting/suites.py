"""A suite, and each of its claims, in words."""

from ..inference.verdicts import Verdict
from ..results.exhibits import TextTable
from ..results.forecast import ForecastResult
from ..results.suite import ClaimResult, SuiteResult, audits_in, is_forecast
from . import wording
from .summary import KeyFigure, Summary, escaped, html_table, summary_of


class ClaimSummary(Summary[ClaimResult]):
    def __init__(self, claim: ClaimResult) -> None:
        super().__init__(claim)
        self._results, self._audits = claim.evidence.results, audits_in(claim.evidence.results)

    def headline(self) -> str:
        return f"{self.result.name}: {self.outcome()}; {self.key_figure()}."

    def verdict(self) -> str:
        approximate = any(audit.approximate for audit in self._audits)
        return f"{self.result.verdict}{' (approximate)' if approximate else ''}"

    def outcome(self) -> str:
        surprise = "" if self.result.as_expected else f", NOT AS EXPECTED ({self.result.expected})"
        return self.verdict() + surprise

    def key_figures(self) -> list[KeyFigure]:
        results = self._results[:1] if is_forecast(self.result) else self._results
        return [figure for result in results for figure in summary_of(result).key_figures()]

    def key_figure(self) -> str:
        """The claim's interval and target. Of several, the one nearest to upsetting it."""
        if not (figures := self.key_figures()):
            checks = self.result.evidence.checks
            return f"{sum(check.holds for check in checks)} of {len(checks)} exact checks hold"
        pick, word = (max, "best") if self.result.expected == Verdict.REFUTED else (min, "worst")
        text = pick(figures, key=lambda figure: figure.slack).text
        return text if len(figures) == 1 else f"{text} in the {word} of {len(figures)} tests"

    def answers(self) -> list[str]:
        results = self._audits or self._results
        return summary_of(results[0]).answers() if len(results) == 1 else []

    def warnings(self) -> list[str]:
        return list(dict.fromkeys(w for r in self._results for w in summary_of(r).warnings()))

    def lines(self) -> list[str]:
        return [*self.answers(), *self.warnings()]


class SuiteSummary(Summary[SuiteResult]):
    def headline(self) -> str:
        return f"{self.result.name}: {self.found()}"

    def found(self) -> str:
        claims = self.result.claims
        expected = sum(claim.as_expected for claim in claims)
        return f"{expected} of {wording.counted(len(claims), 'claim')} came out as expected"

    def joint_confidence(self) -> str:
        suite = self.result
        forecasts = sum(is_forecast(claim) for claim in suite.claims)
        if forecasts == len(suite.claims):
            return ""
        if suite.confidence <= 0:
            return "Each interval has its own confidence; there are too many to hold together."
        confidence = f"hold together with {wording.level(suite.confidence)} confidence"
        if forecasts:
            return f"The verdicts' intervals {confidence}. That does not cover a forecast."
        return f"All the intervals {confidence}."

    def scope(self) -> str:
        of_verdicts = (
            "Replicability asks for agreement on every distribution: one distribution can refute "
            "it, but a certificate speaks only for the distribution and the n that were audited."
        )
        judged = (
            [of_verdicts] if not all(is_forecast(claim) for claim in self.result.claims) else []
        )
        audits = [
            audit for claim in self.result.claims for audit in audits_in(claim.evidence.results)
        ]
        if any(audit.own_answer and audit.verdict == Verdict.CERTIFIED for audit in audits):
            judged.append("A certificate for a table is not one for the population behind it.")
        return " ".join([*judged, *self._forecast_scope()])

    def _forecast_scope(self) -> list[str]:
        made = [
            result
            for claim in self.result.claims
            for result in claim.evidence.results
            if isinstance(result, ForecastResult) and result.repeats is not None
        ]
        estimate = "A forecast from a table is an estimate, not a guarantee."
        lines = [estimate] if any(forecast.held is None for forecast in made) else []
        return lines + ["Each forecast's chance is for its own statement alone."] * (len(made) > 1)

    def lines(self) -> list[str]:
        rows = [" ".join([c.headline(), *c.lines()]) for c in map(ClaimSummary, self.result.claims)]
        return list(filter(None, [*rows, self.joint_confidence(), self.scope()]))

    def html(self) -> str:
        rows = tuple(
            (claim.result.name, claim.key_figure(), claim.outcome(), " ".join(claim.lines()))
            for claim in map(ClaimSummary, self.result.claims)
        )
        return (
            '<div class="tex2jax_ignore mathjax_ignore">'
            f"<strong>{escaped(self.headline())}</strong>"
            f"{html_table(TextTable('', ('Claim', 'Evidence', 'Outcome', 'Answer'), rows))}"
            f"<p>{self.joint_confidence()} {self.scope()}</p></div>"
        )
