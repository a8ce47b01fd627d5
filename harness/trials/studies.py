"""The runs of a forecast: one on the data itself, and many that each stand for a fresh study."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from ..adapters.estimators import is_estimator
from ..errors import RunError
from ..outputs.libraries.sklearn import default_key, default_key_name
from ..outputs.libraries.statsmodels import outcome_of
from ..outputs.parts import describe
from ..outputs.storing import PackedPart, form_of
from ..outputs.values import Value
from ..versions import made_by
from .decoys import ignores_its_sample
from .draws import Draw, FromDistribution, own_sample
from .experiment import Beat, Experiment, Setting, Trials, is_untouched
from .samples import check_samples
from .seeds import SHARED, Streams
from .warnings_seen import warnings_kept

MOST_PARTS = 1000
OTHER_SEEDS = 2


@dataclass(frozen=True, kw_only=True)
class Study(Setting):
    """``own_names`` has the path of each part of the own answer, with its entries' names."""

    draw: Draw = field(default_factory=Draw)
    new_seeds: bool = False
    new_samples: bool = True
    default_key: str | None = None
    own_names: dict[str, tuple[str, ...] | None] = field(default_factory=dict)
    # Whether the own answer stays in the process that asked for it.
    is_local: bool = False

    def locate(self, error: RunError, pair: int) -> RunError:
        error.seed = self.seed
        return error


class Own(NamedTuple):
    """``forms`` are those of the output before and after its key. ``live`` is the output after its
    key, and that key, where they need not travel."""

    value: Value
    default_key: str | None
    forms: tuple[str, str]
    follows_seed: bool
    # The findings on its samples and on how it uses them.
    codes: list[str]
    live: tuple[Any, Callable[[Any], Any] | None] | None
    warned: tuple[str, ...] = ()
    outcome: str | None = None


@dataclass(frozen=True)
class StudyRun:
    parts: tuple[PackedPart, ...]
    failure: str | None
    warned: tuple[str, ...] = ()

    def __deepcopy__(self, _: object) -> "StudyRun":
        return self  # It never changes, and the finished runs are copied before each new batch.

    def mark(self) -> str:
        checksum = functools.reduce(lambda start, part: part.checksum(start), self.parts, 0)
        return "failed" if self.failure is not None else f"{checksum:08x}"


def run_own(experiment: Experiment, study: Study, _: range, beat: Beat | None) -> Iterator[Own]:
    with warnings_kept():  # Those of the probes say nothing of the user's data.
        own = _own(experiment, study, beat)
    yield own


def _own(experiment: Experiment, study: Study, beat: Beat | None) -> Own:
    trials = Trials(replace(experiment, counts_failures=False), study, beat)
    draw, rng = functools.partial(own_sample, trials), trials.shared(0)
    if beat is not None:
        beat(0)
    with warnings_kept() as warned:
        output, name = trials.output(draw(), 0, rng), None
    if experiment.key is None and is_estimator(output):
        name = default_key_name(output)
        trials = _with_default_key(trials, name, beat)
    form, answer = form_of(output), trials.keyed(0, output, draw)
    value = trials.keep(0, answer).value
    is_seeded = not is_untouched(rng, trials.shared(0))
    trials = Trials(replace(trials.experiment, counts_failures=True), study, beat)
    codes = check_samples(trials) if isinstance(study.draw, FromDistribution) else []
    is_guarded = made_by() >= 3

    def gives_other(pair: int) -> bool:
        return _content(trials.run_on(draw, pair).value) != _content(value)

    is_repeatable = not (is_guarded and gives_other(0))
    codes += [] if is_repeatable else ["nondeterministic"]
    if is_guarded and study.new_samples and ignores_its_sample(trials, value, is_repeatable):
        codes.append("sample-ignored")
    is_one_seed = is_seeded and is_repeatable and not study.new_seeds
    return Own(
        value,
        name,
        (form, form_of(answer)),
        is_one_seed and any(map(gives_other, range(1, 1 + OTHER_SEEDS))),
        codes,
        (answer, trials.experiment.key) if study.is_local else None,
        tuple(warned),
        outcome_of(answer) if is_guarded else None,
    )


def run_studies(
    experiment: Experiment, study: Study, runs: range, beat: Beat | None
) -> Iterator[StudyRun]:
    """Run i draws from the streams of pair i + 1. Those of pair 0 are the own answer's."""
    trials = Trials(experiment, study, beat)
    if study.default_key is not None:
        trials = _with_default_key(trials, study.default_key, beat)
    shared = Streams(study.seed)  # Its own, since each keeps the states of one span of pairs.
    for index in runs:
        rng = shared.generator(index + 1 if study.new_seeds else 0, SHARED)
        draw = functools.partial(study.draw.sample, trials, index + 1)
        with warnings_kept() as warned:
            run = trials.run_on(draw, index + 1, rng=rng)
        parts = () if run.failure is not None else describe(run.value, study.own_names)
        packed = (PackedPart.of(p, study.own_names.get(p.path)) for p in islice(parts, MOST_PARTS))
        yield StudyRun(tuple(packed), run.failure, tuple(warned))


def _content(value: Value) -> list[Any]:
    """What a forecast reads of an output, without the order of named entries or the last digits."""
    content = []
    for part in islice(describe(value), MOST_PARTS):
        values = part.values[np.argsort(part.names)] if part.names else part.values
        with np.errstate(over="ignore"):
            values = values.astype(np.float32) if values.dtype.kind == "f" else values
        cells = values.tolist() if values.dtype == object else values.tobytes()
        content.append((part.path, sorted(part.names or ()), cells))
    return content


def _with_default_key(trials: Trials, name: str, beat: Beat | None) -> Trials:
    key = default_key(name, own_sample(trials))
    return Trials(replace(trials.experiment, key=key), trials.setting, beat)
