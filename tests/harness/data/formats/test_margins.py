"""Source lines, footnotes and legends: the advice, followed, gives the table and nothing else."""

import ast
import csv
import io
import itertools

import openpyxl
import pandas as pd
import pytest

import harness
from harness.versions import as_made_by

TABLES = {
    "towns": [
        ["town", "wells", "mills"],
        *([f"T{c}", 20 + i, 7 * i] for i, c in enumerate("abcdef")),
    ],
    "years": [["Year", "Rain"], *([1990 + i, 0.5 + i] for i in range(7))],
    "by year": [["crop", "2019", "2020"], *([f"c{c}", 3.5 + i, i] for i, c in enumerate("abcdef"))],
    "grouped": [["group", "item", "n"], ["Grain", "rye", 4], *([None, c, 9] for c in "uvwxy")],
    "gap at the end": [["isle", "n"], *([f"I{c}", 3] for c in "abcdef"), ["Skerry", None]],
    "long": [["id", "dose", "n"], *([f"p{i}", 0.5 * i, i] for i in range(300))],
}
ABOVE = {
    "nothing": [],
    "title": [["Survey of the valley"], []],
    "source and titles": [["Bureau", "see the almanac"], ["Valley figures"], [], ["By place"], []],
    "source": [["Bureau", "see the almanac"], []],
    "entries": [["Title", "Valley"], ["Issued", "2024-03-01"], ["Edition", 4], []],
    "source close by": [["Source:", "the almanac"]],
}
BELOW = {
    "nothing": [],
    "notes": [[], ["Notes:"], ["All are rounded."], [], ["Source:"], ["Valley Bureau"]],
    "indented": [[], [None, "(a) Counted in spring."], [None, "Revised since"]],
    "legend": [[], ["Symbols"], [":", "not available"], ["p", "provisional"]],
    "numbered": [[], [1, "Without the islands"], [2, "Estimated"]],
    "close by": [["* Estimated"], ["Source: Valley Bureau"]],
    "phrases": [["Rounded figures"], ["Valley Bureau"]],
    "heading": [["Notes"], ["Rounded"], ["*Estimated"]],
    "entries": [[], ["Source: Valley Bureau"], ["Published", 2024]],
    "many": [[], *([f"Remark number {i} on the figures"] for i in range(12))],
    "dated": [[], ["Last update:", "2024-03-01"]],
    "punctuated": [[], ["Source: Bureau, Lowtown, 2020"], ["Rounded, so sums differ."]],
    "totals": [["Total", 99], ["Mean", 9], [], ["Source: Valley Bureau"]],
}


def write(path, rows, style):
    if style == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(path := path.with_suffix(".xlsx"))
    elif style == "padded":  # as a spreadsheet saves it
        width, text = max(map(len, rows)), io.StringIO()
        csv.writer(text).writerows([*row, *[None] * (width - len(row))] for row in rows)
        path.write_text(text.getvalue(), newline="")
    else:  # as someone types it
        lines = (style.join("" if c is None else str(c) for c in row) + "\n" for row in rows)
        path.write_text("".join(lines))
    return path


def following_the_advice(path):
    """The table, after at most one refusal whose first suggestion is passed as it was printed."""
    try:
        return harness.read_table(path, report=len)
    except harness.InputError as error:
        message = str(error)
    name, _, value = message.partition(". Pass ")[2].split(" ")[0].partition("=")
    assert name == "footer_rows", message
    return harness.read_table(path, report=len, **{name: ast.literal_eval(value)})


def combinations():
    """Each table with each thing above it and each below, and each pair of those once."""
    yield from itertools.product(TABLES, ABOVE, ["nothing"])
    yield from itertools.product(TABLES, ["nothing"], list(BELOW)[1:])
    yield from itertools.product(["towns"], list(ABOVE)[1:], list(BELOW)[1:])


@pytest.mark.parametrize("style", ["xlsx", "padded", ",", "\t"])
def test_the_advice_gives_the_table_alone(tmp_path, style):
    wrong = []
    for table, above, below in combinations():
        rows, width = TABLES[table], len(TABLES[table][0])
        if style == "xlsx" and (table == "long" or "nothing" not in (above, below)):
            continue  # they are slow to write
        ends = [
            row + [None] * (width - 2) if below == "totals" and len(row) == 2 else row
            for row in BELOW[below]
        ]
        path = write(tmp_path / "t.csv", ABOVE[above] + rows + ends, style)
        try:
            found = following_the_advice(path)
            expected = pd.DataFrame(rows[1:], columns=rows[0])
            pd.testing.assert_frame_equal(found, expected, check_dtype=False)
        except (AssertionError, harness.InputError) as error:
            wrong.append((table, above, below, str(error)[-200:]))
    assert not wrong, "\n".join(map(str, wrong))


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("who,n,said\nA,1,yes\nB,2,no\n,,It was all too long for me.\n", 3),
        ("land,code,n\nAlba,AL,1\nBrun,BR,2\nCarn and the Isles,CI,\n", 3),
        ("a,b,c\n\nx,u,1\n\ny,v,2\n\nz,w,\n\n", 3),
        ("a,b\nx,1\ny,2\n\nz,NA\n", 3),
        ("a,b\nx,1\ny,2\n\nz,3\n", 3),
        ("text,label\nfine,good\nNote: it broke,bad\npoor,bad\n", 3),
        ("a,b\n\nx,NA\ny,2\nz,3\n", 3),
        ("a,b,c\n\nx,2000,2010\ny,5,7\nz,6,8\n", 3),
        ("a,b\nkey,1\nnote,2\nsource,3\n", 3),
        ("said\nIt is good.\nIt is bad.\nSource: me\n", 3),
    ],
)
def test_rows_that_only_lack_values_are_data(read, content, rows):
    assert len(read(content).frame) == rows


def test_a_table_that_begins_in_the_second_column(tmp_path):
    rows = [*TABLES["towns"], ["1) Provisional figures"], ["Valley Bureau"]]
    found = following_the_advice(write(tmp_path / "t", [[None, *row] for row in rows], "xlsx"))
    assert found.to_numpy().tolist() == TABLES["towns"][1:]


def test_a_legend_under_a_table_of_words(tmp_path):
    rows = [["who", "size"], ["Ann", "low"], ["Bob", "high"], [], ["Key"], ["low", "under ten"]]
    assert (
        following_the_advice(write(tmp_path / "t", rows, "xlsx")).to_numpy().tolist() == rows[1:3]
    )


def test_sums_above_the_notes_are_counted_with_them(read, refusal):
    content = "a,b\nx,1\ny,2\nz,4\n,7\n\nNotes:,\nRounded.,\n"
    assert "Line 5 holds the sums of the rows above it. Pass --footer-rows 3" in refusal(content)
    assert read(content, footer_rows=3).frame["b"].tolist() == [1, 2, 4]


def test_a_total_among_the_rows_can_be_left_out_alone(read, refusal):
    content = "a,b\nx,1\ny,2\nSubtotal,3\nz,4\n"
    assert "--skip-lines 4 if the rows after it are data" in refusal(content)
    assert read(content, skip_lines=4).frame["b"].tolist() == [1, 2, 4]


def test_an_older_record_keeps_its_footnote_as_a_row(read, refusal):
    content = "a,b,n\nx,u,1\ny,v,2\n,,\n,(1) Estimated,\n"
    assert "--footer-rows 1" in refusal(content)
    with as_made_by(2):
        assert read(content).frame["b"].tolist() == ["u", "v", "(1) Estimated"]
