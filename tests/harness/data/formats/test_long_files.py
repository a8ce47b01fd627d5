"""A long file is parsed by pandas, and must come out just as it does cell by cell."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harness.data.formats import bulk, delimited, grid, layout, scanning
from harness.data.formats.notation import MISSING_WORDS
from harness.errors import InputError


def irregular(*_):
    raise scanning.Irregular


def outcome(read, content, **options):
    try:
        frame = read(content, **options).frame
    except InputError as error:
        return str(error)
    # repr tells -0.0 from 0.0, and every last bit.
    return list(frame.dtypes.items()), repr(frame.to_dict("split"))


def both_ways(read, content, **options):
    """With a head of a few lines and blocks of a few bytes, a short file will do for a long one."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "_HEAD_LINES", 5)
        patch.setattr(layout, "_PROBE_ROWS", 5)
        patch.setattr(scanning, "_BLOCK_BYTES", 40)
        in_bulk = outcome(read, content, **options)
        patch.setattr(delimited, "read_in_bulk", irregular)
        return in_bulk, outcome(read, content, **options)


KINDS = {
    "whole": st.integers(-50, 5000).map(str),
    "real": st.floats(-1e9, 1e9).map(repr),
    "word": st.sampled_from(["north", "NA", "é", "x y"]),
    "quoted": st.sampled_from(['"a"', '"b,;c"', '"d""e"', '"NA"', "NA"]),
    "truth": st.sampled_from(["True", "FALSE"]),
    "day": st.sampled_from(["2024-01-31", "2024-02-01 05:00"]),
}
SURPRISES = [
    *["", " ", "NA", '"NA"', "nan", "NAN", "None", "#N/A", "<NA>", "?", "-", ".", "-999", "-999.0"],
    *["007", '"007"', " 007", "00.5", "+1", "+4915112345678", "-0", '"-0"', "-0.0", "-07", "1 "],
    *["1.200", '"1,200"', '"2,5"', "5.", ".5", "1e3", "1e999", "inf", "0x1F", "1_0", "−1", "True"],
    *[str(2**53 + 1), str(-(2**63)), str(2**63), str(2**64), "X", "Total", "a\0b", "\ufeff1"],
    *['"two\nlines"', '"two\r\nlines"', '"open', '5"', '"a"b', ' "a" ', '""', "1,2;3\t4", "1\n"],
]


@st.composite
def files(draw):
    kinds = draw(st.lists(st.sampled_from(list(KINDS)), min_size=1, max_size=3))
    rows = [[draw(KINDS[kind]) for kind in kinds] for _ in range(9)]
    for _ in range(draw(st.integers(0, 2))):
        row = draw(st.sampled_from(rows[5:]))
        row[draw(st.integers(0, len(kinds) - 1))] = draw(st.sampled_from(SURPRISES))
    delimiter, end = draw(st.sampled_from(",;\t ")), draw(st.sampled_from(["\n", "\r\n"]))
    text = end.join(map(delimiter.join, [[f'"{name}"' for name in "abc"[: len(kinds)]], *rows]))
    text = text.replace(".", ",") if delimiter == ";" and draw(st.booleans()) else text
    return text + draw(st.sampled_from(["", end, end * 2])), delimiter


@settings(max_examples=30)
@given(files(), st.sampled_from([None, None, ("?", "-999")]))
def test_both_ways_agree_on_any_file(read, file, missing):
    in_bulk, by_cell = both_ways(read, file[0], delimiter=file[1], missing=missing)
    assert in_bulk == by_cell


@pytest.mark.parametrize("surprise", SURPRISES)
def test_both_ways_agree_on_a_late_surprise(read, surprise):
    content = "a,b\n" + "1,2.5\n" * 6 + f",3\n{surprise},{surprise}\n"
    in_bulk, by_cell = both_ways(read, content, text_columns="b" if "\n" in surprise else None)
    assert in_bulk == by_cell


