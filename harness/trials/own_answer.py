"""Runs the analysis on the table itself, and asks whether the table's samples give that answer."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Literal, NamedTuple

import numpy as np

from ..data.tables import design_of
from ..errors import RunError
from ..outputs.labels import label
from ..outputs.libraries.printed import brief
from ..outputs.parts import Part, describe
from ..versions import made_by
from .experiment import Beat, Experiment, Run, Setting, Trials, is_untouched
from .seeds import FIRST, ROW_ORDER, SECOND

Cause = Literal["order", "n", "repeats"]

# The chance, for each part of the output, that a sound audit is said to differ.
FALSE_ALARM = 1e-6
MOST_PAIRS = 100
# An answer that is the same under this many seeds is run no more.
STEADY_SEEDS = 4
PAIRS_FOR_A_SHARE = 10
PAIRS_FOR_NUMBERS = 10
# A number differs if the samples' mean is this many of their standard deviations from it.
FAR = 4.0
# A whole number may be an option's index, which lies anywhere, so it takes more runs.
FAR_COUNT, PAIRS_FOR_COUNTS = 2.5, 40
PROBES = 5
MOST_PARTS = 20


@dataclass(frozen=True, kw_only=True)
class Counted(Setting):
    """A setting whose pairs have been counted. ``seeds`` is the most runs on the whole table."""

    pairs: int
    # None unless every output was counted, and by equality.
    output_counts: dict[str, int] | None
    seeds: int


class Own(NamedTuple):
    """``cause`` is set only if the answer plainly differs, and ``instead`` is then the samples'."""

    text: str
    matches: int
    runs: int
    follows_seed: bool
    cause: Cause | None = None
    instead: str = ""


def compare_with_table(
    experiment: Experiment, setting: Counted, _: range, beat: Beat | None
) -> Iterator[Own]:
    """Yield one item. Each pair is compared with the table under that pair's shared seed."""
    answers = _Answers(Trials(experiment, setting, beat))
    own = answers.at(0)
    counted = None
    if answers.steady and setting.output_counts is not None:
        counted = setting.output_counts.get(label(own.value), 0), 2 * setting.pairs
        if 4 * counted[0] >= counted[1]:
            yield Own(brief(own.value), *counted, follows_seed=False)
            return
    evidence = _Evidence(answers.trials)
    least = 1 if counted else min(PAIRS_FOR_A_SHARE, setting.pairs)
    for pair in range(MOST_PAIRS if answers.steady else setting.seeds):
        evidence.add(pair, answers.at(pair))
        if pair + 1 >= least and (evidence.differs or not evidence.is_open):
            break
    found = Own(brief(own.value), *counted or evidence.share, follows_seed=not answers.steady)
    if evidence.differs:
        found = found._replace(cause=_cause(answers, evidence), instead=evidence.instead)
    yield found


class _Answers:
    """The table's own answer under each pair's seed."""

    def __init__(self, trials: Trials) -> None:
        self.trials = trials
        self.table: Any = design_of(trials.distribution)
        rng = trials.shared(0)
        self._runs = {0: self._run(0, rng)}
        self.steady = False
        self.steady = is_untouched(rng, trials.shared(0)) or all(
            self._runs[0].value == self.at(pair).value for pair in range(1, STEADY_SEEDS)
        )

    def at(self, pair: int) -> Run:
        if self.steady:
            return self._runs[0]
        if pair not in self._runs:
            self._runs[pair] = self._run(pair, self.trials.shared(pair))
        return self._runs[pair]

    def _run(self, pair: int, rng: np.random.Generator) -> Run:
        run = self.trials.run_on(self.table.units.whole, pair, rng=rng)
        if run.failure is not None:
            raise RunError(run.failure)
        return run


