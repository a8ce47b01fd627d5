"""What a forecast claims of one part of an output."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..inference.statements import Claims, Ranges
from ..kinds import AnyReading
from ..kinds.base import Mask, Matrix, Measure
from ..kinds.names import part_name
from ..outputs.parts import Part


@dataclass(frozen=True, kw_only=True)
class PartForecast:
    """``claims`` has a digit, 1 or 0, for each column of `Reading.failures`, in each group that
    claims anything. Of a group's claims, at most its ``exceptions`` may fail.

    ``chances`` is empty where the runs did not give the result on the data back, and holds None
    for each chance that is withheld.
    """

    reading: AnyReading
    chances: tuple[float | None, ...]
    claims: dict[str, str]
    exceptions: dict[str, int]
    low: tuple[float | None, ...]
    high: tuple[float | None, ...]
    measures: dict[str, Measure]

    @property
    def name(self) -> str:
        return part_name(self.reading.path)

    @functools.cached_property
    def claimed(self) -> dict[str, Mask]:
        """Of every group, also those that claim nothing."""
        return {
            group: np.frombuffer(self.claims[group].encode(), np.uint8) == ord("1")
            if group in self.claims
            else np.zeros_like(candidates)
            for group, candidates in self.reading.candidates().items()
        }

    @functools.cached_property
    def ends(self) -> Ranges:
        """The range of each number or rank, with NaN where none is claimed."""
        absent = [None] * len(self.reading.here)
        low, high = (np.array(end or absent, dtype=float) for end in (self.low, self.high))
        high[np.isnan(high) & self.claimed.get("range", False)] = np.inf  # which JSON cannot hold
        return self.reading.implied_ranges(self._by_group()) or Ranges(low, high)

    def entries_claimed(self) -> Mask:
        """For each entry, whether the statement says anything of it."""
        return self.reading.entries_claimed(self._by_group())

    def failures(self, parts: Mapping[str, Part]) -> dict[str, Matrix]:
        """For each group that claims anything, the exceptions that each of its claims uses up."""
        if not self.claims:
            return {}
        vector = self.reading.vector(parts)
        failures = self.reading.failures(vector[None])
        used = {group: failures[group][0] * self.claimed[group] for group in self.claims}
        if "range" in used:  # Exceptions are for absent numbers, never for one out of its range.
            (low, high), given = self.ends, self.reading.as_given(parts)
            is_outside = np.isfinite(vector) & ((given < low) | (given > high))
            used["range"] = used["range"] + is_outside * (1 + self.exceptions.get("range", 0))
        return used

    def holds(self, parts: Mapping[str, Part]) -> bool:
        failures = self.failures(parts).items()
        return all(used.sum() <= self.exceptions.get(group, 0) for group, used in failures)

    def _by_group(self) -> dict[str, Claims]:
        return {g: Claims(made, self.exceptions.get(g, 0)) for g, made in self.claimed.items()}


def as_bits(claimed: Mask) -> str:
    return (claimed.astype(np.uint8) + ord("0")).tobytes().decode()
