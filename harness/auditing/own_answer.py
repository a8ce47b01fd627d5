"""The table's own answer for an audit, and the finding when its samples give another."""

from ..data.designs import Design
from ..errors import HarnessError, RunError
from ..execution.tasks import Job
from ..findings import audit_finding
from ..results.audit import Finding, OwnAnswer
from ..runner import Runner
from ..trials.experiment import Setting
from ..trials.own_answer import MOST_PAIRS, STEADY_SEEDS, Counted, Own, compare_with_table
from ..trials.tally import Tally

# Someone who asks for samples this much smaller than a large table may be unable to fit all of it.
LARGE_TABLE = 100_000
SMALL_SHARE = 0.01


def own_answer(
    runner: Runner,
    setting: Setting,
    tally: Tally,
    table: Design,
    allowed: frozenset[str],
    *,
    n_is_meant: bool,
) -> tuple[OwnAnswer | None, list[Finding]]:
    size = len(table.units)
    other_n_is_meant = n_is_meant and setting.n != size
    if other_n_is_meant and size > LARGE_TABLE and setting.n < SMALL_SHARE * size:
        return None, [_unknown("it is over 100 times the size that you asked for")]
    # Where nothing can be blocked, the table's runs take no more rows than the pairs did.
    affordable = max(STEADY_SEEDS, 2 * tally.pairs * setting.n // size)
    exact = tally.counts_exact and runner.experiment.same is None
    counted = Counted(
        **vars(setting),
        pairs=tally.pairs,
        output_counts=tally.output_counts if exact else None,
        seeds=min(MOST_PAIRS, affordable) if other_n_is_meant else MOST_PAIRS,
    )
    try:
        [own] = runner.workers.gather(Job(compare_with_table, counted, range(1)))
    except HarnessError as error:
        problem = error.problem if isinstance(error, RunError) else str(error)
        return None, [_unknown(problem.rstrip("."))]
    answer = OwnAnswer(own.text, own.matches, own.runs, own.follows_seed)
    if own.cause is None:
        return answer, []
    details = {"instead": own.instead, "cause": _cause(own, table, setting.n)}
    return answer, [
        audit_finding("own-answer-differs", allowed, is_minor=other_n_is_meant, **details)
    ]


def _unknown(why: str) -> Finding:
    return audit_finding("own-answer-unknown", why=why)


def _cause(own: Own, table: Design, n: int) -> str:
    size, units, block = len(table.units), table.units.name, table.resampling.block
    if own.cause == "order":
        longer = "in longer runs" if block > 1 else "together"
        return (
            f"row order, which drawing loses. Keep neighbours {longer} with "
            f"Table(data, block={max(4 * block, round(size**0.5))}) or --block; "
            "if the order is an accident, shuffle the table"
        )
    if own.cause == "n":
        mend = "Leave out split, and pass" if table.default_n() else "Pass"
        return f"the size: n = {n:,}, and the table has {size:,} {units}. {mend} n={size}"
    return (
        "repeated rows, which leak across folds and look like close neighbours. Draw none "
        "twice with Table(data, split=True) or --split, and leave n out: it is then half"
    )
