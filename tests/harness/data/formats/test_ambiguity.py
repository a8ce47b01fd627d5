"""Nothing is dropped or retyped in silence: it is reported, or refused with the flag to pass."""

import pandas as pd
import pytest

from harness.data.formats import ReadOptions
from harness.errors import InputError

DAY = pd.Timestamp(2024, 2, 3)
AB = {"a": [1, 3], "b": [2, 4]}


def values(frame):
    return {name: [None if pd.isna(v) else v for v in frame[name].tolist()] for name in frame}


# The file, what its refusal must cite, the option that it must offer, and the table then read.
CASES = [
    ("a;b\n1,200;x\n", "'1,200' on line 2", {"decimal": ","}, {"a": [1.2], "b": ["x"]}),
    ("a;b\n1.200;x\n", "'1.200' on line 2", {"thousands": "."}, {"a": [1200], "b": ["x"]}),
    ('a\n"1,200"\n', "'1,200' on line 2", {"thousands": ","}, {"a": [1200]}),
    ("a;b\n1.5;2,5\n", "'2,5' on line 2", {"text_columns": "a"}, {"a": ["1.5"], "b": [2.5]}),
    ("a\n1\n2\n1 200\n", "line 4 has '1 200'", {"thousands": "space"}, {"a": [1, 2, 1200]}),
    ("a\n1\n?\n?\n", "line 3 has '?'", {"missing": ["?"]}, {"a": [1, None, None]}),
    ("a\n1\n2\nmany\n", "line 4 has 'many'", {"text_columns": "a"}, {"a": ["1", "2", "many"]}),
    (
        "a\ntrue\nfalse\nyes\n",
        "line 4 has 'yes'",
        {"text_columns": "a"},
        {"a": ["true", "false", "yes"]},
    ),
    ("a\n2024-02-30\n", "'2024-02-30' on line 2", {"text_columns": "a"}, {"a": ["2024-02-30"]}),
    ("a\n2024/02/03\n0000/00/00\n", "on line 3", {"missing": "0000/00/00"}, {"a": [DAY, None]}),
    ("a\n1e999\n", "'1e999' on line 2", {"text_columns": "a"}, {"a": ["1e999"]}),
    (
        "a\n0.5\n9007199254740993\n",
        "'9007199254740993' on line 3",
        {"text_columns": "a"},
        {"a": ["0.5", "9007199254740993"]},
    ),
    ("a,b\nkg,cm\n1,2\n3,4\n", "line 2 has 'kg'", {"skip_lines": [2]}, AB),
    ("a,b\n1,2\n5\n3,4\n", "Line 3 has 1 cell", {"skip_lines": 3}, AB),
    ("a,b\n1,2\n5,6,7\n3,4\n", "Line 3 has 3 cells", {"skip_lines": 3}, AB),
    ("a,b\n1,2\n5,6,\n3,4\n", "Line 3 has 3 cells", {"skip_lines": 3}, AB),
    ("a,b\n1,2\n3,4\nTotal,6\n", "Line 4", {"footer_rows": 1}, AB),
    ("a,b\n1,2\n3,4\nSum:,6\n\nSource: us,\n", "Line 4", {"footer_rows": 2}, AB),
    ("a,b\nx,1\nTotal,2\n", "'Total'", {"footer_rows": 0}, {"a": ["x", "Total"], "b": [1, 2]}),
    (
        "a,b\nx,1\ny,2\nz,4\n,7\n",
        "Line 5 holds the sums",
        {"footer_rows": 1},
        {"a": ["x", "y", "z"], "b": [1, 2, 4]},
    ),
    ("a\n1\n\n2\n", "Line 3 is blank", {"blank_rows": "keep"}, {"a": [1, None, 2]}),
    ("a\n1\n \n2\n", "Line 3 is blank", {"blank_rows": "skip"}, {"a": [1, 2]}),
    ("1,2\n3,4\n", "value '1'", {"header_row": 0}, {"x0": [1, 3], "x1": [2, 4]}),
    ("a,2020\nx,1\n", "value '2020'", {"header_row": 1}, {"a": ["x"], "2020": [1]}),
    ("a,\nx,y\nz,w\n", "line 1 or on line 2", {"header_row": 2}, {"x": ["z"], "y": ["w"]}),
    ("n,size,\nc,a,b\n5,1,2\n6,3,4\n", "line 2 names all", {"header_row": 2}, {"c": [5, 6]} | AB),
    ("a,,b\n1,5,2\n", "'5' on line 2", {"header_row": 1}, {"a": [1], "x1": [5], "b": [2]}),
    (
        "a,a\n1,2\n",
        "2 columns called 'a'",
        {"header_row": 0, "skip_lines": 1},
        {"x0": [1], "x1": [2]},
    ),
    ("a,b\n1,2\n3,4\n5", "Line 4 has 1 cell", {"skip_lines": 4}, AB),
    ('a,b\n1,2\n"x\ny"\n3,4\n', "Line 3 has 1 cell", {"skip_lines": [3, 4]}, AB),
    ('a,b\nkg,"in\ncm"\n1,2\n3,4\n', "line 2 has 'kg'", {"skip_lines": [2, 3]}, AB),
    ("a,b\nK,m2\n1,2\n3,4\n", "line 2 has 'K'", {"skip_lines": 2}, AB),
    ("a,b\n1,2\na,b\n3,4\n", "line 3 has 'a'", {"skip_lines": 3}, AB),
    ("a\n1\n--\n.\n2\n", "line 3 has '--'", {"missing": ["--", "."]}, {"a": [1, None, None, 2]}),
    (
        "red,tall\nblue,low\nred,low\n",
        "'red' is like",
        {"header_row": 0},
        {"x0": ["red", "blue", "red"], "x1": ["tall", "low", "low"]},
    ),
    (
        "p1,Ann\np2,Bob\n",
        "'p1' is like",
        {"header_row": 0},
        {"x0": ["p1", "p2"], "x1": ["Ann", "Bob"]},
    ),
    ("'u','1'\n'v','2'\n", "value '1'", {"header_row": 0}, {"x0": ["u", "v"], "x1": [1, 2]}),
    (
        "Lee,1990,1995\nNg,1985,2001\n",
        "value '1990'",
        {"header_row": 0},
        {"x0": ["Lee", "Ng"], "x1": [1990, 1985], "x2": [1995, 2001]},
    ),
    (
        "Trial 4\n1,2,5\n3,4,6\n",
        "Line 2",
        {"header_row": 0, "skip_lines": 1},
        {"x0": [1, 3], "x1": [2, 4], "x2": [5, 6]},
    ),
    (
        '1.5   4\t"a b"\n2  6\t"c"\n',
        "separated by spaces",
        {"delimiter": "space", "header_row": 0},
        {"x0": [1.5, 2], "x1": [4, 6], "x2": ["a b", "c"]},
    ),
    ("a,b\n0.5,1,2\n0.7,3,4\n", "one cell shorter", {"row_names": True}, AB),
    (
        "a\tb\nAlby\t1\t\nBrun\t3\t\n",
        "one cell shorter",
        {"row_names": True},
        {"a": [1, 3], "b": [None, None]},
    ),
    ("a,b;c\nx,y;z\n", "'a,b;c'", {"delimiter": ";"}, {"a,b": ["x,y"], "c": ["z"]}),
    ("a b\n1   2\n3 4\n", "'3 4'", {"delimiter": "space"}, AB),
    ("who\nLee, J\nNg, A\n", "line 1", {"delimiter": "none"}, {"who": ["Lee, J", "Ng, A"]}),
    ('a,b\n1,"x\n2,y\n', "Line 2", {"quote": "none"}, {"a": [1, 2], "b": ['"x', "y"]}),
    ("a\nМосква\n".encode("cp1251"), "Line 2", {"encoding": "cp1251"}, {"a": ["Москва"]}),
    ("a\nWrocław\n".encode("cp1250"), "Line 2", {"encoding": "cp1250"}, {"a": ["Wrocław"]}),
    ("a\n東京都\n".encode("cp932"), "Line 2", {"encoding": "cp932"}, {"a": ["東京都"]}),
    (b"a\n\xc3\xa9\nZo\xeb\n", "Line 3 has the byte", {"encoding": "l1"}, {"a": ["Ã©", "Zoë"]}),
]


