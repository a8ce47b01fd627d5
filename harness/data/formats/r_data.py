"""R's .rds and .RData files. rdata parses them, and no R code in them is ever run.

Its own conversion is not used: that fails on a workspace with a model in it, drops a column whose
name repeats, and leaves dates as numbers.
"""

import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...errors import InputError
from .columns import TEXT
from .damage import explain_damage, import_extra
from .limits import check_shape, check_unpacked_size
from .options import ReadOptions
from .stored import from_arrow
from .summary import Summary, listed

_VECTORS = ("LGL", "INT", "REAL", "STR")
_RARE_TYPE = re.compile("(24[789]|25[02]) is not a valid")  # R has these, and rdata does not
_LATIN1_FLAG, _UTF8_FLAG = 1 << 2, 1 << 3


def read(path: Path, options: ReadOptions, summary: Summary) -> Any:
    parser = import_extra("rdata.parser", "a file of R's own")
    with explain_damage("a file of R's own"), warnings.catch_warnings(action="ignore"):
        try:
            parsed = parser.parse_data(path.read_bytes(), expand_altrep=False)
        except (NotImplementedError, RecursionError, ValueError) as error:
            if isinstance(error, ValueError) and not _RARE_TYPE.match(str(error)):
                raise
            raise InputError(
                f"It holds an R object that cannot be read here ({error}). Save the table alone, "
                "with saveRDS or write.csv."
            ) from None
        reader = _Reader(options.encoding or parsed.extra.encoding or "utf-8", options, summary)
        return reader.frame(reader.choose_table(parsed.object))


