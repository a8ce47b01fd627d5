"""The searches for a sample size and for a worst case, in words."""

from typing import TYPE_CHECKING, Any, TypeVar

from ..inference.verdicts import Verdict
from ..results.search import SampleSizeResult, WorstCaseResult
from . import wording
from .audits import AuditSummary
from .summary import KeyFigure, Summary

if TYPE_CHECKING:
    from .figures import Drawing

Search = TypeVar("Search", SampleSizeResult, WorstCaseResult)


class _SearchSummary(Summary[Search]):
    """What a search found rests on the audit that confirmed it."""

    @property
    def audit(self) -> AuditSummary:
        return AuditSummary(self.result.audit)

    def key_figures(self) -> list[KeyFigure]:
        return self.audit.key_figures()

    def answers(self) -> list[str]:
        return self.audit.answers()

    def warnings(self) -> list[str]:
        return self.audit.warnings()


class SampleSizeSummary(_SearchSummary[SampleSizeResult]):
    def headline(self) -> str:
        return f"{self.result.verdict.upper()}{self.audit.approximate()}: {self.found()}"

    def found(self) -> str:
        search = self.result
        which = f"at which {wording.named(search.name)} replicates with ρ = {search.rho:g}"
        if search.n is None:
            return f"no n up to {wording.count(search.max_n)} was found {which}"
        return f"n = {wording.count(search.n)} is the least size found {which}{self.audit.caveat()}"

    def key_figures(self) -> list[KeyFigure]:
        where = f" at n = {wording.count(self.result.audit.n)}"
        return [KeyFigure(text + where, slack) for text, slack in self.audit.key_figures()]

    def subject(self) -> str:
        search = self.result
        sizes = f"one of the sizes tried, up to {wording.count(search.max_n)}"
        return f"{wording.named(search.name)} replicates with ρ = {search.rho:g} at {sizes}"

    def search(self) -> list[str]:
        search = self.result
        pairs = sum(point.pairs for point in search.curve)
        tried = ", ".join(
            f"{wording.count(point.n)}: {wording.percent(point.agreements / point.pairs)}"
            for point in search.curve
        )
        return [
            f"Agreement by n, from the search's {wording.counted(pairs, 'pair')} "
            f"(seed {search.seed}): {tried}.",
            *search.notes,
        ]

    def lines(self) -> list[str]:
        fresh = f"On fresh pairs, at n = {wording.count(self.result.audit.n)}:"
        return [*self.search(), fresh, *self.audit.lines()]

    def figures(self) -> "dict[str, Drawing]":
        from . import charts, figures

        return {"n": figures.chart_drawing(charts.sample_size_chart(self.result))}

    def frame(self) -> Any:
        import pandas as pd

        rows = [(p.n, p.pairs, p.agreements, *p.interval) for p in self.result.curve]
        return pd.DataFrame(rows, columns=["n", "pairs", "agreements", "low", "high"])


class WorstCaseSummary(_SearchSummary[WorstCaseResult]):
    def headline(self) -> str:
        return f"{self.audit.headline()}, at the worst case found"

    def subject(self) -> str:
        return f"{self.audit.subject()}, at the worst case found"

    def search(self) -> list[str]:
        search = self.result
        ranges = ", ".join(
            f"{name} from {low:g} to {high:g}" for name, (low, high) in search.bounds.items()
        )
        lines = [
            f"The worst case found is {wording.parameters(search.parameters)}, among "
            f"{len(search.probes):,} members of {search.family} with {ranges} "
            f"({wording.counted(search.pairs, 'pair')} in all, seed {search.seed})."
        ]
        if search.verdict != Verdict.REFUTED:
            lines.append("A search can miss a bad region, so this certifies no other member.")
        return lines

    def lines(self) -> list[str]:
        return [*self.search(), "On fresh pairs:", *self.audit.lines()]

    def figures(self) -> "dict[str, Drawing]":
        from . import charts, figures

        return {c.caption: figures.chart_drawing(c) for c in charts.worst_case_charts(self.result)}

    def frame(self) -> Any:
        import pandas as pd

        counts = [(probe.pairs, probe.agreements) for probe in self.result.probes]
        parameters = pd.DataFrame([probe.parameters for probe in self.result.probes])
        return pd.concat(
            [parameters, pd.DataFrame(counts, columns=["pairs", "agreements"])], axis=1
        )
