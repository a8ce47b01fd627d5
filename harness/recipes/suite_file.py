"""Reads a project's claims from a TOML file."""

import contextlib
import functools
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from .. import arguments
from ..data.formats.decoding import to_utf8
from ..data.formats.summary import Summary
from ..errors import InputError
from ..execution.checkpoint import Work
from ..execution.fingerprints import of_object
from ..inference.verdicts import Verdict
from ..presenting import wording
from ..results.suite import ClaimResult, Evidence, Outcome
from ..suites.claim import Claim, Context
from ..suites.running import Suite
from .preparing import Prepared, Shelf, prepare
from .recipe import KEYS, Recipe, check_keys

VERSION = 1
_SUITE_KEYS = ("version", "title", "confidence", "seed", "defaults", "claim")
_CLAIM_KEYS = (*(key for key in KEYS if key not in ("folder", "read")), "statement", "expect")


def read_suite(path: Path, tell: Callable[[str], None], timeout: float | None = None) -> Suite:
    """Read and check every claim before any runs. ``tell`` is told what each table held."""
    document = _parse(path, tell)
    with _located(str(path)):
        version = arguments.whole_number("version", document.get("version", VERSION))
        if version > VERSION:
            raise InputError(
                f"version {version!r} needs a newer replicert; this one reads {VERSION}"
            )
        check_keys(document, _SUITE_KEYS)
        defaults, entries = document.get("defaults", {}), document.get("claim")
        if not (
            isinstance(entries, list) and entries and all(isinstance(e, dict) for e in entries)
        ):
            raise InputError("it needs at least one [[claim]] table")
        if not isinstance(defaults, dict):
            raise InputError("defaults must be a [defaults] table")
        check_keys(defaults, _CLAIM_KEYS)
        confidence = arguments.probability("confidence", document.get("confidence", 0.95), 0.95)
        seed = arguments.whole_number("seed", document["seed"], 0) if "seed" in document else None
    if timeout is not None:
        defaults = {**defaults, "timeout": timeout}
    claims: dict[str, Claim] = {}
    prepared: dict[str, Prepared] = {}
    shelf: Shelf = {}
    for number, entry in enumerate(entries, 1):
        with _located(f"{path}, claim {entry.get('name', number)!r}"):
            claim, ready = _claim(entry, defaults, path.parent, shelf)
            if claim.name in claims:
                raise InputError("another claim has this name; give each its own")
        claims[claim.name] = claim
        prepared[claim.name] = ready
    for note in dict.fromkeys(note for ready in prepared.values() for note in ready.notes):
        tell(note)
    return Suite(
        name=str(document.get("title", path.stem)),
        claims=list(claims.values()),
        confidence=confidence,
        seed=seed,
        command=["replicert", "certify", str(path)],
        recipe={"suite": str(path)},
        work=functools.partial(_work, claims, prepared, confidence),
        still_holds=functools.partial(_still_holds, prepared, shelf),
    )


def _parse(path: Path, tell: Callable[[str], None]) -> dict[str, Any]:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read the suite {path}: {error.strerror}") from None
    summary = Summary()
    try:
        text = to_utf8(content, None, summary).decode()
    except InputError:
        raise InputError(f"{path} is not text in a known encoding; save it as UTF-8") from None
    if summary.notes:
        tell(f"{path} is not UTF-8, so Windows-1252 was assumed.")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None


def _claim(
    entry: dict[str, Any], defaults: dict[str, Any], folder: Path, shelf: Shelf
) -> tuple[Claim, Prepared]:
    check_keys(entry, _CLAIM_KEYS)
    given = Recipe.applicable(defaults, entry) | entry
    outcomes: list[Outcome] = list(Verdict)
    if given.get("kind") == "forecast":
        outcomes = ["forecast", "no forecast"]
        given["expect"] = entry.get("expect", "forecast")  # A default verdict is for the others.
    expect, statement = given.pop("expect", "certified"), given.pop("statement", None)
    if expect not in outcomes:
        raise InputError(f"expect must be one of {', '.join(outcomes)}; got {expect!r}")
    name = given.pop("name", None)
    recipe = Recipe.parse({**given, "folder": str(folder)})
    ready = prepare(recipe, shelf)
    ready.check()
    subject = ready.options["name"]
    if statement is None and recipe.kind == "forecast":
        study = "a study at a new site" if recipe.site else "a fresh study"
        statement = f"What {study} will repeat of {subject} (ρ = {ready.rho:g})"
    elif statement is None:
        where = {
            "audit": "",
            "sample-size": " at some sample size",
            "worst-case": f" at the worst case of {recipe.family}",
        }[recipe.kind]
        n = f"n = {wording.count(int(ready.n))}, " if ready.n else ""
        statement = f"{subject} replicates{where} ({n}ρ = {ready.rho:g})"
    claim = Claim(
        subject if name is None else str(name),
        str(statement),
        functools.partial(_run, recipe, shelf),
        outcomes[outcomes.index(expect)],
        intervals=1 if recipe.valid is None else 2,
    )
    return claim, ready


def _run(recipe: Recipe, shelf: Shelf, context: Context) -> Evidence:
    shared = context.options({"valid": recipe.valid})
    del shared["valid"]
    # Its code is found anew, since another claim's folder may have taken over the names of modules.
    return Evidence(results=(prepare(recipe, shelf).run(**shared),))


def _still_holds(
    prepared: dict[str, Prepared], shelf: Shelf, claim: ClaimResult, n_jobs: int | None
) -> bool:
    ready = prepare(prepared[claim.name].recipe, shelf)
    return all(ready.repeats(result, n_jobs) for result in claim.evidence.results)


def _work(claims: dict[str, Claim], prepared: dict[str, Prepared], confidence: float) -> Work:
    settings: dict[str, Any] = {"kind": "suite", "confidence": confidence}
    for claim, ready in zip(claims.values(), prepared.values(), strict=True):
        given = ready.recipe.given() | {"expect": claim.expect, "statement": claim.statement}
        settings |= {
            f"{key} of {claim.name}": value
            for key, value in given.items()
            if key not in ("folder", "timeout")
        }
    everything = prepared.values()
    # Python code is known by its files; a program and its scripts are not among them.
    programs = [ready.algorithm for ready in everything if ready.recipe.command]
    files = [file for ready in everything for load in ready.loads for file in load.sources]
    sources = [ready.source for ready in everything]
    return Work(settings, of_object(programs), of_object(sources), files)


@contextlib.contextmanager
def _located(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None
