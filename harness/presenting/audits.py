"""An audit, and one pair of it, in words."""

from typing import TYPE_CHECKING, Any

from ..findings import is_loud
from ..inference.verdicts import Verdict
from ..results.audit import AuditResult, Replay
from ..results.base import overall_verdict
from . import wording
from .explanations import ExplanationSummary
from .summary import KeyFigure, Summary, slack

if TYPE_CHECKING:
    from .figures import Drawing

SHOWN_OUTPUTS = 3
SHORT_LABEL = 40


class ReplaySummary(Summary[Replay]):
    def headline(self) -> str:
        replay = self.result
        return f"Pair {replay.pair}: the two runs {'agreed' if replay.agreed else 'disagreed'}."

    def lines(self) -> list[str]:
        # Only the labels tell apart outputs that differ beyond what is shown.
        texts = self.result.texts
        first, second = texts if self.result.agreed or len(set(texts)) == 2 else self.result.labels
        return [f"First run:  {first}", f"Second run: {second}"]


class AuditSummary(Summary[AuditResult]):
    def headline(self) -> str:
        return (
            f"{self.result.verdict.upper()}{self.approximate()}: {self.found()}{self.default_n()}"
        )

    def approximate(self) -> str:
        return " (approximate)" if self.result.approximate else ""

    def found(self) -> str:
        """How it came out, without the verdict's own word."""
        does = {
            Verdict.CERTIFIED: "replicates",
            Verdict.REFUTED: "does not replicate",
            Verdict.INCONCLUSIVE: "is not shown to replicate",
        }[self.result.verdict]
        return f"{wording.named(self.result.name)} {does} {self._setting()}{self.caveat()}"

    def key_figures(self) -> list[KeyFigure]:
        audit = self.result
        intervals = [("agree", audit.interval)]
        if audit.validity:
            intervals.append(("right", audit.validity.interval))
        target = f"(≥ {wording.level(1 - audit.rho)})"
        return [
            KeyFigure(
                f"{what} {wording.span(interval)} {target}", slack(1 - interval[0], audit.rho)
            )
            for what, interval in intervals
        ]

    def answers(self) -> list[str]:
        audit = self.result
        is_constant = any(count.runs == 2 * audit.pairs for count in audit.frequent_outputs)
        is_shown = is_constant or audit.verdict == Verdict.CERTIFIED
        return [*self.own_answer(), *(self.outputs() if is_shown else [])]

    def warnings(self) -> list[str]:
        audit = self.result
        lines = [f"[{f.code}] {f.message}" for f in audit.findings if is_loud(f)]
        if size := audit.table_size:
            n = wording.count(audit.n)
            lines.insert(0, f"n = {n} is the default, not the table's size: pass n={size}.")
        return lines

    def figures(self) -> "dict[str, Drawing]":
        from .charts import audit_drawing

        return {"audit": audit_drawing(self.result)}

    def frame(self) -> Any:
        import pandas as pd

        audit = self.result
        parts = audit.explanation.parts if audit.explanation else ()
        surveyed = audit.explanation.runs if audit.explanation else 0
        rows = [
            (p.path, name, runs, runs / surveyed) for p in parts for name, runs in p.chosen.items()
        ]
        whole = [
            ("output", c.output, c.runs, c.runs / (2 * audit.pairs)) for c in audit.frequent_outputs
        ]
        return pd.DataFrame(rows or whole, columns=["part", "value", "runs", "share"])

    def caveat(self) -> str:
        """What would make a certificate mislead a reader who stops at the headline."""
        if self.result.verdict != Verdict.CERTIFIED:
            return ""
        codes = {finding.code for finding in self.result.findings}
        if not self.result:
            wrong = overall_verdict(self.result) == Verdict.REFUTED
            return f", but is {'too often WRONG' if wrong else 'NOT SHOWN to be right'}"
        if "own-answer-differs" in codes:
            return ", but NOT with the result on your data"
        return ", but by selecting NOTHING" if "empty-selection" in codes else ""

    def default_n(self) -> str:
        if self.result.table_size is None:
            return ""
        return f". That n is the default, not the table's size: pass n={self.result.table_size}"

    def subject(self) -> str:
        right = " and is right" if self.result.validity else ""
        return f"{wording.named(self.result.name)} replicates{right} {self._setting()}"

    def _setting(self) -> str:
        return f"at n = {wording.count(self.result.n)}, ρ = {self.result.rho:g}"

    def lines(self) -> list[str]:
        audit = self.result
        lines = [*self.own_answer(), *self.evidence()]
        # Outputs that read alike differ somewhere that only the explanation shows.
        if told := [kept for kept in audit.disagreements if kept.first != kept.second]:
            lines.append(
                f"Pair {told[0].pair} disagreed: {told[0].first} against {told[0].second}."
            )
        if audit.explanation and audit.verdict != Verdict.CERTIFIED:
            lines += ExplanationSummary(audit.explanation).lines(most_parts=1)
        lines += self.outputs()
        return [
            *lines,
            f"Distribution: {wording.named(audit.distribution)}. Seed {audit.seed}.",
            audit.scope,
        ]

    def own_answer(self) -> list[str]:
        if not (own := self.result.own_answer):
            return []
        answer = f"The result on your data is {own.output}"
        share = f"in {own.matches:,} of {wording.counted(own.runs, 'run')}"
        if own.follows_seed:
            return [
                f"{answer} with one seed. Samples gave the table's result for their seed {share}."
            ]
        return [f"{answer}. Samples gave it {share}."]

    def evidence(self) -> list[str]:
        audit = self.result
        gave = "outputs that same= accepts as alike" if audit.approximate else "the same output"
        compared = f" (key: {wording.named(audit.key)})" if audit.key else ""
        lines = [
            f"Two runs on independent samples, with one seed, gave {gave}{compared} in "
            f"{audit.agreements:,} of {wording.counted(audit.pairs, 'pair')}.",
            f"The chance of that is {wording.span(audit.interval)} ({self.interval_kind()}); "
            f"the target is at least {wording.level(1 - audit.rho)}.",
        ]
        if validity := audit.validity:
            lines.append(
                f"Right answers: {validity.verdict}. The answer was right in "
                f"{validity.successes:,} of "
                f"{wording.counted(validity.trials, 'run')}, a chance of "
                f"{wording.span(validity.interval)}, against the same target."
            )
        return lines + [
            f"{'Blocked' if finding.blocks else 'Note'} [{finding.code}]: {finding.message}"
            for finding in audit.findings
        ]

    def interval_kind(self) -> str:
        kind = "Clopper–Pearson interval"
        if self.result.sequential:
            kind = "anytime-valid interval, not Clopper–Pearson"
        return f"{wording.level(self.result.confidence)} {kind}"

    def outputs(self) -> list[str]:
        """What the runs agreed on, unless the result on the data or the explanation has said it."""
        audit = self.result
        explained = audit.explanation is not None and audit.verdict != Verdict.CERTIFIED
        if not audit.frequent_outputs:  # each of very many outputs came up once or twice
            return [] if explained else ["The output changes with the seed. replay() shows a pair."]
        leader, runs = audit.frequent_outputs[0], 2 * audit.pairs
        own = audit.own_answer
        is_own = own is not None and (
            own.output == leader.output or own.matches == runs == leader.runs
        )
        if leader.runs == runs:
            return [] if is_own else [f"Every run gave {leader.output}."]
        parts = audit.explanation.parts[:1] if audit.explanation else ()
        if explained and (is_own or 2 * leader.runs < runs or any(part.chosen for part in parts)):
            return []
        if leader.runs <= 2 or not audit.frequencies_exact:
            return [f"The output changes from pair to pair. One was {leader.output}."]
        short = all(len(count.output) <= SHORT_LABEL for count in audit.frequent_outputs)
        shares = (
            f"{count.output} ({wording.percent(count.runs / runs)})"
            for count in audit.frequent_outputs[: SHOWN_OUTPUTS if short else 1]
        )
        return [f"Most frequent outputs: {', '.join(shares)}."]
