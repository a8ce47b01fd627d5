"""An audit as plain data. Its `KEYS` are those of a suite file, and part of the record format."""

import dataclasses
import difflib
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..data.formats.options import ReadOptions
from ..documents import from_plain, to_plain
from ..errors import FieldError, InputError
from .commands import ANY_OPTION, DESIGN, OPTIONS

READ_KEYS = tuple(option.name for option in dataclasses.fields(ReadOptions))
TABLE_FAMILIES = ("reweighted", "shifted")
_TABLE_KEYS = ("label", "columns", *DESIGN, "column", "site")
# The keys that only some kinds take.
_KINDS_OF = {
    **{key: [kind for kind in OPTIONS if key in OPTIONS[kind]] for key in ANY_OPTION},
    **{key: ["audit", "sample-size", "forecast"] for key in ("distribution", *DESIGN)},
    "disjoint": ["audit"],
    "family": ["worst-case"],
    "column": ["worst-case"],
}


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Code is named as ``FILE.py:NAME``. Every path is relative to ``folder``."""

    kind: str = "audit"
    folder: str = "."
    name: str | None = None
    algorithm: str | None = None
    command: str | list[str] | None = None
    seed_style: str = "auto"
    data: str | None = None
    read: dict[str, Any] = field(default_factory=dict)
    label: str | None = None
    columns: list[str] = field(default_factory=list)
    # What `Table` takes.
    design: dict[str, Any] = field(default_factory=dict)
    site: str | None = None
    distribution: str | None = None
    family: str | None = None
    bounds: dict[str, tuple[float, float]] = field(default_factory=dict)
    column: str | None = None
    n: int | float | None = None
    min_n: int | float | None = None
    max_n: int | float | None = None
    key: str | None = None
    same: str | None = None
    valid: str | None = None
    allow: list[str] = field(default_factory=list)
    check_state: bool = True
    timeout: float | None = None
    # All else that the kind's function takes, which it gets as it is.
    options: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def parse(cls, given: Mapping[str, Any]) -> "Recipe":
        """From keys and values, among which those of `ReadOptions` may stand unnested."""
        check_keys(given, KEYS)
        read = given.get("read", {key: given[key] for key in READ_KEYS if key in given})
        check_keys(read, READ_KEYS)
        own: dict[str, Any] = {"read": read, "design": {}, "options": {}}
        for key, value in given.items():
            if declared := _FIELDS.get(key):
                own[key] = _checked(key, value, declared.type, declared.default)
            elif option := DESIGN.get(key, ANY_OPTION.get(key)):
                value = _checked(key, value, option.annotation, option.default)
                # A count that was asked for is kept even if it is the default.
                if value != option.default or type(value) is int:
                    own["design" if key in DESIGN else "options"][key] = value
        recipe = cls(**own)
        recipe._check_combination()
        return recipe

    @staticmethod
    def applicable(defaults: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
        """Those of a suite's defaults that a claim with the keys ``own`` has a use for."""
        kind = own.get("kind", defaults.get("kind", "audit"))
        unused = {key for key, kinds in _KINDS_OF.items() if kind not in kinds}
        if "algorithm" in own or "command" in own:
            unused |= {"algorithm", "command"}
        if "data" in own:
            unused.add("distribution")
        family = own.get("family", defaults.get("family")) if kind == "worst-case" else None
        if "distribution" in own or family not in (None, *TABLE_FAMILIES):
            unused |= {"data", *_TABLE_KEYS, *READ_KEYS}
        return {key: value for key, value in defaults.items() if key not in unused}

    def given(self) -> dict[str, Any]:
        """The keys that differ from their defaults."""
        defaults, own = to_plain(Recipe()), to_plain(self)
        given = {key: own[key] for key in _FIELDS if own[key] != defaults[key]} | self.design
        return {key: given[key] for key in KEYS if key in given} | self.options

    def command_line(self, seed: int, confidence: float) -> str:
        """The shell command that runs this recipe."""
        given = self.given()
        words = ["replicert", self.kind]
        given |= given.pop("read", {}) | {"confidence": confidence, "seed": seed}
        algorithm = given.pop("algorithm", None)
        if isinstance(self.command, list):
            given["command"] = shlex.join(self.command)
        if self.bounds:
            given["bounds"] = [f"{name}={low}:{high}" for name, (low, high) in self.bounds.items()]
        if isinstance(given.get("output_kind"), dict):
            given["output_kind"] = list(map("=".join, given["output_kind"].items()))
        words += flag_words({k: v for k, v in given.items() if k not in ("kind", "folder")})
        if algorithm is not None:
            words.insert(2, f"./{algorithm}" if algorithm.startswith("-") else algorithm)
        line = shlex.join(words)
        return line if self.folder == "." else f"cd {shlex.quote(self.folder)} && {line}"

    def _check_combination(self) -> None:
        if self.kind not in OPTIONS:
            raise InputError(f"kind must be one of {', '.join(OPTIONS)}; got {self.kind!r}")
        given = self.given()
        for key, kinds in _KINDS_OF.items():
            if key in given and self.kind not in kinds:
                raise InputError(f"{key} belongs to {' and '.join(kinds)}, not to {self.kind}")
        if (self.algorithm is None) == (self.command is None):
            raise InputError("give either an algorithm, as FILE.py:NAME, or a command")
        if self.kind == "worst-case":
            if self.family is None:
                raise InputError("a worst-case search needs a family")
        elif (self.data is None) == (self.distribution is None):
            raise InputError("give either data, a table's file, or a distribution, as FILE.py:NAME")
        if self.data is None:
            for key in (*_TABLE_KEYS, *self.read):
                if key in given or key in self.read:
                    raise InputError(f"{key} describes a table, but no data was given")


_NESTED = {"design": DESIGN, "options": ANY_OPTION}
_FIELDS = {f.name: f for f in dataclasses.fields(Recipe) if f.name not in _NESTED}
# In the order in which a record and a command list them.
_LISTED = [key for f in dataclasses.fields(Recipe) for key in _NESTED.get(f.name, [f.name])]
KEYS = tuple(dict.fromkeys([*_LISTED, *READ_KEYS]))


def _checked(key: str, value: Any, kind: Any, default: Any) -> Any:
    # pydantic would take true for 1, and "no" for false.
    if isinstance(value, bool) != (is_switch := isinstance(default, bool)):
        raise InputError(f"{key} must {'' if is_switch else 'not '}be true or false")
    if kind == list[str] and isinstance(value, str):
        value = [value]
    try:
        return from_plain(kind, value)
    except FieldError as error:
        raise InputError(f"{key} = {value!r}: {error.problem}") from None


def check_keys(given: Iterable[str], known: Iterable[str]) -> None:
    names = list(known)
    for key in given:
        if key not in names:
            nearest = difflib.get_close_matches(key.lower(), names, n=1, cutoff=0.5)
            hint = (
                f"did you mean {nearest[0]!r}?" if nearest else f"the keys are {', '.join(names)}"
            )
            raise InputError(f"unknown key {key!r}; {hint}")


def flag_words(given: Mapping[str, Any]) -> list[str]:
    words = []
    for key, value in given.items():
        flag = "kind" if key == "output_kind" else key.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
            continue
        for item in value if isinstance(value, list) else [value]:
            words += ["-n", str(item)] if key == "n" else _option(f"--{flag}", str(item))
    return words


def _option(flag: str, value: str) -> list[str]:
    return [f"{flag}={value}"] if value.startswith("-") else [flag, value]
