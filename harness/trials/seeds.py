"""Random streams that depend on the seed and the pair alone.

Records and checkpoints rely on this derivation: changing it changes every stored result.
"""

import hashlib
from functools import cached_property
from typing import Any

import numpy as np
from numpy.random import PCG64, Generator, SeedSequence
from numpy.typing import NDArray

from ..arguments import SEED_BITS
from .seed_states import pcg64_states

SHARED, FIRST, SECOND, ROW_ORDER = _ROLES = range(4)
_WORD = 0xFFFFFFFF
_BLOCK_PAIRS = 128


class Streams:
    """The stream of (pair, role) is that of ``SeedSequence([*root, role, *words of pair])``.

    Building a SeedSequence is most of a cheap pair, so the states of a block of pairs are worked
    out together.
    """

    def __init__(self, seed: int) -> None:
        self._root = SeedSequence(seed).generate_state(4)
        self._pool = np.asarray(SeedSequence(self._root).pool)
        self._block: tuple[int, NDArray[np.uint64]] | None = None

    def generator(self, pair: int, role: int) -> Generator:
        """A new generator. Controls use negative pair numbers, so they are never counted ones."""
        place, block = pair % _BLOCK_PAIRS, self._block
        if block is None or block[0] != pair - place:
            block = self._block = pair - place, self._states(pair - place)
        # Each generator gets its own sequence, since that object counts spawn() calls.
        sequence = SeedSequence.__new__(_KnownSequence)
        sequence._address, sequence._state = (self._root, role, pair), block[1][place, role]
        return Generator(PCG64(sequence))

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_block": None}

    def _states(self, first: int) -> NDArray[np.uint64]:
        words = np.empty((_BLOCK_PAIRS, len(_ROLES), 3), np.uint32)
        words[:] = [_words(role, first) for role in _ROLES]
        words[..., 1] += np.arange(_BLOCK_PAIRS, dtype=np.uint32)[:, None]
        return pcg64_states(self._pool, words.reshape(-1, 3)).reshape(_BLOCK_PAIRS, len(_ROLES), 4)


def _words(role: int, pair: int) -> list[int]:
    return [role, pair & _WORD, (pair >> 32) & _WORD]


def _from_real(name: str) -> Any:
    return property(lambda self: getattr(self._real, name))


class _KnownSequence(SeedSequence):
    """Hands PCG64 a state that is known already. All else is asked of the real SeedSequence.

    It is a subclass so that the audited code may test its type. Copies and children are real, and
    so is whatever that code makes by calling the type.
    """

    _address: tuple[Any, int, int]
    _state: NDArray[np.uint64] | None

    def __new__(cls, *arguments: Any, **keywords: Any) -> Any:
        return SeedSequence(*arguments, **keywords)

    @cached_property
    def _real(self) -> SeedSequence:
        root, role, pair = self._address
        return SeedSequence(np.array([*root, *_words(role, pair)], np.uint32))

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        # The first to ask is PCG64, which keeps no hold on the block's array.
        state, self._state = self._state, None
        return self._real.generate_state(n_words, dtype) if state is None else state

    def __reduce__(self) -> Any:
        return self._real.__reduce__()

    def __repr__(self) -> str:
        return repr(self._real)

    entropy, spawn_key, pool, pool_size, n_children_spawned, state, spawn = map(
        _from_real,
        ("entropy", "spawn_key", "pool", "pool_size", "n_children_spawned", "state", "spawn"),
    )


def derive_seed(seed: int, *purpose: object) -> int:
    """A seed for one named purpose, unrelated to the seed for any other."""
    text = "\0".join(map(str, (seed, *purpose)))
    digest = hashlib.blake2b(text.encode(errors="backslashreplace"), digest_size=8).digest()
    return int.from_bytes(digest) >> (64 - SEED_BITS)
