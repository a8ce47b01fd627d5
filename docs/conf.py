"""Settings for `make docs`, which builds the manual with Sphinx."""

import re
from pathlib import Path

import replicert

ROOT = Path(__file__).parents[1]
# Pages that are kept at the top of the repository, by their names in the site.
TOP_PAGES = {"index": "README.md", "changelog": "CHANGELOG.md"}

project = "replicert"
release = replicert.__version__
author = "The replicert contributors"
html_show_copyright = False

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]
default_role = "code"
myst_heading_anchors = 3
# The notebook is stored without outputs, so that none can be stale.
nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 300

autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_title = f"replicert {release}"


def link_from_docs(link: re.Match[str]) -> str:
    if link[1] == TOP_PAGES["changelog"]:
        return "](changelog.md)"
    return f"]({link[1].removeprefix('docs/')})" if "docs/" in link[1] else f"](../{link[1]})"


def insert_top_page(app, name, source):
    if name in TOP_PAGES:
        path = ROOT / TOP_PAGES[name]
        app.env.note_dependency(path)
        text = re.sub(r"\]\((?!https?:|#)(.*?)\)", link_from_docs, path.read_text("utf-8"))
        source[0] = f"{text}\n{source[0]}"


def setup(app):
    from pygments.lexers import TextLexer

    app.add_lexer("pseudocode", TextLexer)
    app.connect("source-read", insert_top_page)
