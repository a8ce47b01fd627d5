"""`replicert report` and `replicert replay`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ..versions import CURRENT, EARLIER_RELEASE, as_made_by
from . import options
from .console import INCONCLUSIVE, say
from .outputs import check_outputs

if TYPE_CHECKING:
    from ..suites.running import Suite


def report(
    records: Annotated[list[Path], Argument(metavar="RECORD.json...")],
    pdf: Annotated[
        Path | None,
        Option("--pdf", "--out", "-o", metavar="FILE", help="[default: beside the first record]"),
    ] = None,
) -> int:
    """Build a PDF from records alone. Nothing that they name is imported or run."""
    from ..report.pdf import write_pdf
    from ..report.records import load

    results = [load(record) for record in records]
    pdf = pdf or records[0].with_suffix(".pdf")
    check_outputs([pdf], records)
    write_pdf(results, pdf)
    say(f"Wrote {pdf}")
    return 0


def replay(
    record: Annotated[Path, Argument(metavar="RECORD.json")],
    pair: Annotated[int | None, Option(metavar="I", help="Only this pair.")] = None,
    only: options.Only = None,
    algorithm: options.MadeInPython = None,
    data: options.Data = None,
    distribution: options.Distribution = None,
    label: options.Label = None,
    key: options.Key = None,
    same: options.Same = None,
    valid: options.Valid = None,
    jobs: options.Jobs = None,
) -> int:
    """Run a record again, and say whether it matches.

    This runs the code that the record names, so replay only records that you trust. Exits with 0
    if it matches, 1 if not, 3 if the record keeps too little to tell, and 2 on an error.
    """
    from ..recipes.rerunning import Rerun
    from ..report.records import load

    named = {"algorithm": algorithm, "data": data, "distribution": distribution, "label": label}
    named |= {"key": key, "same": same, "valid": valid}
    code = {role: value for role, value in named.items() if value is not None}
    rerun = Rerun(load(record), record, say, _builtin_suite, code, jobs)
    with as_made_by(rerun.record.origin.made_by):
        matches = rerun.whole(only or ()) if pair is None else rerun.one_pair(pair, only or ())
    if matches is None:
        say("The record keeps nothing of this pair to compare with. Replay the whole record.")
    else:
        say(
            "The replay matches the record." if matches else "The replay DOES NOT MATCH the record."
        )
    if matches is False and rerun.record.origin.made_by < CURRENT:
        say(f"The record {EARLIER_RELEASE}: replay it with that one to be sure.")
    rerun.tell_versions()
    return INCONCLUSIVE if matches is None else int(not matches)


def _builtin_suite(*, full: bool) -> "Suite":
    from ..builtin.suite import builtin_suite

    return builtin_suite(full=full)
