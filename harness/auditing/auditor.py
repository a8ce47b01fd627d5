"""Audits one experiment, at as many settings as a search asks for."""

import contextlib
import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..adapters.estimators import FitEstimator, fits_with_folds
from ..adapters.names import name_of
from ..data.classes import rare_class
from ..data.distributions import check_can_supply, scope_of
from ..data.tables import argument_text, design_of, observed_design
from ..execution.tasks import Job
from ..findings import audit_finding, checked_allowances
from ..inference.rules import Rule
from ..inference.verdicts import Verdict
from ..presenting import wording
from ..results.audit import (
    AuditResult,
    Disagreement,
    Finding,
    OutputCount,
    Validity,
    unless_blocked,
)
from ..results.base import Origin, with_live
from ..results.explanation import most_frequent
from ..runner import Runner, open_runner
from ..trials.controls import Controlled, run_controls
from ..trials.experiment import Experiment, Setting, Trials
from .advice import Context
from .explaining import explain
from .options import AuditOptions
from .own_answer import own_answer
from .pair_counter import PairCounter
from .process_controls import process_codes, process_scope
from .replaying import replay_pair
from .tally_findings import findings_in_tally

KEPT_OUTPUTS = 10


@dataclass(frozen=True)
class Auditor:
    runner: Runner
    counter: PairCounter
    allowed: frozenset[str]

    @property
    def experiment(self) -> Experiment:
        return self.runner.experiment

    def audit(
        self, setting: Setting, pairs: int, rule: Rule, *, n_is_meant: bool = True
    ) -> AuditResult:
        """``n_is_meant`` is false where the caller left n at its default."""
        experiment = self.experiment
        distribution = Trials(experiment, setting).distribution
        design, table = design_of(distribution), observed_design(distribution)
        check_can_supply(distribution, setting.n, pairs)
        tally = self.counter.count(setting, pairs, rule)
        interval, verdict = rule.judge(tally.agreements, tally.pairs)
        own = None
        findings: list[Finding] = []
        with self.counter.telling_progress(tally, pairs):
            controlled = Controlled(**vars(setting), disagreements=tuple(tally.disagreements))
            [(codes, mends)] = self.runner.workers.gather(Job(run_controls, controlled, range(1)))
            codes += process_codes(self.counter, setting, tally, rule, verdict, codes)
            if table is not None:
                own, findings = own_answer(
                    self.runner, setting, tally, table, self.allowed, n_is_meant=n_is_meant
                )
        if table is not None and table.ignores_time_order():
            codes.append("time-index")
        if design and design.repeats and fits_with_folds(experiment.algorithm, setting.n):
            codes.append("duplicates-across-folds")
        findings += [audit_finding(code, self.allowed) for code in codes]
        findings += findings_in_tally(tally, rule, self.allowed)
        if verdict == Verdict.INCONCLUSIVE and pairs < (needed := rule.trials_to_certify()):
            findings.append(audit_finding("too-few-pairs", pairs=pairs, needed=needed))
        verdict, validity = unless_blocked(verdict, findings), None
        if experiment.valid is not None:
            valid_interval, valid_verdict = rule.judge(tally.valid, tally.pairs)
            valid_verdict = unless_blocked(valid_verdict, findings)
            validity = Validity(tally.valid, tally.pairs, valid_interval, valid_verdict)
        frequent = most_frequent(tally.output_counts, KEPT_OUTPUTS)
        key = None if experiment.key is None else name_of(experiment.key)
        context = Context(
            rho=rule.rho,
            nondeterministic="nondeterministic" in codes,
            whole_estimator=isinstance(experiment.algorithm, FitEstimator) and key is None,
            approximate=experiment.same is not None,
            from_table=table is not None,
            key=key,
            mends=mends,
            rare_class=rare_class(table) if table and tally.failed_runs else None,
            is_distorted=any(f.code == "own-answer-differs" and f.blocks for f in findings),
        )
        is_other_size = table is not None and setting.n != table.natural_n()
        result = AuditResult(
            name=self.runner.name,
            distribution=self._distribution_name(setting),
            n=setting.n,
            rho=rule.rho,
            confidence=rule.confidence,
            seed=setting.seed,
            sequential=rule.sequential,
            approximate=experiment.same is not None,
            key=key,
            max_pairs=pairs,
            pairs=tally.pairs,
            agreements=tally.agreements,
            interval=interval,
            verdict=verdict,
            validity=validity,
            findings=tuple(findings),
            scope=scope_of(distribution, setting.n) + process_scope(self.counter, verdict),
            frequent_outputs=tuple(
                OutputCount(tally.text_of(output), runs) for output, runs in frequent.items()
            ),
            frequencies_exact=tally.counts_exact,
            disagreements=tuple(
                Disagreement(pair, *map(tally.text_of, labels))
                for pair, *labels in tally.disagreements
            ),
            explanation=explain(tally, context),
            checksum=tally.checksum,
            marks=tally.marks,
            origin=Origin(self._call_text(setting, pairs, rule, n_is_meant or table is None)),
            own_answer=own,
            table_size=len(table.units) if table and is_other_size and not n_is_meant else None,
        )
        return with_live(result, functools.partial(replay_pair, experiment, setting))

    def option_text(self) -> str:
        """The keyword arguments, for the call that repeats a result, that every search shares."""
        options = [
            f"{role}={name if (name := name_of(function)).isidentifier() else role}"
            for role in ("key", "same", "valid")
            if (function := getattr(self.experiment, role)) is not None
        ]
        options += [f"allow={sorted(self.allowed)}"] if self.allowed else []
        options += ["check_state=True"] if self.counter.check_state else []
        options += ["on_error='count'"] if self.experiment.counts_failures else []
        return "".join(f", {option}" for option in options)

    def _call_text(self, setting: Setting, pairs: int, rule: Rule, gives_n: bool) -> str:
        n = f"n={setting.n}, " if gives_n else ""
        given = argument_text(self.experiment.distribution, "distribution")
        return (
            f"harness.audit(algorithm, {given}, {n}rho={rule.rho}, pairs={pairs}, "
            f"confidence={rule.confidence}, seed={setting.seed}"
            f"{', sequential=True' if rule.sequential else ''}{self.option_text()})"
        )

    def _distribution_name(self, setting: Setting) -> str:
        name = name_of(self.experiment.distribution)
        return (
            f"{name} with {wording.parameters(setting.parameters)}" if setting.parameters else name
        )


@contextlib.contextmanager
def open_auditor(
    experiment: Experiment, settings: dict[str, Any], options: AuditOptions
) -> Iterator[tuple[Auditor, int]]:
    """Start the workers and open the checkpoint. Gives the auditor and the seed to use."""
    allowed, check_state = checked_allowances(options.allow), bool(options.check_state)
    if experiment.counts_failures:
        settings = settings | {"on_error": "count"}
    with open_runner(experiment, settings, options, pack=check_state) as runner:
        counter = PairCounter(runner, check_state, audits_only=settings["kind"] == "audit")
        with contextlib.closing(counter):
            yield Auditor(runner, counter, allowed), runner.seed
