"""A choice: one option is taken, and the others may be ruled out."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from ..inference.statements import Claims, Events
from ..outputs.parts import Part
from ..versions import made_by
from .base import Difference, Mask, Matrix, Reading, plain_cell
from .sets import Selection


@dataclass(frozen=True, kw_only=True)
class Choice(Selection):
    words: ClassVar[tuple[str, ...]] = ("choice",)
    measure: ClassVar[str] = "distance"
    reads_whole_output: ClassVar[bool] = True

    kind: Literal["choice"] = "choice"

    @classmethod
    def read(cls, own: Part, parts: Sequence[Part], asked: str | None) -> Iterator[Reading]:
        yield cls.of(own, [[option_of(part)] for part in (own, *parts)])

    @classmethod
    def difference(cls, ours: Part, theirs: Part, path: str) -> Difference:
        a, b = ours.values, theirs.values
        counted = ours.is_numeric and theirs.is_numeric and {a.item(), b.item()} != {0, 1}
        return Difference(path, cls.kind, abs(float(a) - float(b)) if counted else None)

    def chosen_in(self, part: Part) -> set[str]:
        return {option_of(part)}

    def distance(self, vectors: Matrix, events: Mapping[str, Events]) -> float:
        counts = self.successes(vectors, events)
        ours, rival = counts[self.own > 0].sum(), counts[self.own == 0].max(initial=0)
        return float((rival + 0.5) / (max(rival + ours, 0.4 * len(vectors)) + 1))

    def pool(self, columns: Sequence[str]) -> int | None:
        if set(self.names) <= {"True", "False"}:
            return 2
        is_named = made_by() >= 3 and not any(map(str.isdigit, self.names))
        return super().pool(columns) if is_named else None

    def form_needed(self, part: Part) -> str | None:
        ours, theirs = set(map(_pattern, self.names)), _pattern(option_of(part))
        return None if theirs in ours else f"one option, such as {self.names[0]}"

    def lacking(self, part: Part) -> list[str]:
        return []

    def tidied(self, claims: dict[str, Claims], pool: int | None) -> dict[str, Claims]:
        """To rule options out says nothing while any new one may come."""
        is_open = "out" in claims and not claims["out"].claimed[-1]
        return {} if is_open else super().tidied(claims, pool)

    def entries_claimed(self, claims: Mapping[str, Claims]) -> Mask:
        """The options that stay possible."""
        out = claims["out"].claimed
        return np.asarray(~out[:-1] & out.any())


def option_of(part: Part) -> str:
    """The whole part as one choice."""
    cells = [str(plain_cell(cell)) for cell in part.values.ravel().tolist()]
    if part.names is not None:
        return ", ".join(f"{name}={cell}" for name, cell in zip(part.names, cells, strict=True))
    return ", ".join(cells) or "(nothing)"


def _pattern(option: str) -> object:
    """The names of its settings, or else whether it is a truth value, numbers or text."""
    settings = tuple(re.findall(r"(\w+)=", option))
    return settings or (option in ("True", "False"), bool(re.match(r"-?\d|None$", option)))
