"""A forecast for a site that is not in the table, from how much those in it differ."""

import collections
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..adapters.estimators import fits_with_folds
from ..data.designs import Design
from ..data.sites import FEWEST_SITES, Sites
from ..errors import InputError
from ..findings import failures_text, forecast_finding
from ..inference.statements import AT_A_NEW_SITE
from ..outputs.parts import Part
from ..presenting.wording import listed
from ..results.audit import Finding
from ..results.forecast import Backtest
from ..results.forecast_parts import PartForecast
from ..results.sites import SiteComparison
from ..trials.draws import Halves
from ..trials.seeds import derive_seed
from ..trials.site_draws import RealStudy, WholeSite
from . import probes
from .evidence import Evidence
from .inquiry import Inquiry, Outcome, share_unchanged
from .notes import parts_named
from .remedies import drop_blind_spots
from .site_evidence import SiteEvidence
from .site_results import Outputs, SitePart, site_results
from .statement import Draft, draft_statement

# A site below this share of the usual size says more of small samples than of sites.
TOO_SMALL = 0.2
# A site that is left out stands for the new study only with this share of its size.
LARGE_ENOUGH = 0.8
MOST_LEFT_OUT, MOST_CELLS_TRIED = 20, 100_000
# A part is given up if a sound method would miss so often with less than this chance.
FALSE_ALARM = 0.03
FEW = 10


def from_sites(inquiry: Inquiry, design: Design, sites: Sites, *, backtest: bool) -> Outcome:
    outputs, usable, findings = _own_results(inquiry, design, sites)
    if lost := probes.parts_naming_sites(inquiry, sites.names, outputs.values()):
        findings.append(_giving_up(inquiry, "names-groups", lost, parts=parts_named(lost)))
        if findings[-1].blocks:
            return Outcome(findings=findings)
    homes = np.random.default_rng(derive_seed(inquiry.study.seed, "sites")).permutation(usable)
    draw = WholeSite(sites, tuple(homes.tolist()), probes.draw_for_groups(inquiry, design).relabels)
    runs = SiteEvidence(inquiry, draw)
    outcome = Outcome(runs.batch, findings, scope=_scope(design, draw, inquiry.study.n))
    if paths := probes.hidden_numbers(inquiry, design, [w.evidence for w in runs.within], Halves()):
        inquiry.asked |= dict.fromkeys(paths, "numbers")
        runs.read()
    if not runs.within:
        return outcome
    if fits_with_folds(inquiry.runner.experiment.algorithm, inquiry.study.n):
        findings.append(forecast_finding("duplicates-across-folds"))
    if by_row := probes.parts_by_row(inquiry, design):
        lost |= by_row
        findings.append(_giving_up(inquiry, "entries-follow-rows", lost, parts=parts_named(by_row)))
    if backtest:
        outcome.backtest = _leave_sites_out(inquiry, runs, draw, lost, findings)
    evidence = runs.at_new_sites()
    drafts = _drafts(inquiry, runs, evidence, lost)
    findings += drop_blind_spots([draft for draft in drafts if draft.chances is not None])
    columns = design.units.feature_names()
    outcome.parts = tuple(draft.finished(columns, fresh=False) for draft in drafts)
    if astray := {part.reading.path for part in outcome.parts if _excludes_own(part)}:
        findings.append(forecast_finding("pooled-result-differs", parts=parts_named(astray)))
    told = [p for p in map(SitePart, runs.within, evidence, outcome.parts) if p.forecast.chances]
    if told:
        outcome.repeats = share_unchanged(evidence, len(evidence[0].vectors)) * (1 - runs.failing)
    outcome.sites = SiteComparison(
        column=sites.column,
        names=tuple(sites.names[site] for site in usable),
        sizes=tuple(sites.sizes[usable].tolist()),
        units=design.units.name,
        results=site_results(told, sites, usable, outputs),
    )
    return outcome


