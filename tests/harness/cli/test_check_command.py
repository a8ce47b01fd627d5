"""`replicert check`."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from sklearn.linear_model import LogisticRegression

import harness

RELEASED = Path(__file__).parents[2] / "data" / "v2" / "forecasts"
CODE = """
from sklearn.linear_model import LogisticRegression

model = LogisticRegression()

def means(rows):
    return rows.mean().rename({"x": "=x"})

def seeded(rows, rng):
    return rows["x"].mean() + 100 * rng.random()
"""


def table(seed, n=200, shift=0):
    rng = np.random.default_rng(seed)
    x = rng.normal(shift, size=n)
    return pd.DataFrame({"x": x, "y": (x + 0.3 * rng.normal(size=n) > shift).astype(int)})


@pytest.fixture(autouse=True)
def files(project):
    (project / "code.py").write_text(CODE)
    table(0).to_csv("first.csv", index=False)
    table(0).sample(frac=1, random_state=0).to_csv("alike.csv", index=False)
    table(1, n=50, shift=3).to_csv("shifted.csv", index=False)


def test_it_exits_by_the_outcome_and_says_what_is_not_as_forecast(run, project):
    run("forecast code.py:means --data first.csv --runs 60 --seed 0 --json f.json")
    held = run("check f.json --data alike.csv")
    assert (held.status, "Note [" in held.output) == (0, False)
    assert "[same-table]" in run("check f.json --data first.csv").output
    (project / "code.py").write_text(CODE + "# edited")
    failed = run("check f.json --data shifted.csv --json c.json --csv c.csv --pdf c.pdf")
    assert failed.status == 1
    assert "code.py has changed" in failed.output
    assert "has 50 rows, and the forecast is for 200" in failed.output
    assert pd.read_csv("c.csv").loc[0, ["name", "held"]].tolist() == ["'=x", False]
    assert harness.load("c.json").origin.command == "replicert check f.json --data shifted.csv"
    assert "did not bear out" in PdfReader("c.pdf").pages[0].extract_text()
    assert run("check f.json --data alike.csv --csv first.csv").status == 2
    assert "holds no forecast" in run("check c.json --data alike.csv").errors
    assert "record of a check" in run("replay c.json").errors


def test_the_seed_and_the_way_of_reading_are_the_recorded_ones(run):
    for name in ("first.csv", "alike.csv"):
        Path(name).write_text(Path(name).read_text() + "-999,0\n")
    run("forecast code.py:seeded --data first.csv --missing=-999 --runs 60 --seed 4 --json f.json")
    assert run("check f.json --data alike.csv").status == 0
    assert run("check f.json --data alike.csv --seed 5").status == 1


@pytest.mark.parametrize("key", ["", "--key predictions"])
def test_predictions_are_for_the_rows_of_the_first_table(run, key):
    run(f"forecast code.py:model --data first.csv --label y --runs 60 --seed 0 --json f.json {key}")
    assert run("check f.json --data alike.csv").status == 0
    Path("first.csv").rename("moved.csv")
    assert "first.csv, which is not found" in run("check f.json --data alike.csv").errors
    assert run("check f.json --data shifted.csv --first moved.csv").status == 1


def test_a_record_from_python_needs_its_code(run):
    first = table(0)
    forecast = harness.forecast(LogisticRegression(), (first[["x"]], first["y"]), runs=60, seed=0)
    harness.save(forecast, "f.json")
    assert "--algorithm" in run("check f.json --data alike.csv").errors
    code = "--algorithm code.py:model --label y --first first.csv"
    finished = run(f"check f.json --data alike.csv {code}")
    assert (finished.status, "nothing shows that code.py:model" in finished.output) == (0, True)


def test_a_program(run):
    Path("mean.awk").write_text('NR > 1 { s += $1 } END { printf "%.6f\\n", s / (NR - 1) }')
    program = "--command 'awk -F, -f mean.awk {sample}'"
    run(f"forecast {program} --data first.csv --runs 60 --seed 0 --json f.json")
    assert [run(f"check f.json --data {t}.csv").status for t in ("alike", "shifted")] == [0, 1]


def test_a_forecast_in_a_released_suites_record_from_another_folder(run, project):
    shutil.copytree(RELEASED, project / "old")
    rows = pd.read_csv("old/table.csv")
    rows[::-1].to_csv("second.csv", index=False)
    assert run("check old/certificate.json --data second.csv").status == 0
    rows.rename(columns={"a": "c", "c": "a"}).to_csv("second.csv", index=False)
    assert run("check old/certificate.json --data second.csv --only summary").status == 1
    assert "['summary']" in run("check old/certificate.json --data second.csv --only best").errors
