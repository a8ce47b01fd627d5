"""Why the runs of an audit differed."""

from dataclasses import dataclass, field
from typing import Literal

from ..documents import OPTIONAL
from ..kinds import KINDS
from .base import Presentable

SHOWN_NAMES = 8


@dataclass(frozen=True)
class Variation:
    """A part of the output that varies.

    ``typical`` and ``worst`` are the median and the extreme of ``measure`` over the ``pairs`` in
    which the part differed. ``places`` counts the pairs in which each index or member differed,
    and ``chosen`` the runs, of ``Explanation.runs``, in which each member was chosen. ``up_to``
    names what is arbitrary in the part, where that is most of its differences.
    """

    path: str
    # A code of harness.kinds, or "shape" where the outputs could not be compared.
    kind: str
    pairs: int
    measure: str
    typical: float | None
    worst: float | None
    last_digits_only: bool
    places: dict[str, int]
    chosen: dict[str, int]
    up_to: Literal["sign", "order", "names"] | None = field(default=None, metadata=OPTIONAL)
    # How many members every run chose, where ``chosen`` has no room for them all.
    steady: int | None = field(default=None, metadata=OPTIONAL)

    def __post_init__(self) -> None:
        if self.kind not in (*KINDS, "shape"):
            raise ValueError(f"{self.kind!r} is no kind of difference")
        # Most frequent first, also from a record whose keys some tool has sorted.
        for name in ("places", "chosen"):
            object.__setattr__(self, name, most_frequent(getattr(self, name)))


@dataclass(frozen=True, repr=False)
class Explanation(Presentable):
    """Rests on the first ``pairs`` disagreements, and on what the first ``runs`` runs chose."""

    pairs: int
    runs: int
    parts: tuple[Variation, ...]
    advice: tuple[str, ...]


def contested_first(chosen: dict[str, int], runs: int) -> dict[str, int]:
    """The members that are nearest to an even chance come first, and those of every run last."""
    return dict(
        sorted(chosen.items(), key=lambda item: (abs(2 * item[1] - runs), -item[1], item[0]))
    )


def most_frequent(counts: dict[str, int], most: int | None = None) -> dict[str, int]:
    return dict(sorted(counts.items(), key=lambda item: (-item[1], item[0]))[:most])
