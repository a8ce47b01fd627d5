"""What is known of each library's results, a file each.

A file's ``capture`` knows its library's objects by type, and gives None for any other. It imports
no library, since an object of one that was never imported cannot be here. What it gives is a
subclass of `Fields`, whose methods say how that object is read, shown and restored.
"""

from collections.abc import Iterable
from types import ModuleType

from ...versions import made_by
from ..values import Fields
from . import lifelines, networkx, pandas, polars, scipy, sklearn, statsmodels

LIBRARIES = (pandas, scipy, polars, networkx, statsmodels, lifelines, sklearn)
# The version from which each is read. Earlier work holds the checksums of plain objects.
_SINCE = {polars: 2, networkx: 2, statsmodels: 2, lifelines: 3}

_FORMS = (pandas.Series, pandas.Frame, networkx.Graph, statsmodels.Fit, sklearn.FittedEstimator)
_BY_SPELLING = {(form.tag, frozenset(form.names)): form for form in _FORMS}


def libraries_read() -> Iterable[ModuleType]:
    version = made_by()
    return (library for library in LIBRARIES if _SINCE.get(library, 1) <= version)


def form_spelled(tag: str, names: Iterable[str]) -> type[Fields]:
    """The form that a record means by these names. A record holds no types."""
    fields = frozenset(names)
    return _BY_SPELLING.get((tag, fields)) or _BY_SPELLING.get(("", fields), Fields)