@pytest.fixture
def offers(monkeypatch, refusal):
    """The message for a file, and every setting that it offers."""
    advised, spell = [], ReadOptions._spelt
    monkeypatch.setattr(ReadOptions, "_spelt", lambda o, s: advised.append(s) or spell(o, s))

    def offers(content, **options):
        advised.clear()
        message = refusal(content, **options)
        return message, [
            settings for settings in advised if spell(ReadOptions(), settings) in message
        ]

    return offers


@pytest.mark.parametrize(("content", "cited", "options", "expected"), CASES)
def test_a_refusal_names_the_place_and_the_flag_that_settles_it(
    read, refusal, content, cited, options, expected
):
    message = refusal(content)
    assert cited in message
    assert ReadOptions().name(next(iter(options))) in message
    assert values(read(content, **options).frame) == expected


@pytest.mark.parametrize("content", [case[0] for case in CASES])
def test_every_flag_that_is_offered_leads_to_a_table(read, offers, content):
    def follow(given, rounds):
        try:
            return [read(content, **given).frame]
        except InputError:
            message, offered = offers(content, **given)
        assert rounds, message
        assert offered or not given, message
        return [frame for more in offered for frame in follow(given | more, rounds - 1)]

    message, offered = offers(content)
    assert bool(follow({}, rounds=4)) == bool(offered), message


