import csv
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harness.adapters.sample_csv import write_sample
from harness.cli.safe_csv import csv_bytes


def rows(data):
    return list(csv.reader(io.StringIO(data.decode(), newline="")))


@pytest.mark.parametrize("kind", [object, "string", "category"])
@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("a\r=2+2", "a\r=2+2"),
        ("=2+2", "'=2+2"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("\r+1", "'\r+1"),
        ("-1+A1", "'-1+A1"),
        ("-1.5", "-1.5"),
    ],
)
def test_text_stays_in_its_cell_and_is_no_formula(text, written, kind):
    frame = pd.DataFrame({text: pd.Series([text, None], dtype=kind), "n": [-1e-5, 2.5]})
    assert rows(csv_bytes(frame)) == [[written, "n"], [written, "-1e-05"], ["", "2.5"]]


def test_plain_cells_are_spelt_as_pandas_spells_them():
    frame = pd.DataFrame({"a": pd.Series([1, None], dtype=object), "b": [True, False], "c": "x,y"})
    assert csv_bytes(frame) == b'a,b,c\n1,True,"x,y"\n,False,"x,y"\n'


@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.text('ab=+-@1\r\n\t", ', min_size=1, max_size=5))
def test_any_text_comes_back_whole(text):
    names, cells = rows(csv_bytes(pd.DataFrame([[text, 1]], columns=[text, "n"])))
    assert names[0] == cells[0]
    assert cells in ([text, "1"], ["'" + text, "1"])
    assert not cells[0].lstrip().startswith(("=", "+", "@"))


def test_a_return_in_a_name_stays_in_the_header_of_a_sample(tmp_path):
    write_sample(pd.DataFrame({"a\rb": [1], "c": [2]}), tmp_path / "sample.csv")
    assert rows((tmp_path / "sample.csv").read_bytes()) == [["a\rb", "c"], ["1", "2"]]
