"""The findings that open the certificate. Each is worked out from the claims that were run."""

from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatchcase

from ..inference.verdicts import Verdict
from ..presenting import wording
from ..presenting.wording import listed
from ..report.notation import scientific
from ..results.audit import AuditResult
from ..results.bounds import ProbabilityResult
from ..results.suite import ClaimResult, Highlight, audits_in
from .boosting.tasks import EPSILON, RHO
from .groups import LEMMAS, PAPERS_BOOSTERS

# By name. Each has come out as expected, and any of a topic's claims may be absent.
Claims = dict[str, ClaimResult]
Words = tuple[str, str] | None


def highlights_of(claims: Sequence[ClaimResult]) -> Iterator[Highlight]:
    for topic, patterns, word in _TOPICS:
        chosen = {c.name: c for c in claims if any(fnmatchcase(c.name, p) for p in patterns)}
        if failed := [name for name, claim in chosen.items() if not claim.as_expected]:
            headline = f"{topic}: not as expected."
            detail = f"This run did not bear out {listed(failed)}."
            yield Highlight(headline, detail, tuple(failed))
        elif chosen and (words := word(chosen)):
            yield Highlight(*words, tuple(chosen))


def _audits(claims: Claims, *names: str) -> list[AuditResult]:
    return [a for name in names if name in claims for a in audits_in(claims[name].evidence.results)]


def _agreed(*audits: AuditResult) -> str:
    agreements, pairs = sum(a.agreements for a in audits), sum(a.pairs for a in audits)
    return f"{agreements:,} of {wording.counted(pairs, 'pair')}"


def _papers_boosters(claims: Claims) -> Words:
    audits = [audit for audit in _audits(claims, *claims) if audit.verdict == Verdict.CERTIFIED]
    if not audits:
        return None
    names = list(dict.fromkeys(audit.name for audit in audits))
    subject = "boosters replicate" if len(names) > 1 else f"{names[0]} replicates"
    least = scientific(min(audit.n for audit in audits))
    tasks = "; ".join(dict.fromkeys(audit.distribution for audit in audits))
    detail = (
        f"{listed(names)} gave the same vote in {_agreed(*audits)} ({tasks}), and "
        f"{'are' if len(names) > 1 else 'is'} certified to err at most {EPSILON:.0%} in "
        f"{1 - RHO:.0%} of runs or more. A budget allows for the worst distribution."
    )
    if small := claims.get("rmetaboost-sample-size"):
        rows = (row for table in small.evidence.tables for row in table.rows)
        for row in (row for row in rows if row[0] == "90% agreement, by the fit"):
            detail += (
                f" By a rough fit, rMetaBoost still needs to draw {row[-1]} examples on "
                f"{_audits(claims, small.name)[0].distribution} for nine pairs in ten to agree."
            )
    return f"The paper’s {subject}, at budgets that start at {least} examples.", detail


def _own_booster(claims: Claims) -> Words:
    certified = [
        (audit, claim)
        for name, claim in claims.items()
        for audit in _audits(claims, name)
        if claim.verdict == Verdict.CERTIFIED
    ]
    if not certified:
        return None
    audit, claim = min(certified, key=lambda found: found[0].n)
    return (
        f"This project’s own booster replicates on {audit.distribution} with "
        f"{scientific(audit.n)} examples.",
        f"{claim.statement}. It gave the same model in {_agreed(audit)}. That size is measured on "
        "one table’s rows, drawn with replacement, and is no guarantee for other data.",
    )


def _ordinary_analyses(claims: Claims) -> Words:
    refuted = [name for name, claim in claims.items() if claim.verdict == Verdict.REFUTED]
    if not refuted:
        return None
    found = (_audits(claims, name)[0] for name in refuted)
    detail = " ".join(f"{a.name} agreed in {_agreed(a)} at n = {a.n:,}." for a in found)
    for mended in _audits(claims, "mend-top-features"):
        detail += f" With r_top_k and n = {mended.n:,}, top features agreed in {_agreed(mended)}."
    if len(refuted) == 1:
        return "An ordinary analysis does not replicate at its table’s own size.", detail
    return f"{len(refuted)} ordinary analyses do not replicate at their tables’ own sizes.", detail


def _lemmas(claims: Claims) -> Words:
    held = [claim for claim in claims.values() if claim.verdict == Verdict.CERTIFIED]
    if len(held) < 2:
        return None
    checks = sum(len(claim.evidence.checks) for claim in held)
    intervals = wording.counted(sum(len(claim.evidence.results) for claim in held), "experiment")
    detail = f"{len(held)} claims rest on {intervals} and {wording.counted(checks, 'exact check')}."
    paper, tight = _audits(claims, "rthreshold-paper"), _audits(claims, "rthreshold-tight")
    if paper and tight:
        detail += (
            f" At the means tried, rThreshold replicates already with {tight[0].n:,} examples, "
            f"where the paper asks for {paper[0].n:,}."
        )
    return "The paper’s lemmas held wherever they were checked.", detail


def _gallery(claims: Claims) -> Words:
    broken, twins = _audits(claims, "gallery-broken"), _audits(claims, "gallery-twins")
    if not (broken and twins):
        return None
    return (
        "The auditor tells broken code from sound code.",
        f"It refuted all {len(broken)} plausible mistakes, each on a distribution that exposes it, "
        f"and certified all {len(twins)} correct twins.",
    )


def _forecasts(claims: Claims) -> Words:
    [claim] = claims.values()
    counted = [r for r in claim.evidence.results if isinstance(r, ProbabilityResult)]
    if len(counted) != 1:
        return None
    return (
        f"{claim.statement}.",
        f"It held in {counted[0].successes:,} of {counted[0].trials:,} trials, a chance of "
        f"{wording.span(counted[0].interval)}. That is an average over the analyses tried, and "
        "bounds no single forecast.",
    )


_TOPICS: tuple[tuple[str, Sequence[str], Callable[[Claims], Words]], ...] = (
    ("The paper’s boosters", PAPERS_BOOSTERS, _papers_boosters),
    ("This project’s own booster", ("replicable-boosting-*",), _own_booster),
    ("Ordinary analyses", ("adaboost-*", "smoothboost-*", "*top-features"), _ordinary_analyses),
    ("The paper’s lemmas", LEMMAS.patterns, _lemmas),
    ("The auditor’s self-checks", ("gallery-*",), _gallery),
    ("The calibration of forecasts", ("forecast-calibration",), _forecasts),
)
