"""The files of statistical packages: Stata, SPSS and SAS."""

import re
import warnings
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ...errors import InputError
from .damage import explain_damage, import_extra
from .limits import check_shape, check_unpacked_size
from .options import ReadOptions
from .stored import from_arrow
from .summary import Summary


def read_stata(path: Path, options: ReadOptions, summary: Summary) -> Any:
    with (
        explain_damage("a Stata file"),
        warnings.catch_warnings(record=True, action="always", category=UserWarning) as remarks,
        pd.read_stata(path, iterator=True, convert_categoricals=False) as reader,
    ):
        with pd.option_context("future.infer_string", False):  # rows may share one long text
            frame = reader.read(preserve_dtypes=False)  # or sums of Stata's bytes would overflow
        summary.notes += [" ".join(str(remark.message).split()) for remark in remarks]
        if reader.value_labels():
            summary.notes.append("It has value labels. The codes were read, and not their labels.")
        return _conformed(frame, (), summary)


def _read_stat(function: str, kind: str, path: Path, options: ReadOptions, summary: Summary) -> Any:
    library = import_extra("pyreadstat", kind)
    named = {"encoding": options.encoding} if options.encoding else {}
    read = partial(getattr(library, function), str(path), **named)
    with explain_damage(kind):
        try:
            declared = {"user_missing": True} if function == "read_sav" else {}
            about = read(metadataonly=True, **declared)[1]
            check_shape(about.number_rows or 0, about.number_columns)
            frame = read()[0]
        except (library.ReadstatError, UnicodeDecodeError) as error:
            if function == "read_por" or not re.search("encoding|character set|codec", str(error)):
                raise
            raise InputError(
                f"Its text is not in {options.encoding or 'the encoding that the file declares'}. "
                f"Name the true one, such as {options.advice(encoding='cp1252')} for Western "
                "European text."
            ) from None
        for name in about.missing_ranges:
            summary.note_column(name, "the codes that the file declares missing were read as that.")
        return _conformed(frame, about.variable_value_labels, summary)


def read_spss(path: Path, options: ReadOptions, summary: Summary) -> Any:
    with path.open("rb") as file:
        if file.read(4) == b"$FL3":  # its last 24 bytes say where the last block unpacks to
            file.seek(max(path.stat().st_size - 24, 0))
            start = file.read(8)
            size = min(int.from_bytes(start, "little"), int.from_bytes(start, "big"))
            check_unpacked_size(size if size < 2**44 else 0)  # more means that it is cut short
    return _read_stat("read_sav", "an SPSS file", path, options, summary)


read_portable = partial(_read_stat, "read_por", "an SPSS portable file")
read_sas = partial(_read_stat, "read_sas7bdat", "a SAS file")
read_xport = partial(_read_stat, "read_xport", "a SAS transport file")


def _conformed(frame: Any, labelled: Iterable[str], summary: Summary) -> Any:
    check_shape(*frame.shape)
    for name in labelled:
        summary.note_column(name, "the codes were read, and not their value labels.")
    texts = (frame[name] for name, kind in frame.dtypes.items() if kind == np.dtype(object))
    check_unpacked_size(sum(len(cell) for of in texts for cell in of if isinstance(cell, str)))
    for name, kind in frame.dtypes.items():
        if kind.kind == "O":  # these packages write missing text as empty text
            frame[name] = frame[name].mask(frame[name] == "")
    table = pa.Table.from_pandas(frame, preserve_index=False)
    return from_arrow(table.replace_schema_metadata(), summary)
