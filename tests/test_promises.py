"""What a release offered stays: its public names, and the files that it stored."""

import importlib
import inspect
import json
import shutil
import sys
from pathlib import Path

import pytest
import typer
from pypdf import PdfReader

import algorithms
import harness
from harness.cli import app
from harness.execution.resuming import FEWEST_REPEATED
from harness.trials.tally import Tally
from harness.versions import as_made_by

DATA = Path(__file__).with_name("data")
# Of these classes only the attributes are promised, not the constructors.
MADE_BY_US = ("Result", "Error", "Budget", "Trace", ".Source")


def members(name, thing):
    yield name
    if inspect.ismodule(thing):
        for inner in thing.__all__:
            yield from members(f"{name}.{inner}", getattr(thing, inner))
        return
    if inspect.isclass(thing):
        own = [base for base in thing.__mro__ if base.__module__.startswith(name.split(".")[0])]
        for base in own:
            for inner in [*vars(base), *getattr(base, "__dataclass_fields__", ())]:
                if not inner.startswith("_") and not inner.endswith("_request"):  # scikit-learn's
                    yield from members(f"{name}.{inner}", vars(base).get(inner))
        made_by_users = not name.endswith(MADE_BY_US) and not vars(thing).get("_is_protocol")
        if not (made_by_users and any("__init__" in vars(base) for base in own)):
            return
    elif not inspect.isfunction(thing):
        return
    for place, parameter in enumerate(inspect.signature(thing).parameters.values()):
        positional = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        if parameter.name != "self" and not parameter.name.startswith("_"):
            yield f"{name}({parameter.name}{f' at {place}' if positional else ''})"


def public_surface():
    """A line for each name, parameter and flag."""
    lines = {*members("harness", harness), *members("algorithms", algorithms)}
    for name, command in typer.main.get_command(app).commands.items():
        flags = (flag for option in command.params for flag in option.opts + option.secondary_opts)
        lines |= {f"replicert {name} {flag}" for flag in flags if flag.startswith("-")}
    return lines


def test_every_released_name_is_still_there():
    released = set((DATA / "public-surface.txt").read_text().splitlines())
    assert sorted(released - public_surface()) == []
    assert sorted(public_surface() - released) == [], "list these, if they are meant to be public"


@pytest.fixture
def version_1(project):
    shutil.copytree(DATA / "v1", project, dirs_exist_ok=True)


@pytest.mark.usefixtures("version_1")
class TestVersion1:
    @pytest.mark.parametrize("name", ["record.json", "every-kind.json", "certificate.json"])
    def test_a_record_opens_whole(self, name):
        harness.save(harness.load(name), "again.json")
        stored, again = (json.loads(Path(path).read_text()) for path in (name, "again.json"))
        assert again["result"] == stored["result"]

    def test_a_report_is_built_from_records(self):
        harness.write_pdf(harness.load("every-kind.json"), "report.pdf")
        assert "exhibits" in PdfReader("report.pdf").pages[0].extract_text()

    def test_a_suite_runs_with_the_same_random_streams(self, run):
        assert "The replay matches the record" in run("replay certificate.json").output

    @pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="it was made by Python 3.11")
    def test_a_checkpoint_resumes(self, run, monkeypatch):
        def add(tally, outcome):
            added.append(outcome)
            real_add(tally, outcome)

        added, real_add = [], Tally.add
        monkeypatch.setattr(Tally, "add", add)
        monkeypatch.setattr("harness.execution.checkpoint.version_changes", lambda _: {})
        finished = run("certify suite.toml --checkpoint checkpoint.json")
        assert finished.status == 0, finished.errors
        # It holds the first claim, of which a few pairs are checked, and 25 of the second's 40.
        assert len(added) == FEWEST_REPEATED + 15
        resumed, unbroken = (
            [claim.evidence.results[0].checksum for claim in harness.load(path).claims]
            for path in ("reports/certificate.json", "certificate.json")
        )
        assert resumed == unbroken

    def test_a_checkpoint_is_refused_and_kept_after_an_edit(self, run, monkeypatch):
        monkeypatch.setattr("harness.execution.checkpoint.version_changes", lambda _: {})
        Path("analysis.py").write_text(
            Path("analysis.py").read_text().replace("largest", "smallest")
        )
        finished = run("certify suite.toml --checkpoint checkpoint.json --only heaviest")
        assert "now gives another result" in finished.errors
        assert Path("checkpoint.json").read_text() == (DATA / "v1/checkpoint.json").read_text()


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="it was made by Python 3.11")
def test_a_checkpoint_of_version_2_resumes(project, monkeypatch):
    shutil.copytree(DATA / "v2" / "resumable", project, dirs_exist_ok=True)
    monkeypatch.syspath_prepend(project)
    monkeypatch.setattr("harness.execution.checkpoint.version_changes", lambda _: {})
    audit = importlib.import_module("halves").audit
    assert '"pairs": 25,' in Path("checkpoint.json").read_text()
    resumed = audit(checkpoint="checkpoint.json")
    assert (resumed.seed, resumed) == (7, audit(seed=7))
    forecast = importlib.import_module("thirds").forecast
    resumed = forecast(checkpoint="forecast-checkpoint.json")
    with as_made_by(2):
        assert resumed == forecast(seed=7)
    assert (resumed.backtest, resumed.checksum) == (None, forecast(seed=7).checksum)


def test_a_record_of_version_2_opens_whole_and_replays(project, run):
    shutil.copytree(DATA / "v2" / "forecasts", project, dirs_exist_ok=True)
    record = harness.load("certificate.json")
    harness.save(record, "again.json")
    stored, again = (
        json.loads(Path(name).read_text()) for name in ("certificate.json", "again.json")
    )
    assert again["result"] == stored["result"]
    [forecast] = record.claims[0].evidence.results
    assert forecast.holds(forecast.answer)
    assert not forecast.holds(forecast.answer | {"best": "a"})
    assert "The replay matches the record" in run("replay certificate.json").output


@pytest.mark.parametrize(("name", "told"), [("at-a-new-site", "5 sites"), ("backtested", "halves")])
def test_a_check_of_version_3_opens_whole_with_its_forecast(name, told, tmp_path):
    check = harness.load(path := DATA / "v3" / f"{name}.json")
    harness.save(check, again := tmp_path / "again.json")
    assert json.loads(again.read_text())["result"] == json.loads(path.read_text())["result"]
    assert told in " ".join(str(check.forecast).split())
    assert check.to_frame()["held"].all() == check.held
