"""Runs every example in the README and docs/, a page at a time, in an empty folder.

A block's language says what happens to it:

- python: run, in one namespace for the page. What it prints must be the output block after it.
- console: each `$` line is run, and what it prints must be the lines below it.
- A block whose first line is "# name.ext" is written to that file instead.
- Those in ONLY_SHOWN are not run, and may hold no output. Any other language is an error.

In a shown output, "…" stands for any text, and spaces and line breaks are alike.

To rewrite the shown outputs from today's code: REWRITE_DOCS=1 pytest tests/test_docs.py
Then read the diff, since the prose around an output may have to change with it.
"""

import contextlib
import io
import os
import re
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from typer.testing import CliRunner

import replicert
from harness.cli import app

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("[CR]*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# A command, with the lines that continue it, and then what it prints.
EXCHANGE = re.compile(r"^(\$ (?:.*\\\n)*.*\n)((?:(?!\$ ).*\n)*)", re.MULTILINE)
FILE_NAME = re.compile(r"# (\w+\.\w+)\n")
ONLY_SHOWN = {"sh", "r", "py", "pseudocode", "{toctree}", "{eval-rst}"}
# Refuted and inconclusive are answers, which the shown output states. 2 is an error.
ANSWERED = {0, 1, 3}
SITE_ONLY = {"index", "changelog"}
WIDTH = 100
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def matches(shown, printed):
    pattern = r" ?.* ?".join(re.escape(" ".join(part.split())) for part in shown.split("…"))
    return bool(re.fullmatch(pattern, " ".join(printed.split())))


def refreshed(shown, printed):
    """What to show of ``printed``: a line of "…" keeps as many lines around it as it had."""
    if matches(shown, printed):
        return shown
    old = shown.splitlines()
    lines = []
    for line in printed.splitlines():
        masked = [kept for kept in old if kept.strip("… ") and matches(kept, line)]
        lines += masked[:1] or textwrap.wrap(line, WIDTH, break_on_hyphens=False) or [""]
    cuts = [place for place, line in enumerate(old) if line.strip() == "…"]
    if cuts and len(lines) > (head := cuts[0]) + (tail := len(old) - cuts[-1] - 1):
        lines = [*lines[:head], old[cuts[0]], *lines[len(lines) - tail :]]
    return "".join(f"{line}\n" for line in lines)


def run_command(line):
    if line.startswith("replicert "):  # In this process, which saves the seconds of its imports.
        done = CliRunner().invoke(app, shlex.split(line)[1:], catch_exceptions=False)
        assert done.exit_code in ANSWERED, f"{line}: {done.output}"
        return done.output
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return subprocess.check_output(
        line, shell=True, stderr=subprocess.STDOUT, text=True, env=os.environ | {"PATH": path}
    )


def run_exchange(exchange):
    command, shown = exchange.groups()
    printed = run_command(command.removeprefix("$ ").replace("\\\n", ""))
    assert not shown or shown.strip("… \n"), f"{command} shows nothing of {printed!r}"
    return command + refreshed(shown, printed)


def with_todays_outputs(text, name):
    """Run a page's examples in the working folder, and put what they print into its text."""
    namespace, unshown = {"__name__": "example"}, io.StringIO()

    def run_block(block):
        language, content = block.groups()
        printed = unshown.getvalue()
        unshown.seek(0)
        unshown.truncate()
        if language == "output":
            assert printed, f"nothing was printed for {content!r}"
            assert not content or content.strip("… \n"), f"nothing is shown of {printed!r}"
            return f"```output\n{refreshed(content, printed)}```"
        assert not printed, f"no output block shows {printed!r}"
        if named := FILE_NAME.match(content):
            Path(named[1]).write_text(content, encoding="utf-8")
        elif language == "python":
            with contextlib.redirect_stdout(unshown):
                exec(compile(content, name, "exec"), namespace)
        elif language == "console":
            assert content.startswith("$ "), f"no command printed {content!r}"
            return f"```console\n{EXCHANGE.sub(run_exchange, content)}```"
        else:
            assert language in ONLY_SHOWN, f"a block of {language!r} would not be checked"
            assert not re.search(r"^(\$|>>>) ", content, re.MULTILINE), f"not run: {content!r}"
        return block[0]

    assert "```" not in BLOCK.sub("", text), "a block that is indented or open is not checked"
    today = BLOCK.sub(run_block, text)
    assert not unshown.getvalue(), f"no output block shows {unshown.getvalue()!r}"
    return today


@each_page
def test_the_examples_print_what_is_shown(page, project):
    text = page.read_text(encoding="utf-8")
    today = with_todays_outputs(text, str(page))
    if os.environ.get("REWRITE_DOCS"):
        page.write_text(today, encoding="utf-8")
    else:
        assert text == today, "REWRITE_DOCS=1 pytest tests/test_docs.py rewrites the outputs"


def page_of(*blocks):
    return "".join(f"```{language}\n{content}\n```\n" for language, content in blocks)


@pytest.mark.parametrize(
    ("printed", "stale", "fresh"),
    [
        ("not certified", "certified", "not certified"),
        ("36 of 400", "36 of 40", "36 of 400"),
        ("a\nb", "b\na", "a\nb"),
        ("a\nb\nc\nd", "x\n…\ny", "a\n…\nd"),
        ("b\ntook 3 s", "a\ntook … s", "b\ntook … s"),
    ],
)
def test_a_stale_output_is_noticed_and_rewritten(printed, stale, fresh):
    code = "python", f"print({printed!r})"
    expected = page_of(code, ("output", fresh))
    assert with_todays_outputs(page_of(code, ("output", stale)), "page") == expected
    assert with_todays_outputs(expected, "page") == expected


@pytest.mark.parametrize(
    "blocks",
    [
        [("text", "certified")],
        [("", "certified")],
        [("sh", "$ echo 1\n2")],
        [("python", "print(1)")],
        [("python", "print(1)"), ("output", "…")],
        [("python", "pass"), ("output", "1")],
        [("console", "$ replicert audit --no-such-flag\nUsage: …")],
    ],
)
def test_what_would_go_unchecked_is_refused(blocks):
    with pytest.raises(AssertionError):
        with_todays_outputs(page_of(*blocks), "page")


def prose_of(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


@each_page
def test_the_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)(.*?)\)", re.sub("`.*?`", "", prose_of(page)), re.DOTALL)
    for path, _, anchor in (link.partition("#") for link in links):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall("^#+ (.*)", prose_of(target).lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_the_readme_lists_every_page():
    readme = prose_of(ROOT / "README.md")
    pages = [page.relative_to(ROOT).as_posix() for page in PAGES if page.stem not in SITE_ONLY]
    assert [page for page in pages if f"({page})" not in readme] == ["README.md"]


def test_the_api_reference_has_every_public_name():
    listed = re.findall(r":: replicert\.([\w.]+)", (ROOT / "docs/api.md").read_text("utf-8"))
    public = {*replicert.__all__, *(f"algorithms.{name}" for name in replicert.algorithms.__all__)}
    assert public - set(listed) == {"algorithms"}


def test_the_citation_and_the_changelog_are_of_this_version():
    assert f"\nversion: {replicert.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    assert re.search("^## (.*)", prose_of(ROOT / "CHANGELOG.md"), re.M)[1] == replicert.__version__
