"""A rounded figure never claims more than was shown."""

from decimal import Decimal

from hypothesis import example, given
from hypothesis import strategies as st

from harness.presenting import wording

SHARES = st.floats(0, 1).filter(lambda share: share == 0 or share > 1e-14)


@given(SHARES, SHARES)
@example(0.89999999, 0.99999999)
def test_an_interval_is_rounded_outwards(one, other):
    low, high = sorted([one, other])
    shown = [Decimal(end.rstrip("%")) / 100 for end in wording.span((low, high)).split(" to ")]
    assert shown[0] <= Decimal(repr(low))
    assert shown[1] >= Decimal(repr(high))


@given(st.floats(0, 1, exclude_min=True, exclude_max=True))
def test_only_the_ends_read_as_0_and_100_percent(share):
    assert wording.percent(share) not in ("0%", "100%")


def test_a_level_keeps_the_digits_that_it_was_given():
    assert [wording.level(share) for share in (0.95, 1 - 0.1, 0.9875, 1 - 1e-11)] == [
        "95%",
        "90%",
        "98.75%",
        "99.999999999%",
    ]


def test_an_end_that_stays_off_zero_shows_it():
    assert wording.between(-1380, -47) == "-1400 to -40"
    assert wording.between(1e-9, 0.58) == "0.00 to 0.58"


def test_neighbours_become_spans():
    assert wording.spans([0, 1, 2, 5, 7, 8]) == "0–2, 5, 7–8"
