"""What the commands that run one analysis share: from flags to a prepared recipe."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, fields
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from .console import say
from .outputs import check_outputs, on_cluster

if TYPE_CHECKING:
    from ..recipes.preparing import Prepared

LARGEST_EXPONENT = 300
_SIZES = {"n": "-n", "min_n": "--min-n", "max_n": "--max-n"}


@dataclass(frozen=True)
class Invocation:
    """Its fields are named as the flags that are no part of a recipe."""

    ready: "Prepared"
    json: Path | None
    pdf: Path | None
    checkpoint: Path | None
    jobs: int | None
    seed: int | None
    confidence: float

    @classmethod
    @contextlib.contextmanager
    def of(cls, kind: str, given: dict[str, Any], *outputs: Path | None) -> Iterator["Invocation"]:
        """Check the outputs, join the cluster, and load the code and the table."""
        from ..execution.checkpoint import as_it_was_begun
        from ..recipes.preparing import named_files, prepare
        from ..recipes.recipe import Recipe

        given = {key: value for key, value in given.items() if value is not None}
        given |= {key: _size(flag, given[key]) for key, flag in _SIZES.items() if key in given}
        own = {field.name: given.pop(field.name, None) for field in fields(cls)[1:]}
        scheduler = given.pop("scheduler", None)
        recipe = Recipe.parse({"kind": kind} | given)
        outputs = own["json"], own["pdf"], own["checkpoint"], *outputs
        check_outputs(outputs, named_files(recipe).values())
        with on_cluster(scheduler), as_it_was_begun(own["checkpoint"]):
            ready = prepare(recipe)
            for note in ready.notes:
                say(note)
            yield cls(ready, **own)

    def run(self) -> Any:
        return self.ready.run(
            seed=self.seed, confidence=self.confidence, n_jobs=self.jobs, checkpoint=self.checkpoint
        )


def _size(flag: str, text: str) -> int:
    try:
        size = Decimal(text)
        if size >= 1 and size.adjusted() <= LARGEST_EXPONENT and size == int(size):
            return int(size)
    except (InvalidOperation, OverflowError):
        pass
    raise InputError(f"{flag} must be a whole number, 1 or more, such as 500 or 1e6; got {text!r}")
