import pytest

from harness.kinds import KINDS
from harness.kinds.numbers import Numbers
from harness.presenting.kinds import presenter_class
from harness.presenting.kinds.base import PartPresenter


@pytest.mark.parametrize("kind", KINDS.values())
def test_every_kind_has_a_presenter_that_speaks_and_draws(kind):
    presenter = presenter_class(kind)
    assert presenter.clauses is not PartPresenter.clauses
    assert presenter.draw is not PartPresenter.draw


def test_a_kind_without_a_presenter_takes_that_of_its_base():
    class Amounts(Numbers):
        pass

    assert presenter_class(Amounts) is presenter_class(Numbers)
