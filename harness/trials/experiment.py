"""What is audited, and the runs of one pair."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..adapters.estimators import FitEstimator, is_estimator
from ..adapters.seed_styles import adapt
from ..adapters.signatures import check_callable, takes_no_generator, taking_rng
from ..data.distributions import Distribution, as_distribution
from ..data.tables import design_of
from ..errors import InputError, OutputError, RunError
from ..outputs.capture import capture
from ..outputs.copies import copy_of, copy_with_functions, holds_iterator, spare_of
from ..outputs.estimator_keys import KeyWithSample
from ..outputs.values import Failed, Opaque, Value
from ..versions import made_by
from .failures import pair_name, reason_for, run_error
from .frames_as_arrays import as_arrays, holds_frames
from .seeds import FIRST, ROW_ORDER, SHARED, Streams

Algorithm = Callable[[Any, np.random.Generator], Any]
# Called as each run starts, with the number of its pair, so that a supervisor can time it.
Beat = Callable[[int], None]

_FRAME_TESTS = range(-1, -6, -1)
_ADAPT = ". Add an rng parameter, or wrap the function in harness.seeded()"


@dataclass(frozen=True)
class Experiment:
    """Everything that a worker needs once. In a worst-case search, ``distribution`` is a family."""

    algorithm: Algorithm
    distribution: Callable[..., Any]
    key: Callable[[Any], Any] | None = None
    same: Callable[[Any, Any], Any] | None = None
    valid: Callable[[Any], Any] | None = None
    counts_failures: bool = False

    @classmethod
    def checked(
        cls,
        algorithm: Any,
        distribution: Callable[..., Any],
        key: Any,
        same: Any,
        valid: Any,
        on_error: str = "raise",
    ) -> "Experiment":
        if on_error not in ("raise", "count"):
            raise InputError(f"on_error must be 'raise' or 'count'; got {on_error!r}")
        if isinstance(algorithm, type) and hasattr(algorithm, "fit"):
            raise InputError(f"algorithm is a class; pass an instance: {algorithm.__name__}()")
        if is_estimator(algorithm):
            algorithm = FitEstimator(algorithm)
        elif takes_no_generator(algorithm):
            algorithm, _ = adapt(algorithm)
        algorithm = taking_rng("algorithm", algorithm, "sample", _ADAPT)
        for role, function, parameters in (
            ("key", key, ["output"]),
            ("same", same, ["first", "second"]),
            ("valid", valid, ["output"]),
        ):
            if function is not None:
                check_callable(role, function, *parameters)
        return cls(algorithm, distribution, key, same, valid, on_error == "count")


@dataclass(frozen=True)
class Setting:
    """What may change between audits of one experiment. ``parameters`` pick from a family."""

    n: int
    seed: int
    parameters: dict[str, float] | None = None

    def locate(self, error: RunError, pair: int) -> RunError:
        """Add the pair, and the call that repeats it, to ``error``."""
        distribution = "distribution"
        if self.parameters is not None:
            distribution = f"family({', '.join(f'{k}={v!r}' for k, v in self.parameters.items())})"
        error.pair, error.seed = pair, self.seed
        error.replay = (
            f"harness.replay(algorithm, {distribution}, n={self.n}, seed={self.seed}, pair={pair})"
        )
        return error


class Run(NamedTuple):
    value: Value
    # A copy of the output for same=; None when outputs are compared exactly.
    held: Any
    valid: bool = False
    # Why the run failed, where failures are counted. ``value`` then says so too.
    failure: str | None = None


class Trials:
    """Draws and runs for one experiment at one setting."""

    def __init__(self, experiment: Experiment, setting: Setting, beat: Beat | None = None) -> None:
        self.experiment = experiment
        self.setting = setting
        self._beat = beat
        self._streams = Streams(setting.seed)
        self.distribution: Distribution = experiment.distribution
        if setting.parameters is not None:
            member = functools.partial(experiment.distribution, **setting.parameters)
            self.distribution = as_distribution(self.call("family", 0, member))
        self._arrays_first = made_by() == 1 and holds_frames(self.distribution)
        # Whether a run got an array in place of a polars or Arrow table.
        self.gave_arrays = self._arrays_first
        self.design = design_of(self.distribution)
        self._pairing = _PairStreams(setting.seed, self._streams)

    def call(self, what: str, pair: int, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call the user's code. Whatever it raises stops the audit: a failure never agrees."""
        try:
            return function(*arguments)
        except KeyboardInterrupt:
            raise
        except OutputError as error:
            raise OutputError(f"cannot compare the output of {pair_name(pair)}: {error}") from None
        except BaseException as error:
            where = f"in {pair_name(pair)} (n = {self.setting.n}, seed {self.setting.seed})"
            raise self.setting.locate(run_error(error, what, where), pair) from error

    def stream(self, pair: int, role: int) -> np.random.Generator:
        return self._streams.generator(pair, role)

    def shared(self, pair: int) -> np.random.Generator:
        return self._streams.generator(pair, SHARED)

    def sample(self, pair: int, side: int) -> Any:
        if self._beat is not None:
            self._beat(pair)
        n, design = self.setting.n, self.design
        if design and (picks := design.paired(n, pair, side - FIRST, self._pairing)) is not None:
            return design.units.take(picks)
        rng = self._streams.generator(pair, side)
        return self.call("distribution", pair, self.distribution, n, rng)

    def run(self, pair: int, side: int, *, judge: bool = False) -> Run:
        """With ``judge``, also ask ``valid`` about the output, as it was before ``key`` saw it."""
        return self.run_on(functools.partial(self.sample, pair, side), pair, judge=judge)

    def run_on(
        self,
        draw: Callable[[], Any],
        pair: int,
        *,
        judge: bool = False,
        rng: np.random.Generator | None = None,
        seen: Callable[[Any], None] | None = None,
    ) -> Run:
        """Run on ``draw()``, by default with the pair's seed. ``seen`` is shown the output."""
        state = rng and rng.bit_generator.state
        first_draw = (lambda: as_arrays(draw())) if self._arrays_first else draw
        outcome = self._attempt(first_draw, pair, judge, rng, seen)
        if isinstance(outcome, RunError) and not self._arrays_first and self._cannot_take_frames:
            if rng and state:
                rng.bit_generator.state = state
            again = self._attempt(lambda: as_arrays(draw()), pair, judge, rng, seen)
            if isinstance(again, Run):
                outcome, self.gave_arrays = again, True
            elif again.problem != outcome.problem:
                outcome.add_note(f"With the sample as a NumPy array, {again.problem}")
        if isinstance(outcome, Run):
            return outcome
        if not self.experiment.counts_failures:
            raise outcome
        reason = reason_for(outcome)
        return Run(Failed(reason), None, failure=reason)

    @functools.cached_property
    def _cannot_take_frames(self) -> bool:
        """Whether fixed samples all fail, so that a failure by chance gets no second try."""
        draws = (functools.partial(self.sample, pair, FIRST) for pair in _FRAME_TESTS)
        return holds_frames(self.distribution) and all(
            isinstance(self._attempt(draw, -1), RunError) for draw in draws
        )

    def _attempt(
        self,
        draw: Callable[[], Any],
        pair: int,
        judge: bool = False,
        rng: np.random.Generator | None = None,
        seen: Callable[[Any], None] | None = None,
    ) -> Run | RunError:
        experiment = self.experiment
        # Drawn just before its run: a distribution may refill one buffer for every sample.
        sample = draw()
        if self._beat is not None:
            self._beat(pair)
        valid = experiment.valid if judge else None
        has_key = experiment.key is not None
        try:
            output = self.output(sample, pair, rng)
            if seen is not None:
                seen(output)
            judged = spare_of(output) if valid and has_key else output
            run = self.keep(pair, self.keyed(pair, output, draw) if has_key else output)
        except RunError as error:
            return error
        if valid is None:
            return run
        if has_key and holds_iterator(output):
            judged = self.output(draw(), pair)  # An iterator cannot be copied, only made again.
        return run._replace(valid=truth("valid", self.call("valid", pair, valid, judged)))

    def output(self, sample: Any, pair: int, rng: np.random.Generator | None = None) -> Any:
        rng = rng or self._streams.generator(pair, SHARED)
        return self.call("algorithm", pair, self.experiment.algorithm, sample, rng)

    def keyed(self, pair: int, output: Any, draw: Callable[[], Any]) -> Any:
        key: Any = self.experiment.key
        if isinstance(key, KeyWithSample):
            return self.call("key", pair, key.with_sample, output, draw)
        return output if key is None else self.call("key", pair, key, output)

    def keep(self, pair: int, part: Any) -> Run:
        """Capture an output, after its key."""
        key, same = self.experiment.key, self.experiment.same
        if part is None:
            raise OutputError(
                f"{'the algorithm' if key is None else 'key'} returned None in {pair_name(pair)}, "
                "and None always equals None. Return the answer, and use key= to pick a part of it"
            )
        if same is None:
            return Run(self.call("reading the output", pair, capture, part), None)
        return Run(*self.call("reading the output", pair, _capture_and_hold, part))

    def both_succeed_alike(self, pair: int, first: Run, second: Run) -> bool:
        """What counts as an agreement. A failure never does."""
        return first.failure is None and self.agree(pair, first, second)

    def agree(self, pair: int, first: Run, second: Run) -> bool:
        """For the controls, which ask whether a run repeats: two failures are alike."""
        if first.failure is not None or second.failure is not None:
            return first.failure is not None and second.failure is not None
        same = self.experiment.same
        if same is None:
            return first.value == second.value
        return truth("same", self.call("same", pair, same, first.held, second.held))