@pytest.mark.parametrize("word", ["many", "about 2.5", "<5", "12 kg", "2.5.1"])
def test_no_flag_is_offered_that_would_erase_a_value(offers, word):
    _, offered = offers(f"a,b\n1.5,1\n2.5,2\n{word},3\n")
    assert offered == [{"text_columns": ["a"]}]


def test_many_odd_rows_are_not_offered_for_skipping(offers):
    message, offered = offers("a,b\n" + "1,2\n1,2\n3\n" * 6)
    assert "5 later rows" in message
    assert offered == []


@pytest.mark.parametrize(
    ("content", "name", "index"),
    [
        (",a,b\n0,1,2\n1,3,4\n", "t.csv", [0, 1]),
        (",a,b\n0.0,1,2\n1.0,3,4\n", "t.csv", [0, 1]),
        (",a,b\n7,1,2\n7,3,4\n", "t.csv", [7, 7]),
        ('"","a","b"\n"u",1,2\n"v",3,4\n', "t.csv", ["u", "v"]),
        ('"a","b"\n"1",1,2\n"2",3,4\n', "t.csv", [1, 2]),
        ("a\tb\nu\t1\t2\nv\t3\t4\n", "t.tsv", ["u", "v"]),
        ('"a" "b"\n"u v" 1 2\n"w" 3 4\n', "t.txt", ["u v", "w"]),
        ("   a  b\nu  1  2\nv  3  4 \n", "t.txt", ["u", "v"]),
    ],
)
def test_row_names_are_the_index_and_no_feature(read, content, name, index):
    table = read(content, name)
    assert values(table.frame) == AB
    assert table.frame.index.tolist() == index
    assert "is the index. Pass --no-row-names" in table.summary
    assert values(read(content, name, row_names=False).frame) == {"x0": index} | AB


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (",x0,x1\n0,1,2\n1,3,4\n", {"x0": [1, 3], "x1": [2, 4]}),
        ("id\tn\n1\t7\t5\n2\t7\t6\n", {"id": [7, 7], "n": [5, 6]}),
        (",0,1\n0,1,2\n1,3,4\n", {"0": [1, 3], "1": [2, 4]}),
        ("a\tb\nr1\t1\t\nr2\t3\t\n", {"a": [1, 3], "b": [None, None]}),
        ('"x"\n"1"\t0.5\n"2"\t1.5\n', {"x": [0.5, 1.5]}),
    ],
)
def test_names_stay_over_their_columns_beside_row_names(read, content, expected):
    assert values(read(content).frame) == expected


