"""The words, table and figure of each kind of output, in a file named as the kind's own is."""

import importlib
import importlib.util

from ...kinds.base import Reading
from ...results.forecast_parts import PartForecast
from .base import PartPresenter


def presenter_class(kind: type[Reading]) -> type[PartPresenter]:
    """The ``Presenter`` in the kind's file, or else in that of its nearest base."""
    modules = (f"{__name__}.{base.__module__.rpartition('.')[2]}" for base in kind.__mro__)
    module = importlib.import_module(next(filter(importlib.util.find_spec, modules)))
    presenter: type[PartPresenter] = module.Presenter
    return presenter


def present_part(part: PartForecast, where: str = "") -> PartPresenter:
    return presenter_class(type(part.reading)).of(part, where)
