"""A statsmodels result, as its table of terms. The rest follows from that, or holds the sample."""

import re
import sys
from collections.abc import Collection
from typing import Any

import numpy as np

from ...data.rows import is_pandas
from ..arrays import capture_numbers
from ..labels import bare_label
from ..text import joined, name_text, sequence_of, show
from ..values import Capture, Fields, Items, Value
from .pandas import Series

SIGNIFICANCE = 0.05
# How the paths of a fit's two parts end. Records hold them.
COEFFICIENTS, SIGNIFICANT = ".params", ".significant"
_PLAIN_TERM = re.compile(r"\w+|(\w+|C\(\w+\))\[T\.[^]]*\]")


def capture(thing: Any, inner: Capture) -> Value | None:
    is_theirs = any(base.__module__.startswith("statsmodels.") for base in type(thing).__mro__)
    if not (is_theirs and hasattr(thing, "params") and hasattr(thing, "model")):
        return None
    terms = getattr(thing.model, "exog_names", None) or ()
    # The wrapper would build a pandas object at each look, which costs more than a small fit.
    bare = getattr(thing, "_results", thing)
    is_plain = type(bare.params) is np.ndarray and bare.params.shape == (len(terms),)
    index = Items("array", tuple(map(inner, terms)))
    fields: list[tuple[str, Value]] = []
    for name in Fit.names:
        try:
            column = getattr(bare if is_plain else thing, name)
        except (AttributeError, NotImplementedError, ValueError):  # as after a penalised fit
            continue
        if is_pandas(column) and column.ndim == 2:  # one column for each outcome
            column = column.stack(future_stack=True)
        fields.append((name, Series.of(None, index, inner(column)) if is_plain else inner(column)))
    return Fit("regression", tuple(fields))


def outcome_of(thing: Any) -> str | None:
    """The outcome's name, where each coefficient says how it moves: no link, power or product."""
    linear = sys.modules.get("statsmodels.regression.linear_model")
    if not (linear and isinstance(model := getattr(thing, "model", None), linear.RegressionModel)):
        return None
    terms = [str(model.endog_names), *map(str, model.exog_names)]
    return terms[0] if terms[0] != "y" and all(map(_PLAIN_TERM.fullmatch, terms)) else None


class Fit(Fields):
    """Each term's coefficient, standard error and p-value."""

    names = ("params", "bse", "pvalues")

    def steps(self, wanted: Collection[str] | None = None) -> dict[str, Value]:
        if len(self.fields) < len(self.names):
            return super().steps()
        return {COEFFICIENTS: self["params"], SIGNIFICANT: _significant(self["pvalues"])}

    def text(self) -> str:
        if not isinstance(params := self["params"], Series):
            return f"a fit with coefficients {show(params)}"
        names, values = map(sequence_of, params.column())
        terms = (
            f"{bare_label(name_text(n))} {show(v)}" for n, v in zip(names, values, strict=True)
        )
        return f"a fit with coefficients {joined(terms, len(names))}"


def _significant(pvalues: Value) -> Value:
    if isinstance(pvalues, Series):
        return Series.of(None, pvalues["index"], _significant(pvalues["values"]))
    return capture_numbers(np.array(sequence_of(pvalues), dtype=float) < SIGNIFICANCE)
