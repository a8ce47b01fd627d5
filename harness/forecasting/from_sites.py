"""A forecast for a site that is not in the table, from how much those in it differ."""

import collections
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..data.designs import Design
from ..data.sites import FEWEST_SITES, Sites
from ..errors import InputError
from ..findings import failures_text, forecast_finding
from ..inference.sites import SiteRuns
from ..inference.statements import AT_A_NEW_SITE
from ..kinds.names import part_name
from ..outputs.parts import Part
from ..presenting.wording import listed
from ..results.audit import Finding
from ..results.forecast import Backtest
from ..results.forecast_parts import PartForecast
from ..results.sites import SiteComparison
from ..trials.seeds import derive_seed
from ..trials.site_draws import NewSite, RealStudy, WholeSite, WithinSite
from .evidence import Evidence
from .inquiry import Inquiry, Outcome, share_unchanged
from .runs import Batch
from .site_evidence import WithinSites, site_results
from .statement import Draft, draft_statement

# A site below this share of the median's size says more of small samples than of sites.
TOO_SMALL = 0.2
LEAST_RUNS_EACH = 3
# A site that is left out stands for the new study only with this share of its size.
LARGE_ENOUGH = 0.8
MOST_LEFT_OUT, MOST_CELLS_TRIED = 20, 100_000
# A part is given up if a sound method would miss so often with less than this chance.
FALSE_ALARM = 0.03
FEW = 10


def from_sites(inquiry: Inquiry, design: Design, sites: Sites, *, backtest: bool) -> Outcome:
    return _NewSiteForecast(inquiry, design, sites).outcome(backtest)


