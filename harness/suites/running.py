"""Runs the claims of a suite, with a confidence that holds for all of them together."""

import difflib
import fnmatch
import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from .. import arguments
from ..errors import HarnessError, InputError
from ..execution.checkpoint import Checkpoint, Work, as_it_was_begun, open_journal
from ..inference.intervals import share_confidence
from ..results.base import Origin
from ..results.suite import ClaimResult, SuiteResult
from ..trials.seeds import derive_seed
from .claim import Claim, Context

Named = TypeVar("Named", Claim, ClaimResult)


@dataclass(frozen=True, kw_only=True)
class Suite:
    """``command`` runs it, and ``recipe`` is how a record names it. ``work`` keys a checkpoint.

    ``still_holds(claim, n_jobs)`` checks a claim that a checkpoint has as finished.
    ``present`` adds to the result what its report says beyond the claims.
    """

    name: str
    claims: Sequence[Claim]
    confidence: float = 0.95
    seed: int | None = None
    command: Sequence[str]
    recipe: dict[str, Any]
    work: Callable[[], Work]
    still_holds: Callable[[ClaimResult, int | None], bool] = lambda claim, n_jobs: True
    present: Callable[[SuiteResult], SuiteResult] = lambda result: result


def run_suite(
    suite: Suite,
    *,
    only: Sequence[str] = (),
    seed: int | None = None,
    n_jobs: int | None = None,
    timeout: float | None = None,
    checkpoint: Checkpoint = None,
    on_claim: Callable[[ClaimResult], None] = lambda _: None,
) -> SuiteResult:
    """Run the claims that match ``only``, or all. Each comes out the same alone as with others."""
    claims = select(suite.claims, only)
    confidence = arguments.probability("confidence", suite.confidence, 0.95)
    each = share_confidence(confidence, len(suite.claims))
    seed = suite.seed if seed is None else seed
    with as_it_was_begun(checkpoint):
        work = suite.work() if checkpoint is not None else Work({}, None, None)
    results = []
    with open_journal(checkpoint, work, seed) as journal:
        command = [*suite.command, "--seed", str(journal.seed)]
        for claim in claims:
            result = journal.get(f"claim {claim.name}", ClaimResult)
            if result is None or not suite.still_holds(result, n_jobs):
                claim_seed = derive_seed(journal.seed, claim.name)
                context = Context(claim_seed, each, claim.intervals, n_jobs, timeout, journal)
                result = _run_claim(claim, context, shlex.join([*command, f"--only={claim.name}"]))
                journal.keep(f"claim {claim.name}", result)
                journal.forget("pairs ")
                journal.save()
            on_claim(result)
            results.append(result)
        rerun = shlex.join([*command, *(f"--only={name}" for name in only)])
        origin = Origin(rerun, suite.recipe)
    whole = SuiteResult(
        name=suite.name,
        confidence=confidence,
        seed=journal.seed,
        claims=tuple(results),
        origin=origin,
    )
    return suite.present(whole)


def select(claims: Sequence[Named], only: Sequence[str]) -> list[Named]:
    """The claims named in ``only``. A name that no claim has may be a pattern with * and ?."""
    names = [claim.name for claim in claims]
    wanted = set() if only else set(names)
    for pattern in only:
        matches = [pattern] if pattern in names else fnmatch.filter(names, pattern)
        if not matches:
            close = difflib.get_close_matches(pattern, names, n=1)
            hint = f"did you mean {close[0]!r}?" if close else "--list shows the names"
            raise InputError(f"--only: the suite has no claim {pattern!r}; {hint}")
        wanted.update(matches)
    return [claim for claim in claims if claim.name in wanted]


def _run_claim(claim: Claim, context: Context, command: str) -> ClaimResult:
    try:
        evidence = claim.run(context)
    except (HarnessError, KeyboardInterrupt) as error:
        error.add_note(f"This was in the claim {claim.name!r}: {command}")
        raise
    return ClaimResult(
        name=claim.name,
        statement=claim.statement,
        expected=claim.expect,
        verdict=evidence.verdict(claim.expect),
        evidence=evidence,
        command=command,
    )
