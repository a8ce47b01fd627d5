"""The options that several commands share."""

import inspect
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from .read_options import read_options

CODE = "FILE.py:NAME"
Command = Callable[..., int]

Data = Annotated[str | None, Option(metavar="TABLE", help="A table's file, such as a CSV.")]
Distribution = Annotated[
    str | None, Option(metavar=CODE, help="A distribution(n, rng), in place of --data.")
]
Label = Annotated[str | None, Option(metavar="COLUMN", help="Pass (X, y), with this column as y.")]
Group = Annotated[str | None, Option(metavar="COLUMN", help="Draw whole groups; n counts groups.")]
Strata = Annotated[str | None, Option(metavar="COLUMN", help="Each stratum keeps its share.")]
Block = Annotated[
    int | None,
    Option(metavar="LENGTH", help="For ordered rows: draw runs of this many neighbours."),
]
Split = Annotated[
    bool, Option("--split", help="Draw no row twice; for an audit, n is at most half.")
]
Key = Annotated[
    str | None,
    Option(
        metavar=CODE,
        help="The part of the output that must replicate. Ready ones: set, selected_features, "
        "best_parameters, predictions, clustering, up_to_sign, any_order, top-3.",
    ),
]
Same = Annotated[str | None, Option(metavar=CODE, help="Compares two outputs approximately.")]
Valid = Annotated[str | None, Option(metavar=CODE, help="Says whether an output is right.")]
SampleSize = Annotated[
    str | None, Option("-n", "--n", metavar="N", help="Sample size. [default: the table's rows]")
]
Sequential = Annotated[
    bool, Option("--sequential", help="Stop at the verdict; --pairs is the cap.")
]
Seed = Annotated[int | None, Option(metavar="S", help="Fixes the result.")]
Json = Annotated[Path | None, Option(metavar="FILE", help="Write the record here.")]
Pdf = Annotated[Path | None, Option(metavar="FILE", help="Write the report here.")]
MadeInPython = Annotated[
    str | None, Option(metavar=CODE, help="For a record that was made in Python.")
]
Only = Annotated[
    list[str] | None, Option(metavar="NAME", help="Only this claim. May repeat, and may hold *.")
]
Jobs = Annotated[
    int | None, Option("--jobs", "--n-jobs", "-j", metavar="J", help="Workers; -1 for every core.")
]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")]
Timeout = Annotated[
    float | None,
    Option(metavar="SECONDS", help="Time limit of one run. [default: none; 60 for a command]"),
]
Checkpoint = Annotated[
    Path | None, Option(metavar="FILE", help="Keep the finished work here, and resume from it.")
]


def _subject(
    algorithm: Annotated[
        str | None, Argument(metavar=f"[{CODE}]", help="A function or a scikit-learn estimator.")
    ] = None,
    command: Annotated[
        str | None,
        Option(metavar="LINE", help="Audit a program instead: 'Rscript fit.R {sample} {seed}'."),
    ] = None,
    data: Data = None,
) -> None:
    """What every command works on."""


def drawing(
    distribution: Distribution = None,
    group: Group = None,
    strata: Strata = None,
    block: Block = None,
    split: Split = False,
) -> None:
    """Where the samples come from."""


def judging(
    pairs: Annotated[int | None, Option(metavar="P", help="The most pairs for one audit.")] = None,
    same: Same = None,
    valid: Valid = None,
    allow: Annotated[
        list[str] | None, Option(metavar="CODE", help="A blocking finding that is meant.")
    ] = None,
    check_state: Annotated[bool, Option(help="Look for state carried between runs.")] = True,
    on_error: Annotated[
        str, Option(metavar="HOW", help="raise, or count a failed run as a disagreement.")
    ] = "raise",
    explain: Annotated[bool, Option("--explain", help="Say in full why runs differed.")] = False,
) -> None:
    """For the commands that reach a verdict."""


def _shared(
    rho: Annotated[float, Option(metavar="R", help="The chance of failure to tolerate.")] = 0.1,
    confidence: Annotated[float, Option(metavar="C", help="Of the interval.")] = 0.95,
    seed: Seed = None,
    label: Label = None,
    columns: Annotated[
        list[str] | None, Option(metavar="COLUMN", help="Pass only this column. May repeat.")
    ] = None,
    key: Key = None,
    seed_style: Annotated[
        str, Option(metavar="STYLE", help="auto, generator, int, random_state or global.")
    ] = "auto",
    name: Annotated[str | None, Option(metavar="TEXT", help="The algorithm's name.")] = None,
    json: Json = None,
    pdf: Pdf = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    timeout: Timeout = None,
    checkpoint: Checkpoint = None,
) -> None:
    """For every command that runs an analysis."""


def with_options(*groups: Callable[..., None]) -> Callable[[Command], Command]:
    """For a command that runs an analysis, as `taking` with the options that all such have."""
    return taking(*groups, _shared, read_options, leading=[_subject])


def taking(
    *groups: Callable[..., None], leading: Sequence[Callable[..., None]] = ()
) -> Callable[[Command], Command]:
    """Show typer the parameters of ``groups`` too. The command gets them as keyword arguments."""

    def extend(command: Command) -> Command:
        everything: list[Any] = [*leading, command, *groups]
        parameters = [
            parameter
            for group in everything
            for parameter in inspect.signature(group).parameters.values()
            if parameter.kind is not parameter.VAR_KEYWORD
        ]
        extended: Any = command
        extended.__signature__ = inspect.Signature(parameters)
        extended.__annotations__ = {p.name: p.annotation for p in parameters}
        return command

    return extend


def flags_among(arguments: dict[str, Any]) -> dict[str, Any]:
    """From a command's ``locals()``: its own flags, and those that it got as ``**shared``."""
    flags = {**arguments, **arguments["shared"]}
    del flags["shared"]
    return flags
