"""Ways to get a selection or a set of heavy hitters wrong."""

from typing import Any

import numpy as np
from numpy.random import Generator

import algorithms

from ..mends.cases import CANDIDATES, TOLERANCE, TOP, independent_scores, select, top_k
from .exhibit import RHO, Exhibit

CROWD = 400
THRESHOLD, BAND = 0.2, 0.05


def random_tie_break(scores: Any, rng: Generator) -> int:
    return int(rng.choice(np.flatnonzero(scores == scores.max())))


def sorted_candidates(scores: Any, rng: Generator) -> int:
    leaderboard = np.argsort(-scores)
    return int(leaderboard[select(scores[leaderboard], rng)])


def softmax_by_choice(scores: Any, rng: Generator) -> int:
    """One run has exactly the law of r_select. Only the way that two runs are coupled differs."""
    weights = np.exp(np.log(len(scores) / 0.05) / TOLERANCE * (scores - scores.max()))
    return int(rng.choice(len(scores), p=weights / weights.sum()))


def ranked_top_k(scores: Any, rng: Generator) -> list[int]:
    return sorted(top_k(scores, rng), key=lambda index: -scores[index])


def heavy_hitters(sample: Any, rng: Generator) -> frozenset[int]:
    return algorithms.r_heavy_hitters(sample, THRESHOLD, BAND, rng=rng)


def hitters_with_shares(sample: Any, rng: Generator) -> dict[int, float]:
    shares = sample.counts / sample.size
    return {item: round(shares[item], 3) for item in heavy_hitters(sample, rng)}


def exhibits() -> list[Exhibit]:
    def on_tie(candidates: int, k: int = 1, **details: Any) -> Exhibit:
        return Exhibit(
            twin=select if k == 1 else top_k,
            distribution=independent_scores([0.5] * candidates),
            on=f"{candidates} tied candidates",
            n=algorithms.select_sample_size(candidates, TOLERANCE, RHO, k=k),
            twin_pairs=2200,
            **details,
        )

    return [
        on_tie(
            CANDIDATES,
            name="random tie-break",
            flaw="Takes the best score, and uses the shared randomness only on exact ties.",
            repair="Adds noise on the scale of the tolerance, with r_select.",
            broken=random_tie_break,
        ),
        on_tie(
            CANDIDATES,
            name="sorted candidates",
            flaw="Sorts the candidates by score first, so that they swap their shared noise.",
            repair="Keeps the candidates in a fixed order.",
            broken=sorted_candidates,
        ),
        on_tie(
            CROWD,
            name="softmax by rng.choice",
            flaw="Draws with the right chances from one uniform, so each score moves every wall.",
            repair="Gives each candidate a Gumbel of its own.",
            broken=softmax_by_choice,
            broken_pairs=400,
        ),
        on_tie(
            CANDIDATES,
            TOP,
            name="ranked top k",
            flaw="Lists a replicable set in the order of the sample’s scores.",
            repair="Lists it in the order of the indices.",
            broken=ranked_top_k,
        ),
        Exhibit(
            name="hitters with their shares",
            flaw="Reports each heavy hitter’s share in the sample, to three decimals.",
            repair="Reports the items alone.",
            broken=hitters_with_shares,
            twin=heavy_hitters,
            distribution=algorithms.FiniteDistribution(range(4), [0.4, 0.3, 0.2, 0.1]),
            on="4 items",
            n=algorithms.heavy_hitters_sample_size(THRESHOLD, BAND, RHO),
            twin_pairs=600,
        ),
    ]
