"""This project's own booster replicates on real tables, at sizes that real studies reach."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

import algorithms

from ...report.notation import scientific
from ...results.exhibits import TextTable
from ...results.suite import Evidence
from ...suites.claim import Claim, Context
from . import tasks
from .tasks import RHO, Task

# The test stops at its verdict. With 5% of pairs apart, it needs about a sixth of these.
MOST_PAIRS = 4000
FURTHER_FITS = 40


def claims(full: bool) -> list[Claim]:
    listed = [("wine", "wine", tasks.wine, 10**6, 0.1)]
    if full:
        listed += [
            ("wine-large", "wine", tasks.wine, 10**7, 0.03),
            ("breast-cancer", "breast cancer", tasks.breast_cancer, 10**7, 0.06),
        ]
    return [
        Claim(
            f"replicable-boosting-{name}",
            f"The rule booster replicates, and 9 fits in 10 err at most {error:.0%} "
            f"({where}, n = {scientific(n)})",
            functools.partial(replicates_and_learns, task, n, error),
            intervals=2,
        )
        for name, where, task, n, error in listed
    ]


def fit(sample: algorithms.CountSample, rng: np.random.Generator, rho: float = RHO) -> Any:
    seed = int(rng.integers(2**31))
    return algorithms.ReplicableBoostingClassifier(random_state=seed, rho=rho).fit(sample)


def replicates_and_learns(
    build: Callable[[], Task], n: int, error: float, context: Context
) -> Evidence:
    task = build()
    audit = context.audit(
        algorithms.ReplicableBoostingClassifier(),
        task.data,
        on=task.name,
        n=n,
        rho=RHO,
        pairs=MOST_PAIRS,
        sequential=True,
        valid=lambda model: task.error(model) <= error,
    )
    models = context.repeat(lambda rng: fit(task.data(n, rng), rng), FURTHER_FITS)
    errors = [task.error(model) for model in models]
    figures = (f"{figure(errors):.1%}" for figure in (np.min, np.mean, np.max))
    return Evidence(
        results=(audit,),
        tables=(
            TextTable(
                f"The error of {FURTHER_FITS} further fits.",
                ("Most rules", "Least error", "Mean error", "Largest error"),
                ((str(max(len(model.rules_) for model in models)), *figures),),
            ),
        ),
        method="This is the project’s own booster and not one of the paper’s, with its defaults "
        "and no grid. Two fits agree if their whole fitted state is equal. A fit is right if its "
        f"exact error on the distribution is at most {error:.0%}.\n\n"
        f"The distribution is uniform on the {len(task.data.points)} rows of the {task.name} "
        "table (UCI, as shipped with scikit-learn), and a sample is how often each row came up. "
        "So the error is that on those rows, and n is a what-if. The defaults were tuned on this "
        "table among others, and no theorem carries the verdict to other data.",
    )
