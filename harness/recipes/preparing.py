"""Turns a recipe into the objects that it names, and runs it."""

import contextlib
import hashlib
import math
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from .. import families, keys
from ..adapters.commands import command, split_words
from ..adapters.estimators import FitEstimator, is_estimator
from ..adapters.seed_styles import adapt
from ..auditing.replaying import replay
from ..data.distributions import as_distribution
from ..data.formats import check_size, read_table
from ..data.formats.options import ReadOptions
from ..data.tables import Table, design_of
from ..data.units import check_column
from ..errors import InputError
from ..execution.checkpoint import REHEARSAL, Rehearsed
from ..execution.resuming import how_many_to_repeat
from ..execution.shipping import reloaded_by
from ..results.audit import AuditResult, Replay
from ..results.base import Origin
from ..results.forecast import ForecastResult
from ..results.search import SampleSizeResult, WorstCaseResult
from .commands import COLUMN_KEYS, FUNCTIONS, OPTIONS
from .loading import Load, file_of, load
from .recipe import Recipe
from .reloading import Reloader

Find = Callable[[str], Any]
# What has been read and built, by how it was asked for. The claims of a suite share one.
Shelf = dict[str, Any]

_PLAIN_FAMILIES = {
    "bernoulli": (families.bernoulli, {"p": (0.0, 1.0)}),
    "near-tie": (families.near_tie, {"gap": (-1.0, 1.0)}),
}
_TABLE_FAMILIES = {
    "reweighted": (families.reweighted, {"tilt": (-1.0, 1.0)}),
    "shifted": (families.shifted, {}),
}
_PLAIN_KEYS: dict[str, Callable[[Any], Any]] = {
    "set": frozenset,
    "selected_features": keys.selected_features,
    "best_parameters": keys.best_parameters,
    "up_to_sign": keys.up_to_sign,
    "any_order": keys.any_order,
}
KEYS_ON_POINTS = {"predictions": keys.predictions, "clustering": keys.clustering}


@dataclass(frozen=True)
class Prepared:
    """``source`` is the distribution, or the family. ``notes`` say what was read and assumed."""

    recipe: Recipe
    algorithm: Any
    source: Any
    options: dict[str, Any]
    notes: list[str]
    loads: list[Load]

    def check(self) -> None:
        """Raise whatever `run` would raise before its work starts."""
        with contextlib.suppress(Rehearsed):
            self._call({"checkpoint": REHEARSAL})

    def _call(self, shared: dict[str, Any]) -> Any:
        return self.call(FUNCTIONS[self.recipe.kind], shared)

    def call(self, function: Callable[..., Any], shared: dict[str, Any]) -> Any:
        """``function(algorithm, source, **options)``, with the user's files ready for workers."""
        recipe = self.recipe
        # Always in another process, or audited code could end this one with the status "certified".
        # A command keeps its own time.
        timeout = math.inf if recipe.timeout is None or recipe.command else recipe.timeout
        options = self.options | shared | {"timeout": timeout}
        reloader = Reloader.of(self.loads, Path(recipe.folder))
        with reloaded_by(reloader, [loaded.thing for loaded in self.loads]):
            return function(self.algorithm, self.source, **options)

    def run(
        self, **shared: Any
    ) -> AuditResult | ForecastResult | SampleSizeResult | WorstCaseResult:
        """``shared`` holds the seed, the confidence, the workers and the checkpoint."""
        recipe = self.recipe
        digests = file_digests(recipe)
        result = self._call(shared)
        confidence = shared["confidence"]
        origin = Origin(
            recipe.command_line(result.seed, confidence),
            {"audit": recipe.given(), "confidence": confidence, "files": digests},
        )
        own = getattr(result, "audit", result)
        source = recipe.data or recipe.distribution
        own = replace(
            own,
            distribution=f"{source}, {own.distribution}"
            if recipe.data
            else source or own.distribution,
        )
        if isinstance(result, AuditResult | ForecastResult):
            return replace(own, origin=origin)  # type: ignore[no-any-return]
        return replace(result, audit=own, origin=origin)  # type: ignore[no-any-return]

    def repeats(self, result: Any, n_jobs: int | None) -> bool:
        """Whether the first few pairs behind a finished ``result`` still have their marks."""
        if isinstance(result, ForecastResult):  # Its record keeps no mark of single runs.
            return bool(
                self._call({"seed": result.seed, "n_jobs": n_jobs}).checksum == result.checksum
            )
        own = getattr(result, "audit", result)
        at = result.parameters if isinstance(result, WorstCaseResult) else None
        kept = OPTIONS["audit"].keys() - {"sequential"}
        plain = replace(
            self,
            recipe=replace(self.recipe, kind="audit"),
            source=self.source if at is None else self.source(**at),
            options={name: value for name, value in self.options.items() if name in kept},
        )
        few = {"n": own.n, "seed": own.seed, "pairs": how_many_to_repeat(own.pairs)}
        again = plain._call(few | {"check_state": False, "n_jobs": n_jobs})
        return bool(own.marks.startswith(again.marks))

    @property
    def rho(self) -> float:
        return float(self.options.get("rho", OPTIONS[self.recipe.kind]["rho"].default))

    @property
    def n(self) -> int | None:
        """None for a search of the size."""
        if "n" in self.options or self.recipe.kind == "sample-size":
            return self.options.get("n")
        design = design_of(self.source)
        return design.natural_n() if design and self.recipe.kind != "forecast" else len(self.source)

    def replay(self, *, n: int, seed: int, pair: int, at: dict[str, float] | None = None) -> Replay:
        distribution = self.source if at is None else self.source(**at)
        compare = {k: v for k, v in self.options.items() if k in ("key", "same", "on_error")}
        return replay(self.algorithm, distribution, n=n, seed=seed, pair=pair, **compare)


