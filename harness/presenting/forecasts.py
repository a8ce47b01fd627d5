"""A forecast in words, around what is said of each of its parts."""

from decimal import ROUND_FLOOR
from typing import TYPE_CHECKING, Any

import numpy as np

from ..results.exhibits import TextTable
from ..results.forecast import ForecastResult
from . import wording
from .kinds import present_part
from .kinds.base import SHOWN_ROWS, PartPresenter, cut_table
from .summary import KeyFigure, Summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .figures import Drawing

SHOWN_TABLES = 6
SHOWN_CLAUSES = 8
COLUMNS = (
    "part",
    "kind",
    "name",
    "value",
    "low",
    "high",
    "chance",
    "chance_of",
    "claimed",
    "claim",
)
_ALIGNED = {
    "signs": ", up to sign",
    "column signs": ", up to each column's sign",
    "rows": ", in any order of rows",
    "scores": ", highest score first",
}


class ForecastSummary(Summary[ForecastResult]):
    illustrated = True

    def __init__(self, result: ForecastResult) -> None:
        super().__init__(result)
        self.parts = list(map(present_part, result.parts))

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
        """Single numbers share a table, and so may a part and the one after it."""
        shown = [part for part in self.parts if part.part.chances]
        tables = []
        if singles := [part for part in shown if part.is_single]:
            rows = [(wording.short(single.part.name), *single.cells(0)) for single in singles]
            header = "number", *singles[0].header[1:]
            tables.append(cut_table("", header, rows[:SHOWN_ROWS], len(rows)))
        several = len({part.part.name for part in shown}) > 1
        waiting = [part for part in shown if not part.is_single]
        while waiting and len(tables) < SHOWN_TABLES:
            part = waiting.pop(0)
            if waiting and (joint := part.table_with(waiting[0])):
                waiting.pop(0)
                tables.append(joint)
            else:
                tables.append(part.table(part.part.name if several else ""))
        return tables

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
        for part in self.parts[:SHOWN_TABLES]:
            lines += part.remarks(f" in {part.part.name}" if several else "")
        return lines + [f"Note [{f.code}]: {f.message}" for f in forecast.findings if not f.blocks]

    def basis(self) -> str:
        forecast = self.result
        kinds = [
            f"{part.reading.words[0]}{_ALIGNED.get(part.reading.aligned, '')}"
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
        if not (clauses := self._clauses()):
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
        """By the part's name, with those of several entries first."""
        parts = [part for part in self.parts if part.part.chances]
        parts.sort(key=lambda part: (len(part.reading.here) == 1, part.figure_order))
        several = len({part.part.name for part in parts}) > 1
        drawings = {}
        for part in parts:
            name = part.part.name
            # Of a ranking whose members change, the ranks say more than the set.
            if name not in drawings or (part.is_order and part.part.claims):
                drawings[name] = self.drawing(part, name if several else "")
        return drawings

    def frame(self) -> Any:
        import pandas as pd

        frames = [pd.DataFrame(_columns(p), range(len(p.reading.here))) for p in self.parts]
        if not frames:
            return pd.DataFrame(columns=COLUMNS)
        if len({frame["value"].dtype for frame in frames}) > 1:
            frames = [frame.astype({"value": object}) for frame in frames]
        return pd.concat(frames, ignore_index=True)

    def _clauses(self) -> list[str]:
        """One for each part that claims anything, with the fresh study as its subject."""
        several = len({part.name for part in self.result.parts}) > 1
        clauses = [
            clause + (f" (in {part.part.name})" if several and not part.names_itself else "")
            for part in self.parts
            if part.part.claims and (clause := ", and ".join(part.clauses()))
        ]
        if (more := len(clauses) - SHOWN_CLAUSES) > 0:
            rest = f"bears out the claims on {wording.counted(more, 'more part')}"
            return [*clauses[:SHOWN_CLAUSES], rest]
        return clauses

    def drawing(self, part: PartPresenter, title: str) -> "Drawing":
        from .figures import Drawing, rows_height

        def draw(axes: "Axes") -> None:
            part.draw(axes, wording.level(1 - self.result.rho))
            axes.set_title(wording.printable(title), loc="left", parse_math=False)

        rows, entries = part.figure_rows(), len(part.reading.here)
        if rows is None:
            return Drawing(draw, 2.2, part.caption)
        shown = f" {rows} of the {entries:,} are shown." * (rows < entries)
        return Drawing(draw, rows_height(rows) + 0.3, part.caption + shown)


def _columns(presenter: PartPresenter) -> dict[str, Any]:
    part = presenter.part
    entries = part.name, part.reading.words[0], presenter.names(), presenter.values(), *part.ends
    chances = part.chances or np.nan, presenter.chance_of
    claims = part.entries_claimed(), presenter.claims()
    return dict(zip(COLUMNS, (*entries, *chances, *claims), strict=True))
