"""The function behind each kind of recipe. Its signature, and `Table`'s, give the kind's keys."""

import inspect
from collections.abc import Callable
from typing import Any

from ..auditing.audit import audit
from ..data.tables import Table
from ..forecasting.forecast import forecast
from ..search.sample_size import find_sample_size
from ..search.worst_case import find_worst_case

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "audit": audit,
    "sample-size": find_sample_size,
    "worst-case": find_worst_case,
    "forecast": forecast,
}
# Whoever runs a recipe gives these, so they are no part of it.
_OF_THE_RUN = ("seed", "confidence", "n_jobs", "checkpoint")

# By a recipe's key, which is the parameter's name. Only "kind" is taken already.
OPTIONS = {
    kind: {
        "output_kind" if name == "kind" else name: parameter
        for name, parameter in list(inspect.signature(function).parameters.items())[2:]
        if name not in _OF_THE_RUN
    }
    for kind, function in FUNCTIONS.items()
}
ANY_OPTION = {key: option for options in OPTIONS.values() for key, option in options.items()}

_, *_OF_TABLE = inspect.signature(Table).parameters.values()
# Where `Table` takes labels of any type, a recipe names a column.
COLUMN_KEYS = [option.name for option in _OF_TABLE if option.annotation is Any]
DESIGN = {
    option.name: option.replace(annotation=str | None) if option.name in COLUMN_KEYS else option
    for option in _OF_TABLE
}
