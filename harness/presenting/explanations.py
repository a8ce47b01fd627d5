"""Why the runs of an audit differed, in words and as bars."""

from typing import NamedTuple

from ..kinds import KINDS
from ..results.explanation import (
    SHOWN_NAMES,
    Explanation,
    Variation,
    contested_first,
    most_frequent,
)
from . import wording
from .kinds import presenter_class
from .kinds.base import PartPresenter
from .summary import Summary

SHOWN_PARTS = 4
SHOWN_BARS = 12


class Bars(NamedTuple):
    shares: dict[str, float]
    axis: str
    caption: str


class ExplanationSummary(Summary[Explanation]):
    def headline(self) -> str:
        return (
            f"Why the runs differed, from {wording.counted(self.result.pairs, 'disagreeing pair')}:"
        )

    def lines(self, most_parts: int = SHOWN_PARTS) -> list[str]:
        explanation = self.result
        lines = [self._describe(part) for part in explanation.parts[:most_parts]]
        described = {part.path for part in explanation.parts[:most_parts]} | {"output"}
        if others := list(
            dict.fromkeys(p.path for p in explanation.parts if p.path not in described)
        ):
            more = ", …" if len(others) > SHOWN_NAMES else "."
            lines.append(f"It also differs in {', '.join(others[:SHOWN_NAMES])}{more}")
        return lines + [f"Suggestion: {advice}" for advice in explanation.advice[:most_parts]]

    def _describe(self, part: Variation) -> str:
        kind = _presenter(part)
        how = kind.differs if part.kind in KINDS else "in its size, keys or type"
        if part.last_digits_only:
            how = "in its last digits only"
        if part.up_to and not kind.is_order:
            what = {
                "sign": "its sign",
                "order": "the order of its rows",
                "names": "its labels' names",
            }
            how = f"mostly by {what[part.up_to]}"
        pairs = f"{part.pairs:,} of {self.result.pairs:,} disagreeing pairs"
        text = f"{part.path} differs {how} in {pairs}"
        if part.typical is not None and part.worst is not None:
            typical, worst = (
                wording.percent(size) if part.measure.startswith("share") else f"{size:.3g}"
                for size in (part.typical, part.worst)
            )
            text += f" ({part.measure}: typically {typical}, at worst {worst})"
        if part.chosen and not kind.is_order:
            return f"{text}. {self._choices(part)}"
        if part.places:
            return f"{text}. Most often at {_first_few(list(part.places))}"
        return text + "."

    def bars(self) -> Bars | None:
        """The shares that a figure of this explanation shows."""
        explanation = self.result
        if not explanation.parts:
            return None
        leading = explanation.parts[0]
        if leading.chosen:
            counts, total = self._contested_first(leading), explanation.runs
            caption = f"How often each member or value of {leading.path} was chosen."
            axis = "share of runs"
        else:
            counts, total = leading.places, explanation.pairs
            caption, axis = f"Where {leading.path} differed.", "share of disagreeing pairs"
            if len({part.path for part in explanation.parts}) > 1 or not counts:
                counts = {part.path: part.pairs for part in reversed(explanation.parts)}
                counts, caption = most_frequent(counts), "Where the outputs differed."
        shown = most_frequent(dict(list(counts.items())[:SHOWN_BARS]))
        return Bars({name: count / max(total, 1) for name, count in shown.items()}, axis, caption)

    def _contested_first(self, part: Variation) -> dict[str, int]:
        return (
            contested_first(part.chosen, self.result.runs)
            if _presenter(part).has_members
            else part.chosen
        )

    def _choices(self, part: Variation) -> str:
        counts = self._contested_first(part)
        varying = {name: runs for name, runs in counts.items() if runs < self.result.runs}
        leading = most_frequent(dict(list(varying.items())[:SHOWN_NAMES]))
        shares = [
            f"{name} ({wording.percent(runs / self.result.runs)})" for name, runs in leading.items()
        ]
        text = f"How often each was chosen: {', '.join(shares)}"
        text += ", …" if len(varying) > SHOWN_NAMES else "."
        if steady := [name for name in counts if name not in varying]:
            text += f" In every run: {_first_few(steady)}"
        if part.steady:
            text += (
                f" Every run chose the same {part.steady:,} others."
                if not steady
                else f" ({part.steady:,} in all)."
            )
        return text


def _presenter(part: Variation) -> type[PartPresenter]:
    return presenter_class(KINDS[part.kind]) if part.kind in KINDS else PartPresenter


def _first_few(names: list[str]) -> str:
    return ", ".join(names[:SHOWN_NAMES]) + (", …" if len(names) > SHOWN_NAMES else ".")
