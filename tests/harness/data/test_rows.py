import numpy as np
import pandas as pd
import pytest

import harness

A, B = pd.DataFrame({"x": np.arange(5.0)}), pd.DataFrame({"x": np.arange(7.0), "y": 1})


@pytest.mark.parametrize("tables", [{"a": A, "b": B}, [A, B], [np.ones(4), np.ones(6)]])
def test_unlike_tables_get_an_error_that_says_how_to_pass_them(tables):
    with pytest.raises(harness.InputError, match=r"pandas\.concat.*strata='source'"):
        harness.Table(tables)


def test_that_advice_works():
    stacked = pd.concat({"a": A, "b": B}, names=["source"]).reset_index(0)
    sample = harness.Table(stacked, strata="source")(12, np.random.default_rng(0))
    assert sample.source.value_counts().to_dict() == {"a": 5, "b": 7}
