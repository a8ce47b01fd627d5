"""What is particular to each format; files of the wrong kind; the limits."""

import bz2
import contextlib
import gzip
import io
import lzma
import os
import pickle
import struct
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import pytest
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS

from harness.data.formats import check_size, limits, read_table, unpacking
from harness.errors import InputError
from harness.versions import as_made_by

TABLE = [["a", "b"], [1, 2], [3, 4]]


def saved(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def workbook(formats=None, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell, number_format in (formats or {}).items():
            sheet[cell].number_format = number_format
    book.remove(book.active)
    return saved(book.save)


def edited(content, old, new):
    """The workbook with its sheet's XML changed, as another program would have written it."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as target:
        assert old in source.read("xl/worksheets/sheet1.xml")
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return stream.getvalue()


def parquet(table, **options):
    return saved(lambda stream: pq.write_table(pa.table(table), stream, **options))


def npy(array):
    return saved(lambda stream: np.save(stream, array))


def zipped(**files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


PACKERS = {
    "t.tsv.gz": gzip.compress,
    "t.tsv.bz2": bz2.compress,
    "t.tsv.xz": lzma.compress,
    "t.tsv.zst": lambda content: pa.compress(content, "zstd", asbytes=True),
    "t.zip": lambda content: zipped(**{"d/t.tsv": content, "__MACOSX/d/._t.tsv": "\0"}),
}


@pytest.mark.parametrize("name", PACKERS)
def test_a_compressed_file_is_read_within_the_limit(read, refusal, monkeypatch, name):
    content = PACKERS[name](b"a,x\tb\n" + b"u,v\t2\n" * 300)  # the inner suffix says tabs
    table = read(content, name)
    assert table.frame.to_dict("list") == {"a,x": ["u,v"] * 300, "b": [2] * 300}
    assert "packed with" in table.summary
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 1000)
    assert "Unpacked" in refusal(content, name)


FIRST, SECOND = b"a,b\n" + b"1,2\n" * 50, b"".join(b"%d,4\n" % n for n in range(50))
STREAMS = list(PACKERS)[:4]


@pytest.mark.parametrize("block", [7, 2**20])
@pytest.mark.parametrize("name", STREAMS)
def test_every_stream_is_read_or_the_file_is_refused(read, monkeypatch, name, block):
    monkeypatch.setattr(unpacking, "_BLOCK_BYTES", block)
    pack, expected = PACKERS[name], read(FIRST + SECOND).frame
    first, second, padding = pack(FIRST), pack(SECOND), b"" if "zst" in name else bytes(8)
    for content in (first + second, pack(b"") + first + padding + second + padding):
        pd.testing.assert_frame_equal(read(content, name).frame, expected)
    cut = [second[:end] for end in range(1, len(second), 5)]
    # This Zstandard has no checksum, so only its frame's start can show damage.
    places = range(4) if "zst" in name else range(0, len(second), 5)
    flipped = [second[:at] + bytes([second[at] ^ 255]) + second[at + 1 :] for at in places]
    for tail in [*cut, *flipped, b"3,4\n"]:
        with contextlib.suppress(InputError):
            pd.testing.assert_frame_equal(read(first + tail, name).frame, expected)


def test_joined_zip_archives_are_refused(refusal):
    assert "several zip archives" in refusal(zipped(a=FIRST) + zipped(a=FIRST), "t.zip")


def test_an_older_record_still_ends_at_the_padding(read):
    with as_made_by(2):
        assert (
            len(read(lzma.compress(FIRST) + bytes(4) + lzma.compress(SECOND), "t.xz").frame) == 50
        )


def test_eurostats_flags_are_left_off_its_numbers(read):
    content = "freq,unit,age,sex,geo\\TIME_PERIOD\t2020 \t2021 \nA,NR,Y1,F,AT\t1.5 bp\t: c\n"
    content += "A,NR,Y1,F,BE\t: \t7e\nA,NR,Y1,F,CY\t-2 \t8 \n"
    table = read(content, "t.tsv")
    assert table.frame.iloc[:, 1:].fillna(0).to_numpy().tolist() == [[1.5, 0], [0, 7], [-2, 8]]
    assert "'2020', '2021': read as numbers, without Eurostat's flags" in table.summary
    kept = read(content, "t.tsv", text_columns="2020").frame
    assert kept["2020"].tolist() == ["1.5 bp", ":", "-2"]
    assert read("geo,n\nAT,5 p\nBE,:\nCY,6\n").frame["n"].fillna(0).tolist() == [5, 0, 6]
    with as_made_by(2):
        assert read("geo\\time\tn\nAT\t6\nBE\t5p\n").frame["n"].tolist() == ["6", "5p"]


def test_a_letter_after_a_number_is_no_flag_in_other_files(read, refusal):
    assert read("house,n\n12b,1\n14,2\n").frame["house"].tolist() == ["12b", "14"]
    assert "line 2 has '2.5 s'" in refusal("wait,n\n2.5 s,1\n1.5,2\n")


def by_readstat(function, **options):
    def save(frame, path):
        getattr(pytest.importorskip("pyreadstat"), function)(frame, str(path), **options)

    return save


@pytest.mark.parametrize(
    ("name", "save"),
    [
        (
            "t.dta",
            lambda frame, path: frame.fillna({"word": ""}).to_stata(
                path, write_index=False, version=118
            ),
        ),
        ("t.sav", by_readstat("write_sav")),
        ("t.zsav", by_readstat("write_sav", compress=True)),
        ("t.xpt", by_readstat("write_xport")),
        ("t.feather", pd.DataFrame.to_feather),
        ("t.jsonl", lambda frame, path: frame.to_json(path, orient="records", lines=True)),
        ("t.json", lambda frame, path: frame.to_json(path, orient="records", indent=1)),
    ],
)
def test_another_programs_file_is_the_same_table_as_its_csv(read, tmp_path, name, save):
    expected = read("dose,word\n0.0,Zoë\n,007\n-1.25,\n").frame
    save(expected, tmp_path / name)
    pd.testing.assert_frame_equal(read_table(tmp_path / name).frame, expected, check_exact=True)


def test_codes_are_kept_and_their_labels_mentioned(tmp_path):
    frame = pd.DataFrame({"arm": np.array([1, 100, 99], np.int8)})
    frame.to_stata(tmp_path / "t.dta", write_index=False, value_labels={"arm": {1: "drug"}})
    table = read_table(tmp_path / "t.dta")
    assert (table.frame["arm"] * 2).tolist() == [2, 200, 198]
    assert "value labels" in table.summary
    about = {"variable_value_labels": {"arm": {1: "drug"}}, "missing_ranges": {"arm": [99]}}
    by_readstat("write_sav", **about)(frame, tmp_path / "t.sav")
    table = read_table(tmp_path / "t.sav")
    assert table.frame["arm"].fillna(-1).tolist() == [1, 100, -1]
    assert "declares missing" in table.summary


def test_spss_with_a_wrong_encoding_or_in_the_portable_form(read, refusal, tmp_path):
    frame = pd.DataFrame({"WORD": ["Zo#", "Al"], "N": [1.5, 2]})
    by_readstat("write_sav")(frame, tmp_path / "t.sav")
    content = (tmp_path / "t.sav").read_bytes().replace(b"Zo#", b"\xc5sa")
    assert "--encoding cp1252" in refusal(content, "t.sav")
    assert read(content, "t.sav", encoding="cp1252").frame["WORD"].tolist() == ["Åsa", "Al"]
    by_readstat("write_por")(frame, tmp_path / "t.por")
    assert read_table(tmp_path / "t.por").frame.to_dict("list") == frame.to_dict("list")


def test_arff_as_loosely_as_weka_reads_it(read, refusal):
    head = "@relation\ttwo words\n\t@attribute\tn\treal\n@attribute k{no '5%, y'} % a kind\n@data\n"
    frame = read(head + "1\tno % first\n2 '5%, y'\n{0 3} % sparse\n?, no,\n", "t.arff").frame
    assert frame.fillna(0).to_dict("list") == {"n": [1, 2, 3, 0], "k": ["no", "5%, y", "no", "no"]}
    assert "rows have weights" in refusal(head + "1,no,{2}\n", "t.arff")
    assert "line 5" in refusal(head + "1,maybe\n", "t.arff")
    bags = "@relation r\n@attribute bag relational\n@attribute n real\n@end bag\n@data\n'1\\n2'\n"
    assert "bag is relational" in refusal(bags, "t.arff")


def test_arff_dense_and_sparse(read):
    head = "% made up\n@RELATION r\n@attribute 'a date' integer\n@attribute k {no,'y, é'}\n"
    head += '@attribute on date "yyyy"\n@data\n'
    frame = read(head + "1.5, 'y, é', 2024\n?,?,?\n{2 1999}\n", "t.arff").frame
    expected = {"a date": [1.5, "", 0], "k": ["y, é", "", "no"], "on": ["2024", "", "1999"]}
    assert frame.astype(object).fillna("").to_dict("list") == expected


def biff(*cells):
    """A worksheet in the oldest form of .xls, which needs no container around its records."""
    records = [(0x0009, struct.pack("<HH", 2, 0x10)), (0x0042, struct.pack("<H", 1252))]
    records += [(0x001E, bytes([len(f)]) + f) for f in (b"General", b"000", b"yyyy-mm-dd")]
    for row, column, value, style in cells:
        place = struct.pack("<HHBBB", row, column, 0, style, 0)
        if isinstance(value, bytes):
            records.append((0x0004, place + bytes([len(value)]) + value))
        else:
            records.append((0x0003, place + struct.pack("<d", value)))
    return b"".join(struct.pack("<HH", k, len(v)) + v for k, v in [*records, (0x000A, b"")])


def test_an_xls_sheet_follows_the_rules_of_xlsx(read):
    pytest.importorskip("xlrd")
    names = [(2, j, name, 0) for j, name in enumerate([b"id", b"n", b"dose", b"day"])]
    row = [(3, 0, 7, 1), (3, 1, 2, 0), (3, 2, 1.234, 0), (3, 3, 45325, 2)]
    frame = read(biff((0, 0, b"Ward 3", 0), *names, *row), "t.xls").frame
    pd.testing.assert_frame_equal(frame, read("id,n,dose,day\n007,2,1.234,2024-02-03\n").frame)


def test_a_missing_extra_is_named(refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyreadstat", None)
    assert "pip install pyreadstat" in refusal(b"$FL2@(#) SPSS", "t.sav")


def test_several_tables_need_a_choice_of_sheet(read, refusal):
    content = workbook(first=TABLE, second=[["c"], [5]])
    assert "--sheet first, --sheet second" in refusal(content, "t.xlsx")
    assert "no sheet 'third'" in refusal(content, "t.xlsx", sheet="third")
    for sheet in ("second", 2, "2"):
        assert read(content, "t.xlsx", sheet=sheet).frame.to_dict("list") == {"c": [5]}


def test_a_sheet_of_notes_is_passed_over_and_named(read):
    table = read(workbook(about=[["From ward 3"]], blank=[], data=TABLE), "t.xlsx")
    assert table.frame.to_dict("list") == {"a": [1, 3], "b": [2, 4]}
    assert "not read: 'about'" in table.summary


def test_a_formula_needs_its_saved_value(read, refusal):
    content = workbook(data=[*TABLE, [5, "=A4+1"]])
    assert "Cell B4 has a formula" in refusal(content, "t.xlsx")
    table = read(edited(content, b"<v />", b"<v>6</v>"), "t.xlsx")
    assert table.frame["b"].tolist() == [2, 4, 6]
    assert "1 formula" in table.summary
    empty_text = edited(content, b'<c r="B4"', b'<c t="str" r="B4"')
    assert read(empty_text, "t.xlsx").frame["b"].isna().tolist() == [False, False, True]


def test_a_sheets_claim_about_its_size_is_not_trusted(read):
    content = workbook(data=TABLE)
    assert read(edited(content, b'ref="A1:B3"', b'ref="A1:A2"'), "t.xlsx").frame.shape == (2, 2)


def test_cells_of_a_sheet_keep_their_meaning(read, refusal):
    rows = [["id", "stored", "typed"], [7, 1.234, "2,5"], [12, 0.5, 1.125]]
    table = read(workbook({"A2": "000", "A3": "000"}, data=rows), "t.xlsx")
    expected = {"id": ["007", "012"], "stored": [1.234, 0.5], "typed": [2.5, 1.125]}
    assert table.frame.to_dict("list") == expected
    assert "'typed': has numbers stored as text" in table.summary
    assert "line 4 has '#DIV/0!'" in refusal(workbook(data=[*TABLE, [5, "#DIV/0!"]]), "t.xlsx")
    assert "footnote" in refusal(workbook(data=[*TABLE, [], ["Confidential"]]), "t.xlsx")


@pytest.mark.parametrize(
    ("index", "columns", "reported"),
    [
        (pd.Index([7, 3]), ["a"], "unnamed row numbers"),
        (pd.Index([0, 0]), ["a"], "unnamed row numbers"),
        (pd.Index(["p", "q"]), ["index", "a"], "stored index"),
        (pd.RangeIndex(5, 7, name="id"), ["id", "a"], "stored index"),
        (pd.MultiIndex.from_arrays([[1, 1], [1, 2]], names=["p", "q"]), ["p", "q", "a"], "'q'"),
        (pd.Index([1, 2], name="a"), ["a"], "2 rows"),
        (pd.Index([8, 9], name="a"), ["a_", "a"], "stored index"),
    ],
)
def test_a_stored_index_is_accounted_for(read, index, columns, reported):
    table = read(saved(pd.DataFrame({"a": [1, 2]}, index).to_parquet), "t.parquet")
    assert list(table.frame) == columns
    assert table.frame["a"].tolist() == [1, 2]
    assert table.frame.index.tolist() == [0, 1]
    assert reported in table.summary


def test_gaps_in_parquet_get_the_types_that_they_get_in_csv(read):
    stored = {"big": [2**53 + 1, None], "small": [1, None], "ok": [True, None], "no": [None, None]}
    stored["word"] = ["x", "y"]
    as_csv = read(f"big,small,ok,no,word\n{2**53 + 1},1,true,,x\n,,,,y\n").frame
    pd.testing.assert_frame_equal(read(parquet(stored), "t.parquet").frame, as_csv)


@pytest.mark.parametrize(
    ("array", "as_csv"),
    [
        (np.array([0.5, 2], ">f8"), "x0\n0.5\n2\n"),
        (np.asfortranarray([[1, 2], [3, 4]]), "x0,x1\n1,2\n3,4\n"),
        (np.array([(1, "é")], [("n", ">i8"), ("word", "U3")]), "n,word\n1,é\n"),
    ],
)
def test_an_array_is_the_same_table_as_its_csv(read, array, as_csv):
    pd.testing.assert_frame_equal(read(npy(array), "t.npy").frame, read(as_csv).frame)


def test_a_pickle_is_never_loaded(refusal, tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    assert "pickled" in refusal(npy(np.array([Trap()])), "t.npy")
    assert "pickle" in refusal(pickle.dumps(Trap()), "t.npy")
    assert not (tmp_path / "ran").exists()


def claiming(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return saved(lambda stream: np.lib.format.write_array_header_1_0(stream, header))


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (lambda: b"", "t.csv", "is empty"),
        (lambda: b"\n \n", "t.csv", "no rows"),
        (lambda: b"a,b\n", "t.csv", "names but no rows"),
        (lambda: bytes(range(256)), "t.csv", "not text"),
        (lambda: gzip.compress(b"a\n1\n")[:-6], "t.csv.gz", "damaged, or is not packed with gzip"),
        (lambda: gzip.compress(b""), "t.csv.gz", "is empty"),
        (lambda: gzip.compress(b"X\n\0\0\0\3"), "t.rds", "not a file of R's own"),
        (lambda: zipped(a="a\n1\n", b="b\n2\n"), "t.zip", "2 files: 'a', 'b'"),
        (lambda: b"<!DOCTYPE html>\n<p>Not found", "t.csv", "web page"),
        (lambda: b"<stata_dta><header>", "t.dta", "damaged"),
        (lambda: b"$FL2@(#) SPSS", "t.sav", "damaged"),
        (lambda: bytes(12) + b"\xc2\xea\x81\x60", "t.sas7bdat", "damaged, or is not a SAS file"),
        (lambda: b"@relation r\n@attribute a real\n@data\n1,2\n", "t.arff", "line 4"),
        (lambda: b'{"a": 1}\n{"a": true}\n', "t.jsonl", "'a' has no one type"),
        (lambda: b'{"a": 0.5}\n{"a": 9007199254740993}\n', "t.jsonl", "9007199254740993"),
        (lambda: b'{"a": 1}\n{"a": \n', "t.jsonl", "not valid JSON"),
        (lambda: b'{"a": 1}\n7\n', "t.jsonl", "line 2"),
        (lambda: b"\xd0\xcf\x11\xe0", "t.xls", ".xls"),
        (lambda: b'{"a": {"0": 1, "1": 2}}', "t.json", "one JSON object"),
        (lambda: b"a,b\n1,2\n", "t.xlsx", "is not xlsx"),
        (lambda: workbook(data=TABLE), "t.csv", "looks like xlsx"),
        (lambda: workbook(data=TABLE)[:-50], "t.xlsx", "damaged"),
        (lambda: workbook(data=[]), "t.xlsx", "Every sheet is empty"),
        (lambda: saved(lambda stream: np.savez(stream, a=[1], b=[2])), "t.npz", "zip archive"),
        (lambda: parquet({"a": [1]})[:-9], "t.parquet", "damaged"),
        (lambda: parquet({"a": pa.array([], pa.int8())}), "t.parquet", "no rows"),
        (lambda: parquet(pa.table([[1], [2]], ["a", "a"])), "t.parquet", "2 columns called 'a'"),
        (lambda: npy(np.zeros((2, 2, 2))), "t.npy", "(2, 2, 2)"),
        (lambda: npy(np.zeros(9))[:-8], "t.npy", "cut short"),
        (lambda: npy(np.zeros(9))[:20], "t.npy", "damaged"),
        (lambda: npy(np.zeros(9)) * 2, "t.npy", "More data follows"),
        (lambda: claiming((10**12, 3)), "t.npy", "above the limit of 4 GiB"),
    ],
)
def test_a_bad_file_gets_one_clear_line(refusal, content, name, message):
    found = refusal(content(), name)
    assert message in found
    assert name in found


def test_what_is_not_a_readable_file(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="a folder"):
        read_table(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        read_table(tmp_path / ("long" * 100))


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)  # sparse: it takes no room
    for function in (read_table, check_size):
        with pytest.raises(InputError, match=r"huge\.csv: It is 2\.00 GiB, above the limit"):
            function(tmp_path / "huge.csv")


def test_a_small_file_that_unpacks_past_the_limit(refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100_000)
    monkeypatch.setattr(limits, "MAX_CELLS", 10_000)
    long_rows = [[f"{row}" + "x" * 30_000] for row in range(4)]
    assert "Unpacked" in refusal(workbook(data=long_rows), "t.xlsx")
    assert "Unpacked" in refusal(parquet({"a": ["x" * 1000] * 1000}), "t.parquet")
    assert "Unpacked" in refusal(saved(pd.DataFrame({"a": ["x" * 1000] * 1000}).to_feather), "t")
    assert "10,001 rows" in refusal(parquet({"a": [0] * 10_001}), "t.parquet")


def repeated(rows=2000):
    """20 MB of text, held as one copy."""
    return pa.DictionaryArray.from_arrays(np.zeros(rows, np.int32), ["x" * 10_000])


def shared_strings():
    content = workbook(data=[["a"], *[[0]] * 2000])
    with zipfile.ZipFile(io.BytesIO(edited(content, b't="n"', b't="s"'))) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    entry = f'<Override PartName="/s.xml" ContentType="{SHARED_STRINGS}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", entry)
    parts["s.xml"] = f'<sst xmlns="{SHEET_MAIN_NS}"><si><t>{"x" * 10_000}</t></si></sst>'
    return zipped(**parts)


def feather(table, compression):
    return saved(lambda stream: pyarrow.feather.write_feather(pa.table(table), stream, compression))


def stata():
    frame = pd.DataFrame({"a": ["x" * 10_000] * 2000})
    return saved(lambda stream: frame.to_stata(stream, version=118, write_index=False))


POOLS = []  # a pool must outlive whatever was taken from it
PREFIXES = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}
SMALL_FILES = {
    "dictionary": lambda: parquet({"a": repeated()}, store_schema=False),
    "lists": lambda: parquet(
        {"a": pa.ListArray.from_arrays([0, 2000], repeated())}, store_schema=False
    ),
    "prefixes": lambda: parquet({"a": repeated().dictionary_decode()}, **PREFIXES),
    "one long list": lambda: parquet({"a": pa.ListArray.from_arrays([0, 10**6], np.zeros(10**6))}),
    "lz4": lambda: feather({"a": repeated().dictionary_decode()}, "lz4"),
    "zstd": lambda: feather({"a": repeated().dictionary_decode()}, "zstd"),
    "shared strings": shared_strings,
    "stata": stata,
}


@pytest.mark.parametrize("kind", SMALL_FILES)
def test_the_limit_is_checked_before_the_memory_is_spent(read, refusal, monkeypatch, kind):
    content, usual = SMALL_FILES[kind](), pa.default_memory_pool()
    assert len(read(content, "t").frame) in (1, 2000)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**21)
    POOLS.append(pool := pa.proxy_memory_pool(usual))
    pa.set_memory_pool(pool)
    try:
        assert "Unpacked" in refusal(content, "t")
    finally:
        pa.set_memory_pool(usual)
    assert pool.max_memory() < 2**21


def test_categories_are_counted_once(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**21)
    assert len(read(parquet({"a": repeated()}), "t").frame) == 2000
