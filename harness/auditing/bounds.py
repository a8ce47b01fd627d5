"""Checks a claimed bound on a probability against the frequency that is observed."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from .. import arguments
from ..adapters.names import name_of
from ..adapters.signatures import check_callable
from ..errors import InputError
from ..execution.counting import fill
from ..execution.tasks import Job
from ..execution.workers import Workers
from ..inference.intervals import clopper_pearson, share_confidence
from ..inference.verdicts import combine, judge_at_least, judge_at_most
from ..results.base import Origin
from ..results.bounds import ProbabilityResult, TailPoint, TailResult
from ..trials.events import EventSetting, EventTally, count_events
from ..trials.seeds import derive_seed


def check_probability(
    event: Callable[..., Any],
    *,
    at_most: float | None = None,
    at_least: float | None = None,
    trials: int = 10_000,
    confidence: float = 0.95,
    seed: int | None = None,
    vectorized: bool = False,
    n_jobs: int | None = None,
    name: str | None = None,
) -> ProbabilityResult:
    """Test whether ``event(rng)`` is true with chance ``at_most``, or ``at_least``, a bound.

    The event must draw all its randomness from ``rng``. A ``vectorized`` one is called as
    ``event(rng, size)`` and returns ``size`` independent booleans.

    Returns:
        A `ProbabilityResult`, which is true only if it is certified.

    >>> check_probability(lambda rng: rng.random() < 0.1, at_most=0.2, trials=1000, seed=0).verdict
    'certified'
    """
    if (at_most is None) == (at_least is None):
        raise InputError("give exactly one of at_most and at_least")
    keyword, given = ("at_most", at_most) if at_least is None else ("at_least", at_least)
    bound = arguments.probability(keyword, given, 0.05, closed=True)  # type: ignore[arg-type]
    trials = arguments.whole_number("trials", trials)
    confidence = arguments.probability("confidence", confidence, 0.95)
    seed = arguments.seed_or_entropy(seed)
    check_callable("event", event, "rng", *["size"] * bool(vectorized))
    title = name_of(event) if name is None else str(name)
    with _counter(event, title, n_jobs) as count:
        successes = count(EventSetting(None, seed, trials, bool(vectorized)))
    interval = clopper_pearson(successes, trials, confidence)
    return ProbabilityResult(
        name=title,
        relation="at most" if at_least is None else "at least",
        bound=bound,
        confidence=confidence,
        seed=seed,
        trials=trials,
        successes=successes,
        interval=interval,
        verdict=(judge_at_most if at_least is None else judge_at_least)(interval, bound),
        origin=Origin(
            f"harness.check_probability(event, {keyword}={bound}, "
            f"{_options_text(trials, confidence, seed, vectorized)})"
        ),
    )


def check_tail_bound(
    event: Callable[..., Any],
    bound: Callable[[int], float],
    *,
    sizes: Iterable[int],
    trials: int = 10_000,
    confidence: float = 0.95,
    seed: int | None = None,
    exact: Callable[[int], float] | None = None,
    vectorized: bool = False,
    n_jobs: int | None = None,
    name: str | None = None,
) -> TailResult:
    """Test whether ``event(n, rng)`` is true with chance at most ``bound(n)``, at each size.

    The bound is certified if every interval lies below it, and refuted if one lies above it; the
    confidence holds for all the sizes together. ``exact(n)``, the true chance, is only shown.
    A ``vectorized`` event is called as ``event(n, rng, size)`` and returns ``size`` booleans.

    Returns:
        A `TailResult`, which is true only if it is certified at every size.

    >>> import math
    >>> strays = lambda n, rng: rng.binomial(n, 0.5) / n >= 0.6
    >>> hoeffding = lambda n: math.exp(-2 * n * 0.1**2)
    >>> check_tail_bound(strays, hoeffding, sizes=[50, 100], trials=1000, seed=0).verdict
    'certified'
    """
    if not isinstance(sizes, Iterable):
        raise InputError(
            f"sizes must be a list of sample sizes, such as [100, 1000]; got {sizes!r}"
        )
    sizes = sorted({arguments.whole_number("each of sizes", size) for size in sizes})
    if not sizes:
        raise InputError("sizes must hold at least one sample size")
    trials = arguments.whole_number("trials", trials)
    confidence = arguments.probability("confidence", confidence, 0.95)
    seed = arguments.seed_or_entropy(seed)
    check_callable("event", event, "n", "rng", *["size"] * bool(vectorized))
    bounds = _chances("bound", bound, sizes)
    exacts = [None] * len(sizes) if exact is None else _chances("exact", exact, sizes)
    title = name_of(event) if name is None else str(name)
    points = []
    with _counter(event, title, n_jobs) as count:
        for n, ceiling, true_chance in zip(sizes, bounds, exacts, strict=True):
            successes = count(EventSetting(n, derive_seed(seed, n), trials, bool(vectorized)))
            interval = clopper_pearson(successes, trials, share_confidence(confidence, len(sizes)))
            points.append(
                TailPoint(
                    n=n,
                    bound=ceiling,
                    trials=trials,
                    successes=successes,
                    interval=interval,
                    exact=true_chance,
                    verdict=judge_at_most(interval, ceiling),
                )
            )
    return TailResult(
        name=title,
        confidence=confidence,
        seed=seed,
        points=tuple(points),
        verdict=combine(point.verdict for point in points),
        origin=Origin(
            f"harness.check_tail_bound(event, bound, sizes={sizes}, "
            f"{_options_text(trials, confidence, seed, vectorized)})"
        ),
    )


def _chances(role: str, function: Callable[[int], float], sizes: list[int]) -> list[float]:
    check_callable(role, function, "n")
    values = [function(n) for n in sizes]
    # A bound above 1 is true, if empty.
    capped = [min(value, 1.0) if arguments.is_real(value) else value for value in values]
    return [
        arguments.probability(f"{role}({n})", value, 0.05, closed=True)
        for n, value in zip(sizes, capped, strict=True)
    ]


def _options_text(trials: int, confidence: float, seed: int, vectorized: bool) -> str:
    text = f"trials={trials}, confidence={confidence}, seed={seed}"
    return f"{text}, vectorized=True" if vectorized else text


@contextlib.contextmanager
def _counter(
    event: object, title: str, n_jobs: int | None
) -> Iterator[Callable[[EventSetting], int]]:
    with Workers(event, n_jobs, None) as workers:

        def count(setting: EventSetting) -> int:
            tally = EventTally()
            fill(tally, Job(count_events, setting, range(setting.calls)), workers, title)
            return tally.successes

        yield count
