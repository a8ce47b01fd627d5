"""The paper's two theorems, and rBoost's: the same vote from two samples, and an accurate one."""

import functools
import itertools
from collections.abc import Callable, Sequence

import numpy as np

import algorithms

from ...inference.rules import Rule
from ...inference.verdicts import Verdict
from ...report.notation import scientific
from ...results.audit import AuditResult
from ...results.exhibits import TextTable
from ...results.suite import Evidence
from ...suites.claim import Claim, Context
from . import tasks
from .tasks import EPSILON, R_BOOST, R_BOOST_STAR, R_META_BOOST, RHO, Booster, Task

# Spare pairs are disagreements that a claim can absorb. Without them an unlucky seed gives
# "inconclusive", never a wrong verdict. Over stumps an rMetaBoost pair disagrees about once in
# 10^6 at most, and a spare pair would cost a third more of the suite's slowest runs.
SPARE_OVER_STUMPS = 0
# The halfspace learner's bound is nearly tight, so about 10^-5 of these pairs disagree.
SPARE_OVER_HALFSPACES = 1
# Summed over the calls that rBoost or rBoost* really makes, at most 2·10^-4 of pairs disagree.
SPARE_SMOOTH = 3


def claims(full: bool) -> list[Claim]:
    meta = [
        ("wine", "wine", tasks.wine, SPARE_OVER_STUMPS),
        ("majority", "majority of 3 among 5 bits", tasks.majority, SPARE_OVER_STUMPS),
    ]
    if full:
        meta += [
            ("digits", "digits, 3 against 8", tasks.digits, SPARE_OVER_STUMPS),
            ("breast-cancer", "breast cancer", tasks.breast_cancer, SPARE_OVER_STUMPS),
            ("halfspace", "a halfspace", tasks.halfspace, SPARE_OVER_HALFSPACES),
        ]
    both = [tasks.majority, tasks.wine]
    listed = [
        *(
            (f"rmetaboost-{name}", R_META_BOOST, where, [task], spare)
            for name, where, task, spare in meta
        ),
        ("rboost-star", R_BOOST_STAR, "majority and wine", both, SPARE_SMOOTH),
        ("rboost", R_BOOST, "majority and wine", both, SPARE_SMOOTH),
    ]
    return [
        Claim(
            name,
            f"{booster.name} replicates and errs at most ε at the paper’s budget ({where})",
            functools.partial(_replicates_and_learns, booster, builders, spare),
            intervals=2 * len(builders),
        )
        for name, booster, where, builders, spare in listed
    ]


def pairs_to_certify(spare: int, confidence: float) -> int:
    """The fewest pairs that still certify when ``spare`` of them disagree."""
    rule = Rule(RHO, confidence, sequential=False)
    return next(
        pairs
        for pairs in itertools.count(rule.trials_to_certify() + spare)
        if rule.judge(pairs - spare, pairs)[1] == Verdict.CERTIFIED
    )


def audit_booster(booster: Booster, task: Task, spare: int, context: Context) -> AuditResult:
    def run(source: algorithms.Source, rng: np.random.Generator) -> algorithms.Vote:
        return booster.run(source, task.learner, rho=RHO, epsilon=EPSILON, rng=rng)

    def errs_at_most_epsilon(vote: algorithms.Vote) -> bool:
        return task.error(vote) <= EPSILON

    return context.audit(
        run,
        task.source,
        name=booster.name,
        on=task.name,
        n=booster.budget(task.learner, rho=RHO, epsilon=EPSILON).total,
        rho=RHO,
        pairs=pairs_to_certify(spare, context.confidence),
        valid=errs_at_most_epsilon,
    )


def _replicates_and_learns(
    booster: Booster, builders: Sequence[Callable[[], Task]], spare: int, context: Context
) -> Evidence:
    built = [build() for build in builders]
    return Evidence(
        results=tuple(audit_booster(booster, task, spare, context) for task in built),
        tables=(
            TextTable(
                "One further run, beside its budget. Drawn examples include those rejected.",
                ("Task", "Error", "Weak calls", "Allowed", "Drawn", "Budget", "Largest draw"),
                tuple(_one_run(booster, task, context) for task in built),
            ),
        ),
        method=f"{booster.name} with ρ = ε = {RHO} and every constant at its full size; n is its "
        "whole budget. Two runs agree if their votes have exactly the same members and weights. A "
        "run is right if its exact error on the distribution is at most ε. The pairs are few, so "
        "the interval is wide: it shows that the target is met, and not by how much.\n\n"
        + "\n\n".join(task.about for task in built)
        + f"\n\n{tasks.FLOAT_NOTE} The table gives the largest single draw that this run reads.",
    )


def _one_run(booster: Booster, task: Task, context: Context) -> tuple[str, ...]:
    trace = task.trace(booster, np.random.default_rng(context.next_seed()))
    budget = booster.budget(task.learner, rho=RHO, epsilon=EPSILON)
    smooth = budget.inner or budget
    return (
        task.name,
        f"{task.error(algorithms.Vote(entry.hypothesis for entry in trace.rounds)):.2%}",
        f"{trace.weak_calls:,}",
        f"{budget.weak_calls:,}",
        scientific(trace.drawn),
        scientific(budget.total),
        scientific(max(smooth.learner_size, smooth.check_size, budget.check_size)),
    )