def prepare(recipe: Recipe, shelf: Shelf | None = None) -> Prepared:
    shelf = {} if shelf is None else shelf
    folder = Path(recipe.folder)
    notes: list[str] = []
    loads: list[Load] = []

    def find(reference: str) -> Any:
        with contextlib.chdir("."):  # A file may change folder, and our paths are relative.
            loaded = load(reference, folder, first=not loads)
        # As a worker wraps it, so that each worker builds its own from the file.
        if is_estimator(loaded.thing):
            loaded = replace(loaded, thing=FitEstimator(loaded.thing))
        loads.append(loaded)
        return loads[-1].thing

    algorithm = _algorithm(recipe, find, notes)
    # The commands check for state unless told not to, which the functions do only if asked.
    given, takes = {"check_state": True} | recipe.given(), OPTIONS[recipe.kind]
    options = {option.name: given[key] for key, option in takes.items() if key in given}
    options["name"] = recipe.name or recipe.algorithm or algorithm.__name__

    data, labels = None, {}
    if recipe.data is not None:
        data, labels, site = _data(recipe, shelf, notes)
        options |= {} if site is None else {"site": site}
    if recipe.kind == "worst-case":
        source, options["bounds"] = _family(recipe, find, data)
    elif recipe.distribution is not None:
        source = as_distribution(find(recipe.distribution))
    else:
        asked = id(labels), sorted(recipe.design.items())
        source = _once(shelf, asked, lambda: Table(data, **recipe.design | labels))
    if recipe.kind != "sample-size" and recipe.n is None:
        table = source if data is None or isinstance(source, Table) else Table(data)
        if not (design := design_of(table)) or "disjoint" in recipe.design:
            raise InputError("give the sample size n (-n): it cannot be the size of a table here")
        # A split table's default is half of it, which the table's own answer must then bear out.
        # With sites it is the median site's size.
        if design.default_n() is None and not recipe.site:
            options["n"] = len(design.units)

    for role in ("same", "valid"):
        if (reference := getattr(recipe, role)) is not None:
            options[role] = find(reference)
    if recipe.key is not None:
        options["key"] = _key(recipe.key, find, data)
    return Prepared(recipe, algorithm, source, options, notes, loads)


def file_digests(recipe: Recipe) -> dict[str, str]:
    """So that a replay can tell which of the named files has changed."""
    digests = {}
    for name, path in named_files(recipe).items():
        if name == recipe.data:
            check_size(path)
        with path.open("rb") as file:
            digests[name] = hashlib.file_digest(file, "sha256").hexdigest()[:16]
    return digests


def named_files(recipe: Recipe) -> dict[str, Path]:
    folder = Path(recipe.folder)
    references = recipe.algorithm, recipe.distribution, recipe.family, recipe.key, recipe.same
    paths = {r.rpartition(":")[0]: file_of(r, folder) for r in (*references, recipe.valid) if r}
    if recipe.data is not None:
        paths[recipe.data] = folder / Path(recipe.data).expanduser()
    line = recipe.command or []
    with contextlib.suppress(ValueError):  # an unclosed quote, which is reported later
        words = split_words(line) if isinstance(line, str) else line
        paths |= {word: folder / word for word in words if not os.path.isabs(word)}
    return {name: path for name, path in paths.items() if path and os.path.isfile(path)}


