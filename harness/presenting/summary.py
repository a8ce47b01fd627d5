"""What is said of any result, in a terminal, a notebook, a report or a suite."""

import base64
import html
import sys
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from ..errors import InputError
from ..results.base import presenter_of
from ..results.exhibits import TextTable
from . import wording

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .figures import Drawing

Record = TypeVar("Record")
_SPELLED_OUT = {"ρ": "rho", "α": "alpha", "≥": ">=", "≤": "<=", "−": "-", "…": "...", "×": "x"}


class KeyFigure(NamedTuple):
    """``slack`` is the share of the allowed failures that an interval leaves unused."""

    text: str
    slack: float = 0.0


class Summary(Generic[Record]):
    """Each type of result has a subclass, and a row in `presenters.PRESENTERS`."""

    # Whether a notebook shows the first figure below the tables.
    illustrated = False

    def __init__(self, result: Record) -> None:
        self.result = result

    def headline(self) -> str:
        raise NotImplementedError

    def subject(self) -> str:
        """What was put to the test, worded the same however it came out."""
        return self.headline()

    def key_figures(self) -> list[KeyFigure]:
        """What a list of results shows beside each: every interval, with its target."""
        return []

    def answers(self) -> list[str]:
        """Which answer the result is about."""
        return []

    def warnings(self) -> list[str]:
        """What would mislead a reader who saw the outcome without it."""
        return []

    def lines(self) -> list[str]:
        return []

    def tables(self) -> list[TextTable]:
        """Short ones, to read."""
        return []

    def figures(self) -> "dict[str, Drawing]":
        """By name, with the most telling first."""
        return {}

    def frame(self) -> Any:
        """All the numbers, as a pandas DataFrame."""
        raise NotImplementedError

    def text(self) -> str:
        tables = [line for table in self.tables() for line in (*wording.table_lines(table), "")]
        lines = [wording.printable(self.headline()), *tables, *wording.wrapped(self.lines())]
        return for_the_console("\n".join(lines))

    def html(self) -> str:
        return self.boxed([], self.lines())

    def boxed(self, before: list[str], after: list[str]) -> str:
        """HTML with the tables and the first figure between the two."""
        shown = "".join(map(html_table, self.tables()))
        if self.illustrated and (figures := list(self.figures().values())):
            from .figures import as_png

            source = f"data:image/png;base64,{base64.b64encode(as_png(figures[0])).decode()}"
            shown += f'<img src="{source}" alt="The first part, as a figure" width="660">'
            shown += f"<p><small>{escaped(figures[0].caption)}</small></p>"
        # The classes keep MathJax from typesetting what stands between two dollar signs.
        return (
            '<div class="tex2jax_ignore mathjax_ignore" '
            'style="border-left: 3px solid gray; padding-left: 1em">'
            f"<strong>{escaped(self.headline())}</strong>{_list(before)}{shown}{_list(after)}</div>"
        )

    def plot(self, ax: "Axes | None", part: str | None = None) -> "Axes":
        from .figures import on_axes

        if not (figures := self.figures()):
            raise InputError(f"there is nothing to plot: {self.headline()}")
        if part is not None and part not in figures:
            raise InputError(f"part must be one of {list(figures)[:20]}; got {part!r}")
        return on_axes(figures[part or next(iter(figures))], ax)


def summary_of(result: Record) -> Summary[Record]:
    summary: Summary[Record] = presenter_of(result)
    return summary


def slack(used: float, allowed: float) -> float:
    return 1 - used / allowed if allowed else -used


def escaped(text: str) -> str:
    return html.escape(wording.printable(text))


def _list(lines: list[str]) -> str:
    return f"<ul>{''.join(f'<li>{escaped(line)}</li>' for line in lines)}</ul>" if lines else ""


def for_the_console(text: str) -> str:
    """With other signs for those that standard output lacks, as it does in a pipe on Windows."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    for sign in set(text):
        if not sign.encode(encoding, "ignore"):
            text = text.replace(sign, _SPELLED_OUT.get(sign, ascii(sign)[1:-1]))
    return text


def html_table(table: TextTable) -> str:
    def cells(tag: str, *texts: str) -> str:
        return "".join(f"<{tag}>{escaped(text)}</{tag}>" for text in texts)

    rows = [cells("th", *table.header), *(cells("td", *row) for row in table.rows)]
    caption = cells("caption", table.caption) if table.caption else ""
    return f"<table>{caption}{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"
