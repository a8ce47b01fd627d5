"""An audit as plain data. The fields are the keys of a suite file and part of the record format."""

import dataclasses
import difflib
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..data.formats.options import ReadOptions
from ..documents import from_plain, to_plain
from ..errors import FieldError, InputError

_JUDGED = ("audit", "sample-size", "worst-case")
KINDS = (*_JUDGED, "forecast")
READ_KEYS = tuple(option.name for option in dataclasses.fields(ReadOptions))
TABLE_FAMILIES = ("reweighted", "shifted")
_TABLE_KEYS = ("label", "columns", "group", "strata", "block", "split", "disjoint", "column")
# The keys that only some kinds take.
_KINDS_OF = {
    "n": ("audit", "worst-case", "forecast"),
    "sequential": ("audit", "worst-case"),
    **dict.fromkeys(
        ("distribution", "group", "strata", "block", "split"), ("audit", "sample-size", "forecast")
    ),
    **dict.fromkeys(("pairs", "same", "valid", "allow", "check_state", "on_error"), _JUDGED),
    **dict.fromkeys(("runs", "vary", "output_kind"), ("forecast",)),
    "disjoint": ("audit",),
    "min_n": ("sample-size",),
    "max_n": ("sample-size",),
    "family": ("worst-case",),
    "bounds": ("worst-case",),
    "column": ("worst-case",),
    "search_pairs": ("worst-case",),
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
    group: str | None = None
    strata: str | None = None
    block: int | None = None
    split: bool = False
    disjoint: bool = False
    distribution: str | None = None
    family: str | None = None
    bounds: dict[str, tuple[float, float]] = field(default_factory=dict)
    column: str | None = None
    n: int | float | None = None
    min_n: int | float | None = None
    max_n: int | float | None = None
    rho: float = 0.1
    pairs: int | None = None
    search_pairs: int | None = None
    sequential: bool = False
    key: str | None = None
    same: str | None = None
    valid: str | None = None
    allow: list[str] = field(default_factory=list)
    check_state: bool = True
    on_error: str = "raise"
    runs: int | None = None
    vary: str = "sample"
    # A claim's own kind is "forecast", so this is what harness.forecast calls kind.
    output_kind: str | dict[str, str] | None = None
    timeout: float | None = None

    @classmethod
    def parse(cls, given: Mapping[str, Any]) -> "Recipe":
        """From keys and values, among which those of `ReadOptions` may stand unnested."""
        check_keys(given, [*(f.name for f in dataclasses.fields(cls)), *READ_KEYS])
        own = {key: value for key, value in given.items() if key not in READ_KEYS}
        own.setdefault("read", {key: given[key] for key in READ_KEYS if key in given})
        check_keys(own["read"], READ_KEYS)
        for key, value in own.items():
            # pydantic would take true for 1, and "no" for false.
            is_switch = isinstance(getattr(cls, key, None), bool)
            if isinstance(value, bool) != is_switch:
                raise InputError(f"{key} must {'' if is_switch else 'not '}be true or false")
            if key in ("allow", "columns") and isinstance(value, str):
                own[key] = [value]
        try:
            recipe: Recipe = from_plain(cls, own)
        except FieldError as error:
            key = error.place[0]
            raise InputError(f"{key} = {own.get(key)!r}: {error.problem}") from None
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
        """The fields that differ from their defaults."""
        defaults = to_plain(Recipe())
        return {key: value for key, value in to_plain(self).items() if value != defaults[key]}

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
        if isinstance(self.output_kind, dict):
            given["output_kind"] = [f"{part}={kind}" for part, kind in self.output_kind.items()]
        for key, value in given.items():
            flag = "kind" if key == "output_kind" else key.replace("_", "-")
            if key in ("kind", "folder"):
                continue
            if isinstance(value, bool):
                words.append(f"--{flag}" if value else f"--no-{flag}")
                continue
            for item in value if isinstance(value, list) else [value]:
                words += ["-n", str(item)] if key == "n" else _option(f"--{flag}", str(item))
        if algorithm is not None:
            words.insert(2, f"./{algorithm}" if algorithm.startswith("-") else algorithm)
        line = shlex.join(words)
        return line if self.folder == "." else f"cd {shlex.quote(self.folder)} && {line}"

    def _check_combination(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"kind must be one of {', '.join(KINDS)}; got {self.kind!r}")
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


def check_keys(given: Iterable[str], known: Iterable[str]) -> None:
    names = list(known)
    for key in given:
        if key not in names:
            nearest = difflib.get_close_matches(key.lower(), names, n=1, cutoff=0.5)
            hint = (
                f"did you mean {nearest[0]!r}?" if nearest else f"the keys are {', '.join(names)}"
            )
            raise InputError(f"unknown key {key!r}; {hint}")


def _option(flag: str, value: str) -> list[str]:
    return [f"{flag}={value}"] if value.startswith("-") else [flag, value]
