"""Runs counted pairs, and reduces each to the little that the tally needs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..errors import OutputError
from ..kinds.base import Difference
from ..kinds.differences import ROOT, choices, differences
from ..outputs.labels import label
from ..outputs.text import shown
from ..outputs.values import Value, is_empty, selects_nothing
from .experiment import Beat, Experiment, Run, Setting, Trials
from .seeds import FIRST, SECOND

# The explanation rests on this many disagreements, and on what this many pairs chose.
EXPLAINED_DISAGREEMENTS = 200
SURVEYED_PAIRS = 500
_SINGLE = frozenset({bool, int, float})


class Outcome(NamedTuple):
    """``first`` and ``second`` are labels. ``texts`` shows those that a person could not read."""

    agreed: bool
    valid: bool
    first: str
    second: str
    empty_runs: int = 0
    differences: Sequence[Difference] = ()
    choices: Sequence[tuple[str, list[str]]] = ()
    texts: Sequence[tuple[str, str]] = ()
    runs_selecting_nothing: int = 0
    failures: Sequence[str] = ()


def run_pairs(
    experiment: Experiment, setting: Setting, pairs: range, beat: Beat | None
) -> Iterator[Outcome]:
    trials = Trials(experiment, setting, beat)
    explained = 0
    for pair in pairs:
        runs = first, second = trials.run(pair, FIRST, judge=True), trials.run(pair, SECOND)
        agreed = trials.both_succeed_alike(pair, first, second)
        labels = pair_labels(experiment, first, second, agreed)
        explain = not agreed and explained < EXPLAINED_DISAGREEMENTS
        explained += explain
        surveyed = pair < SURVEYED_PAIRS
        if type(first.value) in _SINGLE and type(second.value) in _SINGLE and not explain:
            # The common cheap case, which needs no description.
            both = zip(labels, runs, strict=True) if surveyed else ()
            chosen = [(ROOT, [text]) for text, run in both if type(run.value) is not float]
            yield Outcome(agreed, first.valid, *labels, choices=chosen)
            continue
        values = [run.value for run in runs if run.failure is None]
        yield Outcome(
            agreed,
            first.valid,
            *labels,
            sum(map(is_empty, values)),
            _differences(*values) if explain and len(values) == 2 else (),
            [choice for value in values for choice in choices(value)] if surveyed else (),
            _texts(labels, runs) if surveyed or explain else (),
            sum(map(selects_nothing, values)),
            [run.failure for run in runs if run.failure is not None],
        )


def pair_labels(experiment: Experiment, first: Run, second: Run, agreed: bool) -> tuple[str, str]:
    text = label(first.value)
    return text, text if agreed and experiment.same is None else label(second.value)


def _texts(labels: tuple[str, str], runs: tuple[Run, Run]) -> list[tuple[str, str]]:
    values = dict(zip(labels, (run.value for run in runs), strict=True))
    return [(name, text) for name, value in values.items() if (text := shown(value)) != name]


def _differences(first: Value, second: Value) -> list[Difference]:
    try:
        return differences(first, second)
    except OutputError:  # Only same= can compare these outputs.
        return []
