"""A forecast in words, around what is said of each of its parts."""

from decimal import ROUND_FLOOR
from typing import TYPE_CHECKING, Any

from ..results.exhibits import TextTable
from ..results.forecast import ForecastResult
from ..results.forecast_tables import KIND_NAMES, SHOWN_TABLES, frame_of, tables_of
from ..results.forecast_words import is_significance, remarks_on, statement_of
from . import wording
from .summary import KeyFigure, Summary

if TYPE_CHECKING:
    from .figures import Drawing

_ALIGNED = {
    "signs": ", up to sign",
    "column signs": ", up to each column's sign",
    "rows": ", in any order of rows",
    "scores": ", highest score first",
}


class ForecastSummary(Summary[ForecastResult]):
    illustrated = True

    def headline(self) -> str:
        forecast = self.result
        if forecast.repeats is None:
            return f"NO FORECAST for {forecast.name}"
        return f"FORECAST for {forecast.name}: what {forecast.study} will repeat"

    def subject(self) -> str:
        return f"What {self.result.study} will repeat of {self.result.name}"

    def claimed(self) -> str:
        claimed = [part.entries_claimed() for part in self.result.parts]
        counts = sum(int(entries.sum()) for entries in claimed), sum(map(len, claimed))
        chance = wording.level(1 - self.result.rho)
        return f"claims on {counts[0]:,} of {counts[1]:,} entries, at {chance}"

    def tables(self) -> list[TextTable]:
        return tables_of(self.result.parts)

    def answer_line(self) -> str:
        forecast = self.result
        whose = (
            "The table's own answer"
            if forecast.held is None or forecast.vary == "seed"
            else "One sample's answer"
        )
        line = f"{whose} is {forecast.own.text}."
        if forecast.repeats is None:
            return line
        chance = f"about {forecast.repeats:.0%}"
        if not 0.01 <= forecast.repeats <= 0.99:
            chance = "above 99%" if forecast.repeats > 0.5 else "below 1%"
        return f"{line} The chance of exactly that again is {chance}."

    def lines(self) -> list[str]:
        lines = [
            self.answer_line(),
            self.statement(),
            *self.details(),
            self.basis(),
            self.result.scope,
        ]
        return list(filter(None, lines))

    def details(self) -> list[str]:
        forecast = self.result
        lines = []
        if held := forecast.held:
            least = wording.percent(held.interval[0], ROUND_FLOOR)
            falls_short = (
                ", which falls short of the target" if held.interval[0] < 1 - forecast.rho else ""
            )
            lines.append(
                f"It held in {held.successes:,} of {held.trials:,} runs that did not choose it, so "
                f"its chance is at least {least} (exact: the lower end of the "
                f"{wording.level(held.confidence)} Clopper–Pearson interval){falls_short}."
            )
        several = len({part.name for part in forecast.parts}) > 1
        for part in forecast.parts[:SHOWN_TABLES]:
            where = f" in {part.name}" if several else ""
            if not is_significance(part):
                lines += remarks_on(part, where)
        return lines + [f"Note [{f.code}]: {f.message}" for f in forecast.findings if not f.blocks]

    def basis(self) -> str:
        forecast = self.result
        kinds = [
            f"{KIND_NAMES[part.reading.kind]}{_ALIGNED.get(part.reading.aligned, '')}"
            for part in forecast.parts
        ]
        if len({part.name for part in forecast.parts}) > 1:
            kinds = [
                f"{part.name}: {kind}" for part, kind in zip(forecast.parts, kinds, strict=True)
            ]
        read = "; ".join(kinds[:SHOWN_TABLES]) + ("; …" if len(kinds) > SHOWN_TABLES else "")
        key = f" Key: {forecast.key}." if forecast.key else ""
        runs = wording.counted(forecast.runs, "run")
        data = f"Data: {forecast.distribution}. {runs}, seed {forecast.seed}."
        return f"Read as {read} (see kind).{key} {data}" if kinds else f"{key} {data}".strip()

    def statement(self) -> str:
        forecast = self.result
        if forecast.repeats is None:
            return "No forecast can be made. " + " ".join(
                f.message for f in forecast.findings if f.blocks
            )
        chance = wording.level(1 - forecast.rho)
        if not (clauses := statement_of(forecast.parts)):
            return (
                f"Nothing can be claimed that {forecast.study} would bear out with chance {chance}."
            )
        jointly = " All of that holds together." if len(clauses) > 1 else ""
        about = "about " if forecast.held is None else ""
        return f"With chance {about}{chance}, {forecast.study} {'; '.join(clauses)}.{jointly}"

    def key_figures(self) -> list[KeyFigure]:
        forecast = self.result
        if forecast.repeats is None:
            return [KeyFigure(", ".join(f.code for f in forecast.findings if f.blocks))]
        nothing = f"nothing can be claimed at {wording.level(1 - forecast.rho)}"
        figure = self.claimed() if forecast else nothing
        if forecast.held is None:
            figure += " (an estimate)"
        elif forecast:
            figure += f"; held {wording.span(forecast.held.interval)}"
        return [KeyFigure(figure)]

    def answers(self) -> list[str]:
        return [self.answer_line(), self.statement()]

    def figures(self) -> "dict[str, Drawing]":
        from ..results.plots.forecasts import drawings_of

        return drawings_of(self.result)

    def frame(self) -> Any:
        return frame_of(self.result.parts)
