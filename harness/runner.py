"""What an audit and a forecast both run on: an experiment's workers and its checkpoint."""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from . import arguments
from .adapters.names import name_of
from .execution.checkpoint import Checkpoint, Journal, Work, open_journal
from .execution.workers import Workers
from .trials.experiment import Experiment


@dataclass(frozen=True)
class RunOptions:
    """The arguments that every audit, search and forecast takes. `audit` describes them."""

    seed: int | None
    name: str | None
    n_jobs: int | None
    timeout: float | None
    checkpoint: Checkpoint

    @classmethod
    def among(cls, given: Mapping[str, Any]) -> Self:
        """From a public function's ``locals()``, so that it need not hand each one on."""
        return cls(**{field.name: given[field.name] for field in fields(cls)})


@dataclass(frozen=True)
class Runner:
    name: str
    experiment: Experiment
    seed: int
    workers: Workers
    journal: Journal


@contextlib.contextmanager
def open_runner(
    experiment: Experiment, settings: dict[str, Any], options: RunOptions, *, pack: bool = False
) -> Iterator[Runner]:
    """Start the workers and open the checkpoint, which supplies the seed if none is given.

    With ``pack``, the experiment is packed for other processes before a run can change it.
    """
    name = name_of(experiment.algorithm) if options.name is None else str(options.name)
    workers, seed = Workers(experiment, options.n_jobs, options.timeout), options.seed
    code = experiment.algorithm, experiment.key, experiment.same, experiment.valid
    work = Work(settings, code, experiment.distribution)
    if pack:
        _ = workers.parcel, workers.reloader or workers.whole_parcel
    with open_journal(options.checkpoint, work, seed) as journal:
        workers.seed = journal.seed if seed is None else arguments.seed_or_entropy(seed)
        workers.files = journal.files
        with workers:
            yield Runner(name, experiment, workers.seed, workers, journal)
