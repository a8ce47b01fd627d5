import pickle

import numpy as np
import pandas as pd

from harness.data import frame_rows


def test_a_long_sample_is_what_pandas_would_take():
    rng = np.random.default_rng(0)
    numbers = rng.normal(size=50)
    frame = pd.DataFrame(
        {
            "real": np.where(numbers > 1, np.nan, numbers),
            "small": np.arange(50, dtype=np.uint8),
            "truth": numbers > 0,
            "nullable": pd.array([None, *range(49)], "Int64"),
            "day": pd.date_range("2024-01-01", periods=50),
            "word": pd.array(rng.choice(["a", "é", None], 50), pd.StringDtype("pyarrow")),
        },
        index=[f"r{row}" for row in range(50)],
    )
    positions = rng.integers(50, size=frame_rows.MANY_ROWS)
    first, second = frame_rows.take(frame, positions), frame_rows.take(frame, positions)
    first.loc[:, "small"] = 0
    first.iloc[0, 0] = 99.0
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(second)), frame.take(positions))
