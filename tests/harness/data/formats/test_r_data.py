"""Files that R itself wrote, by tests/data/r/make.R."""

import gzip
from pathlib import Path

import pandas as pd
import pytest

from harness.data.formats.columns import TEXT

pytest.importorskip("rdata")
FOLDER = Path(__file__).parents[3] / "data" / "r"


def file(name):
    return (FOLDER / name).read_bytes(), name


@pytest.mark.parametrize("name", ["trial.rds", "trial_ascii_v2.rds"])
def test_a_data_frame_keeps_its_types_gaps_and_row_names(read, name):
    times = pd.to_datetime(["2024-02-03 10:30", None, "2024-07-01 00:00"]).as_unit("us")
    expected = {
        "dose": [0.5, None, 2],
        "visits": [1, None, 3],
        "down": [3, 2, 1],
        "ok": pd.array([True, None, False]),
        "who": pd.array(["Zoë", None, "NA"], TEXT),
        "arm": pd.Categorical(["drug", None, "sham"], ["sham", "drug"]),
        "grade": pd.Categorical(["low", "high", "low"], ["low", "high"], ordered=True),
        "day": pd.to_datetime(["2024-02-03", None, "1969-12-31"]).as_unit("us"),
        "at": times.tz_localize("Europe/Oslo"),
        "label": pd.array(["10", None, "12"], TEXT),
    }
    index = pd.Index(["p", "q", "r"], TEXT)
    pd.testing.assert_frame_equal(read(*file(name)).frame, pd.DataFrame(expected, index))


def test_the_tables_of_a_workspace_are_chosen_as_sheets_are(read, refusal):
    workspace = file("workspace.RData")
    assert refusal(*workspace).endswith("Pass one of --sheet tibble, --sheet genes.")
    assert "no table 'fit'" in refusal(*workspace, sheet="fit")
    tibble = read(*workspace, sheet="tibble")
    assert tibble.frame.to_dict("list") == {"n": [1, 2], "z": [-1, 1], "wait": [2, 4]}
    assert "'wait': a length of time, in days" in tibble.summary
    genes = read(*workspace, sheet=2, transpose=True).frame
    assert genes.to_dict() == {"g": {"a": 1, "b": 3, "c": 5}, "h": {"a": 2, "b": 4, "c": 6}}


@pytest.mark.parametrize(
    ("name", "sheet", "message"),
    [
        ("refused.rds", "nested", "Column 'parts' holds lists"),
        ("refused.rds", "huge", "above the limit"),
        ("refused.rds", "repeated", "2 columns called 'a'"),
        ("function.rds", None, "no data frame or matrix"),
    ],
)
def test_what_is_no_table(refusal, name, sheet, message):
    assert message in refusal(*file(name), sheet=sheet)


def test_a_file_cut_anywhere_is_refused(refusal):
    whole = gzip.decompress(file("trial.rds")[0])
    for end in range(6, len(whole), 37):
        assert "damaged" in refusal(whole[:end], "t.rds")
