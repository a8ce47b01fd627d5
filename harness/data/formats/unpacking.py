"""A compressed file as the plain file inside it."""

import re
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

from ...errors import InputError
from ...versions import made_by
from .damage import explain_damage
from .limits import check_file_size
from .summary import Summary, counted, listed

_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",  # a block, or the end of an empty stream
    "xz": rb"\xfd7zXZ",
    "Zstandard": rb"\x28\xb5\x2f\xfd|[P-_]\x2a\x4d\x18",  # a frame, or one to skip
    "zip": rb"PK\x03\x04",
}
_SUFFIXES = (".gz", ".gzip", ".bgz", ".bz2", ".xz", ".zst", ".zstd")
_DECOMPRESSORS = {"bzip2": ("bz2", "BZ2Decompressor"), "xz": ("lzma", "LZMADecompressor")}
_BLOCK_BYTES = 2**20


@contextmanager
def unpacked(path: Path, summary: Summary) -> Iterator[Path]:
    """A temporary file that has the inner name's suffix, or ``path`` if it is not compressed."""
    with path.open("rb") as file:
        start = file.read(16)
    kind = next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, start)), None)
    with ExitStack() as stack:
        with explain_damage(f"packed with {kind}"):
            packed, name = _open(path, kind, stack) if kind else (None, path)
        if packed is not None:
            path = Path(stack.enter_context(tempfile.TemporaryDirectory()), "table" + name.suffix)
            with path.open("wb") as plain:
                for block in _blocks(packed, str(kind)):
                    check_file_size(plain.tell() + len(block), "Unpacked, it is at least")
                    plain.write(block)
            summary.packing = kind
        yield path


def _blocks(packed: Any, kind: str) -> Iterator[bytes]:
    with explain_damage(f"packed with {kind}"):
        if kind in _DECOMPRESSORS and made_by() >= 3:
            module, name = _DECOMPRESSORS[kind]
            yield from _every_stream(packed, getattr(import_module(module), name))
            return
        if kind in _DECOMPRESSORS:
            packed = import_module(_DECOMPRESSORS[kind][0]).open(packed)
        yield from iter(lambda: packed.read(_BLOCK_BYTES), b"")


def _every_stream(file: BinaryIO, decompressor: Callable[[], Any]) -> Iterator[bytes]:
    """`bz2.open` and `lzma.open` would take padding, or a later stream's damage, for the end."""
    data = b""
    while data or (data := file.read(_BLOCK_BYTES)):
        if not (data := data.lstrip(b"\0")):
            continue
        stream = decompressor()
        while not stream.eof:
            if stream.needs_input and not (data := data or file.read(_BLOCK_BYTES)):
                raise EOFError("it ends in the middle of a stream")
            yield stream.decompress(data, _BLOCK_BYTES)
            data = b""
        data = stream.unused_data


def _open(path: Path, kind: str, stack: ExitStack) -> tuple[Any, Path]:
    if kind == "zip":
        archive = stack.enter_context(zipfile.ZipFile(path))
        # macOS adds hidden files of its own.
        names = [n for n in archive.namelist() if n[-1] != "/" and Path(n).name[:1] != "."]
        if "[Content_Types].xml" in names:  # a workbook
            return None, path
        if len(names) != 1:
            raise InputError(
                f"It is a zip archive (or .npz, or .ods) of {counted(len(names), 'file')}: "
                f"{listed(list(map(repr, names)))}. Unpack the table, or save it as CSV."
            )
        if made_by() >= 3 and min(entry.header_offset for entry in archive.infolist()):
            raise InputError("It is several zip archives joined. Unpack each, and join the tables.")
        return stack.enter_context(archive.open(names[0])), Path(names[0])
    if kind == "Zstandard":
        stream = import_module("pyarrow").input_stream(path, compression="zstd")
    else:
        stream = import_module("gzip").open(path) if kind == "gzip" else path.open("rb")
    inner = Path(path.stem) if path.suffix.lower() in _SUFFIXES else path
    return stack.enter_context(stream), inner
