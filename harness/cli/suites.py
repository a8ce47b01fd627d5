"""`replicert certify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError
from . import options
from .console import say
from .outputs import check_outputs, on_cluster, write_outputs


def certify(
    suite: Annotated[
        Path | None, Argument(metavar="[SUITE.toml]", help="[default: the built-in suite]")
    ] = None,
    only: options.Only = None,
    out: Annotated[Path, Option(metavar="DIR", help="For certificate.pdf and .json.")] = Path(
        "reports"
    ),
    seed: options.Seed = None,
    full: Annotated[bool, Option("--full", help="Add the built-in suite's slow claims.")] = False,
    list_claims: Annotated[bool, Option("--list", help="Name the claims, and run none.")] = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    timeout: options.Timeout = None,
    checkpoint: options.Checkpoint = None,
) -> int:
    """Run a suite of claims, and write its certificate.

    Exits with 0 if every claim came out as expected, 1 if not, and 2 on an error.
    """
    from ..execution.checkpoint import as_it_was_begun
    from ..presenting.suites import ClaimSummary, SuiteSummary
    from ..results.suite import ClaimResult, audits_in
    from ..suites.running import run_suite, select

    record, pdf = out / "certificate.json", out / "certificate.pdf"
    if suite is None:
        from ..builtin.suite import builtin_suite

        loaded = builtin_suite(full=full)
        jobs = -1 if jobs is None else jobs
    elif full:
        raise InputError("--full belongs to the built-in suite")
    else:
        from ..recipes.suite_file import read_suite

        with as_it_was_begun(checkpoint):
            loaded = read_suite(suite, say, timeout)
    chosen = select(loaded.claims, only or ())
    if list_claims:
        for claim in chosen:
            say(f"{claim.name}: {claim.statement} (expected: {claim.expect})")
        return 0
    check_outputs([record, pdf, checkpoint], [suite] if suite else [])
    width = max(len(claim.name) for claim in chosen)

    def show(claim: ClaimResult) -> None:
        summary = ClaimSummary(claim)
        say(f"{claim.name:<{width}}  {summary.outcome():<9}  {summary.key_figure()}")
        # The built-in suite's outputs are of made-up cases, and would bury its verdicts.
        lines = summary.lines() if suite else summary.warnings()
        if not claim.as_expected:
            audits = audits_in(claim.evidence.results)
            lines += [f"[{f.code}] {f.message}" for audit in audits for f in audit.findings]
        for line in dict.fromkeys(lines):
            say(f"  {line}")

    with on_cluster(scheduler):
        result = run_suite(
            loaded,
            only=only or (),
            seed=seed,
            n_jobs=jobs,
            timeout=timeout,
            checkpoint=checkpoint,
            on_claim=show,
        )
    whole = SuiteSummary(result)
    say(f"{whole.headline()} (seed {result.seed}). {whole.joint_confidence()}".rstrip())
    if scope := whole.scope():
        say(scope)
    write_outputs(result, record, pdf)
    return 0 if result else 1
