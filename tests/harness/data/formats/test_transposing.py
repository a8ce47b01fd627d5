"""A file with a column for each sample is the same table as one with a row for each."""

import io

import numpy as np
import pandas as pd
import pytest

import harness

UPRIGHT = """,TP1,reads,sex,code,seen
s1,0.5,7,f,007,2024-02-03
s2,1.25,0,m,012,2024-02-04
s3,NA,9,f,100,
"""
TURNED = """gene,s1,s2,s3
TP1,0.5,1.25,NA
reads,7,0,9
sex,f,m,f
code,007,012,100
seen,2024-02-03,2024-02-04,
"""


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".parquet"])
def test_each_variable_has_its_own_type(read, tmp_path, suffix):
    cells = pd.read_csv(io.StringIO(TURNED), dtype=str)
    save = {".csv": cells.to_csv, ".xlsx": cells.to_excel, ".parquet": cells.to_parquet}[suffix]
    save(path := tmp_path / f"t{suffix}", index=False)
    found = harness.read_table(path, transpose=True, report=(told := []).append)
    pd.testing.assert_frame_equal(found, read(UPRIGHT).frame)
    assert "3 rows, 5 columns" in told[0]
    assert "transposed" in told[0]


@pytest.mark.parametrize(
    ("content", "options", "index", "columns"),
    [
        ('"a" "b"\n"g" 1 2\n"h" 3 4\n', {}, ["a", "b"], {"g": [1, 2], "h": [3, 4]}),
        ("Title\n\n;a;b\ng;1,5;2\nh;3;4\n", {}, ["a", "b"], {"g": [1.5, 2], "h": [3, 4]}),
        ("g,1,2\nh,3,4\n", {"header_row": 0}, [0, 1], {"g": [1, 2], "h": [3, 4]}),
        ("arm,a,a\ng,1,2\n", {}, [0, 1], {"arm": ["a", "a"], "g": [1, 2]}),
        ("id,a,b\ng,1,2\n", {"row_names": False}, [0, 1], {"id": ["a", "b"], "g": [1, 2]}),
        ("id,a,b\ng,1,2\n", {"text_columns": "g"}, ["a", "b"], {"g": ["1", "2"]}),
        ("id,a,b,remark\ng,1,2,seen\nh,3,4,\n", {}, ["a", "b"], {"g": [1, 2], "h": [3, 4]}),
        ("id,about,a,b\ng,kinase,1,2\nh,pump,3,4\n", {}, ["a", "b"], {"g": [1, 2], "h": [3, 4]}),
    ],
)
def test_names_and_options(read, content, options, index, columns):
    frame = read(content, transpose=True, **options).frame
    assert (frame.index.tolist(), frame.to_dict("list")) == (index, columns)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,a,b,c\ng,1,2,3\nh,4,?,6\n", "Column 'h' holds numbers, but line 3 has '?'"),
        ("id,a,b\ng,1,2\nh,3,4\ng,5,6\n", "Lines 2 and 4 are both called 'g'"),
        ("id,a,b\ng,1,2\nh,3,4\n\nSource: us\n", "--footer-rows 1"),
        ("id\ng\nh\n", "one column only"),
    ],
)
def test_a_fault_is_cited_by_its_line_in_the_file(refusal, content, message):
    assert message in refusal(content, transpose=True)


def test_stored_numbers(tmp_path):
    np.save(tmp_path / "t.npy", np.arange(6).reshape(2, 3))
    found = harness.read_table(tmp_path / "t.npy", transpose=True)
    assert found.to_dict("list") == {"x0": [0, 1, 2], "x1": [3, 4, 5]}
    pd.DataFrame({"a": [0.5, 2], "b": [3, 4]}, ["g", "h"]).to_parquet(tmp_path / "t.parquet")
    found = harness.read_table(tmp_path / "t.parquet", transpose=True, report=len)
    assert found.to_dict() == {"g": {"a": 0.5, "b": 3}, "h": {"a": 2, "b": 4}}


def test_the_flag_the_key_of_a_suite_and_the_record(project, run):
    (project / "t.csv").write_text("gene,a,b,c\ng,1,2,3\nh,7,8,9\n")
    (project / "f.py").write_text("def f(sample, rng):\n    return sample.mean().idxmax()\n")
    code, out, _ = run(
        "audit f.py:f --data t.csv --transpose --seed 0 --pairs 50 --jobs 1 --json r.json"
    )
    assert (code, "'h'" in out) == (0, True)
    assert run("replay r.json")[0] == 0
    claim = 'name = "c"\nalgorithm = "f.py:f"\ndata = "t.csv"\npairs = 50\ntranspose = true\n'
    (project / "s.toml").write_text("[[claim]]\n" + claim)
    assert run("certify s.toml --jobs 1")[0] == 0
