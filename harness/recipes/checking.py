"""Runs a forecast's recorded analysis on a second table, and checks the statement."""

import fnmatch
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..data.designs import Design
from ..data.tables import Table, design_of
from ..errors import InputError
from ..findings import forecast_finding
from ..forecasting.runs import Studies
from ..outputs.libraries.sklearn import CLUSTERS, PREDICTIONS, default_key
from ..outputs.values import Value
from ..results.audit import Finding
from ..results.base import version_changes
from ..results.check import CheckResult, check_of
from ..results.forecast import ForecastResult
from ..results.suite import Result, SuiteResult
from ..runner import RunOptions, open_runner
from ..trials.experiment import Experiment
from ..trials.studies import Study
from .commands import COLUMN_KEYS, DESIGN
from .preparing import KEYS_ON_POINTS, file_digests, named_files, prepare
from .recipe import READ_KEYS, Recipe
from .rerunning import changed_files, recorded_recipe

# A study this many times smaller or larger has a standard error that is off by an eighth or more.
FAR = 1.3


def forecast_in(record: Result, only: str | None) -> ForecastResult:
    named: dict[str, Any] = {record.name: record}
    if isinstance(record, SuiteResult):
        named = {claim.name: result for claim in record.claims for result in claim.evidence.results}
    found = {name: result for name, result in named.items() if isinstance(result, ForecastResult)}
    if not found:
        raise InputError("this record holds no forecast; `replicert forecast --json` writes one")
    chosen = [only] if only in found else fnmatch.filter(found, only or "*")
    if len(chosen) != 1:
        raise InputError(f"pick one of this record's forecasts with --only: {list(found)}")
    return found[chosen[0]]


class SecondStudy:
    """``given`` holds the flags that are keys of a recipe. Their paths are from this folder."""

    def __init__(
        self, forecast: ForecastResult, record: Path, given: dict[str, Any], first: str | None
    ) -> None:
        self.forecast, self._given = forecast, given
        keys: dict[str, Any] = {"kind": "forecast"}
        self._digests: dict[str, str] = {}
        if forecast.origin.recipe is not None:
            recorded, self._digests = recorded_recipe(forecast, record)
            keys = recorded.given()
        elif not given.keys() & {"algorithm", "command"}:
            raise InputError(
                "this forecast was made in Python, so it names no files. Give its analysis with "
                "--algorithm FILE.py:NAME, or call forecast.check(output)"
            )
        elif forecast.key and not forecast.own.default_key and "key" not in given:
            raise InputError(f"give this forecast's key ({forecast.key}) with --key")
        folder = keys.get("folder", ".")
        given = {key: _from_here(key, value, folder) for key, value in given.items()}
        first = _from_here("data", first, folder) if first else keys.get("data")
        # The whole table is run once, so nothing is drawn.
        unused = {"distribution", "n", *DESIGN.keys() - COLUMN_KEYS}
        unused |= {"algorithm", "command"} if given.keys() & {"algorithm", "command"} else set()
        keys = {key: value for key, value in keys.items() if key not in unused}
        read = {key: given.pop(key) for key in READ_KEYS if key in given}
        self.recipe = Recipe.parse(keys | given | {"read": keys.get("read", {}) | read})
        self._first = replace(self.recipe, data=first, read=keys.get("read", read))

    def files(self) -> list[Path]:
        return [*named_files(self.recipe).values(), *named_files(self._first).values()]

    def check(self, seed: int | None, tell: Callable[[str], None]) -> CheckResult:
        forecast, ready = self.forecast, prepare(self.recipe)
        for note in ready.notes:
            tell(note)
        options = {"key": self._key(ready.options.get("key"))}
        options["seed"] = forecast.seed if seed is None else seed
        value = ready.call(_output, options)
        check = check_of(forecast, value, allow_missing=True)
        table: Any = design_of(ready.source)
        data = f"{self._given['data']}, {table.text()}"
        return replace(check, data=data, findings=tuple(self._findings(table, seed)))

    def _key(self, loaded: Any) -> Any:
        """A key that labels the table's rows must label those of the first table again."""
        name = self.forecast.own.default_key
        if name not in (PREDICTIONS, CLUSTERS) and self.recipe.key not in KEYS_ON_POINTS:
            return default_key(name, None) if name else loaded
        if self._first.data not in named_files(self._first):
            raise InputError(
                "this forecast is about the rows of the first table"
                f"{f', {self._first.data}, which is not found' * bool(self._first.data)}. "
                "Give that table with --first"
            )
        first = prepare(self._first)
        table: Any = design_of(first.source)
        return default_key(name, table.units.whole()) if name else first.options["key"]

    def _findings(self, table: Design, seed: int | None) -> list[Finding]:
        forecast, found = self.forecast, []
        code = self.recipe.algorithm, self.recipe.command, self.recipe.key
        changes = [f"{name} has changed" for name in changed_files(self._first, self._digests)]
        changes += version_changes(forecast.origin.versions).values()
        if self._given.keys() & {"algorithm", "command", "key"}:
            changes.append(f"nothing shows that {next(filter(None, code))} is the code it ran")
        if changes:
            found.append(forecast_finding("changed-since", changes="; ".join(changes)))
        if file_digests(self.recipe).get(self.recipe.data or "") in self._digests.values():
            found += [forecast_finding("same-table")] * (forecast.vary != "seed")
        units = table.units
        if not 1 / FAR <= len(units) / forecast.n <= FAR:
            sizes: dict[str, Any] = {"size": len(units), "units": units.name, "n": forecast.n}
            found.append(forecast_finding("other-size", **sizes))
        if forecast.vary != "sample" and seed is None:
            found.append(forecast_finding("same-seed"))
        return found


def _from_here(key: str, value: Any, folder: str) -> Any:
    """A recipe's paths are from its own folder."""
    path = value.rpartition(":")[0] if key in ("algorithm", "key") else value
    is_file = key == "data" or (key in ("algorithm", "key") and Path(path).is_file())
    if not is_file or Path(folder) == Path():
        return value
    return f"{Path(path).expanduser().absolute()}{value.removeprefix(path)}"


def _output(analysis: Any, table: Table, *, key: Any, seed: int, timeout: float, **_: Any) -> Value:
    experiment = Experiment.checked(analysis, table, key, None, None)
    with open_runner(experiment, {}, RunOptions(seed, None, None, timeout, None)) as runner:
        study = Study(len(table), runner.seed, new_seeds=True)
        return Studies(runner).own(study, "there is nothing to check: on the second table").value
