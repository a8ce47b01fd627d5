"""A forecast in words: its findings, its statement, how that was tested, and the small print."""

import functools
from decimal import ROUND_FLOOR
from typing import TYPE_CHECKING, Any

from ..results.exhibits import TextTable
from ..results.forecast import ForecastResult
from . import wording
from .backtests import backtest_line, is_untested
from .forecast_tables import frame_of, tables_of
from .kinds import present_part
from .kinds.base import PartPresenter, title_of
from .sites import site_figures, site_lines
from .summary import KeyFigure, Summary, for_the_console

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .figures import Drawing

MOST_LINES = 20
FEWEST_ROWS, NOTEBOOK_ROWS = 4, 25
SHOWN_FINDINGS, FEWEST_FINDINGS = 5, 2
SHOWN_CLAUSES = 5
SHOWN_RANGES = 3
SHOWN_PARTS = 6
WINNERS_CURSE = (
    "If you picked a result for being significant, its chances are too high (the winner's curse)."
)
_ALIGNED = {
    "signs": ", up to sign",
    "column signs": ", up to each column's sign",
    "rows": ", in any order of rows",
    "scores": ", highest score first",
}
_MATCHED = {
    "entries": "",
    "rows": ", with each run's rows matched to yours",
    "columns": ", with each run's columns matched to yours, in any order and sign",
    "words": ", with each run's topics matched to yours",
}