@pytest.mark.parametrize(
    ("cells", "expected", "dtype", "reported"),
    [
        (["007", "12"], ["007", "12"], "str", "'007' on line 2"),
        (["+4915112345678"], ["+4915112345678"], "str", "kept as text"),
        ([str(2**53 + 1), "1"], [2**53 + 1, 1], "int64", "int64"),
        ([str(2**53 + 1), ""], [2**53 + 1, None], "Int64", "missing values: a (1)"),
        ([str(2**64 - 1)], [2**64 - 1], "uint64", "uint64"),
        ([str(2**64)], [str(2**64)], "str", "64 bits"),
        (["1", ""], [1, None], "float64", "held as floats"),
        (["NA", "FR"], ["NA", "FR"], "str", "'NA' was kept as text"),
        (["NA", "1.5"], [None, 1.5], "float64", "read 'NA' as missing"),
        (["-Infinity", "5."], [float("-inf"), 5], "float64", "missing values: none"),
        (["", ""], [None, None], "float64", "missing values: a (2)"),
        (["TRUE", ""], [True, None], "boolean", "missing values: a (1)"),
        (["01/02/2024"], ["01/02/2024"], "str", "YYYY-MM-DD"),
        (["12%", "$5"], ["12%", "$5"], "str", "not a plain number"),
        (["1", "x", "y"], ["1", "x", "y"], "str", "though it has numbers"),
        (["1", "2", "2", "X"], ["1", "2", "2", "X"], "str", "codes such as 'X' on line 5"),
        (["5510", "6001", "QX 41"], ["5510", "6001", "QX 41"], "str", "codes such as 'QX 41'"),
        (["250.01", "401.9", "V57"], ["250.01", "401.9", "V57"], "str", "codes such as"),
        (["NA", "NA"], [None, None], "float64", "read 'NA' as missing"),
        (["None", "None"], ["None", "None"], "str", "'None' was kept as text"),
        (["2024-2-3", "2024/02/3 0:00"], [DAY, DAY], "datetime64[us]", "datetime64"),
        (["2024-2-33"], ["2024-2-33"], "str", "YYYY-MM-DD"),
        (["1.200"], [1.2], "float64", "Took the point in '1.200'"),
        (["x" * 200_000], ["x" * 200_000], "str", "text"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_each_column_says_how_it_was_typed(read, cells, expected, dtype, reported):
    table = read("a,b\n" + "".join(f"{cell},row\n" for cell in cells))
    assert values(table.frame)["a"] == expected
    assert str(table.frame["a"].dtype) == dtype
    assert reported in table.summary


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ('a\n1\n""\n2\n""\n\n', {}, {"a": [1, None, 2, None]}),
        ("a\n71,5\n3\n", {}, {"a": [71.5, 3]}),
        ("Report\n\na\n1\n2\n", {}, {"a": [1, 2]}),
        ("1,5\n2,5\n", {"header_row": 0, "decimal": ","}, {"x0": [1.5, 2.5]}),
        ("1,5;2\n2,5;3\n", {"header_row": 0}, {"x0": [1.5, 2.5], "x1": [2, 3]}),
        (",a\n0.5,x\n1,y\n", {}, {"x0": [0.5, 1], "a": ["x", "y"]}),
        (",a\nu,1\nu,2\n", {}, {"x0": ["u", "u"], "a": [1, 2]}),
        (",a\n0,x\n1,y\n", {"row_names": False}, {"x0": [0, 1], "a": ["x", "y"]}),
        (",a\n0,x\n1,y\n", {"text_columns": "x0"}, {"x0": ["0", "1"], "a": ["x", "y"]}),
        ("id\tn\ns1\t5\t\ns2\t6\t\n", {}, {"id": ["s1", "s2"], "n": [5, 6]}),
        ("town,n\nAlby,5,\nBrun,6,\n", {}, {"town": ["Alby", "Brun"], "n": [5, 6]}),
        ("word,n\nword,1\nthe,2\n", {}, {"word": ["word", "the"], "n": [1, 2]}),
        (
            "home address\n12 Main St\n14 Oak Av\n",
            {},
            {"home address": ["12 Main St", "14 Oak Av"]},
        ),
        ("a,b\n'tis,1\nrockin',2\n", {}, {"a": ["'tis", "rockin'"], "b": [1, 2]}),
        ("'a','b'\n'x, y',1\n", {}, {"a": ["x, y"], "b": [1]}),
        (
            'code,name\nNA,Namibia\nKR,"Korea, S"\n',
            {},
            {"code": ["NA", "KR"], "name": ["Namibia", "Korea, S"]},
        ),
        ('"code","n"\n"NA",1\nNA,NA\n', {}, {"code": ["NA", None], "n": [1, None]}),
        ('a,b\n"1,200,000",x\n"3,400",y\n', {}, {"a": [1200000, 3400], "b": ["x", "y"]}),
        ("a;b\n1.200.000;3.400\n", {}, {"a": [1200000], "b": [3400]}),
        ("a,b\n1.200.000,3.400\n", {}, {"a": ["1.200.000"], "b": [3.4]}),
        (
            "land,1999,2000\nx,1.5,\ny,2,3\n",
            {},
            {"land": ["x", "y"], "1999": [1.5, 2], "2000": [None, 3]},
        ),
        ("0,1,2\n0.5,1.5,2.5\n", {}, {"0": [0.5], "1": [1.5], "2": [2.5]}),
        (
            'a,b\nAge,"Your\nheight"\n"{""ImportId"":""1""}","{""ImportId"":""2""}"\n1,2\n3,4\n',
            {},
            AB,
        ),
        ("a,b\n1,2\n,\n", {"blank_rows": "keep"}, {"a": [1, None], "b": [2, None]}),
        ("a,b\nx;y,1\nz;w,2\n", {}, {"a": ["x;y", "z;w"], "b": [1, 2]}),
        ("a,b\nNA,-999\n", {"missing": ("NA", "-999")}, {"a": [None], "b": [None]}),
        ('"open title\na,b\n1,2\n3,4\n', {"header_row": 2}, AB),
        ("\ta\tb\n0\t1\t2\n1\t3\t4\n".encode("utf-16-le"), {}, AB),
        ("PK,b\n1,2\n", {}, {"PK": [1], "b": [2]}),
        ("a\n" + "average\n" * 7, {}, {"a": ["average"] * 7}),
    ],
)
def test_layouts_that_look_like_something_else(read, content, options, expected):
    assert values(read(content, **options).frame) == expected


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"text_columns": "wieght"}, "It has 'weight'"),
        ({"header_row": 10**12}, "has no rows"),
        ({"skip_lines": 9}, "line 9"),
        ({"footer_rows": 9}, "no rows"),
        ({"sheet": "a"}, "--sheet does not apply"),
        ({"encoding": "cp1252"}, "byte-order mark says UTF-8"),
    ],
)
def test_an_option_that_does_not_fit_the_file(refusal, options, message):
    assert message in refusal("\ufeffid,weight\n1,2\n", **options)


@pytest.mark.parametrize(
    "options",
    [
        {"encoding": "klingon"},
        {"encoding": "hex"},
        {"delimiter": ";;"},
        {"delimiter": '"'},
        {"decimal": ";"},
        {"decimal": ",", "thousands": ","},
        {"header_row": -1},
        {"header_row": True},
        {"skip_lines": [0]},
        {"blank_rows": "drop"},
        {"row_names": "yes"},
        {"missing": [-999]},
    ],
)
def test_a_wrong_option_is_named_by_its_flag(options):
    with pytest.raises(InputError, match=ReadOptions().name(next(iter(options)))):
        ReadOptions(**options)
