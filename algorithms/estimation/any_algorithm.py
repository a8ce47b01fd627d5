"""Makes any algorithm with few outputs replicable, by a shared lottery among its runs on blocks.

This is correlated sampling from the outputs' frequencies. The bounds are derived in
docs/research/proofs.md.
"""

import copy
import inspect
import warnings
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

from .._checks import check_between, check_size, size_from_bound
from .._randomness import KeyedNoise, own_generator
from ..errors import ParameterError, ReplicabilityWarning
from ..sampling.blocks import blocks_of
from ._spelling import spell

Algorithm = Callable[[Any, np.random.Generator], Any]


def make_replicable(algorithm: Callable[..., Any], blocks: int = 100) -> Algorithm:
    """Return a replicable version of ``algorithm(sample, rng)``, if that has few possible outputs.

    It cuts its sample into ``blocks`` equal random parts, runs ``algorithm`` on each, and draws
    one of the outputs with the shared ``rng``. **The answer is as accurate as a run on one block,
    and no more.** :func:`blocks_needed` says how many blocks suffice.

    The sample may be rows, a frame, ``(X, y)`` or counts, of independent examples. An output may
    be a number, text, an array, a frame, a dataclass, or a list, tuple, set or dict of those.

    >>> mostly_heads = make_replicable(lambda tosses, rng: bool(tosses.mean() > 0.5))
    >>> tosses = np.random.default_rng(0).random((2, 10_100)) < 0.5
    >>> len({mostly_heads(sample, np.random.default_rng(7)) for sample in tosses})
    1
    """
    if not callable(algorithm):
        raise ParameterError(
            f"algorithm must be a function algorithm(sample, rng), not {type(algorithm).__name__}. "
            "For an estimator, write one that fits it and returns the choice that must replicate."
        )
    return _OnBlocks(algorithm, check_size("blocks", blocks))


def blocks_needed(outputs: int, rho: float) -> int:
    """Return how many blocks make :func:`make_replicable` ρ-replicable on every distribution.

    ``outputs`` is how many different answers the algorithm can give with one seed. The sample
    size is this many times the rows that one run needs to be right.

    >>> blocks_needed(2, rho=0.1), blocks_needed(5, rho=0.1)
    (50, 800)
    """
    outputs, rho = check_size("outputs", outputs), check_between("rho", rho)
    return size_from_bound(0.5 if outputs == 2 else 2.0 * (outputs - 1), rho * rho)


class _OnBlocks:
    def __init__(self, algorithm: Callable[..., Any], blocks: int) -> None:
        self.algorithm, self.blocks = algorithm, blocks
        self._rng_by_name = _takes_rng_by_name(algorithm)
        name = getattr(algorithm, "__name__", type(algorithm).__name__)
        self.__name__ = f"make_replicable({name}, blocks={blocks})"

    def __call__(self, sample: Any, rng: np.random.Generator) -> Any:
        lottery, cutting, seed = KeyedNoise(rng), own_generator(rng), rng.integers(2**63, size=2)
        outputs: dict[str, Any] = {}
        counts: Counter[str] = Counter()
        for block in blocks_of(sample, self.blocks, cutting):
            # Every block gets the same randomness, so that it adds no outputs of its own.
            output = self._run(block, np.random.default_rng(seed))
            counts[name := spell(output)] += 1
            if name not in outputs:
                outputs[name] = copy.deepcopy(output)  # the next run may reuse the object
        if len(counts) > max(self.blocks / 2, 5):
            warnings.warn(
                f"{self.blocks} blocks gave {len(counts)} different outputs, too many for two runs "
                "to agree. Return a coarser answer, such as a choice, or round it with r_round.",
                ReplicabilityWarning,
                stacklevel=2,
            )
        return outputs[min(counts, key=lambda name: lottery.exponential(name) / counts[name])]

    def _run(self, block: Any, rng: np.random.Generator) -> Any:
        return self.algorithm(block, rng=rng) if self._rng_by_name else self.algorithm(block, rng)

    def __repr__(self) -> str:
        return self.__name__


def _takes_rng_by_name(algorithm: Callable[..., Any]) -> bool:
    try:
        parameter = inspect.signature(algorithm, follow_wrapped=False).parameters.get("rng")
    except (TypeError, ValueError):
        return False
    return parameter is not None and parameter.kind is not parameter.POSITIONAL_ONLY
