"""`replicert audit`, `replicert sample-size` and `replicert worst-case`."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ..errors import InputError, RunError
from . import options
from .console import CERTIFIED, INCONCLUSIVE, REFUTED, say
from .invocation import Invocation
from .outputs import write_outputs

if TYPE_CHECKING:
    from ..recipes.preparing import Prepared


@options.with_options(options.drawing, options.judging)
def audit(
    n: options.SampleSize = None,
    sequential: options.Sequential = False,
    disjoint: Annotated[
        bool, Option("--disjoint", help="Use no row twice, to speak for the population.")
    ] = False,
    only_pair: Annotated[
        int | None, Option(metavar="I", help="Show this one pair, and reach no verdict.")
    ] = None,
    **shared: Any,
) -> int:
    """Audit a function, an estimator or a program.

    Exits with 0 if it is certified, 1 if refuted, 3 if inconclusive, and 2 on an error.
    """
    return _judge("audit", locals())


@options.with_options(options.drawing, options.judging)
def sample_size(
    min_n: Annotated[str | None, Option(metavar="N", help="The least size to try.")] = None,
    max_n: Annotated[str | None, Option(metavar="N", help="The largest. [default: 1e6]")] = None,
    **shared: Any,
) -> int:
    """Find how much data it takes to replicate.

    Exits with 0 if a size is certified, 1 or 3 if none is, and 2 on an error.
    """
    return _judge("sample-size", locals())


@options.with_options(options.judging)
def worst_case(
    family: Annotated[
        str | None,
        Option(metavar=options.CODE, help="Or bernoulli, near-tie, shifted or reweighted."),
    ] = None,
    bounds: Annotated[
        list[str] | None, Option(metavar="NAME=LOW:HIGH", help="A parameter's range. May repeat.")
    ] = None,
    column: Annotated[
        str | None, Option("--column", metavar="COLUMN", help="To shift or to reweight by.")
    ] = None,
    n: options.SampleSize = None,
    search_pairs: Annotated[int | None, Option(metavar="P", help="The search's budget.")] = None,
    sequential: options.Sequential = False,
    **shared: Any,
) -> int:
    """Find the distribution of a family that breaks an algorithm.

    Exits as `audit` does, for the worst case found.
    """
    return _judge("worst-case", locals() | {"bounds": dict(map(_range, bounds or ()))})


def _judge(kind: str, given: dict[str, Any]) -> int:
    from ..inference.verdicts import Verdict
    from ..results.base import overall_verdict

    given = options.flags_among(given)
    explain, only_pair = given.pop("explain"), given.pop("only_pair", None)
    with Invocation.of(kind, given) as invocation:
        if only_pair is not None:
            return _show_pair(invocation.ready, invocation.seed, only_pair)
        try:
            result = invocation.run()
        except RunError as error:
            if kind == "audit" and error.seed is not None:
                line = invocation.ready.recipe.command_line(error.seed, invocation.confidence)
                error.replay = f"{line} --only-pair={error.pair}"
            raise
    say(result)
    if explain and result.explanation:
        say(result.explanation)
    write_outputs(result, invocation.json, invocation.pdf)
    statuses = {Verdict.CERTIFIED: CERTIFIED, Verdict.REFUTED: REFUTED}
    return statuses.get(overall_verdict(result), INCONCLUSIVE)


def _show_pair(ready: "Prepared", seed: int | None, pair: int) -> int:
    if seed is None:
        raise InputError("--only-pair needs the --seed of the audit that the pair belongs to")
    try:
        say(ready.replay(n=ready.n or 0, seed=seed, pair=pair))
    except RunError as error:
        error.replay = ""
        raise
    return INCONCLUSIVE


def _range(text: str) -> tuple[str, tuple[float, float]]:
    name, _, ends = text.partition("=")
    try:
        low, high = map(float, ends.split(":"))
    except ValueError:
        raise InputError(f"--bounds must look like p=0:1; got {text!r}") from None
    return name, (low, high)
