"""No module of the source uses a name that another keeps to itself."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# Named tuples' own methods, and what other libraries offer under no other name.
OF_LIBRARIES = {"_asdict", "_fields", "_replace", "_exit", "_rand", "_arff"}
# A sample is a released class, so what it lends to the weak learners cannot have a public name.
OF_A_SAMPLE = {"_memo"}


def is_private(name):
    return (
        name.startswith("_") and not name.endswith("_") and name not in OF_LIBRARIES | OF_A_SAMPLE
    )


def foreign_names(source):
    """The private names that it imports, or looks up on others without defining them itself."""
    nodes = list(ast.walk(ast.parse(source)))
    own, used, imported = set(), set(), set()
    for node in nodes:
        match node:
            case ast.FunctionDef(name=name) | ast.Name(id=name, ctx=ast.Store()):
                own.add(name)
            case ast.Attribute(value=ast.Name(id="self" | "cls"), attr=name):
                own.add(name)
            case ast.Attribute(value=ast.Call(func=ast.Name(id="super"))):
                pass
            case ast.Attribute(attr=name):
                used.add(name)
            case ast.ImportFrom(names=names):
                imported.update(alias.name for alias in names)
    return sorted(filter(is_private, imported | (used - own)))


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ("from .a import _b", ["_b"]),
        ("result._lines()", ["_lines"]),
        ("class A:\n def f(self, other): return self._x == other._x", []),
    ],
)
def test_a_private_name_is_found(source, found):
    assert foreign_names(source) == found


def test_no_module_uses_the_private_names_of_another():
    files = [
        file for package in ("harness", "algorithms") for file in (ROOT / package).rglob("*.py")
    ]
    found = {file.relative_to(ROOT).as_posix(): foreign_names(file.read_bytes()) for file in files}
    assert {file: names for file, names in found.items() if names} == {}