def is_untouched(rng: np.random.Generator, new: np.random.Generator) -> bool:
    """Whether ``rng`` still equals a ``new`` one: it has given no number and no child."""
    children = getattr(rng.bit_generator.seed_seq, "n_children_spawned", 0)
    return not children and rng.bit_generator.state == new.bit_generator.state


def truth(role: str, answer: object) -> bool:
    """A yes or no from the user's code. A distance, a p-value or NaN must not pass for yes."""
    if isinstance(answer, bool | np.bool_):
        return bool(answer)
    shown = repr(answer) if isinstance(answer, float | int) and math.isfinite(answer) else ""
    raise OutputError(
        f"{role} must return True or False; got {type(answer).__name__} {shown}".rstrip()
        + ". Wrap the answer in bool(), or reduce an array with .all()"
    )


def _capture_and_hold(part: Any) -> tuple[Value, Any]:
    # With same=, the captured value only describes the output, so it needs no equality.
    try:
        value = capture(part)
    except OutputError:
        held = copy_with_functions(part)
        return Opaque(held), held
    return value, copy_of(part)


@dataclass(frozen=True)
class _PairStreams:
    seed: int
    streams: Streams = field(compare=False)

    def __call__(self, pair: int) -> np.random.Generator:
        return self.streams.generator(pair, ROW_ORDER)
