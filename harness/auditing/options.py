"""The arguments that an audit and both searches share. `audit` describes them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from .. import arguments
from ..execution.checkpoint import as_it_was_begun
from ..inference.rules import Rule
from ..runner import RunOptions
from ..trials.experiment import Experiment


@dataclass(frozen=True)
class AuditOptions(RunOptions):
    rho: float
    confidence: float
    key: Callable[[Any], Any] | None
    same: Callable[[Any, Any], Any] | None
    valid: Callable[[Any], Any] | None
    allow: str | Iterable[str]
    check_state: bool
    on_error: str

    def rule(self, sequential: bool) -> Rule:
        return Rule(
            arguments.probability("rho", self.rho, 0.1),
            arguments.probability("confidence", self.confidence, 0.95),
            bool(sequential),
        )

    def experiment(self, algorithm: Any, distribution: Any) -> Experiment:
        with as_it_was_begun(self.checkpoint):
            return Experiment.checked(
                algorithm, distribution, self.key, self.same, self.valid, self.on_error
            )
