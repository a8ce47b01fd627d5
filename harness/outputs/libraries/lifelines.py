"""A Cox fit or another of lifelines' regressions, read as a statsmodels result is."""

import sys
from typing import Any

from ..values import Capture, Value
from .statsmodels import Fit


def capture(thing: Any, inner: Capture) -> Value | None:
    fitters = sys.modules.get("lifelines.fitters")
    if not (fitters and isinstance(thing, fitters.RegressionFitter) and hasattr(thing, "params_")):
        return None
    terms = thing.summary
    columns = (inner(terms[name]) for name in ("coef", "se(coef)", "p"))
    return Fit("regression", tuple(zip(Fit.names, columns, strict=True)))
