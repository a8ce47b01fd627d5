"""Runs a record again, and says whether it comes out the same."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..findings import applies
from ..presenting.backtests import is_untested
from ..presenting.forecasts import ForecastSummary
from ..results.audit import AuditResult, Replay
from ..results.base import version_changes
from ..results.bounds import ProbabilityResult, TailResult
from ..results.check import CheckResult
from ..results.forecast import ForecastResult
from ..results.search import WorstCaseResult
from ..results.suite import Result, SingleResult, SuiteResult, audits_in
from ..suites.running import Suite, run_suite, select
from ..trials.tally import MARK_DIGITS, mark
from .preparing import file_digests, prepare
from .recipe import Recipe
from .suite_file import read_suite


@dataclass(frozen=True)
class Rerun:
    """``path`` is the file that the ``record`` came from."""

    record: Result
    path: Path
    tell: Callable[[str], None]
    builtin_suite: Callable[..., Suite]
    # For a record that was made in Python, and so names no files.
    code: dict[str, Any]
    n_jobs: int | None = None

    def whole(self, only: Sequence[str]) -> bool:
        record = self.record
        if isinstance(record, SuiteResult):
            return self._compare_claims(record, only, self._compare)
        if isinstance(record, CheckResult):
            raise InputError(
                f"this is the record of a check; to repeat it: {record.origin.command}"
            )
        recipe, confidence = self._recipe(record)
        again = prepare(recipe).run(seed=record.seed, confidence=confidence, n_jobs=self.n_jobs)
        return self._compare(record.name, record, again)

    def one_pair(self, pair: int, only: Sequence[str]) -> bool | None:
        """None if the record keeps nothing of this pair to compare with."""
        results = [self.record]
        if isinstance(self.record, SuiteResult):
            claims = select(self.record.claims, only)
            results = [result for claim in claims for result in claim.evidence.results]
        audits = audits_in(tuple(r for r in results if not isinstance(r, SuiteResult)))
        if not audits or (len(results) > 1 and not only):
            raise InputError(
                "--pair needs a record of one audit, or --only with a claim that has one"
            )
        if not all(0 <= pair < audit.pairs for audit in audits):
            raise InputError(f"--pair must be from 0 to {min(a.pairs for a in audits) - 1}")
        if isinstance(self.record, SuiteResult) and not results[0].origin.recipe:

            def compare(_: str, recorded: SingleResult, again: SingleResult) -> bool:
                both = zip(audits_in((recorded,)), audits_in((again,)), strict=True)
                return all(
                    self._compare_pair(old, new.replay(pair)) is not False for old, new in both
                )

            return self._compare_claims(self.record, only, compare)
        answers = []
        for result, audit in zip(results, audits, strict=True):
            at = result.parameters if isinstance(result, WorstCaseResult) else None
            ready = prepare(self._recipe(result)[0])
            answers.append(
                self._compare_pair(
                    audit, ready.replay(n=audit.n, seed=audit.seed, pair=pair, at=at)
                )
            )
        return None if None in answers and False not in answers else all(answers)

    def tell_versions(self) -> None:
        changes = version_changes(self.record.origin.versions)
        self.tell(
            f"Library versions differ: {'; '.join(changes.values())}."
            if changes
            else "The library versions are the same."
        )

    def _recipe(self, result: Result) -> tuple[Recipe, float]:
        stored = result.origin.recipe
        if stored is None:
            if self.code and isinstance(result, ForecastResult):
                asked = {"kind": "forecast", "n": result.n, "rho": result.rho, "vary": result.vary}
                asked |= {"site": result.sites.column or "site"} if result.sites else {}
                asked |= {"backtest": result.backtest is not None or is_untested(result)}
                confidence = result.held.confidence if result.held else 0.95
                return Recipe.parse(asked | {"runs": result.max_runs} | self.code), confidence
            if not (self.code and isinstance(result, AuditResult)):
                raise InputError(
                    "this record was made in Python, so it names no files. For an audit or a "
                    "forecast, give "
                    f"--algorithm and --data or --distribution; or run {result.origin.command}"
                )
            settings: dict[str, Any] = {"n": result.n, "rho": result.rho, "pairs": result.max_pairs}
            settings |= {"sequential": result.sequential, "check_state": False}
            if any(finding.code == "failed-runs" for finding in result.findings):
                settings |= {"on_error": "count"}
            return Recipe.parse(settings | self.code), result.confidence
        recipe, digests = recorded_recipe(result, self.path, **self.code)
        confidence = stored.get("confidence", 0.95)
        self.tell(f"Running: {recipe.command_line(getattr(result, 'seed', 0) or 0, confidence)}")
        for name in changed_files(recipe, digests):
            self.tell(f"{name} has changed since the record was made.")
        return recipe, confidence

    def _compare_claims(
        self,
        record: SuiteResult,
        only: Sequence[str],
        compare: Callable[[str, SingleResult, SingleResult], bool],
    ) -> bool:
        stored = record.origin.recipe or {}
        if stored.get("suite") is None:
            suite = self.builtin_suite(full=bool(stored.get("full")))
        else:
            paths = [place / str(stored["suite"]) for place in _places(self.path)]
            suite = read_suite(next((p for p in paths if p.exists()), paths[0]), self.tell)
        recorded = {claim.name: claim for claim in select(record.claims, only)}
        again = run_suite(suite, only=list(recorded), seed=record.seed, n_jobs=self.n_jobs)
        matches = []
        for claim in again.claims:
            before = recorded[claim.name]
            old, new = before.evidence.results, claim.evidence.results
            matches += [compare(claim.name, a, b) for a, b in zip(old, new, strict=False)]
            if len(old) != len(new) or before.verdict != claim.verdict or not old:
                matches.append(len(old) == len(new) and before.verdict == claim.verdict)
                self.tell(f"{claim.name}: it was {before.verdict} and is {claim.verdict}.")
        return all(matches)

    def _compare(self, name: str, recorded: SingleResult, again: SingleResult) -> bool:
        (before, old_digest), (now, new_digest) = _outcome(recorded), _outcome(again)
        if before != now:
            self.tell(f"{name}: it was {before}, and is {now}.")
        elif old_digest != new_digest:
            self.tell(f"{name}: {now}, as recorded, but the outputs themselves are different.")
        else:
            self.tell(f"{name}: {now}, as recorded.")
        for audit in audits_in((again,)):
            for finding in (f for f in audit.findings if not applies(f.code)):
                self.tell(f"Its release did not look for this: [{finding.code}] {finding.message}")
        return (before, old_digest) == (now, new_digest)

    def _compare_pair(self, audit: AuditResult, again: Replay) -> bool | None:
        self.tell(str(again))
        recorded = audit.marks[MARK_DIGITS * again.pair :][:MARK_DIGITS]
        if recorded and recorded != mark(again.agreed, *again.labels):
            return False
        for kept in audit.disagreements:
            if kept.pair == again.pair:  # Version 1 kept labels, and later ones keep texts.
                return not again.agreed and (kept.first, kept.second) in (
                    again.labels,
                    again.texts,
                )
        return True if recorded else None


def recorded_recipe(result: Result, path: Path, **instead: Any) -> tuple[Recipe, dict[str, str]]:
    """In the first place with the most of its files. Also gives their digests."""
    stored = result.origin.recipe or {}
    given, digests = stored.get("audit"), stored.get("files")
    if not (isinstance(given, dict) and isinstance(digests, dict)):
        raise InputError("the record's recipe is damaged")
    recipe = Recipe.parse(given | instead)
    folders = [place / recipe.folder for place in _places(path)]
    folder = max(folders, key=lambda place: sum((place / name).exists() for name in digests))
    return replace(recipe, folder=str(folder)), digests


def _places(record: Path) -> list[Path]:
    """The folders in which a record's files are looked for, in order."""
    return [Path(), record.parent, record.resolve().parent.parent]


def changed_files(recipe: Recipe, digests: dict[str, str]) -> list[str]:
    now = file_digests(recipe)
    return [name for name, digest in digests.items() if now.get(name, digest) != digest]


def _outcome(result: SingleResult) -> tuple[str, int]:
    if isinstance(result, ProbabilityResult):
        return f"{result.verdict} with {result.successes:,} of {result.trials:,}", 0
    if isinstance(result, TailResult):
        return f"{result.verdict} with counts {[point.successes for point in result.points]}", 0
    if isinstance(result, ForecastResult):
        return f"a forecast with {ForecastSummary(result).claimed()}", result.checksum
    assert not isinstance(result, CheckResult)
    [audit] = audits_in((result,))
    right = f" and {audit.validity.successes:,} right" if audit.validity else ""
    counts = f"{audit.agreements:,} of {audit.pairs:,} agreeing{right} at n = {audit.n:,}"
    return f"{result.verdict} with {counts}", audit.checksum
