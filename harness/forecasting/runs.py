"""Makes a forecast's runs on its workers, and keeps them in its checkpoint."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from weakref import WeakValueDictionary

from ..errors import RunError
from ..execution.counting import fill
from ..execution.resuming import check_finished
from ..execution.tasks import Job
from ..kinds.arranging import Matching, Split, arranged
from ..outputs.parts import Part
from ..runner import Runner
from ..trials.studies import Own, Study, StudyRun, run_own, run_studies


@dataclass
class _Finished:
    runs: list[StudyRun] = field(default_factory=list)

    def add(self, run: StudyRun) -> None:
        self.runs.append(run)


class _Run(dict[str, Part]):
    """Unlike a plain dict, it can be referred to weakly."""


@dataclass(frozen=True)
class Batch:
    """The parts of each run, or None where it failed; and why each of those did."""

    runs: list[dict[str, Part] | None]
    failures: list[str]
    # The warnings of each run.
    warned: list[tuple[str, ...]] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.runs)

    def __add__(self, other: "Batch") -> "Batch":
        failures, warned = self.failures + other.failures, self.warned + other.warned
        return Batch(self.runs + other.runs, failures, warned)

    @property
    def parts(self) -> list[dict[str, Part]]:
        """Of the runs that succeeded."""
        return [run for run in self.runs if run is not None]

    @property
    def numbers(self) -> list[int]:
        """Which runs the `parts` are of, counted from the batch's first."""
        return [number for number, run in enumerate(self.runs) if run is not None]

    @property
    def is_enough(self) -> bool:
        """Whether so many runs succeeded that they can say anything."""
        return 4 * len(self.parts) >= len(self) > 0


class Studies:
    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._finished: dict[str, _Finished] = {}
        self._counted: list[_Finished] = []
        self.steps: list[Split | Matching] = []
        self._in_use: WeakValueDictionary[int, _Run] = WeakValueDictionary()

    def own(self, study: Study, if_it_fails: str) -> Own:
        workers = self._runner.workers
        job = Job(run_own, replace(study, is_local=workers.timeout is None), range(1))
        try:
            [own] = job.items(workers.subject) if workers.timeout is None else workers.gather(job)
        except RunError as error:
            error.summary = f"{if_it_fails}, {error.problem}"
            raise
        return own  # type: ignore[no-any-return]

    def batch(self, study: Study, stop: int, start: int = 0) -> Batch:
        """Runs ``start`` to ``stop`` of this study, of which only the missing ones are made."""
        runner, entry = self._runner, f"studies {study.seed} {study.draw.name} {study.n}"
        journal, job = runner.journal, Job(run_studies, study, range(stop), StudyRun.mark)
        if entry not in self._finished:
            finished = journal.get(entry, _Finished) or journal.keep(entry, _Finished())
            marks = [run.mark() for run in finished.runs]
            check_finished(job, marks, StudyRun.mark, runner.workers, journal)
            self._finished[entry] = finished
            self._counted += [] if study.draw.is_probe else [finished]
        finished = self._finished[entry]
        missing = replace(job, indices=range(len(finished.runs), stop))
        fill(finished, missing, runner.workers, runner.name, journal)
        runs, names = finished.runs[start:stop], study.own_names
        read = [
            _Run(arranged({p.path: p.unpack(names.get(p.path)) for p in run.parts}, self.steps))
            if run.failure is None
            else None
            for run in runs
        ]
        self._in_use.update((id(run), run) for run in read if run is not None)
        failures = [run.failure for run in runs if run.failure is not None]
        return Batch(list(read), failures, [run.warned for run in runs])

    def rearrange(self, steps: Sequence[Split | Matching]) -> None:
        """Every later run, and those that were handed out already."""
        self.steps += steps
        for run in list(self._in_use.values()) if steps else ():
            parts = arranged(run, steps)
            run.clear()
            run.update(parts)

    def checksum(self) -> int:
        marks = (run.mark() for finished in self._counted for run in finished.runs)
        return zlib.crc32("".join(marks).encode())