class _NewSiteForecast:
    """A third of the runs resample single sites. That shows how much the sites differ.

    The others then draw new sites. Numbers need none of those, since they can be moved.
    """

    def __init__(self, inquiry: Inquiry, design: Design, sites: Sites) -> None:
        self._inquiry, self._units, self._sites = inquiry, design.units, sites
        self._findings: list[Finding] = []
        every = tuple(range(len(sites.names)))
        whole = self._batch(WholeSite(sites, every), len(every))
        self._outputs = dict(zip(whole.numbers, whole.parts, strict=True))
        self._usable = self._large_enough(whole)
        self._seed = derive_seed(inquiry.study.seed, "sites")
        self._homes = np.random.default_rng(self._seed).permutation(self._usable)

    def outcome(self, backtest: bool) -> Outcome:
        batch, findings = self._run(), self._findings
        if not self._within:
            return Outcome(batch, findings)
        evidence = self._evidence()
        lost = self._parts_by_row()
        if lost:
            is_minor, parts = len(lost) < len(self._inquiry.parts), _named(lost)
            findings.append(forecast_finding("entries-follow-rows", is_minor=is_minor, parts=parts))
        tried = self._backtest(lost) if backtest else None
        if all(part.reading.path in lost for part in evidence):
            return Outcome(batch, findings, backtest=tried)
        columns = self._units.feature_names()
        made = tuple(d.finished(columns, fresh=False) for d in self._drafts(evidence, lost))
        if astray := {p.reading.path for p in made if _excludes_own(p)}:
            findings.append(forecast_finding("pooled-result-differs", parts=_named(astray)))
        kept = [p for p in zip(self._within, evidence, made, strict=True) if p[2].chances]
        outputs = [self._outputs.get(site, {}) for site in self._usable]
        comparison = SiteComparison(
            column=self._sites.column,
            names=tuple(self._sites.names[site] for site in self._usable),
            sizes=tuple(self._sites.sizes[self._usable].tolist()),
            units=self._units.name,
            results=site_results(kept, outputs, self._sites.names),
        )
        repeats = share_unchanged(evidence, len(evidence[0].vectors)) * (1 - self._failing)
        scope = self._scope()
        return Outcome(batch, findings, made, repeats, scope, backtest=tried, sites=comparison)

    def _batch(self, draw: WholeSite, runs: int) -> Batch:
        return self._inquiry.studies.batch(replace(self._inquiry.study, draw=draw), runs)

    def _large_enough(self, whole: Batch) -> list[int]:
        """Where the analysis fails at a site of the usual size, it may fail at a new one too."""
        sizes, usual = self._sites.sizes, min(self._sites.median_size, self._inquiry.study.n)
        has_failed = ~np.isin(np.arange(len(sizes)), whole.numbers)
        is_small = (sizes < max(2, TOO_SMALL * usual)) | (has_failed & (sizes < usual))
        small = listed(f"{self._sites.names[j]} ({sizes[j]:,})" for j in np.flatnonzero(is_small))
        why = failures_text(collections.Counter(whole.failures))
        failed = f" On single sites the analysis failed with: {why}." if why else ""
        if (left := np.count_nonzero(~(is_small | has_failed))) < FEWEST_SITES:
            raise InputError(
                f"site: a forecast for a new site needs results from at least {FEWEST_SITES} "
                f"sites, and has {left}.{f' Too small: {small}.' if small else ''}{failed}"
            )
        if small:
            details = {"sites": small, "units": self._units.name, "failed": failed}
            self._findings.append(forecast_finding("sites-too-small", is_minor=True, **details))
        return np.flatnonzero(~is_small).tolist()

    def _run(self) -> Batch:
        """Makes the runs. Each part then has its `WithinSites`, and its vectors at new sites."""
        inquiry, homes, third = (
            self._inquiry,
            tuple(self._homes.tolist()),
            self._inquiry.budget // 3,
        )
        count = max(third, LEAST_RUNS_EACH * len(homes))
        first = self._batch(WithinSite(self._sites, homes), count)
        discrete = [part for part in inquiry.evidence(first) if not part.reading.has_ranges]
        if discrete:
            variations = (WithinSites(part, self._site_runs(first)).variation for part in discrete)
            spread = max((found.delta + found.sampling).item() for found in variations)
            later = self._batch(NewSite(self._sites, homes, spread=spread), inquiry.budget - third)
            batch = Batch(first.runs + later.runs, first.failures + later.failures)
        else:
            count = max(count, inquiry.budget)
            batch = first = later = self._batch(WithinSite(self._sites, homes), count)
        self._failing = max(len(some.failures) / len(some) for some in (first, later))
        self._later_homes = self._site_runs(later).home
        self._within: list[WithinSites] = []
        self._later: list[Any] = []
        # The parts are read anew, since a later run may bring a member that no earlier one had.
        for part in inquiry.evidence(batch) if first.is_enough and later.is_enough else []:
            reading, runs = part.reading, self._site_runs(first)
            self._within.append(WithinSites(Evidence(reading, reading.vectors(first.parts)), runs))
            self._later.append(None if reading.has_ranges else part.vectors[-len(later.parts) :])
        return batch

    def _site_runs(self, batch: Batch) -> SiteRuns:
        homes = self._homes[np.array(batch.numbers, dtype=int) % len(self._homes)]
        return SiteRuns(homes, self._sites.sizes, self._inquiry.study.n)

    def _evidence(self, without: int = -1) -> list[Evidence]:
        kept = self._later_homes != without
        return [
            within.new_sites(int(kept.sum()), self._seed, without)
            if later is None
            else Evidence(within.evidence.reading, later[kept])
            for within, later in zip(self._within, self._later, strict=True)
        ]

    def _drafts(self, evidence: Sequence[Evidence], lost: set[str]) -> list[Draft]:
        failed = round(len(evidence[0].vectors) * self._failing / (1 - self._failing))
        distorted = [part for part in evidence if part.reading.path in lost]
        return draft_statement(evidence, failed, self._inquiry.rho, AT_A_NEW_SITE, distorted)

    def _parts_by_row(self) -> set[str]:
        """The parts with an entry for each row of the table, but fewer at a single site."""
        rows, output = (self._units.rows,), next(iter(self._outputs.values()))
        suspects = {part.path for part in self._inquiry.parts if part.values.shape[:1] == rows}
        return {path for path in suspects & output.keys() if output[path].values.shape[:1] != rows}

    def _backtest(self, lost: set[str]) -> Backtest | None:
        """Forecasts real studies at single sites from the others. Adds what fails to ``lost``."""
        from scipy.special import bdtrc

        large = self._sites.sizes[self._homes] >= LARGE_ENOUGH * self._inquiry.study.n
        cells = sum(part.values.size for part in self._inquiry.parts)
        most = min(MOST_LEFT_OUT, max(FEWEST_SITES, MOST_CELLS_TRIED // max(1, cells)))
        if not (homes := tuple(self._homes[large][:most].tolist())):
            return None
        studies = self._batch(RealStudy(self._sites, homes), len(homes))
        misses = [
            set(self._missed(homes[number], output, lost))
            for number, output in zip(studies.numbers, studies.parts, strict=True)
        ]
        counts = collections.Counter(path for missed in misses for path in missed)
        rho = self._inquiry.rho
        failing = {p for p, n in counts.items() if bdtrc(n - 1, len(homes), rho) < FALSE_ALARM}
        lost |= failing
        if failing:
            details = {
                "parts": _named(failing),
                "misses": max(counts.values()),
                "tried": len(homes),
            }
            is_minor = len(lost) < len(self._inquiry.parts)
            self._findings.append(forecast_finding("sites-missed", is_minor=is_minor, **details))
        held = sum(missed <= failing for missed in misses)
        return Backtest(held, len(homes), misses.count(set()))

    def _missed(self, site: int, output: Mapping[str, Part], lost: set[str]) -> Iterator[str]:
        for draft in self._drafts(self._evidence(without=site), lost):
            draft.chances = None  # which spares the measures of similarity
            if not draft.finished((), fresh=False).holds(output):
                yield draft.evidence.reading.path

    def _scope(self) -> str:
        k = len(self._usable)
        rough = " So few sites make it rough." * (k < FEW)
        if self._inquiry.study.n > 2 * self._sites.median_size:
            rough += " They are smaller than that study, which blurs all chances but a number's."
        return f"This is an estimate for a site like these {k:,}, and for no other kind.{rough}"


def _excludes_own(part: PartForecast) -> bool:
    (low, high), own = part.ends, part.reading.own
    return part.reading.has_ranges and bool(((own < low) | (own > high)).any())


def _named(paths: set[str]) -> str:
    return listed(sorted(map(part_name, paths)))
