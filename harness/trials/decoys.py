"""Finds code that ignores its sample, by giving it one that no analysis could use."""

from typing import Any, NoReturn

from ..adapters.commands import is_command
from ..outputs.values import Value, is_empty
from .draws import FromDistribution, Halves
from .experiment import Trials


class _Untouchable:
    """Any use of it raises, and is remembered, since the analysis may catch the error."""

    was_touched = False

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        self.was_touched = True
        raise TypeError("this sample only tests whether the analysis reads its sample")

    __array__ = __bool__ = __eq__ = __hash__ = __reduce_ex__ = __repr__ = _refuse
    __getattr__ = __getitem__ = __iter__ = __len__ = __gt__ = __lt__ = _refuse


def ignores_its_sample(trials: Trials, own: Value, is_repeatable: bool) -> bool:
    """``own`` is the output on the data itself, under the seed of pair 0."""

    def gives_own(draw: Any) -> bool:
        run = trials.run_on(draw, 0)
        is_alike = run.value == own if is_repeatable else not is_empty(run.value)
        return run.failure is None and is_alike

    other = Halves() if trials.design and trials.design.is_observed else FromDistribution()
    untouchable = _Untouchable()
    decoy = ["no sample"] if is_command(trials.experiment.algorithm) else untouchable
    # A real sample comes first, so that few analyses ever meet the decoy.
    is_alike = gives_own(lambda: other.sample(trials, 1)) and gives_own(lambda: decoy)
    return is_alike and not untouchable.was_touched
