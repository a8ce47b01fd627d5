"""The record of a boosting run."""

from dataclasses import dataclass, field

from .._hypothesis import Hypothesis
from .budgets import Budget


@dataclass(frozen=True, slots=True, kw_only=True)
class Round:
    """What happened in round t.

    ``density`` is d(μ_t): exact for a finite distribution, and for rows the share that the
    rejection sampler kept. ``drawn`` counts the examples that the run has taken from its source by
    the end of the round. ``advantage``, in rBoost and rBoost*, is that of ``hypothesis`` on the
    sample it was learned from.

    rMetaBoost gives instead the ``cap`` c_{t+1} and the trace of the ``inner`` run. For a finite
    distribution it adds the exact ``error`` of the inner vote under μ_t, the ``capped_mass``
    Pr[N_{t+1} > c_{t+1}] and the ``potential`` E[exp(M_{t+1})].
    """

    hypothesis: Hypothesis
    density: float
    drawn: int
    advantage: float | None = None
    cap: int | None = None
    inner: "Trace | None" = None
    error: float | None = None
    capped_mass: float | None = None
    potential: float | None = None


@dataclass
class Trace:
    """Pass an empty one as ``trace=`` and the booster fills it, also if the run then fails.

    Attributes
    ----------
    budget : Budget
        The most that the run may use.
    rounds : list
        For each round, its ``hypothesis``, its ``density`` (exact on counts; on rows, the share
        that the sampler kept) and the examples ``drawn`` so far. rBoost and rBoost* add the
        hypothesis's ``advantage``. rMetaBoost adds the ``cap`` and the ``inner`` trace, and on
        counts the inner vote's ``error``, the ``capped_mass`` and the ``potential``.
    """

    budget: Budget | None = None
    rounds: list[Round] = field(default_factory=list, repr=False)

    @property
    def drawn(self) -> int:
        """The examples taken from the source in the completed rounds."""
        return self.rounds[-1].drawn if self.rounds else 0

    @property
    def weak_calls(self) -> int:
        """The calls of the weak learner in the completed rounds."""
        return sum(entry.inner.weak_calls if entry.inner else 1 for entry in self.rounds)
