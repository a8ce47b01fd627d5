"""The result of an audit."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from ..documents import OPTIONAL
from ..errors import InputError
from ..inference.intervals import Interval
from ..inference.verdicts import Verdict
from .base import Judged, MayBeLive, Origin, Presentable, live_in, presenter_of
from .explanation import Explanation

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Finding:
    """Something that the controls noticed. One that ``blocks`` rules out "certified"."""

    code: str
    message: str
    blocks: bool = False


@dataclass(frozen=True)
class Validity:
    """How often ``valid`` accepted the first run of a pair, judged against 1 − ρ."""

    successes: int
    trials: int
    interval: Interval
    verdict: Verdict


@dataclass(frozen=True)
class OutputCount:
    output: str
    runs: int


@dataclass(frozen=True)
class Disagreement:
    pair: int
    first: str
    second: str


@dataclass(frozen=True)
class OwnAnswer:
    """The output on the table itself, as text. The samples gave it in ``matches`` of ``runs``.

    If it ``follows_seed``, ``output`` is for pair 0, and each pair was compared under its own seed.
    """

    output: str
    matches: int
    runs: int
    follows_seed: bool


@dataclass(frozen=True, repr=False, eq=False)
class Replay(Presentable):
    """One pair, run again: its two samples, its two outputs, and whether they agreed."""

    pair: int
    samples: tuple[Any, Any]
    outputs: tuple[Any, Any]
    agreed: bool
    labels: tuple[str, str]
    texts: tuple[str, str]


@dataclass(frozen=True, repr=False, kw_only=True)
class AuditResult(Judged, MayBeLive):
    """What `audit` found. It is true only if it is certified.

    Attributes:
        verdict: "certified", "refuted" or "inconclusive".
        pairs: How many pairs were counted, of at most ``max_pairs``.
        agreements: How many of them agreed.
        interval: ``(low, high)`` for the chance that a pair agrees.
        validity: With ``valid``, the right answers' ``successes``, ``trials``, ``interval`` and
            ``verdict``.
        findings: What the diagnostics found, each with a ``code``, a ``message`` and ``blocks``.
        own_answer: For a table, the result on your data as text (``output``), its ``matches`` among
            ``runs``, and whether it ``follows_seed``.
        frequent_outputs: Up to 10, each with its ``output`` as text and its ``runs``. Past 256
            distinct outputs those are lower bounds, and ``frequencies_exact`` is false.
        disagreements: The first 5, each with its ``pair``, and ``first`` and ``second`` as text.
        explanation: Why the runs differed, if they did.
        scope: In words, what the verdict speaks for.
        approximate: Whether ``same`` replaced equality.
        seed: The seed that repeats it. The other settings are kept under their own names too.
        origin: The ``command`` that repeats it, and the libraries' ``versions``.
    """

    kind: Literal["audit"] = "audit"
    name: str
    distribution: str
    n: int
    rho: float
    confidence: float
    seed: int
    sequential: bool
    approximate: bool
    key: str | None
    max_pairs: int
    pairs: int
    agreements: int
    interval: Interval
    verdict: Verdict
    validity: Validity | None
    findings: tuple[Finding, ...]
    scope: str
    frequent_outputs: tuple[OutputCount, ...]
    frequencies_exact: bool
    disagreements: tuple[Disagreement, ...]
    explanation: Explanation | None
    # Digests of all the outputs, and of each of the first pairs, to check a replay against.
    checksum: int
    marks: str
    origin: Origin
    own_answer: OwnAnswer | None = field(default=None, metadata=OPTIONAL)
    # Set where n was left at its default and the table has another size.
    table_size: int | None = field(default=None, metadata=OPTIONAL)

    def replay(self, pair: int | None = None) -> Replay:
        """Run one pair again; by default, the first that disagreed."""
        if pair is None:
            pair = self.disagreements[0].pair if self.disagreements else 0
        rerun: Callable[[int], Replay] | None = live_in(self)
        if rerun is None:
            raise InputError(
                "a stored result holds no code. Call harness.replay(algorithm, distribution, "
                f"n={self.n}, seed={self.seed}, pair={pair})"
            )
        return rerun(pair)

    def to_frame(self) -> Any:
        """A pandas DataFrame: each member or value that was chosen, or else each frequent output,
        with the share of runs that gave it."""
        return presenter_of(self).frame()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw what varies, or else the interval, on ``ax`` or on a new figure. Gives the axes."""
        axes: Axes = presenter_of(self).plot(ax)
        return axes

    def _verdicts(self) -> list[Verdict]:
        return [self.verdict, *([self.validity.verdict] if self.validity else [])]


def unless_blocked(verdict: Verdict, findings: Iterable[Finding]) -> Verdict:
    blocked = verdict == Verdict.CERTIFIED and any(finding.blocks for finding in findings)
    return Verdict.INCONCLUSIVE if blocked else verdict
