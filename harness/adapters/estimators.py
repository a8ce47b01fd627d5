"""A scikit-learn estimator as an algorithm: copy it, seed it, fit it."""

import copy
import functools
import inspect
import random
from collections.abc import Callable
from typing import Any

import numpy as np

from ..errors import InputError
from ..versions import made_by
from .seed_styles import draw_seed

# early_stopping="auto" turns the validation split on above this many rows.
_AUTOMATIC_EARLY_STOPPING_ROWS = 10_000


def is_estimator(obj: object) -> bool:
    """Whether ``obj`` is an instance that follows scikit-learn's estimator protocol."""
    # Asked of the type, since an instance may answer to any attribute name.
    return all(hasattr(type(obj), method) for method in ("fit", "get_params"))


def is_a(obj: object, *class_names: str) -> bool:
    """``isinstance`` for scikit-learn's classes, by name, so that nothing has to be imported."""
    return any(
        base.__name__ in class_names and base.__module__.startswith("sklearn.")
        for base in type(obj).__mro__
    )


class FitEstimator:
    """The algorithm that fits a new copy of ``estimator``, with every seed in it drawn from rng."""

    def __init__(self, estimator: Any) -> None:
        if not is_estimator(estimator):
            raise InputError(
                "Expected an estimator instance with fit() and get_params(), such as Ridge(), "
                f"not {estimator!r}."
            )
        from sklearn.base import clone

        self.__name__ = type(estimator).__name__
        try:
            # clone() forgets an earlier fit, but hands back a frozen estimator itself.
            template = copy.deepcopy(clone(estimator))
        except (TypeError, RuntimeError, AttributeError) as error:
            raise InputError(f"{self.__name__} cannot be copied for each run: {error}") from error
        # Placeholder seeds, so that the template holds no generator state of this process.
        self.estimator = _Reseeder(lambda: 0).visit(template)

    def __call__(self, sample: Any, rng: np.random.Generator) -> Any:
        parts = sample if isinstance(sample, tuple) else (sample,)
        if len(parts) not in (1, 2):
            raise InputError(
                f"An estimator's sample is X or (X, y), not a tuple of {len(parts)} items."
            )
        estimator = _Reseeder(lambda: draw_seed(rng)).visit(copy.deepcopy(self.estimator))
        estimator.fit(*parts)
        return estimator

    def __repr__(self) -> str:
        return f"FitEstimator({self.__name__})"


def fits_with_folds(algorithm: object, n: int) -> bool:
    """Whether ``algorithm`` fits an estimator that holds some of its n rows out."""
    return isinstance(algorithm, FitEstimator) and has_inner_cross_validation(
        algorithm.estimator, n
    )


def has_inner_cross_validation(estimator: Any, n: int | None = None) -> bool:
    """Whether fitting holds some rows out to judge a fit on the others, at any depth.

    ``n`` is the sample size, if known: automatic early stopping holds rows out only when it is big.
    """
    pending, seen = [estimator], {}
    while pending:
        value = pending.pop()
        if id(value) in seen or is_a(value, "FrozenEstimator"):
            continue
        seen[id(value)] = value
        if is_estimator(value):
            parameters = value.get_params(deep=False)
            if _holds_rows_out(value, parameters, n):
                return True
            pending.extend(parameters.values())
        elif isinstance(value, dict):
            pending.extend(value.values())
        elif isinstance(value, list | tuple):
            pending.extend(value)
    return False


def _holds_rows_out(estimator: Any, parameters: dict[str, Any], n: int | None) -> bool:
    if "cv" in parameters:
        cv = parameters["cv"]
        if cv is None:  # elsewhere, None stands for the default folds
            return not is_a(estimator, "ClassifierChain", "RegressorChain")
        return not (isinstance(cv, str) and cv == "prefit")
    if parameters.get("oob_score"):
        return True
    if parameters.get("validation_fraction") is None:
        return False
    stopping = parameters.get("early_stopping", parameters.get("n_iter_no_change"))
    if stopping == "auto":
        return n is None or n > _AUTOMATIC_EARLY_STOPPING_ROWS
    return bool(stopping)


def _is_seed(name: object, value: object) -> bool:
    own_name = name.rpartition("__")[2] if isinstance(name, str) else ""
    if own_name == "random_state" or made_by() == 1:
        return own_name == "random_state"
    # In XGBoost and LightGBM these override random_state. A seed that is no number is data.
    numbers = value if isinstance(value, list | tuple | range) and value else [value]
    if all(isinstance(n, int | np.integer) and not isinstance(n, bool) for n in numbers):
        return own_name == "seed" or own_name.endswith("_seed")
    return value is None and own_name in ("seed", "random_seed")


