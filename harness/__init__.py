"""Certifies by Monte Carlo that an algorithm gives the same output on a fresh sample.

Start with `audit`, or for one table with `forecast`.
Each name is imported when it is first used, so that importing this is quick.
"""

import importlib
from typing import TYPE_CHECKING

from .errors import HarnessError, InputError, OutputError, RunError, StorageError

if TYPE_CHECKING:
    from . import families, keys, testing
    from .adapters.commands import command
    from .adapters.seed_styles import seeded
    from .auditing.audit import audit
    from .auditing.bounds import check_probability, check_tail_bound
    from .auditing.replaying import replay
    from .data.reading import read_table
    from .data.tables import Table
    from .forecasting.forecast import forecast
    from .inference.intervals import clopper_pearson
    from .inference.verdicts import Verdict
    from .report.pdf import write_pdf
    from .report.records import load, save
    from .results.audit import AuditResult
    from .results.bounds import ProbabilityResult, TailResult
    from .results.check import CheckResult
    from .results.forecast import ForecastResult
    from .results.search import SampleSizeResult, WorstCaseResult
    from .results.suite import SuiteResult
    from .search.sample_size import find_sample_size
    from .search.worst_case import find_worst_case

__version__ = "0.2.0"

__all__ = [
    "AuditResult",
    "CheckResult",
    "ForecastResult",
    "HarnessError",
    "InputError",
    "OutputError",
    "ProbabilityResult",
    "RunError",
    "SampleSizeResult",
    "StorageError",
    "SuiteResult",
    "Table",
    "TailResult",
    "Verdict",
    "WorstCaseResult",
    "audit",
    "check_probability",
    "check_tail_bound",
    "clopper_pearson",
    "command",
    "families",
    "find_sample_size",
    "find_worst_case",
    "forecast",
    "keys",
    "load",
    "read_table",
    "replay",
    "save",
    "seeded",
    "testing",
    "write_pdf",
]

_SUBMODULES = ("families", "keys", "testing")
_HOMES = {
    "auditing.audit": ("audit",),
    "auditing.bounds": ("check_probability", "check_tail_bound"),
    "auditing.replaying": ("replay",),
    "forecasting.forecast": ("forecast",),
    "results.check": ("CheckResult",),
    "results.forecast": ("ForecastResult",),
    "inference.intervals": ("clopper_pearson",),
    "inference.verdicts": ("Verdict",),
    "adapters.commands": ("command",),
    "adapters.seed_styles": ("seeded",),
    "data.reading": ("read_table",),
    "data.tables": ("Table",),
    "report.pdf": ("write_pdf",),
    "report.records": ("load", "save"),
    "results.audit": ("AuditResult",),
    "results.bounds": ("ProbabilityResult", "TailResult"),
    "results.search": ("SampleSizeResult", "WorstCaseResult"),
    "results.suite": ("SuiteResult",),
    "search.sample_size": ("find_sample_size",),
    "search.worst_case": ("find_worst_case",),
}

if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name):
        if name in _SUBMODULES:
            return importlib.import_module(f".{name}", __name__)
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f".{home}", __name__), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
