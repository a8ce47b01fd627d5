"""The result of a forecast."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from ..documents import OPTIONAL
from ..errors import InputError
from ..inference.intervals import Interval
from ..kinds.arranging import Matching, Split, arranged
from ..outputs.capture import capture
from ..outputs.libraries.sklearn import default_key
from ..outputs.parts import Part, describe
from ..outputs.storing import form_of, from_stored
from ..outputs.values import Value
from ..versions import as_made_by
from .audit import Finding
from .base import MayBeLive, Origin, Presentable, live_in, presenter_of
from .forecast_parts import PartForecast
from .sites import SiteComparison

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .check import CheckResult

Vary = Literal["sample", "seed", "both"]


@dataclass(frozen=True, kw_only=True)
class OwnOutput:
    """The output on the data itself, after its key. ``forms`` are its types before and after."""

    text: str
    stored: Any
    forms: tuple[str, str]
    paths: tuple[str, ...]
    default_key: str | None
    # What is done to the parts at ``paths`` of any output, before they are read.
    arranged: tuple[Split | Matching, ...] | None = field(default=None, metadata=OPTIONAL)
    # What a linear regression explains, where its coefficients can be told as more or less of it.
    outcome: str | None = field(default=None, metadata=OPTIONAL)

    def parts_of(self, value: Value) -> dict[str, Part]:
        """Another output, taken apart as this one was."""
        paths = set(self.paths)
        parts = {part.path: part for part in describe(value, paths) if part.path in paths}
        return arranged(parts, self.arranged or ())


@dataclass(frozen=True)
class Held:
    """How often the statement held in fresh runs that did not choose it."""

    successes: int
    trials: int
    confidence: float
    interval: Interval


@dataclass(frozen=True)
class Backtest:
    """How the method did when it forecast one part of the user's table from the rest.

    Attributes:
        held: The trials in which it held, for the statement as made.
        trials: The splits into halves that were tried, or the sites that were left out.
        held_at_first: The trials in which it held before any claim was dropped or widened.
    """

    held: int
    trials: int
    held_at_first: int


@dataclass(frozen=True, repr=False, kw_only=True)
class ForecastResult(Presentable, MayBeLive):
    """What `harness.forecast` found. It is true only if its statement claims something.

    Attributes:
        repeats: The chance that a fresh study gives exactly the result on your data. None where
            no forecast could be made, and a blocking finding then says why.
        backtest: How the method did on the table's halves or sites: ``held`` of ``trials``. None
            where there was no backtest.
        held: On a distribution or new seeds, the statement's ``successes`` in ``trials`` other
            runs, with an exact ``interval``. None for a table, whose forecast is an estimate.
        sites: With ``site``, the sites' ``names`` and ``sizes``, and their own ``results``.
        findings: Notes on the runs, each with a ``code``, a ``message`` and ``blocks``.
        runs: How many runs the forecast rests on, of at most ``max_runs``.
        scope: In words, what the forecast speaks for.
        seed: The seed that repeats it. The other settings are kept under their own names too.
        origin: The ``command`` that repeats it, and the libraries' ``versions``.
    """

    kind: Literal["forecast"] = "forecast"
    name: str
    distribution: str
    n: int
    rho: float
    seed: int
    vary: Vary
    key: str | None
    max_runs: int
    runs: int
    # What repeats the analysis, as the subject of a sentence: "a fresh study of 569 rows".
    study: str
    own: OwnOutput
    repeats: float | None
    parts: tuple[PartForecast, ...]
    held: Held | None
    backtest: Backtest | None = field(default=None, metadata=OPTIONAL)
    sites: SiteComparison | None = field(default=None, metadata=OPTIONAL)
    findings: tuple[Finding, ...]
    scope: str
    checksum: int
    origin: Origin

    @property
    def answer(self) -> Any:
        """The output on the table itself, after ``key``.

        From a record or another process, an object of your own class comes as a plain namespace.
        """
        live = live_in(self)
        return live[0] if live else from_stored(self.own.stored)

    @property
    def statement(self) -> str:
        """In words, what a fresh study will bear out with chance 1 − ρ."""
        return str(presenter_of(self).statement())

    def holds(self, output: Any) -> bool:
        """Whether an output of the analysis, before or after ``key``, bears the statement out.

        A record keeps no code, so after `load` give the output after your own ``key``.
        """
        with as_made_by(self.origin.made_by):
            parts = self.own.parts_of(capture(self._keyed(output)))
            return all(part.holds(parts) for part in self.parts)

    def check(self, output: Any, *, allow_missing: bool = False) -> "CheckResult":
        """Compare a second study's output with the statement, claim by claim.

        Args:
            output: As for `holds`, whose answer the result's truth always is.
            allow_missing: Whether parts and entries that the output lacks, such as a level that
                the second study never saw, count as failed claims. By default they are an error.

        Returns:
            A `CheckResult`, which lists the failures first.

        Raises:
            InputError: If the output is of another form, or the forecast claims nothing.
        """
        from .check import check_of  # A check holds its forecast.

        with as_made_by(self.origin.made_by):
            return check_of(self, capture(self._keyed(output)), allow_missing=allow_missing)

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each member, number, case or option."""
        return presenter_of(self).frame()

    def plot(self, ax: "Axes | None" = None, *, part: str | None = None) -> "Axes":
        """Draw one part, by default the first, on ``ax`` or on a new figure. Gives the axes."""
        axes: Axes = presenter_of(self).plot(ax, part)
        return axes

    def __bool__(self) -> bool:
        return any(part.claims for part in self.parts)

    def _keyed(self, output: Any) -> Any:
        before, after = self.own.forms
        live = live_in(self)
        if live and output is live[0]:
            return output
        if self.key is None or form_of(output) != before or (before == after and not live):
            return output
        if live:
            return live[1](output)
        if self.own.default_key is None:
            raise InputError(f"this forecast holds no code, so apply its key ({self.key}) yourself")
        return default_key(self.own.default_key, None)(output)
