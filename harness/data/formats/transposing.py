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
from .notation import COMMA, MISSING_WORDS, POINT
from .options import ReadOptions
from .summary import Summary, listed, quoted


def transposed(body: Body, options: ReadOptions, summary: Summary) -> Body:
    """The body as if the file were turned, though each cell still cites its own line."""
    (first, labels), *others = body.texts.items()
    samples = dict(others)
    if described := [repr(samples.pop(j).name) for j in _descriptions(samples)]:
        summary.notes.append(f"Left out what has words and so is no sample: {listed(described)}.")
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


def _descriptions(columns: dict[int, Column]) -> list[int]:
    """The columns of words, such as a gene's symbol, where the samples are mostly numbers."""
    found, numeric = [], 0
    for j, column in columns.items():
        is_number = column.matches(f"{POINT.pattern}|{COMMA.pattern}")
        has_words = not column.among(["", *MISSING_WORDS]).all()
        numeric += 2 * is_number.sum() > len(is_number)
        found += [j] if has_words and 10 * is_number.sum() < len(is_number) else []
    return found if numeric >= len(found) else []
