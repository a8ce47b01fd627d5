"""The built wheel works away from this checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import harness

ROOT = Path(__file__).parents[1]
CERTIFY = "import harness.cli; print(harness.__file__); harness.cli.main()"


def test_the_wheel_certifies_from_any_folder(project):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", project]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    [path] = project.glob("*.whl")
    assert path.name.startswith(f"replicert-{harness.__version__}-")
    with zipfile.ZipFile(path) as wheel:
        names = set(wheel.namelist())
        wheel.extractall("site-packages")
    assert {"harness/py.typed", "algorithms/py.typed", "pytest_replicert.py"} <= names
    assert not any(name.startswith("tests/") for name in names)

    output = subprocess.check_output(
        [sys.executable, "-c", CERTIFY, "certify", "--only", "fixed-cut-off", "-j", "1"],
        env=os.environ | {"PYTHONPATH": str(project / "site-packages")},
        text=True,
    )
    assert output.startswith(str(project / "site-packages"))
    assert harness.load("reports/certificate.json")
    assert Path("reports/certificate.pdf").read_bytes().startswith(b"%PDF")
