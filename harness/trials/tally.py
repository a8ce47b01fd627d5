"""The running totals of an audit, in memory that does not grow with the number of pairs.

Outcomes are added in the order of their pairs, so the totals are the same however the pairs were
shared out. A checkpoint stores these dataclasses as they are: their fields are part of its format.
"""

import re
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..kinds.base import Difference
from .pairs import EXPLAINED_DISAGREEMENTS, SURVEYED_PAIRS, Outcome

MOST_COUNTED = 256
MOST_PATHS = 60
KEPT_DISAGREEMENTS = 5
MARKED_PAIRS = 2000
MARK_DIGITS = 4
_DIGEST = re.compile(r" #[0-9a-f]{12}(?=[\]>]|$)")


@dataclass
class PartTally:
    """How one part of the output differed, in one kind of way."""

    path: str
    kind: str
    pairs: int = 0
    sizes: list[float] = field(default_factory=list)
    largest_relative: float | None = None
    places: dict[str, int] = field(default_factory=dict)
    # For each thing that may be arbitrary, the sizes without it, of the pairs that it explains.
    up_to: dict[str, list[float]] = field(default_factory=dict)
    # For each k, the pairs whose rankings differed and still had the same top k.
    cuts: dict[str, int] = field(default_factory=dict)
    is_array: bool = False


@dataclass
class Tally:
    pairs: int = 0
    agreements: int = 0
    valid: int = 0
    empty_runs: int = 0
    output_counts: dict[str, int] = field(default_factory=dict)
    # False once there were too many outputs to count: the counts are then lower bounds.
    counts_exact: bool = True
    disagreements: list[tuple[int, str, str]] = field(default_factory=list)
    parts: dict[str, PartTally] = field(default_factory=dict)
    chosen: dict[str, dict[str, int]] = field(default_factory=dict)
    checksum: int = 0
    marks: str = ""
    texts: dict[str, str] = field(default_factory=dict)
    runs_selecting_nothing: int = 0
    failed_runs: int = 0
    failures: dict[str, int] = field(default_factory=dict)

    @property
    def explained_pairs(self) -> int:
        return min(self.pairs - self.agreements, EXPLAINED_DISAGREEMENTS)

    @property
    def surveyed_runs(self) -> int:
        return 2 * min(self.pairs, SURVEYED_PAIRS)

    def add(self, outcome: Outcome) -> None:
        agreed, valid, first, second, empty_runs, differences, choices, texts, *_ = outcome
        if self.pairs < SURVEYED_PAIRS:
            self.texts.update(texts)
        if not agreed:
            if len(self.disagreements) < KEPT_DISAGREEMENTS:
                self.disagreements.append((self.pairs, first, second))
                self.texts.update(texts)
            if self.explained_pairs < EXPLAINED_DISAGREEMENTS:
                self._add_differences(differences)
        counts = self.output_counts
        counts[first] = counts.get(first, 0) + 1
        counts[second] = counts.get(second, 0) + 1
        if len(counts) > MOST_COUNTED:
            # Misra–Gries: frequent outputs survive, each short by at most runs / MOST_COUNTED.
            self.output_counts = {text: count - 1 for text, count in counts.items() if count > 1}
            self.counts_exact = False
        for path, members in choices:
            if path in self.chosen or len(self.chosen) < MOST_PATHS:
                _count(self.chosen.setdefault(path, {}), members)
        self.checksum = zlib.crc32(_summary(agreed, first, second), self.checksum)
        if self.pairs < MARKED_PAIRS:
            self.marks += mark(agreed, first, second)
        self.empty_runs += empty_runs
        self.runs_selecting_nothing += outcome.runs_selecting_nothing
        if outcome.failures:
            self.failed_runs += len(outcome.failures)
            _count(self.failures, outcome.failures)
        self.valid += valid
        self.agreements += agreed
        self.pairs += 1

    def _add_differences(self, differences: Iterable[Difference]) -> None:
        for path, kind, size, relative, places, up_to, rest, cuts, is_array in differences:
            name = f"{kind} {path}"
            if name not in self.parts and len(self.parts) >= MOST_PATHS:
                continue
            part = self.parts.setdefault(name, PartTally(path, kind, is_array=is_array))
            part.pairs += 1
            if size is not None:
                part.sizes.append(size)
            if relative is not None:
                part.largest_relative = max(relative, part.largest_relative or 0.0)
            _count(part.places, places)
            _count(part.cuts, map(str, cuts))
            if up_to is not None:
                part.up_to.setdefault(up_to, []).append(rest or 0.0)

    def text_of(self, label: str) -> str:
        return self.texts.get(label) or _DIGEST.sub("", label)


def mark(agreed: bool, first: str, second: str) -> str:
    """A few digits by which a replay of one pair can be checked against the record."""
    return f"{zlib.crc32(_summary(agreed, first, second)):08x}"[:MARK_DIGITS]


def _summary(agreed: bool, first: str, second: str) -> bytes:
    return f"{agreed:d}{first}\0{second}".encode(errors="backslashreplace")


def _count(counts: dict[str, int], names: Iterable[str]) -> None:
    for name in names:
        if name in counts or len(counts) < 4 * MOST_COUNTED:
            counts[name] = counts.get(name, 0) + 1
