"""What the runs say of one part of the output."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..inference.statements import Events
from ..kinds.base import Mask, Matrix, Reading
from ..kinds.recognising import Runs, readings_of
from ..outputs.parts import Part


@dataclass(frozen=True, eq=False)
class Evidence:
    """``vectors`` has a row for each run that succeeded."""

    reading: Reading
    vectors: Any

    @functools.cached_property
    def events(self) -> dict[str, Events]:
        candidates, failures = self.reading.candidates(), self.reading.failures(self.vectors)
        return {group: Events(failed, candidates[group]) for group, failed in failures.items()}

    def successes(self) -> Matrix:
        return self.reading.successes(self.vectors, self.events)

    def unchanged(self) -> Mask:
        return self.reading.unchanged(self.vectors, self.events)

    def distance(self) -> float:
        return self.reading.distance(self.vectors, self.events)


def gather(own: Sequence[Part], runs: Runs, asked: Mapping[str, str]) -> list[Evidence]:
    readings = [
        reading for part in own for reading in readings_of(part, runs, asked.get(part.path))
    ]
    return [Evidence(reading, reading.vectors(runs)) for reading in readings]
