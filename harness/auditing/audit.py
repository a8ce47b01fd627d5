"""`harness.audit`."""

from collections.abc import Callable, Iterable
from typing import Any, Literal

from .. import arguments
from ..data.distributions import as_distribution, check_can_supply
from ..data.tables import design_of
from ..execution.checkpoint import Checkpoint
from ..results.audit import AuditResult
from ..trials.experiment import Setting
from .auditor import open_auditor
from .options import AuditOptions

DEFAULT_PAIRS = 1000


class _Default(int):
    """Tells a size that was left alone from the same number asked for on purpose."""


DEFAULT_N = _Default(1000)


def audit(
    algorithm: Any,
    distribution: Any,
    *,
    n: int = DEFAULT_N,
    rho: float = 0.1,
    pairs: int | None = None,
    confidence: float = 0.95,
    seed: int | None = None,
    sequential: bool = False,
    key: Callable[[Any], Any] | None = None,
    same: Callable[[Any, Any], Any] | None = None,
    valid: Callable[[Any], Any] | None = None,
    allow: str | Iterable[str] = (),
    check_state: bool = False,
    on_error: Literal["raise", "count"] = "raise",
    n_jobs: int | None = None,
    timeout: float | None = None,
    checkpoint: Checkpoint = None,
    name: str | None = None,
) -> AuditResult:
    """Test whether two runs on independent samples, with one seed, agree with chance ≥ 1 − ρ.

    That is ρ-replicability (Impagliazzo, Lei, Pitassi and Sorrell, arXiv:2201.08430), for one
    distribution and one sample size. Each wrong verdict has chance at most (1 − confidence)/2.

    Args:
        algorithm: ``algorithm(sample, rng)``, ``algorithm(sample)``, or a scikit-learn estimator.
        distribution: ``distribution(n, rng)``, a frozen scipy.stats distribution, a `Table`, or
            an array, a DataFrame or ``(X, y)`` whose rows are drawn with replacement.
        n: The size of each sample. For a table, pass its size. A split table's default is half.
        rho: The chance of disagreement that is tolerated.
        pairs: How many pairs to run: 1,000 by default, or as many as a disjoint table supplies.
        confidence: The confidence of the interval.
        seed: Fixes the result. None takes fresh entropy, which the result keeps.
        sequential: Stop at the verdict. ``pairs`` is then the cap.
        key: Maps an output to the part that must replicate.
        same: Compares two such parts in place of equality. The result is labelled approximate.
        valid: Says whether an output is right. Judged apart, in ``result.validity``.
        allow: The codes of blocking findings whose behaviour is meant.
        check_state: Also look, in a fresh process, for state that is carried between runs.
        on_error: With ``"count"``, a run that raises is a disagreement, and the audit goes on.
        n_jobs: The number of joblib workers, or -1 for every core. It never changes the result.
        timeout: The seconds that one run may take. Runs then happen in supervised processes.
        checkpoint: A file that keeps the finished work, and from which the same call resumes.
        name: What to call the algorithm in summaries and reports.

    Returns:
        An `AuditResult`, which is true only if it is certified.

    >>> coin = lambda n, rng: rng.random(n) < 0.5
    >>> audit(lambda tosses, rng: tosses.mean() > 0.5, coin, n=101, seed=0).verdict
    'refuted'
    """
    n_is_meant = n is not DEFAULT_N
    n = arguments.whole_number("n", n)
    options = AuditOptions.among(locals())
    rule = options.rule(sequential)
    distribution = as_distribution(distribution)
    design = design_of(distribution)
    if design and not n_is_meant:
        n = design.default_n() or n
    if pairs is None:
        available = design.pairs_available(n) if design else None
        pairs = DEFAULT_PAIRS if available is None else max(1, min(DEFAULT_PAIRS, available))
    pairs = arguments.whole_number("pairs", pairs)
    experiment = options.experiment(algorithm, distribution)
    check_can_supply(distribution, n, pairs)
    with open_auditor(
        experiment, {"kind": "audit", "n": n, "pairs": pairs, **vars(rule)}, options
    ) as (auditor, seed):
        return auditor.audit(Setting(n, seed), pairs, rule, n_is_meant=n_is_meant)
