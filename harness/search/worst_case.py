"""`harness.find_worst_case`."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from .. import arguments
from ..adapters.names import name_of
from ..auditing.audit import DEFAULT_PAIRS
from ..auditing.auditor import open_auditor
from ..auditing.options import AuditOptions
from ..data.distributions import check_can_search, check_can_supply
from ..errors import InputError
from ..execution.checkpoint import Checkpoint
from ..results.base import Origin
from ..results.search import Probe, WorstCaseResult
from ..trials.experiment import Setting, Trials
from ..trials.seeds import derive_seed
from ..trials.tally import Tally
from .landscape import SCOUT_PAIRS, Landscape, Point

MOST_PARAMETERS = 6
DEFAULT_SEARCH_PAIRS = 10_000


def find_worst_case(
    algorithm: Any,
    family: Callable[..., Any],
    bounds: Mapping[str, tuple[float, float]],
    *,
    n: int = 1000,
    rho: float = 0.1,
    pairs: int = DEFAULT_PAIRS,
    search_pairs: int = DEFAULT_SEARCH_PAIRS,
    confidence: float = 0.95,
    seed: int | None = None,
    sequential: bool = False,
    key: Callable[[Any], Any] | None = None,
    same: Callable[[Any, Any], Any] | None = None,
    valid: Callable[[Any], Any] | None = None,
    allow: str | Iterable[str] = (),
    check_state: bool = False,
    on_error: Literal["raise", "count"] = "raise",
    n_jobs: int | None = None,
    timeout: float | None = None,
    checkpoint: Checkpoint = None,
    name: str | None = None,
) -> WorstCaseResult:
    """Search a family of distributions for the most disagreement, and audit that on fresh pairs.

    ``family(**parameters)`` returns a distribution, and ``bounds`` gives the open range of each of
    up to six real parameters. The search spends at most ``search_pairs``, and the audit ``pairs``.
    A refutation is final; a certificate covers only the member that was audited. The other
    arguments are those of `audit`.

    Returns:
        A `WorstCaseResult`, with the worst ``parameters`` found and their ``audit``.

    >>> coin = lambda p: lambda n, rng: rng.binomial(n, p) / n
    >>> found = find_worst_case(lambda mean, rng: mean > 0.3, coin, {"p": (0, 1)}, n=10**6, seed=0)
    >>> found.verdict, round(found.parameters["p"], 2)
    ('refuted', 0.3)
    """
    n = arguments.whole_number("n", n)
    options = AuditOptions.among(locals())
    rule = options.rule(sequential)
    pairs = arguments.whole_number("pairs", pairs)
    search_pairs = arguments.whole_number("search_pairs", search_pairs, SCOUT_PAIRS)
    ranges = _checked_bounds(family, bounds)
    experiment = options.experiment(algorithm, family)

    def parameters_at(point: Point) -> dict[str, float]:
        spans = zip(ranges.items(), point, strict=True)
        return {name: low + share * (high - low) for (name, (low, high)), share in spans}

    centre = Trials(experiment, Setting(n, 0, parameters_at((0.5,) * len(ranges))))
    check_can_search(centre.distribution)
    check_can_supply(centre.distribution, n, pairs)
    settings = {"n": n, "pairs": pairs, "search_pairs": search_pairs, "bounds": ranges}
    with open_auditor(experiment, {"kind": "worst case", **settings, **vars(rule)}, options) as (
        auditor,
        root,
    ):

        def count(point: Point, pairs: int, visit: int) -> Tally:
            setting = Setting(n, derive_seed(root, "visit", visit), parameters_at(point))
            return auditor.counter.count(setting, pairs, replace(rule, sequential=False))

        landscape = Landscape(count, search_pairs)
        scouting = np.random.default_rng(derive_seed(root, "scouts"))
        worst = parameters_at(landscape.search(len(ranges), scouting))
        audit = auditor.audit(Setting(n, derive_seed(root, "confirm"), worst), pairs, rule)
    return WorstCaseResult(
        name=auditor.runner.name,
        family=name_of(family),
        bounds=ranges,
        seed=root,
        parameters=worst,
        verdict=audit.verdict,
        audit=audit,
        probes=tuple(
            Probe(parameters=parameters_at(point), pairs=seen.pairs, agreements=seen.agreements)
            for point, seen in sorted(landscape.sightings.items())
        ),
        origin=Origin(
            f"harness.find_worst_case(algorithm, family, {ranges}, n={n}, rho={rule.rho}, "
            f"pairs={pairs}, search_pairs={search_pairs}, confidence={rule.confidence}, "
            f"seed={root}{', sequential=True' if sequential else ''}{auditor.option_text()})",
            made_by=audit.origin.made_by,
        ),
    )


def _checked_bounds(family: object, bounds: Any) -> dict[str, tuple[float, float]]:
    if not isinstance(bounds, Mapping) or not 1 <= len(bounds) <= MOST_PARAMETERS:
        raise InputError(
            f"bounds must map 1 to {MOST_PARAMETERS} parameters to their ranges, as in "
            f'{{"p": (0, 1)}}; got {bounds!r}'
        )
    ranges = {}
    for name, ends in bounds.items():
        ends = tuple(ends) if isinstance(ends, Iterable) else ()
        if not (
            len(ends) == 2
            and all(map(arguments.is_real, ends))
            and -math.inf < ends[0] < ends[1] < math.inf
        ):
            raise InputError(
                f"bounds: {name!r} needs a finite range (low, high) with low < high; "
                f"got {bounds[name]!r}"
            )
        ranges[name] = float(ends[0]), float(ends[1])
    if not callable(family):
        raise InputError(f"family must be a function that returns a distribution; got {family!r}")
    try:
        inspect.signature(family).bind(**ranges)
    except TypeError as error:
        raise InputError(
            f"family is called with {', '.join(map(str, ranges))}, the names in bounds, but "
            f"{name_of(family)} takes {inspect.signature(family)}: {error}"
        ) from None
    except ValueError:  # no signature to check
        pass
    return ranges
