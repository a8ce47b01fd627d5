"""`replicert check`."""

import shlex
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..versions import as_made_by
from . import options
from .console import INCONCLUSIVE, say
from .outputs import check_outputs, write_outputs
from .read_options import read_options


@options.taking(read_options)
def check(
    record: Annotated[Path, Argument(metavar="FORECAST.json")],
    data: Annotated[str, Option(metavar="TABLE", help="The second study's table.")],
    only: Annotated[
        str | None, Option(metavar="NAME", help="Which forecast of a suite's record.")
    ] = None,
    algorithm: options.MadeInPython = None,
    command: Annotated[str | None, Option(metavar="LINE", help="The same, for a program.")] = None,
    key: options.Key = None,
    label: options.Label = None,
    group: options.Group = None,
    first: Annotated[
        str | None, Option(metavar="TABLE", help="The first table, for predictions of its rows.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="S", help="[default: the recorded one]")] = None,
    json: options.Json = None,
    pdf: options.Pdf = None,
    csv: Annotated[Path | None, Option(metavar="FILE", help="Write every claim here.")] = None,
    **shared: Any,
) -> int:
    """Check a forecast on a second study's table, claim by claim.

    This runs the code that the record names, so check only records that you trust. Exits with 0 if
    the statement held, 1 if not, 3 if the forecast claims nothing, and 2 on an error.
    """
    flags = {k: v for k, v in options.flags_among(locals()).items() if v is not None}
    from ..recipes.checking import SecondStudy, forecast_in
    from ..recipes.recipe import KEYS, flag_words
    from ..report.records import load
    from ..results.check import NOTHING_TO_CHECK

    if not (forecast := forecast_in(load(record), only)):
        say(f"NOTHING TO CHECK: {NOTHING_TO_CHECK}.")
        return INCONCLUSIVE
    with as_made_by(forecast.origin.made_by):
        study = SecondStudy(forecast, record, {k: v for k, v in flags.items() if k in KEYS}, first)
        check_outputs([json, pdf, csv], [record, *study.files()])
        result = study.check(seed, say)
    asked = {name: value for name, value in flags.items() if not isinstance(value, Path)}
    line = shlex.join(["replicert", "check", str(record), *flag_words(asked)])
    result = replace(result, origin=replace(result.origin, command=line))
    say(result)
    write_outputs(result, json, pdf, csv)
    return int(not result)