class _Reader:
    def __init__(self, encoding: str, options: ReadOptions, summary: Summary) -> None:
        self.encoding, self.options, self.summary = encoding, options, summary
        self.bytes = 0  # of the sequences that R stores as a rule alone, such as 1:n

    def choose_table(self, top: Any) -> Any:
        if self.is_table(top):
            tables = {"1": top}
        else:
            members = self.pairs(top) if top.info.type.name == "LIST" else self.members(top)
            tables = {name: member for name, member in members if self.is_table(member)}
        if not tables:
            raise InputError("It holds no data frame or matrix. Convert it with as.data.frame.")
        wanted = self.options.sheet
        by_position = {str(n): name for n, name in enumerate(tables, start=1)}
        name = wanted if wanted in tables else by_position.get(str(wanted or 1))
        if not isinstance(name, str) or (wanted is None and len(tables) > 1):
            choices = listed([self.options.advice(sheet=name) for name in tables], 20)
            fault = "several tables" if wanted is None else f"no table {wanted!r}"
            raise InputError(f"It has {fault}. Pass one of {choices}.")
        self.summary.facts += [] if tables[name] is top else [f"table {name!r}"]
        return tables[name]

    def is_table(self, thing: Any) -> bool:
        about = self.attributes(thing)
        is_matrix = len(about.get("dim", ())) == 2 and thing.info.type.name in (*_VECTORS, "ALTREP")
        return is_matrix or "data.frame" in about.get("class", ())

    def frame(self, table: Any) -> Any:
        about = self.attributes(table)
        if "dim" in about:
            rows, width = map(int, about["dim"])
            check_shape(rows, width)
            labels, names = map(self.values, about["dimnames"]) if "dimnames" in about else ([], [])
            names, cells = list(names) or [f"x{j}" for j in range(width)], self.values(table)
            columns = [self.array(cells[j * rows : (j + 1) * rows]) for j in range(width)]
        else:
            labels, members = about["row.names"], list(self.members(table))
            names, columns = [name for name, _ in members], [self.column(*m) for m in members]
        frame = from_arrow(pa.table(columns, list(map(str, names))), self.summary)
        if isinstance(labels, list) and labels:  # as opposed to row numbers
            frame.index = pd.Index(labels, TEXT)
            self.summary.notes.append("Its row names are the index.")
        return frame

    def column(self, name: str, vector: Any) -> Any:
        about, values = self.attributes(vector), self.values(vector)
        classes = set(about.get("class", ()))
        is_flat = not isinstance(values, tuple) and np.prod(about.get("dim", [])[1:]) == 1
        if not is_flat or np.iscomplexobj(values[:1]):
            raise InputError(
                f"Column {name!r} holds lists, a matrix or complex numbers. Flatten it in R, or "
                "leave it out."
            )
        if "integer64" in classes:  # its bits are kept in doubles
            return self.array(np.ma.masked_equal(values.view(np.int64), -(2**63)))
        if "factor" in classes:
            levels = pd.array(about["levels"], TEXT)
            texts = levels.take(np.ma.filled(values, 0) - 1, allow_fill=True)
            return pa.array(pd.Categorical(texts, levels.dropna(), "ordered" in classes))
        if classes & {"Date", "POSIXct"}:
            seconds = np.ma.filled(values.astype(float), np.nan) * (
                86400 if "Date" in classes else 1
            )
            zone = None if "Date" in classes else about.get("tzone", [""])[0] or "UTC"
            moments = pa.array(np.round(seconds * 1e6), mask=~np.isfinite(seconds))
            return moments.cast(pa.int64()).cast(pa.timestamp("us", zone))
        if "difftime" in classes:
            self.summary.note_column(name, f"a length of time, in {about['units'][0]}.")
        if "labels" in about:
            self.summary.note_column(name, "the codes were read, and not their value labels.")
        return self.array(values)

    def array(self, values: Any) -> Any:
        if isinstance(values, list):
            return pa.array(values, pa.large_string())
        found = pa.array(np.ma.getdata(values), mask=np.ma.getmaskarray(values))
        return found.cast(pa.int64()) if values.dtype.kind == "i" else found

    def values(self, thing: Any) -> Any:
        """An array of numbers, a list of text, or a tuple of R objects."""
        kind = thing.info.type.name
        if kind == "STR":
            return list(map(self.text, thing.value))
        if kind == "ALTREP":
            return self.expanded(self.text(thing.value[0].value[0]), thing.value[1])
        if kind == "VEC":
            return tuple(thing.value)
        return thing.value if kind in (*_VECTORS, "CPLX") else ()

    def expanded(self, rule: str | None, state: Any) -> Any:
        if rule in ("compact_intseq", "compact_realseq"):
            length, start, step = state.value
            self.bytes += 8 * int(length)
            check_unpacked_size(self.bytes)
            return (start + step * np.arange(length)).astype(int if "int" in rule else float)
        if rule == "deferred_string":  # as.character of numbers, not yet carried out
            numbers = self.array(self.values(state.value[0])).to_pylist()
            return [None if x is None or x != x else f"{x:.15g}" for x in numbers]
        if str(rule).startswith("wrap_"):
            return self.values(state.value[0])
        raise InputError(f"It holds a {rule} vector, which only its R package can read.")

    def members(self, thing: Any) -> Iterator[tuple[str, Any]]:
        names, values = self.attributes(thing).get("names"), self.values(thing)
        for j, member in enumerate(values if isinstance(values, tuple) else ()):
            yield (names and names[j]) or f"x{j}", member

    def attributes(self, thing: Any) -> dict[str, Any]:
        pairs = self.pairs(thing.value[2] if thing.info.type.name == "ALTREP" else thing.attributes)
        return {name: self.values(value) for name, value in pairs}

    def pairs(self, node: Any) -> Iterator[tuple[str, Any]]:
        while node is not None and node.info.type.name == "LIST":
            yield str(node.tag and self.text(node.tag)), node.value[0]
            node = node.value[1]

    def text(self, thing: Any) -> str | None:
        """Of a string or a symbol."""
        while thing.info.type.name != "CHAR":
            thing = thing.referenced_object or thing.value
        flags, raw = thing.info.gp, thing.value
        named = "utf-8" if flags & _UTF8_FLAG else "cp1252" if flags & _LATIN1_FLAG else None
        try:
            return None if raw is None else str(raw, named or self.encoding)
        except (UnicodeDecodeError, LookupError):
            raise InputError(
                f"Its text {raw[:40]!r} is not in {named or self.encoding}. Name the true "
                f"encoding, such as {self.options.advice(encoding='cp1252')}."
            ) from None
