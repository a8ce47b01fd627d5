"""A second study's outcome, claim by claim."""

import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ..outputs.parts import Part
from ..results.check import CheckResult, observed_in
from ..results.exhibits import TextTable
from ..versions import as_made_by
from . import wording
from .forecasts import ForecastSummary
from .kinds.base import Outcome, PartPresenter, cut_table, is_intercept
from .summary import KeyFigure, Summary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .figures import Drawing

SHOWN_ROWS = 14
COLUMNS = ("part", "name", "claim", "observed", "held", "excused")


class CheckSummary(Summary[CheckResult]):
    illustrated = True

    def __init__(self, result: CheckResult) -> None:
        super().__init__(result)
        self.forecast, self._observed = ForecastSummary(result.forecast), observed_in(result)
        with as_made_by(result.origin.made_by):
            rows = [row for part in self.forecast.parts for row in _rows(part, self._observed)]
        # Each is a part, a claim's outcome, and whether the statement allows for that failure.
        self._rows = sorted(rows, key=lambda row: (row[1].held, row[2], is_intercept(row[1].name)))

    def headline(self) -> str:
        return f"{'HELD' if self.result else 'FAILED'} for {self.forecast.name}: {self.count()}"

    def subject(self) -> str:
        return f"The second study {'bore' if self.result else 'did not bear'} out the forecast"

    def count(self) -> str:
        failed = [excused for _, outcome, excused in self._rows if not outcome.held]
        claims = wording.counted(len(self._rows), "claim")
        if not failed:
            return f"{len(self._rows):,} of {claims} held"
        if all(failed):
            return f"{len(failed):,} of {claims} failed, which the statement allows for"
        excused = f", besides {sum(failed):,} that the statement allows for" * any(failed)
        return f"{failed.count(False):,} of {claims} failed{excused}"

    def key_figures(self) -> list[KeyFigure]:
        return [KeyFigure(self.count())]

    def warnings(self) -> list[str]:
        return [f"Note [{f.code}]: {f.message}" for f in self.result.findings]

    def meaning(self) -> str:
        if self.result:
            return "That speaks for these claims alone, and not for what the forecast left open."
        chance = wording.level(self.result.forecast.rho)
        return f"Up to about {chance} of studies like the one forecast fail it by chance alone."

    def basis(self) -> str:
        forecast, data = self.result.forecast, self.result.data
        return f"First study: {forecast.distribution}." + f" Second study: {data}." * bool(data)

    def lines(self) -> list[str]:
        statement = f"The forecast was: {self.forecast.statement()}"
        if on_intercept := sum(is_intercept(outcome.name) for _, outcome, _ in self._rows):
            statement += f" It also made {wording.counted(on_intercept, 'claim')} on the intercept."
        return [*self.warnings(), statement, self.meaning(), self.basis()]

    def tables(self, most: int = SHOWN_ROWS) -> list[TextTable]:
        several = len({part.title for part, _, _ in self._rows}) > 1
        rows = [
            (
                wording.short(outcome.name)
                + f" (in {part.title})" * (several and outcome.name != part.part.name),
                outcome.claim,
                wording.number(seen) if isinstance(seen := outcome.observed, float) else str(seen),
                "held" if outcome.held else "excused" if excused else "FAILED",
            )
            for part, outcome, excused in self._rows[:most]
        ]
        return [cut_table("", ("name", "claim", "observed", "outcome"), rows, len(self._rows))]

    def frame(self) -> Any:
        import pandas as pd

        rows = [(p.part.name, o.name, o.claim, o.observed, o.held, ex) for p, o, ex in self._rows]
        return pd.DataFrame(rows, columns=COLUMNS)

    def figures(self) -> "dict[str, Drawing]":
        """The forecast's figure of each part that claims anything, those that failed first."""
        drawings = {}
        for part in dict.fromkeys(part for part, _, _ in self._rows):
            if (name := part.part.name) not in drawings:
                failed = [o.place for p, o, _ in self._rows if p is part and not o.held]
                part.failed = [p for p in dict.fromkeys(failed) if p < len(part.reading.here)]
                under = self.forecast.drawing(part)
                drawings[name] = under._replace(
                    draw=functools.partial(self._draw, part, under),
                    caption=f"{under.caption} {part.observed_caption}",
                )
        return drawings

    def _draw(self, part: PartPresenter, under: "Drawing", axes: "Axes") -> None:
        from . import marks

        under.draw(axes)
        with as_made_by(self.result.origin.made_by):
            marks.draw_observed(axes, part.observed_marks(self._observed))


def _rows(
    part: PartPresenter, observed: dict[str, Part]
) -> Iterator[tuple[PartPresenter, Outcome, bool]]:
    for group, used in part.part.failures(observed).items():
        allowed = part.part.exceptions.get(group, 0)
        for outcome in part.outcomes(group, used > 0, observed):
            yield part, outcome, not outcome.held and bool(used.sum() <= allowed)