@dataclass
class _Votes:
    """A sequential sign test. In a sound audit, a sample gives the table's answer at least as
    often as two samples agree on another. Ville's inequality bounds its false alarms."""

    pairs: int = 0
    own: int = 0
    other: int = 0

    def add(self, first_is_own: bool, samples_agree: bool) -> None:
        self.pairs += 1
        self.own += first_is_own
        self.other += samples_agree and not first_is_own

    @property
    def odds(self) -> float:
        return sum((2 * q) ** self.other * (2 - 2 * q) ** self.own for q in (0.8, 0.99)) / 2

    @property
    def differs(self) -> bool:
        return self.odds >= 1 / FALSE_ALARM

    @property
    def is_open(self) -> bool:
        return self.odds > 0.05 and self.other >= (self.pairs - 2) / 4


@dataclass
class _Gaps:
    """How far the samples' numbers lie from the table's. A row for each run."""

    rows: list[Any] = field(default_factory=list)

    def far(self, by: float) -> Any:
        gaps = np.array(self.rows)
        with np.errstate(all="ignore"):
            one_sided = (gaps > 0).all(axis=0) | (gaps < 0).all(axis=0)
            return one_sided & (np.abs(gaps.mean(axis=0)) > by * gaps.std(axis=0, ddof=1))

    @property
    def differs(self) -> bool:
        return len(self.rows) >= 2 * PAIRS_FOR_NUMBERS and bool(self.far(FAR).any())

    @property
    def is_open(self) -> bool:
        return len(self.rows) < 2 * PAIRS_FOR_NUMBERS and bool(self.far(FAR / 2).any())


@dataclass
class _CountGaps:
    """The same for one whole number, such as a number of clusters, which samples may hit."""

    gaps: list[int] = field(default_factory=list)

    def _is_far(self, by: float) -> bool:
        return bool(abs(np.mean(self.gaps)) > by * np.std(self.gaps))

    @property
    def differs(self) -> bool:
        return len(self.gaps) >= 2 * PAIRS_FOR_COUNTS and self._is_far(FAR_COUNT)

    @property
    def is_open(self) -> bool:
        return len(self.gaps) < 2 * PAIRS_FOR_COUNTS and self._is_far(FAR_COUNT / 2)


