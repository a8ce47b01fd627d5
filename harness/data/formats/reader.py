"""From a path to a table: tell the kind of file, and hand it to the reader of that kind."""

import os
import re
import stat
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from ...errors import InputError
from .limits import check_file_size
from .options import ReadOptions
from .summary import Summary
from .unpacking import unpacked


@dataclass(frozen=True, eq=False)
class LoadedTable:
    frame: Any  # a pandas.DataFrame
    summary: str  # what was read, and then the notes
    notes: list[str]  # what was skipped, assumed or converted


@dataclass(frozen=True)
class _Format:
    name: str
    reader: str  # module.function, imported on use, since each brings heavy libraries with it
    signature: bytes  # a regular expression for the start of the file
    suffixes: tuple[str, ...] = ()  # those that no other kind of file may have
    options: frozenset[str] = frozenset()


_EVERY_OPTION = frozenset(ReadOptions.__dataclass_fields__)
_SHEET_OPTIONS = _EVERY_OPTION - {"encoding", "delimiter", "quote"}
_ENCODING = frozenset({"encoding"})
_BINARY = rb".{0,28}[\0-\x08\x0e-\x1f]"  # a header may well begin with PAR1, but not go on so
_PORTABLE = rb"(?=.{0,200}SPSS PORT FILE).{456,470}SPSSPORT"
_R = rb"RD[ABX][23]\r?\n[ABX]\r?\n|X\n\0\0\0|B\n[\2\3]\0|A\r?\n[23]\r?\n\d{6}\r?\n(13|19)\d{4}\r?\n"
_TEXT = _Format(
    "delimited text",
    "delimited.read",
    b"",
    (".csv", ".tsv", ".tab", ".txt"),
    _EVERY_OPTION - {"sheet"},
)
_JSON = _Format("JSON", "records.read_json", rb'\{\s*"[^"\n]*"\s*:|\[\s*\{\s*"', (), _ENCODING)
_ARFF = _Format("ARFF", "records.read_arff", rb"(?i:(?:\s|%[^\n]*\n)*+@relation\s)", (), _ENCODING)
_FORMATS = (
    _Format("xlsx", "workbook.read_xlsx", rb"PK" + _BINARY, (".xlsx", ".xlsm"), _SHEET_OPTIONS),
    _Format(
        ".xls",
        "workbook.read_xls",
        rb"\xd0\xcf\x11\xe0|\x09[\0\x02\x04\x08][\x04-\x08\x10]\0",
        (),
        _SHEET_OPTIONS,
    ),
    _Format("Parquet", "stored.read_parquet", rb"PAR1" + _BINARY, (".parquet", ".pq")),
    _Format("Feather", "stored.read_feather", rb"ARROW1\0|FEA1\0|\xff{4}", (".feather", ".arrow")),
    _Format(".npy", "npy.read", rb"\x93NUMPY", (".npy",)),
    _Format("Stata", "packages.read_stata", rb"<stata_dta>|[f-s][\x01\x02]\x01"),
    _Format("SPSS", "packages.read_spss", rb"\$FL[23]@", (".sav", ".zsav"), _ENCODING),
    _Format("SPSS portable", "packages.read_portable", _PORTABLE, (".por",)),
    _Format("SAS", "packages.read_sas", rb"\0{12}\xc2\xea\x81\x60", (".sas7bdat",), _ENCODING),
    _Format("SAS transport", "packages.read_xport", rb"HEADER RECORD\*{7}LIB", (), _ENCODING),
    _Format("R", "r_data.read", _R, (".rds", ".rda", ".rdata"), _ENCODING | {"sheet"}),
    _JSON,
    _ARFF,
    _TEXT,
)
_TEXT_SUFFIXES = {".json": _JSON, ".jsonl": _JSON, ".ndjson": _JSON, ".arff": _ARFF}
_OTHER_SIGNATURES = {
    rb".{36}ENCRYPTEDSAV": "an SPSS file with a password",
    rb"%PDF-": "a PDF document",
    rb"\x89HDF": "an HDF5 file",
    rb"SQLite format 3": "an SQLite database",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file",
    rb".{257}ustar(  )?\0": "a tar archive",
    rb"\s*<(?i:!doctype|html|\?xml)": "a web page or an XML document",
    rb"version https://git-lfs": "a Git LFS pointer, whose content was not fetched",
    rb"\x80[\x02-\x05]": "a pickle, which could run code",
}
_OTHER_SUFFIXES = (".xml", ".html", ".py", ".toml", ".yaml", ".pkl", ".pickle")
_SUPPORTED = "Save the table as CSV or Parquet."
_DETECT = ReadOptions()


