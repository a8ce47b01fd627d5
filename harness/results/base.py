"""What every result has."""

import functools
import importlib
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from ..documents import UNSTORED
from ..inference.verdicts import Verdict, combine
from ..versions import made_by

LIBRARIES = ("replicert", "numpy", "scipy", "statsmodels", "scikit-learn", "pandas", "joblib")


@functools.cache
def _installed_versions() -> dict[str, str]:
    import platform
    from importlib import metadata

    versions = {"python": platform.python_version()}
    for library in LIBRARIES:
        try:
            versions[library] = metadata.version(library)
        except metadata.PackageNotFoundError:
            versions[library] = "not installed"
    return versions


def library_versions() -> dict[str, str]:
    return dict(_installed_versions())


def version_changes(recorded: dict[str, str]) -> dict[str, str]:
    """For each library whose version is not the recorded one, a phrase that says so."""
    now = library_versions()
    return {
        name: f"{name} was {version} and is {now[name]}"
        for name, version in recorded.items()
        if now.get(name, version) != version
    }


@dataclass(frozen=True)
class Origin:
    """How a result came about. ``recipe`` is what ``replicert replay`` runs, if anything can."""

    command: str = ""
    recipe: dict[str, Any] | None = None
    versions: dict[str, str] = field(default_factory=library_versions)
    # A record holds this beside its result.
    made_by: int = field(default_factory=made_by, compare=False, metadata=UNSTORED)


def presenter_of(result: object) -> Any:
    """The one way from a record up to its `Summary`. It is bound late, so nothing imports that."""
    presenters = importlib.import_module("..presenting.presenters", __package__)
    return presenters.present(result)


class Presentable:
    """Prints as a headline and a few sentences, in a terminal and in a notebook."""

    def __repr__(self) -> str:
        return str(presenter_of(self).text())

    def _repr_html_(self) -> str:
        return str(presenter_of(self).html())


class Judged(Presentable):
    """A result with a verdict."""

    verdict: Verdict

    def __bool__(self) -> bool:
        # Or `assert audit(...)` would pass whatever the audit found.
        return overall_verdict(self) == Verdict.CERTIFIED

    def _verdicts(self) -> list[Verdict]:
        return [self.verdict]


def overall_verdict(result: Judged) -> Verdict:
    """Of all that was judged: that the runs agree and, with ``valid``, that they are right."""
    return combine(result._verdicts())


@dataclass(frozen=True)
class _Live:
    thing: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()  # The user's code stays behind, since it may not pickle.


@dataclass(frozen=True, repr=False, kw_only=True)
class MayBeLive:
    """A result that can hold the user's own objects, but only in the process that made it."""

    _live: Any = field(default=None, compare=False, metadata=UNSTORED)


_Result = TypeVar("_Result", bound=MayBeLive)


def with_live(result: _Result, thing: Any) -> _Result:
    return replace(result, _live=_Live(thing))


def live_in(result: MayBeLive) -> Any:
    """What `with_live` was given, or None for a result from a file or from another process."""
    return result._live.thing if isinstance(result._live, _Live) else None
