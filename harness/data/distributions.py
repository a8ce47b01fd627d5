"""Whatever a user gives as a distribution, as ``distribution(n, rng)``."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..adapters.names import name_of
from ..adapters.signatures import taking_rng
from ..errors import InputError
from . import memory
from .tables import Table, design_of

Distribution = Callable[[int, np.random.Generator], Any]


@dataclass(frozen=True)
class ScipyLaw:
    law: Any

    def __call__(self, n: int, rng: np.random.Generator) -> Any:
        if hasattr(self.law, "rvs"):
            return self.law.rvs(size=n, random_state=rng)
        return self.law.sample(n, rng=rng)

    def __repr__(self) -> str:
        if not hasattr(self.law, "dist"):
            return name_of(self.law)
        given = [*map(str, self.law.args), *(f"{k}={v}" for k, v in self.law.kwds.items())]
        return f"{self.law.dist.name}({', '.join(given)})"

    def bytes_per_draw(self) -> float:
        try:
            probe = np.asarray(self(2, np.random.default_rng(0)))
        except (TypeError, ValueError) as error:
            raise InputError(f"distribution: cannot draw from {self!r}: {error}") from None
        if probe.dtype.kind == "f" and np.isnan(probe).any():
            raise InputError(f"distribution: {self!r} draws NaN; check its parameters")
        return probe.nbytes / 2


def as_distribution(given: Any) -> Distribution:
    if isinstance(given, Table | ScipyLaw):
        return given
    if _is_scipy_law(given):
        # A law that still needs its parameters is callable; one made from values needs none.
        if callable(given) and getattr(given, "shapes", None):
            raise InputError(
                f"distribution: scipy.stats.{given.name} needs its parameters; "
                f"freeze it, as in scipy.stats.{given.name}({given.shapes})"
            )
        return ScipyLaw(given)
    if callable(given):
        return taking_rng("distribution", given, "n")
    return Table(given)


def check_can_supply(distribution: Distribution, n: int, pairs: int) -> None:
    """Refuse a sample that would not fit in memory, and more pairs than there are rows for."""
    if design := design_of(distribution):
        design.check_supply(n, pairs)
    elif isinstance(distribution, ScipyLaw):
        memory.check_sample_fits(n, distribution.bytes_per_draw())


def largest_n(distribution: Distribution) -> float:
    if design := design_of(distribution):
        return design.largest_n()
    if isinstance(distribution, ScipyLaw):
        return memory.largest_sample(distribution.bytes_per_draw())
    return math.inf


def check_can_search(distribution: Distribution) -> None:
    if design := design_of(distribution):
        design.check_search()


def scope_of(distribution: Distribution, n: int) -> str:
    """What an audit shows."""
    if design := design_of(distribution):
        return design.scope(n)
    return "This speaks only for this distribution and this n; replicability asks it of every one."


def _is_scipy_law(given: object) -> bool:
    from_scipy = any(base.__module__.startswith("scipy.stats") for base in type(given).__mro__)
    return from_scipy and (hasattr(given, "rvs") or hasattr(given, "sample"))