def read_table(path: str | os.PathLike[str], options: ReadOptions = _DETECT) -> LoadedTable:
    """Read a file of any of the formats.

    Raises `InputError` where the file is unreadable or ambiguous; the message is one line that
    names the cause and the option that settles it.
    """
    path = Path(path)
    summary = Summary()
    try:
        _check_file(path)
        with unpacked(path, summary) as plain:
            kind = _format_of(plain)
            if refused := [n for n in options.given() if n not in {"transpose", *kind.options}]:
                raise InputError(f"{options.name(refused[0])} does not apply to {kind.name} files.")
            summary.facts += [] if kind is _TEXT else [kind.name]
            frame = _imported(kind.reader)(plain, options, summary)
        if frame.empty:
            raise InputError("It has no rows of data.")
        if options.transpose and "transpose" not in kind.options:
            frame = _imported("stored.transposed")(frame, options, summary)
        summary.facts += ["transposed"] if options.transpose else []
    except InputError as error:
        raise InputError(f"{path}: {error}") from error.__cause__
    except FileNotFoundError:
        raise InputError(f"{path}: There is no such file.") from None
    except OSError as error:
        raise InputError(f"{path}: It cannot be read: {error.strerror or error}.") from None
    except MemoryError:
        raise InputError(f"{path}: It does not fit in this machine's memory.") from None
    return LoadedTable(frame, summary.text(path.name, frame), summary.all_notes())


def check_size(path: Path) -> None:
    """Refuse at once a file that `read_table` would refuse for its size on the disk."""
    if os.path.isfile(path):
        check_file_size(path.stat().st_size, f"{path}: It is")


def _imported(name: str) -> Any:
    module, function = name.split(".")
    return getattr(import_module(f".{module}", __package__), function)


def _check_file(path: Path) -> None:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):  # opening a pipe could block for ever
        raise InputError(
            f"It is {'a folder' if path.is_dir() else 'a pipe or device'}, not a file."
        )
    check_file_size(status.st_size, "It is")


def _format_of(path: Path) -> _Format:
    with path.open("rb") as file:
        start = file.read(2**16)
    if not start:
        raise InputError("The file is empty.")

    def begins(signature: bytes) -> bool:
        return bool(re.match(signature, start.removeprefix(b"\xef\xbb\xbf"), re.DOTALL))

    if other := next(filter(begins, _OTHER_SIGNATURES), None):
        raise InputError(f"It is {_OTHER_SIGNATURES[other]}. {_SUPPORTED}")
    suffix = path.suffix.lower()
    if suffix in _OTHER_SUFFIXES:
        raise InputError(f"{suffix} files are not read. {_SUPPORTED}")
    found = next(kind for kind in _FORMATS if begins(kind.signature))
    if found in (_TEXT, _JSON, _ARFF):
        found = _TEXT_SUFFIXES.get(suffix, found)
    named = next((kind for kind in _FORMATS if suffix in kind.suffixes), found)
    if named is not found and (named, found) not in ((_TEXT, _JSON), (_TEXT, _ARFF)):
        content = f"is not {named.name}" if found is _TEXT else f"looks like {found.name}"
        raise InputError(f"Its name ends in {suffix}, but its content {content}. Rename it.")
    return found