class _Evidence:
    """What the pairs so far say of the whole output, and of each of its parts."""

    def __init__(self, trials: Trials) -> None:
        self._trials = trials
        self._whole = _Votes()
        self._votes: dict[str, _Votes] = defaultdict(_Votes)
        self._gaps: dict[str, _Gaps] = defaultdict(_Gaps)
        self._counts: dict[str, _CountGaps] = defaultdict(_CountGaps)
        self.share = 0, 0
        self.instead = ""

    def add(self, pair: int, own: Run) -> None:
        trials = self._trials
        runs = [trials.run(pair, side) for side in (FIRST, SECOND)]
        are_own = [trials.both_succeed_alike(pair, own, run) for run in runs]
        self.share = self.share[0] + sum(are_own), self.share[1] + 2
        agreed = trials.both_succeed_alike(pair, *runs)
        self._whole.add(are_own[0], agreed)
        if any(run.failure is not None for run in runs):
            return
        if not are_own[0] and (agreed or not self.instead):
            self.instead = brief(runs[0].value)
        # With same=, only the user knows which differences matter.
        if trials.experiment.same is not None and agreed:
            return
        ours = _parts(own)
        first, second = (_parts(run, ours) for run in runs)
        for path in ours.keys() & first.keys() & second.keys():
            if made_by() >= 3 and all(_is_count(run[path]) for run in (ours, first, second)):
                here = int(ours[path].values)
                self._counts[path].gaps += [int(run[path].values) - here for run in (first, second)]
            gaps = [_gap(ours[path], theirs[path]) for theirs in (first, second)]
            if all(gap is not None for gap in gaps) and not any(are_own):
                rows = self._gaps[path].rows
                rows += gaps if not rows or rows[0].shape == gaps[0].shape else []
            elif len(ours) > 1 and trials.experiment.same is None:
                self._votes[path].add(
                    _equal(ours[path], first[path]), _equal(first[path], second[path])
                )

    def _tests(self) -> list[_Votes | _Gaps | _CountGaps]:
        # Numbers are far only if no sample at all gave the table's.
        gaps = self._gaps.values() if not self.share[0] else ()
        # Where samples take few values, the votes judge them.
        counts = [test for test in self._counts.values() if len(set(test.gaps)) > 2]
        return [self._whole, *self._votes.values(), *gaps, *counts]

    @property
    def differs(self) -> bool:
        return any(test.differs for test in self._tests())

    @property
    def is_open(self) -> bool:
        return any(test.is_open for test in self._tests())

    def gives_back(self, pair: int, own: Run, run: Run) -> bool:
        """Whether ``run`` is on the table's side of the difference that was found."""
        if self._whole.differs or run.failure is not None:
            return self._trials.both_succeed_alike(pair, own, run)
        ours = _parts(own)
        theirs = _parts(run, ours)
        sides = []  # Each part that differs has a say, since the parts come in no order.
        for path in ours.keys() & theirs.keys():
            gap = _gap(ours[path], theirs[path])
            if path in self._votes and self._votes[path].differs:
                sides.append(_equal(ours[path], theirs[path]))
            elif path in self._counts and self._counts[path].differs and _is_count(theirs[path]):
                here, usual = int(ours[path].values), abs(np.mean(self._counts[path].gaps))
                sides.append(
                    bool(abs(int(theirs[path].values) - here) <= min(usual / 2, abs(here) + 1))
                )
            elif path in self._gaps and (gaps := self._gaps[path]).differs and gap is not None:
                typical = np.abs(np.mean(gaps.rows, axis=0))
                sides.append(bool(np.mean((np.abs(gap) < typical / 2)[gaps.far(FAR)]) > 0.5))
        return 2 * sum(sides) >= len(sides) > 0


def _parts(run: Run, like: dict[str, Part] | None = None) -> dict[str, Part]:
    return {part.path: part for part in islice(describe(run.value, like), MOST_PARTS)}


def _equal(ours: Part, theirs: Part) -> bool:
    same_names = list(ours.names or ()) == list(theirs.names or ())
    return same_names and np.array_equal(ours.values, theirs.values)


def _is_count(part: Part) -> bool:
    return part.values.dtype.kind == "i" and not part.values.ndim


def _gap(ours: Part, theirs: Part) -> Any:
    """None unless both hold the same entries as numbers."""
    alike = theirs.is_numeric and ours.values.shape == theirs.values.shape
    if ours.kind != "number" or not alike or list(ours.names or ()) != list(theirs.names or ()):
        return None
    with np.errstate(all="ignore"):
        gap = np.atleast_1d(theirs.values.astype(float) - ours.values)
        return np.where(np.abs(gap) > 1e-6 * np.abs(ours.values), gap, 0.0)  # not mere rounding


def _cause(answers: _Answers, evidence: _Evidence) -> Cause:
    """Change one thing at a time, and see which change loses the table's answer."""
    trials, table = answers.trials, answers.table

    def gives_back(units: Callable[[np.random.Generator], Any]) -> bool:
        def probe(pair: int) -> bool:
            def draw() -> Any:
                return table.units.take(units(trials.stream(-1 - pair, ROW_ORDER)))

            try:
                return evidence.gives_back(pair, answers.at(pair), trials.run_on(draw, pair))
            except RunError:
                return False

        return sum(map(probe, range(PROBES))) >= math.ceil(PROBES / 2)

    if not gives_back(lambda rng: rng.permutation(len(table.units))):
        return "order"
    if not table.repeats or (
        trials.setting.n != len(table.units)
        and gives_back(lambda rng: table.resampling.bootstrap(len(table.units), rng))
    ):
        return "n"
    return "repeats"