class ForecastSummary(Summary[ForecastResult]):
    illustrated = True

    def __init__(self, result: ForecastResult) -> None:
        super().__init__(result)
        self.name = wording.named(result.name)
        several = len(set(map(title_of, result.parts))) > 1
        self.parts = [
            present_part(part, f" in {title_of(part)}" * several) for part in result.parts
        ]

    @functools.cached_property
    def told(self) -> list[PartPresenter]:
        """The parts of which the runs tell anything, in the output's order."""
        told: list[PartPresenter] = []
        for part in (part for part in self.parts if part.part.chances):
            if told and (joined := told[-1].joined_with(part, self.result.own.outcome)):
                told[-1] = joined
            else:
                told.append(part)
        return told

    @functools.cached_property
    def strongest(self) -> list[PartPresenter]:
        """The same, by their findings."""
        return sorted(self.told, key=lambda part: -part.strength() if self._found[part] else 1)

    @functools.cached_property
    def _found(self) -> dict[PartPresenter, list[str]]:
        """Each part's findings. One that only echoes another, as t does a coefficient, has none."""
        found, seen = {}, set()
        for part in self.told:
            texts = list(part.findings())
            bare = tuple(text.replace(f"{part.title} is ", "") for text in texts)
            is_echo = bare in seen and part.reading.has_ranges and not part.is_single
            found[part] = [] if is_echo else texts
            seen.add(bare)
        return found

    def headline(self) -> str:
        if self.result.repeats is None:
            return f"NO FORECAST for {self.name}"
        return f"FORECAST for {self.name}: what {self.result.study} will repeat"

    def subject(self) -> str:
        return f"What {self.result.study} will repeat of {self.name}"

    def findings(self, most: int = SHOWN_FINDINGS) -> list[str]:
        """Each with its own chance. Every part gets its first before any gets its second."""
        found = [
            (turn, place, text)
            for place, part in enumerate(self.strongest)
            for turn, text in enumerate(self._found[part])
        ]
        lines = [text for _, _, text in sorted(sorted(found)[:most], key=lambda f: (f[1], f[0]))]
        if self.result.vary == "seed":
            lines = [line.replace("fresh studies", "runs") for line in lines]
        if withheld := self._withheld():
            names = wording.listed(dict.fromkeys(part.title for part in withheld), most=2)
            where = f" in {names}" * bool(withheld[0].where)
            some = "Some" if any((part.chances >= 0).any() for part in withheld) else "The"
            lines.append(f"{some} chances{where} are withheld; a note below says why.")
        return lines + [WINNERS_CURSE] * any(p.speaks_of_significance() for p in self.told)

    def statement(self) -> str:
        forecast = self.result
        if forecast.repeats is None:
            reasons = " ".join(f.message for f in forecast.findings if f.blocks)
            return f"No forecast can be made. {reasons}"
        chance = wording.level(1 - forecast.rho)
        if not (clauses := self._clauses()):
            nothing = f"Nothing can be claimed that {forecast.study} would bear out with chance"
            seems_sure = any(self._found[p] and p.strength() >= 1 - forecast.rho for p in self.told)
            return f"{nothing} {chance}{', allowing for error in the chances' * seems_sure}."
        lead = f"With chance {'about ' * (forecast.held is None)}{chance}, {forecast.study}"
        if is_untested(forecast):
            lead = f"Untested on your table: w{lead[1:]}"
        if len(clauses) == 1:
            return f"{lead} {clauses[0]}."
        return f"{lead} does all of this: {'; '.join(clauses[:-1])}; and {clauses[-1]}."

    def tested(self) -> list[str]:
        """How the statement itself was put to the test."""
        forecast = self.result
        if forecast.sites:
            return site_lines(forecast)
        if forecast.held is None and forecast.repeats is not None:
            return [backtest_line(forecast)]
        if not (held := forecast.held) or not forecast:
            return []
        least = wording.percent(held.interval[0], ROUND_FLOOR)
        falls_short = ", which falls short of the target" * (held.interval[0] < 1 - forecast.rho)
        return [
            f"It held in {held.successes:,} of {held.trials:,} runs that did not choose it, so its "
            f"chance is at least {least} (exact: the lower end of the "
            f"{wording.level(held.confidence)} Clopper–Pearson interval){falls_short}."
        ]

    def notes(self) -> list[str]:
        return [f"Note [{f.code}]: {f.message}" for f in self.result.findings if not f.blocks]

    def similarity(self) -> list[str]:
        """How like the result on the data a fresh one is, for each part that has a measure."""
        lines = [
            f"{f'In {part.title}, ' * bool(part.where)}{'; '.join(texts)}."
            for part in self.strongest
            if (texts := part.similarities()) and not part.is_withheld
        ]
        is_discrete = not any(part.reading.has_ranges for part in self.parts)
        if lines and is_discrete and self.result.repeats is not None and not self._withheld():
            lines[0] = (
                f"Exactly your result again: {wording.chance(self.result.repeats)}. {lines[0]}"
            )
        return lines[:SHOWN_PARTS]

    def basis(self) -> str:
        forecast = self.result
        read: dict[str, list[str]] = {}
        steps = forecast.own.arranged or ()
        for part in self.told:
            kind = part.read_as() + _ALIGNED.get(part.reading.aligned, "")
            kind += next(
                (_MATCHED[s.by] for s in steps if part.reading.path.startswith(s.paths)), ""
            )
            read.setdefault(kind, []).append(part.title)
        is_mixed = len(set(map(tuple, read.values()))) > 1
        kinds = [
            f"{wording.listed(names, most=2)} " * is_mixed + f"as {k}" for k, names in read.items()
        ]
        how = "; ".join(kinds) if is_mixed else wording.joined(kinds)
        data = wording.named(forecast.distribution, "your distribution")
        sentences = [f"{wording.counted(forecast.runs, 'run')} on {data}, seed {forecast.seed}."]
        sentences += [f"Key: {wording.named(forecast.key)}."] if forecast.key else []
        return " ".join(sentences + [f"Read {how} (see kind)."] * bool(kinds))

    def lines(self) -> list[str]:
        return [*self._leading(), *self._small_print()]

    def tables(self) -> list[TextTable]:
        return tables_of(self.told, NOTEBOOK_ROWS)[:SHOWN_PARTS]

    def text(self) -> str:
        """The tables take the lines that the words leave. Then the weakest findings give way."""
        small_print = ["", *wording.wrapped(self._small_print())]
        for most in range(SHOWN_FINDINGS, FEWEST_FINDINGS - 1, -1):
            leading = [wording.printable(self.headline()), *wording.wrapped(self._leading(most))]
            room = MOST_LINES - len(leading) - len(small_print)
            if len(tables := self._tables_in(room)) <= room:
                break
        return for_the_console("\n".join([*leading, *tables, *small_print]))

    def html(self) -> str:
        return self.boxed(self._leading(), self._small_print())

    def claimed(self) -> str:
        claimed = [part.entries_claimed() for part in self.result.parts]
        counts = sum(int(entries.sum()) for entries in claimed), sum(map(len, claimed))
        chance = wording.level(1 - self.result.rho)
        return f"claims on {counts[0]:,} of {counts[1]:,} entries, at {chance}"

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
        return [*self.findings(most=1), self.statement(), *self.tested()[:1]]

    def figures(self) -> "dict[str, Drawing]":
        """By the part's name, in the order of the findings, with single entries last."""
        by_site = site_figures(self.result)
        drawings = dict(list(by_site.items())[:1])
        told = [*self.strongest, *(part for part in self.parts if part.part.chances)]
        # A test's figure says less than that of its estimate.
        has_estimate = any(self._found[p] and p.has_telling_ranges for p in self.told)
        told.sort(key=lambda part: has_estimate and not part.has_telling_ranges)
        for part in sorted(told, key=lambda part: len(part.names) == 1):
            name = part.part.name
            # Of a ranking whose members change, the ranks say more than the set.
            if name not in drawings or (part.is_order and part.part.claims):
                drawings[name] = self.drawing(part)
        return drawings | by_site

    def frame(self) -> Any:
        return frame_of(self.parts)

    def _leading(self, most: int = SHOWN_FINDINGS) -> list[str]:
        return [*self.findings(most), self.statement(), *self.tested(), *self.notes()]

    def _small_print(self) -> list[str]:
        return [*self.similarity()[:1], f"{self.basis()} {self.result.scope}".strip()]

    def _tables_in(self, room: int) -> list[str]:
        """As many rows as fit, and as many tables. The first is shown whatever the room."""
        parts = [part for part in self.told if part.needs_table]
        parts.sort(key=lambda part: not self._found[part])
        for most in range(max(room, FEWEST_ROWS), FEWEST_ROWS - 1, -1):
            tables = [["", *wording.table_lines(table)] for table in tables_of(parts, most)]
            if sum(map(len, tables)) <= room:
                return [line for table in tables for line in table]
        lines = tables.pop(0) if tables else []
        while tables and len(lines) + len(tables[0]) < room:
            lines += tables.pop(0)
        more = f"  … and {wording.counted(len(tables), 'more table')}: see to_frame() or the PDF."
        return lines + [more] * bool(tables)

    def _withheld(self) -> list[PartPresenter]:
        return [p for p in self.parts if p.part.chances and p.is_withheld and p.shows_chances()]

    def _clauses(self) -> list[str]:
        is_old = self.result.origin.made_by < 3
        parts = [part for part in self.strongest if not (is_old and part.may_be_vacuous())]
        # Parts that make the same claims share a clause.
        sharing: dict[str, list[str]] = {}
        for part in (part for part in parts if part.claims_anything()):
            for clause in part.clauses():
                bare = clause.removesuffix(part.aside)
                sharing.setdefault(bare, []).extend([part.title] * (bare != clause))
        clauses = [
            clause + f" (in {wording.listed(names, most=3)})" * bool(names)
            for clause, names in sharing.items()
        ]
        if len(clauses) > SHOWN_CLAUSES + 1:
            clauses[SHOWN_CLAUSES:] = ["bears out the other claims that the PDF lists"]
        return clauses + self._range_clause(parts)

    def _range_clause(self, parts: list[PartPresenter]) -> list[str]:
        parts = [part for part in parts if part.has_telling_ranges and part.ranges()] or parts
        ranges = [(part, place) for part in parts for place in part.ranges()]
        if not ranges:
            return []
        texts = [part.range_text(place) for part, place in ranges[:SHOWN_RANGES]]
        allowed = sum(part.part.exceptions.get("range", 0) for part in parts)
        if len(ranges) <= SHOWN_RANGES and not allowed:
            return [f"gives {wording.joined(texts)}"]
        noun, *others = {part.noun for part, _ in ranges}
        numbers = wording.counted(len(ranges), "number" if others else noun)
        but = f" (all but at most {allowed:,})" * bool(allowed)
        return [f"gives {numbers} within their ranges{but}, such as {texts[0]}"]

    def drawing(self, part: PartPresenter) -> "Drawing":
        from .figures import Drawing, rows_height

        def draw(axes: "Axes") -> None:
            part.draw(axes, wording.level(1 - self.result.rho))
            title = wording.printable(part.part.name) * bool(part.where)
            axes.set_title(title, loc="left", parse_math=False)

        rows, entries = part.figure_rows(), len(part.names)
        if rows is None:
            return Drawing(draw, 2.2, part.caption())
        shown = f" {rows} of the {entries:,} are shown." * (rows < entries)
        return Drawing(draw, rows_height(rows) + 0.3, part.caption() + shown)
