"""For a file that has a row for each variable and a column for each sample."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...errors import InputError
from .columns import TEXT
from .grid import Column
from .layout import Body
from .notation import MISSING_WORDS, POINT
from .options import ReadOptions
from .summary import Summary, listed, quoted


def transposed(body: Body, options: ReadOptions, summary: Summary) -> Body:
    """The body as if the file were turned, though each cell still cites its own line."""
    (first, labels), *others = body.texts.items()
    if described := _descriptions([column for _, column in others]):
        summary.notes.append(f"Left out what describes the variables: {listed(described)}.")
    samples = dict(others[len(described) :])
    if not samples:
        raise InputError(f"It has one column only. Leave out {options.advice(transpose=True)}.")
    names = variable_names(labels.cells.to_pylist(), body.lines.tolist(), "Lines")
    order = np.arange(len(samples) * len(names)).reshape(len(samples), -1).T.ravel()
    cells = pa.concat_arrays([column.cells for column in samples.values()]).take(order)
    bare_na = np.column_stack([column.bare_na for column in samples.values()])
    stored = [c.stored_numbers for c in samples.values() if c.stored_numbers is not None]
    stored_numbers: Any = np.column_stack(stored) if stored else [None] * len(names)
    texts = {}
    for j, (name, line) in enumerate(zip(names, body.lines, strict=True)):
        own, lines = cells.slice(j * len(samples), len(samples)), np.full(len(samples), line)
        # A copy, since a slice would share the bytes of the whole table.
        texts[j + bool(body.header.names)] = Column(
            name, pa.concat_arrays([own]), lines, stored_numbers[j], bare_na[j]
        )
    header, index = replace(body.header, body=[], is_short=False), {}
    heads = ["".join(header.names[j : j + 1]) for j in samples]
    lines = np.full(len(heads), header.lines.start)
    if header.names:  # the first row becomes the first column
        is_index = options.row_names or (options.row_names is None and _are_distinct(heads))
        corner = "" if is_index or header.names[first] in names else header.names[first]
        name, header.names = corner or "x0" + "_" * ("x0" in names), [corner, *names]
        if is_index:
            index[0] = pd.array(heads, TEXT)
        else:
            texts[0] = Column(name, pa.array(heads, cells.type), lines, None, lines < 0)
        names = [name, *names]
    return Body(header, dict(enumerate(names)), lines, [], texts, index, notes=body.notes)


def variable_names(labels: list[str], places: list[int], unit: str) -> list[str]:
    seen: dict[str, int] = {}
    for position, (label, place) in enumerate(zip(labels, places, strict=True)):
        name = label or f"x{position}_"
        if seen.setdefault(name, place) != place:
            raise InputError(
                f"{unit} {seen[name]} and {place} are both called {quoted(name)}, and would be two "
                "columns of one name. Rename one, or leave it out."
            )
    return list(seen)


def _are_distinct(names: list[str]) -> bool:
    return len(set(names) - {""}) == len(names)


def _descriptions(columns: list[Column]) -> list[str]:
    """The names of leading columns of words, such as a gene's symbol, before samples of numbers."""
    number = POINT.pattern + r"|[0-9]+,[0-9]+"
    if not columns or 2 * columns[-1].matches(number).sum() <= len(columns[-1].cells):
        return []
    found = []
    for column in columns[:-1]:
        words = column.matches(r"(?s).*\pL.*") & ~column.matches(number)
        if 2 * (words & ~column.among(MISSING_WORDS)).sum() <= len(words):
            break
        found.append(repr(column.name))
    return found