@pytest.mark.parametrize(
    "odd", [*MISSING_WORDS, "", "INF", "Infinity", "tRUE", "FALSE", "é", "x", "7"]
)
def test_the_shortcut_for_words_changes_nothing(read, monkeypatch, odd):
    contents = [f"a,b\n1,{odd}\n2,{odd}\n", f"a,b\n1,north\n2,south\n3,{odd}\n"]
    slowly = [read(content).summary for content in contents]
    monkeypatch.setattr(grid, "_MANY_CELLS", 2)
    assert [read(content).summary for content in contents] == slowly


def test_a_dash_between_cells_is_no_minus_sign(read):
    in_bulk, by_cell = both_ways(read, "a-b-c\n" + "1-2.5-3\n" * 6 + "1--0\n", delimiter="-")
    assert in_bulk == by_cell
    assert "[1, nan, 0]" in in_bulk[1]


@pytest.fixture
def in_bulk_only(monkeypatch):
    monkeypatch.delattr(delimited, "find_body")


@pytest.mark.parametrize("wide", [1, 2000])
@pytest.mark.parametrize(
    ("before", "settings"),
    [
        ("", {}),
        ("\ufeffWard 3\n\n", {"lineterminator": "\r\n"}),
        ("", {"sep": ";", "decimal": ",", "na_rep": "NA"}),
        ("", {"sep": "\t", "quoting": 2}),
    ],
)
def test_what_pandas_writes_is_read_in_bulk(
    read, in_bulk_only, monkeypatch, wide, before, settings
):
    monkeypatch.setattr(bulk, "_WIDE", wide)
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "real": rng.normal(size=300) * 10.0 ** rng.integers(-300, 9, 300),
            "whole": rng.integers(-(2**62), 2**62, 300),
            "gaps": np.where(rng.random(300) < 0.1, np.nan, 0.25),
            "id": [f"{row:04}" for row in range(300)],
            "note": rng.choice(["plain", 'a "b", c', "two\nlines"], 300),
        }
    ).astype({"id": bulk.TEXT, "note": bulk.TEXT})
    found = read(before + frame.to_csv(**settings)).frame
    pd.testing.assert_frame_equal(found, frame, check_exact=True)
    found.loc[0, "real"] = 1  # the arrays are the frame's own


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ("one,x", "line 306 has 'one'"),
        ("1e999,x", "'1e999' on line 306"),
        ("1", "Line 306 has 1 cell"),
        ("1,x,y\n1", "Line 306 has 3 cells"),
        ('1,"x', "Line 306 has a quote"),
        ("Total,x", "Line 306 looks like a total"),
    ],
)
def test_a_fault_far_down_is_cited_by_its_own_line(refusal, last, message):
    assert message in refusal('Title\n\na,b\n1,"two\nlines"\n' + "1,x\n" * 300 + last)


def test_a_surprise_beyond_the_first_chunk_of_pandas(read, in_bulk_only, monkeypatch):
    monkeypatch.setattr(delimited, "_HEAD_LINES", 5)
    width = 1000  # which makes its chunks short
    rest = ",1" * (width - 3)
    names = ",".join(f"c{j}" for j in range(width))
    rows = ["0.5,1,X", "0.5,1,Y"] + ["-0,1,7"] * 2050 + ["1,007,7"]
    frame = read("\n".join([names, *(row + rest for row in rows)])).frame
    assert np.signbit(frame["c0"][2:-1]).all()
    assert frame.iloc[[0, -1], 1:3].to_numpy().tolist() == [["1", "X"], ["007", "7"]]


def test_a_late_byte_of_another_encoding(read):
    table = read(("a,b\n" + "1,x\n" * 20_000 + "2,Zoë\n").encode("cp1252"))
    assert table.frame["b"].iloc[-1] == "Zoë"
    assert "Line 20002 is not UTF-8" in table.summary
