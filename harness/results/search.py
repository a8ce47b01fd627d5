"""The results of the searches for a sample size and for a worst case."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from ..inference.intervals import Interval
from ..inference.verdicts import Verdict
from .audit import AuditResult
from .base import Judged, Origin, overall_verdict, presenter_of
from .explanation import Explanation

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True)
class CurvePoint:
    """The search's own look at one size. It steered the search and certifies nothing."""

    n: int
    pairs: int
    agreements: int
    interval: Interval
    verdict: Verdict


@dataclass(frozen=True, repr=False, kw_only=True)
class SampleSizeResult(Judged):
    """What `find_sample_size` found.

    ``n`` is the least size that was certified, and ``audit`` its confirmation on fresh pairs.
    If there is none up to ``max_n``, ``n`` is None, and ``audit`` is one that failed.

    Attributes:
        verdict: "certified" if a size was found.
        curve: For each size tried, its ``n``, ``pairs``, ``agreements`` and ``interval``.
        notes: What else the search saw, such as a larger size that fails.
        seed: The seed that repeats it.
    """

    kind: Literal["sample size"] = "sample size"
    name: str
    rho: float
    confidence: float
    seed: int
    max_n: int
    n: int | None
    verdict: Verdict
    audit: AuditResult
    curve: tuple[CurvePoint, ...]
    notes: tuple[str, ...]
    origin: Origin

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each size that the search looked at."""
        return presenter_of(self).frame()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw agreement against n, on ``ax`` or on a new figure. Gives the axes."""
        axes: Axes = presenter_of(self).plot(ax)
        return axes

    @property
    def explanation(self) -> Explanation | None:
        return self.audit.explanation


@dataclass(frozen=True, kw_only=True)
class Probe:
    """The search's own look at one member of the family."""

    parameters: dict[str, float]
    pairs: int
    agreements: int


@dataclass(frozen=True, repr=False, kw_only=True)
class WorstCaseResult(Judged):
    """What `find_worst_case` found: the worst ``parameters``, and their fresh ``audit``.

    Attributes:
        parameters: The worst member of the family that was found, as a dict.
        audit: Its `AuditResult`, on pairs that the search never saw. ``verdict`` is this audit's.
        probes: For each member tried, its ``parameters``, ``pairs`` and ``agreements``.
        seed: The seed that repeats it.
    """

    kind: Literal["worst case"] = "worst case"
    name: str
    family: str
    bounds: dict[str, tuple[float, float]]
    seed: int
    parameters: dict[str, float]
    verdict: Verdict
    audit: AuditResult
    probes: tuple[Probe, ...]
    origin: Origin

    @property
    def pairs(self) -> int:
        """All the pairs that were spent, in the search and in its confirmation."""
        return self.audit.pairs + sum(probe.pairs for probe in self.probes)

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each member of the family that the search looked at."""
        return presenter_of(self).frame()

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw disagreement against the first parameter, on ``ax`` or on a new figure."""
        axes: Axes = presenter_of(self).plot(ax)
        return axes

    def _verdicts(self) -> list[Verdict]:
        return [overall_verdict(self.audit)]

    @property
    def explanation(self) -> Explanation | None:
        return self.audit.explanation
