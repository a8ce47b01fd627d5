"""Adapters for functions that take their randomness in some other way than a Generator."""

import inspect
import random
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

import numpy as np

from ..errors import InputError

Algorithm = Callable[[Any, np.random.Generator], Any]

_INTEGER_NAMES = ("seed", "random_state", "random_seed")
_GENERATOR_NAMES = ("rng", "generator")
_RECEIVES = {
    "generator": "a numpy.random.Generator",
    "int": "an integer seed",
    "random_state": "a numpy.random.RandomState",
}
_POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
_VARIADIC = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)

# Threads of one worker share the global generators, so their runs must take turns.
_GLOBAL_STATE_LOCK = threading.RLock()


def draw_seed(rng: np.random.Generator) -> int:
    """A seed that fits R's and Java's integers. Never 0, which some programs read as "no seed"."""
    return int(rng.integers(1, 2**31 - 1))


def seeded(
    function: Callable[..., Any],
    *,
    style: Literal["int", "random_state", "global"] = "int",
    keyword: str | None = None,
) -> Algorithm:
    """Return an algorithm that calls a function which does not take a ``numpy.random.Generator``.

    ``style`` says how the function gets its randomness:

    - ``"int"``: ``function(sample, seed)``, with a positive seed below 2**31.
    - ``"random_state"``: ``function(sample, numpy.random.RandomState)``.
    - ``"global"``: ``function(sample)``. The global generators of ``random`` and NumPy are seeded
      for the call and put back afterwards.

    The seed goes to the parameter ``keyword``; without one, to a parameter with a telling name
    such as ``seed`` or ``random_state``; failing that, to a required second parameter.

    >>> shuffle = seeded(lambda rows, seed: random.Random(seed).sample(rows, len(rows)))
    >>> shuffle([1, 2, 3], np.random.default_rng(0)) == shuffle([1, 2, 3], np.random.default_rng(0))
    True
    """
    if style not in ("int", "random_state", "global"):
        raise InputError(f"style must be 'int', 'random_state' or 'global', not {style!r}.")
    return _Seeded(function, style, keyword)


def adapt(function: Callable[..., Any], style: str = "auto") -> tuple[Algorithm, str]:
    """An algorithm for ``function``, and a phrase that says how it gets the shared randomness.

    ``style`` is one of the styles of `seeded`, ``"generator"``, or ``"auto"`` to choose from the
    function's signature.
    """
    styles = ("auto", *_RECEIVES, "global")
    if style not in styles:
        raise InputError(f"The seed style must be one of {', '.join(styles)}, not {style!r}.")
    algorithm = _Seeded(function, _guess_style(function) if style == "auto" else style, None)
    if algorithm.style == "global":
        return algorithm, "takes no seed, so the global state of random and NumPy is seeded"
    place = f"as {algorithm.keyword}" if algorithm.keyword else "as its second argument"
    description = f"receives {_RECEIVES[algorithm.style]} {place}"
    needs_no_adapter = algorithm.style == "generator" and algorithm.keyword is None
    return (function if needs_no_adapter else algorithm), description


class _Seeded:
    def __init__(self, function: Callable[..., Any], style: str, keyword: str | None) -> None:
        self.function = function
        self.style = style
        self.keyword = _checked_keyword(function, style, keyword)
        self.__name__ = _name_of(function)

    def __call__(self, sample: Any, rng: np.random.Generator) -> Any:
        if self.style == "global":
            with _global_state_from(rng):
                return self.function(sample)
        randomness: object = rng
        if self.style == "int":
            randomness = draw_seed(rng)
        elif self.style == "random_state":
            randomness = np.random.RandomState(draw_seed(rng))
        if self.keyword is None:
            return self.function(sample, randomness)
        return self.function(sample, **{self.keyword: randomness})

    def __repr__(self) -> str:
        return f"seeded({self.__name__}, style={self.style!r})"


@contextmanager
def _global_state_from(rng: np.random.Generator) -> Iterator[None]:
    with _GLOBAL_STATE_LOCK:
        python_state = random.getstate()
        numpy_state = np.random.get_state(legacy=False)  # noqa: NPY002
        try:
            random.seed(draw_seed(rng))
            np.random.seed(draw_seed(rng))  # noqa: NPY002
            yield
        finally:
            random.setstate(python_state)
            np.random.set_state(numpy_state)  # noqa: NPY002


def _name_of(function: object) -> str:
    inner = getattr(function, "func", function)  # a functools.partial has no name of its own
    return str(getattr(inner, "__name__", type(inner).__name__))


def _signature(function: Callable[..., Any]) -> inspect.Signature | None:
    """None for the compiled functions that do not publish one."""
    if not callable(function):
        raise InputError(f"Expected a function, not {type(function).__name__}.")
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):
        return None


def _after_sample(signature: inspect.Signature) -> list[inspect.Parameter]:
    return [p for p in list(signature.parameters.values())[1:] if p.kind not in _VARIADIC]


def _seed_parameter(signature: inspect.Signature, style: str) -> inspect.Parameter | None:
    """The parameter that is meant for the randomness, if any is."""
    names: tuple[str, ...] = _INTEGER_NAMES + _GENERATOR_NAMES
    if style == "generator":
        names = _GENERATOR_NAMES + _INTEGER_NAMES
    elif style == "random_state":
        names = ("random_state", *_GENERATOR_NAMES, *_INTEGER_NAMES)
    parameters = _after_sample(signature)
    named = [p for p in parameters if p.name in names]
    if named:
        return min(named, key=lambda p: (p.default is not p.empty, names.index(p.name)))
    # An optional second parameter, as in top(sample, k=3), is a setting and must not get the seed.
    return next((p for p in parameters[:1] if p.kind in _POSITIONAL and p.default is p.empty), None)


def _guess_style(function: Callable[..., Any]) -> str:
    signature = _signature(function)
    if signature is None:
        return "global"
    parameter = _seed_parameter(signature, "int")
    if parameter is None:
        return "global"
    return "int" if parameter.name in _INTEGER_NAMES else "generator"


def _checked_keyword(function: Callable[..., Any], style: str, keyword: str | None) -> str | None:
    """The keyword by which the randomness goes in, or None for the second position."""
    signature = _signature(function)
    if keyword is not None and (style == "global" or not isinstance(keyword, str)):
        raise InputError(
            f"keyword={keyword!r} must name a parameter, and style='global' passes none."
        )
    if signature is None:
        return keyword
    shown = f"{_name_of(function)}({', '.join(signature.parameters)})"
    if style != "global" and keyword is None:
        parameter = _seed_parameter(signature, style)
        others = _after_sample(signature)
        takes_any = any(p.kind is p.VAR_POSITIONAL for p in signature.parameters.values())
        if parameter is None and (others or not takes_any):
            raise InputError(
                f"{shown} has no parameter for {_RECEIVES[style]}. Name one with keyword=, or use "
                "the style 'global' if it draws from the global state of random or NumPy."
            )
        if parameter and not (parameter is others[0] and parameter.kind in _POSITIONAL):
            keyword = parameter.name
    arguments = ["sample"] if style == "global" or keyword else ["sample", "seed"]
    try:
        signature.bind(*arguments, **({keyword: "seed"} if keyword else {}))
    except TypeError as error:
        call = ", ".join(arguments + ([f"{keyword}=..."] if keyword else []))
        raise InputError(
            f"{shown} cannot be called with ({call}): {error}. Give its other parameters "
            "defaults, or fix them with functools.partial."
        ) from None
    return keyword
