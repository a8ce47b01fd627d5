"""Would your result survive a fresh sample? Start with `forecast`, `audit` or `algorithms`.

These are the names of `harness`, and `algorithms`, under the name that the project is installed by.
"""

import importlib
import importlib.util
import sys
from typing import TYPE_CHECKING

import harness

__version__ = harness.__version__

if TYPE_CHECKING:
    import algorithms as algorithms
    from harness import *  # noqa: F403
else:
    __all__ = [*harness.__all__, "algorithms"]

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return importlib.import_module(name) if name == "algorithms" else getattr(harness, name)

    def __dir__():
        return __all__

    class _Aliases:
        """Lets ``from replicert.keys import top`` find the one real module."""

        def find_spec(self, name, *_):
            package, _, inner = name.partition(".")
            is_alias = package == __name__ and inner in (
                "algorithms",
                "families",
                "keys",
                "testing",
            )
            return importlib.util.spec_from_loader(name, self) if is_alias else None

        def create_module(self, spec):
            return None

        def exec_module(self, module):
            sys.modules[module.__name__] = __getattr__(module.__name__.partition(".")[2])

    sys.meta_path.append(_Aliases())