def _algorithm(recipe: Recipe, find: Find, notes: list[str]) -> Any:
    if recipe.command is not None:
        limit = {} if recipe.timeout is None else {"timeout": recipe.timeout}
        return command(recipe.command, cwd=recipe.folder, **limit)
    thing = find(recipe.algorithm or "")
    if isinstance(thing, FitEstimator) or (isinstance(thing, type) and hasattr(thing, "fit")):
        return thing
    if not callable(thing):
        raise InputError(
            f"{recipe.algorithm} is a {type(thing).__name__}, not a function or an estimator"
        )
    algorithm, description = adapt(thing, recipe.seed_style)
    notes.append(f"{recipe.algorithm} {description}.")
    return algorithm


def _once(shelf: Shelf, key: object, make: Callable[[], Any]) -> Any:
    if repr(key) not in shelf:
        shelf[repr(key)] = make()
    return shelf[repr(key)]


def _data(recipe: Recipe, shelf: Shelf, notes: list[str]) -> Any:
    """The sample's rows, as a frame or as (X, y), and each row's group, stratum and site."""
    path = Path(recipe.folder) / Path(recipe.data or "").expanduser()
    table = _once(shelf, (path, recipe.read), lambda: read_table(path, ReadOptions(**recipe.read)))
    notes.insert(0, table.summary)
    named = {key: recipe.design[key] for key in COLUMN_KEYS if key in recipe.design}
    chosen = id(table), recipe.label, named, recipe.site, recipe.columns
    data, labels = _once(shelf, chosen, lambda: _columns(recipe, named, table.frame))
    # A second study's table need not name its site, so a missing one is left to the forecast.
    return data, labels, table.frame.get(recipe.site)


def _columns(recipe: Recipe, named: dict[str, str], frame: Any) -> tuple[Any, Any]:
    roles = [("label", recipe.label), *named.items()]
    for role, column in [*roles, *(("columns", column) for column in recipe.columns)]:
        if column is not None:
            check_column(frame, column, role)
    labels = {role: frame[column] for role, column in named.items()}
    features = frame[recipe.columns] if recipe.columns else frame
    if recipe.label is None:
        return features, labels
    # The name of a subject or a site is no feature, unless it was asked for.
    names = [] if recipe.columns else filter(None, [named.get("group"), recipe.site])
    features = features.drop(columns=[recipe.label, *names], errors="ignore")
    return (features, frame[recipe.label]), labels


def _family(recipe: Recipe, find: Find, data: Any) -> tuple[Any, dict[str, tuple[float, float]]]:
    name = recipe.family or ""
    if (name in _TABLE_FAMILIES) != (data is not None):
        raise InputError(
            f"data goes with the families {' and '.join(_TABLE_FAMILIES)}, and only with those"
        )
    family: Any
    if name in _TABLE_FAMILIES:
        make, default_bounds = _TABLE_FAMILIES[name]
        family = make(data, None if recipe.column == recipe.label else recipe.column)
    elif name in _PLAIN_FAMILIES:
        family, default_bounds = _PLAIN_FAMILIES[name]
    elif ":" in name:
        family, default_bounds = find(name), {}
    else:
        known = ", ".join([*_PLAIN_FAMILIES, *_TABLE_FAMILIES])
        raise InputError(f"family must be FILE.py:NAME or one of {known}; got {name!r}")
    if not (recipe.bounds or default_bounds):
        raise InputError(f"the family {name} needs bounds, such as --bounds shift=-1:1")
    return family, recipe.bounds or default_bounds


def _key(name: str, find: Find, data: Any) -> Any:
    if ":" in name:
        return find(name)
    if name in _PLAIN_KEYS:
        return _PLAIN_KEYS[name]
    if re.fullmatch(r"top(-\d+)+", name):
        return keys.top(*map(int, name.split("-")[1:]))
    if name not in KEYS_ON_POINTS:
        known = ", ".join([*_PLAIN_KEYS, "top-3", *KEYS_ON_POINTS])
        raise InputError(f"key must be FILE.py:NAME or one of {known}; got {name!r}")
    if data is None:
        raise InputError(f"the key {name} is taken on the rows of the table, but no data was given")
    return KEYS_ON_POINTS[name](data[0] if isinstance(data, tuple) else data)
