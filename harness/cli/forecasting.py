"""`replicert forecast`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..errors import InputError
from . import options
from .console import INCONCLUSIVE, say
from .invocation import Invocation
from .outputs import write_outputs


@options.with_options(options.drawing)
def forecast(
    n: options.SampleSize = None,
    vary: Annotated[
        str, Option(metavar="WHAT", help="What is new in the study: sample, seed or both.")
    ] = "sample",
    site: Annotated[
        str | None, Option(metavar="COLUMN", help="Forecast a study at a new one of these sites.")
    ] = None,
    runs: Annotated[int | None, Option(metavar="R", help="Runs to make. [default: 500]")] = None,
    kind: Annotated[
        list[str] | None,
        Option(
            metavar="[PART=]KIND",
            help="set, ranking, numbers, ratio, probability, p-value, loadings, labels, "
            "clustering, choice, segments, factors or topics.",
        ),
    ] = None,
    backtest: Annotated[bool, Option(help="Try the method on halves of the table.")] = True,
    csv: Annotated[Path | None, Option(metavar="FILE", help="Write the whole table here.")] = None,
    **shared: Any,
) -> int:
    """Say which parts of a result a fresh study will repeat.

    Exits with 0 if a forecast was made, 3 if none could be, and 2 on an error.
    """
    given = options.flags_among(locals())
    given["output_kind"] = _kinds(given.pop("kind") or [])
    with Invocation.of("forecast", given, given.pop("csv")) as invocation:
        result = invocation.run()
    say(result)
    write_outputs(result, invocation.json, invocation.pdf, csv)
    return INCONCLUSIVE if result.repeats is None else 0


def _kinds(given: list[str]) -> str | dict[str, str] | None:
    if all("=" in text for text in given):
        return dict(text.rsplit("=", 1) for text in given) or None
    if len(given) > 1:
        raise InputError("--kind is given once, or as PART=KIND for each of several parts")
    return given[0]
