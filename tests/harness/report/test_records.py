"""Records keep a result whole, and a damaged one is refused."""

import errno
import json
import os
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from toys import shared_coin, uniform

import harness


@pytest.fixture
def record(results, tmp_path):
    harness.save(results["audit"], tmp_path / "record.json")
    return tmp_path / "record.json"


def edit(record, change):
    document = json.loads(record.read_text())
    change(document)
    record.write_text(json.dumps(document))


def test_every_kind_of_result_comes_back_equal(results, tmp_path):
    for result in results.values():
        harness.save(result, tmp_path / "new folder" / "record.json")
        loaded = harness.load(tmp_path / "new folder" / "record.json")
        assert loaded == result
        assert str(loaded) == str(result)


def test_a_record_holds_inputs_seed_counts_findings_and_versions(record, results):
    document = json.loads(record.read_text())
    assert (document["format"], document["version"]) == ("replicert record", 3)
    stored = document["result"]
    assert (stored["n"], stored["rho"], stored["seed"], stored["pairs"]) == (4, 0.1, 0, 50)
    assert (stored["agreements"], stored["findings"]) == (results["audit"].agreements, [])
    assert stored["origin"]["versions"]["numpy"] == np.__version__


@settings(max_examples=30)
@given(name=st.text(), output=st.text(min_size=1) | st.floats() | st.binary())
def test_any_name_and_output_come_back(tmp_path_factory, name, output):
    result = harness.audit(lambda sample, rng: [output, sample[0]], uniform, pairs=2, name=name)
    path = tmp_path_factory.getbasetemp() / "any.json"
    harness.save(result, path)
    assert harness.load(path) == result


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_record_saved_again_by_an_editor_opens(record, results, encoding):
    record.write_text(record.read_text(), encoding=encoding, newline="\r\n")
    assert harness.load(record) == results["audit"]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda d: d.update(version=4), "newer replicert"),
        (lambda d: d.update(made_by=4), "its made_by"),
        (lambda d: d.update(version="1"), "its version"),
        (lambda d: d.update(format="replicert checkpoint"), "is not a replicert record"),
        (lambda d: d.pop("result"), "kind of result"),
        (lambda d: d["result"].pop("seed"), "seed"),
        (lambda d: d["result"].update(kind="os.system"), "kind of result"),
        (lambda d: d["result"].update(verdict="certified"), "verdict does not follow"),
        (lambda d: d["result"].update(agreements=50), "interval does not follow"),
        (lambda d: d["result"].update(agreements=51), "impossible"),
        (lambda d: d["result"].update(rho=float("nan")), "NaN"),
    ],
)
def test_a_damaged_or_newer_record_is_refused(record, change, cause):
    edit(record, change)
    with pytest.raises(harness.StorageError, match=cause):
        harness.load(record)


def test_a_record_cut_short_anywhere_is_refused(record):
    whole = record.read_bytes().rstrip()
    for length in range(0, len(whole), 37):
        record.write_bytes(whole[:length])
        with pytest.raises(harness.StorageError, match="damaged"):
            harness.load(record)


def test_no_field_can_make_loading_crash(results, tmp_path):
    path = tmp_path / "record.json"
    for kind in ("audit", "tail", "probability", "size", "worst"):
        harness.save(results[kind], path)
        document = json.loads(path.read_text())
        for field in document["result"]:
            for wrong in (None, -1, "x", []):
                path.write_text(
                    json.dumps(document | {"result": document["result"] | {field: wrong}})
                )
                try:
                    assert str(harness.load(path))
                except harness.StorageError as error:
                    assert "damaged" in str(error)  # noqa: PT017


def test_loading_and_reporting_import_nothing_that_a_record_names(record, tmp_path, monkeypatch):
    (tmp_path / "named_module.py").write_text("raise SystemExit")
    monkeypatch.syspath_prepend(tmp_path)
    recipe = {"audit": {"algorithm": "named_module:run"}, "files": {}}
    edit(record, lambda d: d["result"]["origin"].update(recipe=recipe))
    harness.write_pdf(harness.load(record), tmp_path / "report.pdf")
    assert "named_module" not in sys.modules


def test_a_full_disk_leaves_the_old_record_whole(record, results, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(harness.StorageError, match="No space left"):
        harness.save(harness.audit(shared_coin, uniform, pairs=1), record)
    assert harness.load(record) == results["audit"]
    assert list(record.parent.iterdir()) == [record]


def test_a_path_that_cannot_be_used_is_named(record, results):
    with pytest.raises(harness.StorageError, match="it is a folder"):
        harness.save(results["audit"], record.parent)
    with pytest.raises(harness.StorageError, match="cannot write"):
        harness.save(results["audit"], record / "inside.json")
    with pytest.raises(harness.StorageError, match="cannot read"):
        harness.load(record.with_name("missing.json"))


def test_a_record_reads_the_same_after_a_tool_has_sorted_its_keys(results, tmp_path):
    path = tmp_path / "record.json"
    harness.save(results["audit"], path)
    path.write_text(json.dumps(json.loads(path.read_text()), sort_keys=True), "utf-16")
    assert str(harness.load(path)) == str(results["audit"])


@pytest.mark.parametrize(
    ("kind", "change"),
    [
        ("size", lambda result: result.update(rho=0.001)),
        ("size", lambda result: result.update(confidence=0.9999)),
        ("worst", lambda result: result.update(parameters={"p": 0.123})),
        ("audit", lambda result: result["explanation"]["parts"][0].update(kind="other")),
        ("audit", lambda result: result["explanation"].update(runs=0)),
    ],
)
def test_a_record_whose_parts_disagree_is_refused(results, record, kind, change):
    harness.save(results[kind], record)
    edit(record, lambda document: change(document["result"]))
    with pytest.raises(harness.StorageError, match="damaged"):
        harness.load(record)