def _may_hold_settings(value: object) -> bool:
    """True of splitters, scorers and users' own objects; not of data, nor of shared machinery."""
    if type(value).__module__.startswith(("pandas", "scipy.sparse", "logging")):
        return False
    return hasattr(value, "__dict__") and not inspect.isroutine(value)


class _Reseeder:
    """Walks a private copy of an estimator, replacing its seeds and switching its caches off.

    ``get_params(deep=True)`` would miss splitters, grids, score functions and probability laws.
    The order of the walk depends on the estimator alone, so both runs of a pair get equal seeds.
    """

    def __init__(self, next_seed: Callable[[], int]) -> None:
        self._next_seed = next_seed
        self._seen: dict[int, object] = {}  # holds each object, so that its id is not reused

    def visit(self, value: Any) -> Any:
        """Change ``value`` in place where it can be changed; return what takes its place."""
        if value is None or isinstance(value, str | int | float | type) or inspect.ismodule(value):
            return value
        if isinstance(value, np.random.RandomState | np.random.Generator | random.Random):
            return self._seed_like(value)
        if inspect.isfunction(value) or isinstance(value, functools.partial):
            return self._seeded_function(value)
        if type(value) is tuple:
            items = tuple(self.visit(item) for item in value)
            return value if all(a is b for a, b in zip(items, value, strict=True)) else items
        if id(value) in self._seen or is_a(value, "FrozenEstimator"):
            return value
        self._seen[id(value)] = value
        if isinstance(value, list):
            value[:] = [self.visit(item) for item in value]
        elif isinstance(value, np.ndarray):
            for index in np.ndindex(value.shape) if value.dtype == object else ():
                value[index] = self.visit(value[index])
        elif isinstance(value, dict):
            value.update(self._changes(value))
        elif is_estimator(value):
            self._visit_estimator(value)
        elif hasattr(value, "rvs") and hasattr(value, "random_state"):  # a scipy.stats law
            value.random_state = self._next_seed()
        elif _may_hold_settings(value):
            vars(value).update(self._changes(vars(value)))
        return value

    def _visit_estimator(self, estimator: Any) -> None:
        parameters = estimator.get_params(deep=False)
        changes = self._changes(parameters)
        memory = parameters.get("memory")
        # A cache on disk would carry one run's work into the next.
        if memory is not None and is_a(estimator, "Pipeline", "AgglomerativeClustering", "OPTICS"):
            changes["memory"] = None
        elif type(memory).__module__ == "joblib.memory":
            changes["memory"] = type(memory)(None)
        if changes and hasattr(estimator, "set_params"):
            estimator.set_params(**changes)
        else:
            vars(estimator).update(changes)

    def _changes(self, settings: dict[Any, Any]) -> dict[Any, Any]:
        changes = {}
        for name, old in settings.items():
            new = self._seed_like(old) if _is_seed(name, old) else self.visit(old)
            if new is not old:
                changes[name] = new
        return changes

    def _seed_like(self, old: Any) -> Any:
        """A new seed of the same kind: an integer restarts at each use, an instance goes on."""
        if isinstance(old, np.random.RandomState):
            return np.random.RandomState(self._next_seed())
        if isinstance(old, np.random.Generator):
            return np.random.default_rng(self._next_seed())
        if isinstance(old, random.Random):
            return random.Random(self._next_seed())
        if isinstance(old, list | tuple | range | np.ndarray):  # a grid of seeds keeps its size
            return [self._seed_like(item) for item in old]
        if hasattr(old, "rvs"):  # a law of seeds, which the search draws from with its own seed
            return self.visit(old)
        return self._next_seed()

    def _seeded_function(self, function: Any) -> Any:
        """Bind the optional seed of a function such as ``mutual_info_classif``."""
        if isinstance(function, functools.partial):
            function.keywords.update(self._changes(function.keywords))
            if "random_state" in function.keywords:
                return function
        try:
            seed = inspect.signature(function).parameters.get("random_state")
        except (TypeError, ValueError):
            return function
        if seed is None or seed.default is seed.empty:
            return function
        return functools.partial(function, random_state=self._next_seed())