def _own_results(
    inquiry: Inquiry, design: Design, sites: Sites
) -> tuple[Outputs, list[int], list[Finding]]:
    """Each site's output, and the sites that are not too small.

    One of the usual size stays even if the analysis fails there, since it may at a new site too.
    """
    sizes, usual = sites.sizes, min(sites.median_size, inquiry.study.n)
    draw = WholeSite(sites, tuple(range(len(sizes))))
    batch = inquiry.studies.batch(replace(inquiry.study, draw=draw), len(sizes))
    has_failed = np.array([run is None for run in batch.runs])
    is_small = (sizes < max(2, TOO_SMALL * usual)) | (has_failed & (sizes < usual))
    small = listed(f"{sites.names[j]} ({sizes[j]:,})" for j in np.flatnonzero(is_small))
    why = failures_text(collections.Counter(batch.failures))
    failed = f" On single sites the analysis failed with: {why}." if why else ""
    if (left := np.count_nonzero(~(is_small | has_failed))) < FEWEST_SITES:
        raise InputError(
            f"site: a forecast for a new site needs results from at least {FEWEST_SITES} sites, "
            f"and has {left}.{f' Too small: {small}.' if small else ''}{failed}"
        )
    note = forecast_finding("sites-too-small", sites=small, units=design.units.name, failed=failed)
    outputs = dict(zip(batch.numbers, batch.parts, strict=True))
    return outputs, np.flatnonzero(~is_small).tolist(), [note] if small else []


def _drafts(
    inquiry: Inquiry, runs: SiteEvidence, evidence: Sequence[Evidence], lost: set[str]
) -> list[Draft]:
    failed = round(len(evidence[0].vectors) * runs.failing / (1 - runs.failing))
    distorted = [part for part in evidence if part.reading.path in lost]
    return draft_statement(evidence, failed, inquiry.rho, AT_A_NEW_SITE, distorted)


def _leave_sites_out(
    inquiry: Inquiry, runs: SiteEvidence, draw: WholeSite, lost: set[str], findings: list[Finding]
) -> Backtest | None:
    """Judges the other sites' forecast by a real study at each. Adds what fails to ``lost``."""
    from scipy.special import bdtrc

    def missed(site: int, output: Mapping[str, Part]) -> Iterator[str]:
        for draft in _drafts(inquiry, runs, runs.at_new_sites(without=site), lost):
            draft.chances = None  # which spares the measures of similarity
            if not draft.finished((), fresh=False).holds(output):
                yield draft.evidence.reading.path

    cells = sum(part.values.size for part in inquiry.parts)
    most = min(MOST_LEFT_OUT, max(FEWEST_SITES, MOST_CELLS_TRIED // max(1, cells)))
    least = LARGE_ENOUGH * inquiry.study.n
    if not (homes := tuple(site for site in draw.homes if draw.sites.sizes[site] >= least)[:most]):
        return None
    study = replace(inquiry.study, draw=replace(draw, homes=homes).as_(RealStudy))
    real = inquiry.studies.batch(study, len(homes))
    misses = [set(missed(homes[j], run)) for j, run in enumerate(real.runs) if run is not None]
    counts = collections.Counter(path for paths in misses for path in paths)
    failing = {p for p in counts if bdtrc(counts[p] - 1, len(homes), inquiry.rho) < FALSE_ALARM}
    lost |= failing
    if failing:
        how = {"parts": parts_named(failing), "misses": max(counts.values()), "tried": len(homes)}
        findings.append(_giving_up(inquiry, "sites-missed", lost, **how))
    return Backtest(sum(paths <= failing for paths in misses), len(homes), misses.count(set()))


def _giving_up(inquiry: Inquiry, code: str, lost: set[str], **details: object) -> Finding:
    return forecast_finding(code, is_minor=len(lost) < len(inquiry.parts), **details)


def _excludes_own(part: PartForecast) -> bool:
    if not part.reading.has_ranges:
        return False
    (low, high), own = part.ends, np.array(part.reading.here, dtype=float)
    return bool(((own < low) | (own > high)).any())


def _scope(design: Design, draw: WholeSite, n: int) -> str:
    k = len(draw.homes)
    sentences = [f"This is an estimate for a site like these {k:,}, and for no other kind."]
    if k < FEW:
        sentences.append("So few sites make it rough.")
    if n > 2 * draw.sites.median_size:
        sentences.append("They are smaller than that study, so all but ranges come out too unsure.")
    return " ".join(sentences + design.caveats(shares_labels=not draw.relabels))
