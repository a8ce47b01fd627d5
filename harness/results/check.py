"""A second study's output, set against a forecast."""

import base64
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

from ..errors import InputError
from ..outputs.libraries.printed import brief
from ..outputs.parts import Part
from ..outputs.storing import PackedPart
from ..outputs.values import Value
from .audit import Finding
from .base import Origin, Presentable, presenter_of
from .forecast import ForecastResult

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SHOWN_LACKING = 5
NOTHING_TO_CHECK = "this forecast claims nothing, so no second study can bear it out or fail it"


@dataclass(frozen=True, repr=False, kw_only=True)
class CheckResult(Presentable):
    """What `ForecastResult.check` found. It is true if the statement ``held``.

    Attributes:
        held: Whether the second study bore the statement out.
        output: The second study's output, in brief.
        data: Its table in words, where the command read one.
        findings: Where the study is not the one that was forecast, as in its size or its code.
        forecast: The forecast that was checked.
    """

    kind: Literal["check"] = "check"
    name: str
    held: bool
    output: str
    data: str = ""
    findings: tuple[Finding, ...] = ()
    forecast: ForecastResult
    packed: tuple[PackedPart, ...]
    origin: Origin

    def to_frame(self) -> Any:
        """A pandas DataFrame with a row for each claim, failures first.

        Its columns are ``part``, ``name``, ``claim``, ``observed``, ``held``, and ``excused``,
        which marks the failures that the statement allows for ("all but at most 3").
        """
        return presenter_of(self).frame()

    def plot(self, ax: "Axes | None" = None, *, part: str | None = None) -> "Axes":
        """Draw what was observed over the forecast's figure, by default of a part that failed."""
        axes: Axes = presenter_of(self).plot(ax, part)
        return axes

    def __bool__(self) -> bool:
        return self.held


def observed_in(check: CheckResult) -> dict[str, Part]:
    return {part.path: part.unpack(None) for part in check.packed}


def check_of(forecast: ForecastResult, value: Value, *, allow_missing: bool) -> CheckResult:
    """``value`` is an output after its key. Call this as the release that made the forecast."""
    if not forecast:
        raise InputError(NOTHING_TO_CHECK)
    parts = forecast.own.parts_of(value)
    if problem := _misfit(forecast, parts, allow_missing):
        before, after = (form.split()[0] for form in forecast.own.forms)
        key = f", or the {after} that its key gives" if forecast.key else ""
        detail = f". {problem}" if parts else ""  # To lack every part says nothing more.
        raise InputError(
            f"check needs the whole output of {forecast.name}, a {before}{key}. On the first "
            f"study that was {forecast.own.text}; this is {brief(value)}{detail}"
        )
    return CheckResult(
        name=forecast.name,
        held=all(part.holds(parts) for part in forecast.parts),
        output=brief(value),
        forecast=forecast,
        packed=tuple(map(_packed, parts.values())),
        origin=Origin("forecast.check(output)"),
    )


def _misfit(forecast: ForecastResult, parts: dict[str, Part], allow_missing: bool) -> str | None:
    lacking = []
    # Where the names are themselves forecast, other names are an outcome.
    listed = {part.reading.path for part in forecast.parts if part.reading.of_names}
    for claimed in filter(lambda part: part.claims, forecast.parts):
        reading, name = claimed.reading, claimed.name
        if (part := parts.get(reading.path)) is None:
            lacking.append(f"the part {name}")
        elif needed := reading.form_needed(part):
            return f"Its part {name} must be {needed}" if reading.path else f"It must be {needed}"
        elif reading.of_names or reading.path not in listed:
            lacking += [
                f"{what} in {name}" if reading.path else what for what in reading.lacking(part)
            ]
    if not lacking or (allow_missing and parts):
        return None
    lacking = list(dict.fromkeys(lacking))
    more = f" and {len(lacking) - SHOWN_LACKING:,} more" * (len(lacking) > SHOWN_LACKING)
    advice = ". If the second study itself had none, pass allow_missing=True" * bool(parts)
    return f"It lacks {', '.join(lacking[:SHOWN_LACKING])}{more}{advice}"


def _packed(part: Part) -> PackedPart:
    """As a record holds it, so that a check equals its own record."""
    packed: Any = PackedPart.of(part, None)
    return replace(packed, data=base64.b64encode(packed.data).decode())  # type: ignore[no-any-return]
