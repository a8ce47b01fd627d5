"""Tries the method on the user's table: forecasts from one half, and judges on the other.

Disjoint halves are independent studies. If the runs drawn from half A behave as fresh studies do,
half B is exchangeable with nine of them, and so the worst of the ten with chance at most 1/10.
"""

import collections
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import InputError
from ..kinds.base import Matrix, Reading
from ..outputs.parts import Part
from ..trials.draws import RUNS_A_SPLIT, FromHalves, FromTable, Halves
from .inquiry import Inquiry

Run = Mapping[str, Part]
# A part's place among the tests, and the name of one group of its claims.
Group = tuple[int, str]

SPLITS = 20
# A faithful method misses this often with chance 1.1%, if the splits were independent.
FAILING_SHARE = 0.3
# After so many splits, stop if no group has missed more often than this.
CLEAR = {10: 1, 15: 2, SPLITS: SPLITS}
FEWEST_SPLITS, FEWEST_RUNS = 10, 6
# The fewest entries that the runs must keep, in all, before the other halves' count is judged.
FEWEST_KEPT = 10


@dataclass
class PartTest:
    """``margins`` has a number for each split and group of claims: how much worse than all the
    others the worst of the ten was. It is positive if that was half B, and otherwise not.

    ``kept`` counts the entries of half A that half B kept, and that its runs kept on average.
    """

    reading: Reading
    margins: dict[str, list[float]] = field(default_factory=lambda: collections.defaultdict(list))
    kept: dict[str, Matrix] = field(default_factory=dict)

    def runs_keep_too_much(self) -> bool:
        return any(runs >= FEWEST_KEPT and other < runs / 4 for other, runs in self.kept.values())

    def add(self, half: Run, others: Sequence[Run], asked: str | None) -> None:
        """The ``others`` are half B, and then the runs that were drawn from ``half``."""
        reading = self.reading
        if reading.has_ranges:
            distances = _distances(np.array([reading.vector(run) for run in others]))
            self.margins["range"].append(_margin(distances))
            return
        scores = dict(self._lone_failures(half, others, asked))
        for group in reading.candidates():
            self.margins[group].append(_margin(scores[group] + 1) if group in scores else 0.0)

    def _lone_failures(
        self, half: Run, others: Sequence[Run], asked: str | None
    ) -> Iterator[tuple[str, Matrix]]:
        """Of the claims that half A bears out, how many each of the others alone fails."""
        try:
            reading = self.reading.read_again(half, others, asked)
        except InputError:  # The half's output is not of this kind.
            return
        candidates = reading.candidates()
        for group, failures in reading.failures(reading.vectors(others)).items():
            failed = failures[:, candidates[group]] > 0
            kept = (~failed).sum(axis=1)
            self.kept[group] = self.kept.get(group, 0) + np.array([kept[0], kept[1:].mean()])
            yield group, failed[:, failed.sum(axis=0) == 1].sum(axis=1)


@dataclass
class Backtesting:
    """``pairs`` holds both halves of each split on which the analysis ran.

    ``cuts_blocks`` is whether the halves keep neighbours together, although the runs do not.
    """

    pairs: list[tuple[Run, Run]]
    tests: list[PartTest]
    trials: int
    failures: list[str]
    cuts_blocks: bool

    @property
    def is_tested(self) -> bool:
        return self.trials >= FEWEST_SPLITS

    def misses(self, groups: Iterable[Group]) -> int:
        """The splits in which half B was the farthest out, over all these groups together."""
        margins = [self.tests[part].margins[name] for part, name in groups]
        return self.trials - splits_held(margins, self.trials)

    def groups(self) -> list[Group]:
        return [(part, name) for part, test in enumerate(self.tests) for name in test.margins]

    def failed(self, claiming: Iterable[Group]) -> set[Group]:
        """Those that miss too often alone. Then, of those ``claiming`` anything, the worst, until
        the rest hold together."""
        too_many = FAILING_SHARE * self.trials - 1e-9
        failed = {group for group in self.groups() if self.misses([group]) >= too_many}
        left = sorted(set(claiming) - failed, key=lambda group: (self.misses([group]), group))
        while left and self.misses(left) >= too_many:
            failed.add(left.pop())
        return failed


def run_halves(inquiry: Inquiry, halves: Halves, splits: int = SPLITS) -> list[tuple[Run, Run]]:
    """Both halves of each of these splits, unless either failed."""
    batch = inquiry.studies.batch(replace(inquiry.study, draw=halves), 2 * splits)
    return [(a, b) for a, b in _in_lots(batch.runs, 2) if a is not None and b is not None]


def run_backtest(
    inquiry: Inquiry, readings: Sequence[Reading], halves: Halves, draw: FromTable
) -> Backtesting:
    studies, inner = inquiry.studies, replace(inquiry.study, draw=FromHalves(halves, draw))
    on_halves = studies.batch(replace(inquiry.study, draw=halves), 2 * SPLITS)
    tests = [PartTest(reading) for reading in readings]
    found = Backtesting(run_halves(inquiry, halves), tests, 0, on_halves.failures, halves.block > 1)
    if len(found.pairs) < FEWEST_SPLITS:
        return found
    pairs, done = _in_lots(on_halves.runs, 2), 0
    for splits, most_misses in CLEAR.items():
        batch = studies.batch(inner, RUNS_A_SPLIT * splits, RUNS_A_SPLIT * done)
        found.failures += batch.failures
        lots = _in_lots(batch.runs, RUNS_A_SPLIT)
        for (first, second), lot in zip(pairs[done:splits], lots, strict=True):
            runs = [run for run in lot if run is not None]
            if first is not None and second is not None and len(runs) >= FEWEST_RUNS:
                found.trials += 1
                for test in tests:
                    test.add(first, [second, *runs], inquiry.asked.get(test.reading.path))
        done = splits
        groups = found.groups()
        misses = map(found.misses, [groups, *([group] for group in groups)])
        if found.is_tested and max(misses) <= most_misses:
            break
    return found


def splits_held(margins: Sequence[Sequence[float]], trials: int) -> int:
    """The splits in which half B was not the farthest out, over all these groups of claims."""
    table = np.array([[0.0] * trials, *margins])
    return int((table.max(axis=0) <= -table.min(axis=0)).sum())


def _in_lots(runs: Sequence[Run | None], size: int) -> list[Sequence[Run | None]]:
    return [runs[start : start + size] for start in range(0, len(runs), size)]


def _margin(scores: Matrix) -> float:
    second, worst = np.sort(scores)[-2:].tolist()
    if worst <= second:
        return 0.0
    margin = worst / second if second else np.inf
    return float(margin if scores[0] == worst else -margin)


def _distances(vectors: Matrix) -> Matrix:
    """Each row's largest distance from the mean of the other rows, in their standard deviations."""
    values = vectors[:, np.isfinite(vectors).all(axis=0)]
    gaps, count = values - values.mean(axis=0), len(values)
    varies = np.abs(gaps).max(axis=0, initial=0) > 1e-9 * np.abs(values).max(axis=0, initial=0)
    squares = (gaps[:, varies] / np.abs(gaps[:, varies]).max(axis=0, initial=0)) ** 2
    # Leaving a row out takes count / (count − 1) times its square off the sum of squares.
    share = (squares / squares.sum(axis=0)).max(axis=1, initial=0) * count / (count - 1)
    share = np.round(share, 9)
    with np.errstate(divide="ignore"):
        odds = share / np.maximum(1 - share, 0)
    return np.asarray(np.sqrt(odds * count * (count - 2) / (count - 1)))
