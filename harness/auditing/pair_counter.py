"""Counts an audit's pairs, and goes on from those that its checkpoint holds."""

import contextlib
import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ..errors import HarnessError
from ..execution.counting import fill
from ..execution.resuming import FEWEST_REPEATED, check_finished, other_work
from ..execution.tasks import Job
from ..inference.intervals import clopper_pearson
from ..inference.rules import Rule
from ..inference.sequential import SequentialTest
from ..inference.verdicts import Verdict
from ..presenting import wording
from ..runner import Runner
from ..trials.experiment import Setting
from ..trials.pairs import Outcome, run_pairs
from ..trials.tally import MARK_DIGITS, MARKED_PAIRS, Tally, mark
from .fresh_runs import StateCheck

# How often a sound checkpoint of an unseeded algorithm may be refused for its rate of agreement.
FALSE_REFUSAL = 1e-6
# It ends the label of an object with no repr, and comes from a pickle, which varies by process.
_PICKLE_DIGEST = re.compile(r" #[0-9a-f]{12}>")


@dataclass
class _Validity:
    """A digit for each marked pair, since its mark leaves out what ``valid`` said."""

    digits: str = ""


@dataclass(frozen=True)
class PairCounter:
    runner: Runner
    check_state: bool
    # Whether every count is an audit's, and none a step of a search.
    audits_only: bool = False
    _counted: set[str] = field(default_factory=set)
    _state_checks: list[StateCheck] = field(default_factory=list)

    def count(self, setting: Setting, pairs: int, rule: Rule) -> Tally:
        """Run pairs, with no controls: all of them, or under a sequential rule to the verdict."""
        entry = f"pairs {setting.seed} {setting.n} {setting.parameters} {pairs}"
        journal, workers = self.runner.journal, self.runner.workers
        tally = journal.get(entry, Tally) or journal.keep(entry, Tally())
        validity = None
        if self.runner.experiment.valid is not None:
            name = f"{entry} valid"
            validity = journal.get(name, _Validity) or journal.keep(name, _Validity())
        job = Job(run_pairs, setting, range(tally.pairs, pairs), _what_is_counted)
        test = SequentialTest(rule.rho, rule.confidence)
        is_decided = functools.partial(self._is_decided, test, tally) if rule.sequential else None
        title = f"{self.runner.name}, n = {wording.count(setting.n)}"
        if entry not in self._counted:
            self._counted.add(entry)
            self._check_resumed(job, tally, validity.digits if validity else "")
        with self.telling_progress(tally, pairs):
            second_labels = None
            if self.check_state and workers.reloader:
                state = self.state_check(setting)
                second_labels = state.counted
                if self.audits_only:
                    state.get_ahead(min(pairs, pairs_to_check_state(rule)))

            def note(pair: int, outcome: Outcome) -> None:
                if validity is not None and pair < MARKED_PAIRS and len(validity.digits) >= pair:
                    validity.digits = f"{validity.digits[:pair]}{outcome.valid:d}"
                if second_labels is not None and pair < MARKED_PAIRS:
                    second_labels[pair] = outcome.second

            notes = None if validity is None and second_labels is None else note
            fill(tally, job, workers, title, journal, is_decided, notes)
        return tally

    def state_check(self, setting: Setting) -> StateCheck:
        """The one that was begun while this setting was counted, or a new one."""
        if not self._state_checks or self._state_checks[0].setting != setting:
            self.close()
            self._state_checks.append(StateCheck(self.runner.workers, setting))
        return self._state_checks[0]

    def close(self) -> None:
        while self._state_checks:
            self._state_checks.pop().close()

    def _check_resumed(self, job: Job, tally: Tally, validity: str) -> None:
        marks = [
            tally.marks[MARK_DIGITS * pair : MARK_DIGITS * (pair + 1)] + validity[pair : pair + 1]
            for pair in range(len(tally.marks) // MARK_DIGITS)
        ]
        fewest = FEWEST_REPEATED if len(self._counted) == 1 else 1  # A search has many counts.
        journal = self.runner.journal
        again = check_finished(job, marks, _stored_mark, self.runner.workers, journal, fewest)
        # All that can be asked of an unseeded algorithm is that it agrees about as often.
        if failed := sum(not outcome.agreed for outcome in again):
            from scipy.special import bdtrc

            before = clopper_pearson(tally.agreements, tally.pairs, 1 - FALSE_REFUSAL)[0]
            if bdtrc(failed - 1, len(again), 1 - before) < FALSE_REFUSAL / 2:
                raise journal.refusal([other_work("its pairs now disagree far more often")])

    def _is_decided(self, test: SequentialTest, tally: Tally) -> bool:
        verdict = test.verdict(tally.agreements, tally.pairs)
        if verdict == Verdict.CERTIFIED and self.runner.experiment.valid is not None:
            return test.verdict(tally.valid, tally.pairs) != Verdict.INCONCLUSIVE
        return verdict != Verdict.INCONCLUSIVE

    @contextlib.contextmanager
    def telling_progress(self, tally: Tally, pairs: int) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, HarnessError) as error:
            if tally.pairs or isinstance(error, KeyboardInterrupt):
                error.add_note(
                    f"So far {tally.pairs:,} of {pairs:,} pairs of {self.runner.name} have "
                    f"finished, and {tally.agreements:,} agreed. "
                    "An unfinished audit has no verdict."
                )
            raise


def pairs_to_check_state(rule: Rule) -> int:
    """So many that state which hides a disagreement rate above ρ is missed with chance ≤ α/2."""
    return replace(rule, sequential=False).trials_to_certify()


def _what_is_counted(outcome: Outcome) -> tuple[bool, bool, str]:
    labels = _PICKLE_DIGEST.sub(">", f"{outcome.first}\0{outcome.second}")
    return outcome.agreed, outcome.valid, labels


def _stored_mark(outcome: Outcome) -> str:
    return f"{mark(outcome.agreed, outcome.first, outcome.second)}{outcome.valid:d}"
