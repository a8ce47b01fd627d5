"""rBoost and rBoost*: SmoothBoost on fresh samples, with a replicable test for when to stop.

rBoost is from Impagliazzo, Lei, Pitassi and Sorrell (arXiv:2201.08430). rBoost* is Algorithm 1 of
Larsen, Mathiasen and Svendsen (arXiv:2501.18388). They differ in that test alone.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._randomness import ChildStreams
from ..estimation.statistical_query import cell_width, round_to_cell
from ..estimation.threshold import threshold_bit
from ..sampling.source import Source, stream_of
from ..sampling.stream import Stream, Values
from .budgets import Budget, r_boost_budget, r_boost_star_budget
from .monitor import SmoothMonitor, naming_the_budget
from .trace import Trace
from .vote import Vote
from .weak_learners import WeakLearner

# (sample mean of μ, budget, shared randomness) -> whether to stop
StoppingTest = Callable[[float, Budget, np.random.Generator], bool]


def r_boost(
    source: Source,
    learner: WeakLearner,
    *,
    rho: float,
    epsilon: float,
    rng: np.random.Generator,
    call_size: int | None = None,
    trace: Trace | None = None,
) -> Vote:
    """Return a boosted vote of ``learner``. After each round, rSTAT says whether to stop.

    The arguments, the guarantee and the errors are those of :func:`r_meta_boost`.
    """
    budget = r_boost_budget(learner, rho=rho, epsilon=epsilon, call_size=call_size)
    with naming_the_budget(stream := stream_of(source), budget):
        return boost(stream, learner, budget, stat_says_stop, rng, trace)


def r_boost_star(
    source: Source,
    learner: WeakLearner,
    *,
    rho: float,
    epsilon: float,
    rng: np.random.Generator,
    call_size: int | None = None,
    trace: Trace | None = None,
) -> Vote:
    """Return a boosted vote of ``learner``. Every ⌊1/γ⌋ rounds, rThreshold says whether to stop.

    The arguments, the guarantee and the errors are those of :func:`r_meta_boost`.
    """
    budget = r_boost_star_budget(learner, rho=rho, epsilon=epsilon, call_size=call_size)
    with naming_the_budget(stream := stream_of(source), budget):
        return boost(stream, learner, budget, threshold_says_stop, rng, trace)


def stat_says_stop(density: float, budget: Budget, rng: np.random.Generator) -> bool:
    width = cell_width(budget.epsilon / 3, budget.check_rho)
    return round_to_cell(density, width, rng) <= 2 * budget.epsilon / 3


def threshold_says_stop(density: float, budget: Budget, rng: np.random.Generator) -> bool:
    return threshold_bit(density, budget.epsilon / 2, rng) == 0


def boost(
    stream: Stream[Any],
    learner: WeakLearner,
    budget: Budget,
    says_stop: StoppingTest,
    rng: np.random.Generator,
    trace: Trace | None,
) -> Vote:
    """Algorithm 1."""
    shared, coins = ChildStreams(rng), ChildStreams(rng)
    monitor = SmoothMonitor(stream, budget, trace)
    rule, rho = SmoothWeights(budget.gamma), budget.learner_rho

    g = stream.constant(0.0)
    mu = next_mu = stream.constant(1.0)
    for t in range(1, budget.rounds + 1):
        mu = next_mu
        sample = stream.reweighted(mu, budget.sampler_input, coins).draw(budget.learner_size)
        h = learner.learn(sample, rho=rho, delta=rho, rng=shared.next())
        monitor.accept(h, sample, mu)
        g = g.update(h, rule.add_margin)
        next_mu = g.map(rule.measure)
        if t % budget.check_every == 0:
            # The paper tests μ_t here, but it is d(μ_{t+1}) that bounds the vote's error.
            density = stream.mean(next_mu, budget.check_size)
            if says_stop(density, budget, shared.next()):
                monitor.end_round()
                return Vote(monitor.hypotheses)
            if monitor.is_stalled(density):
                break
        monitor.end_round()
    raise monitor.stalled(mu, coins)


class SmoothWeights:
    """SmoothBoost's weight update (Servedio, JMLR 4, 2003)."""

    def __init__(self, gamma: float) -> None:
        # As arrays, since NumPy would convert a float anew in every round.
        self._theta = np.array(gamma / (2 + gamma))
        self._rate = np.array(math.log1p(-gamma) / 2)
        self._zero = np.array(0.0)

    def add_margin(self, g: Values, margin: Values) -> Values:
        """g_t = g_{t−1} + y·h_t(x) − γ/(2 + γ)."""
        total = g + margin
        total -= self._theta
        return total

    def measure(self, g: Values) -> Values:
        """μ_{t+1} = (1 − γ)^(g_t/2) where g_t > 0, and 1 elsewhere."""
        exponent: Values = np.maximum(g, self._zero)
        exponent *= self._rate
        return np.exp(exponent)
