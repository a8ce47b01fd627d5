"""What a Parquet or Feather file would take once unpacked, found without unpacking it."""

import mmap
import re
from contextlib import suppress
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

from . import limits

_BATCH_ROWS = 8192
_VALUE_BYTES = {"BOOLEAN": 1, "INT32": 4, "FLOAT": 4}  # of Parquet's types; the others take 8
_CODECS = {b"\x04\x22\x4d\x18": "lz4", b"\x28\xb5\x2f\xfd": "zstd"}


def check_parquet(stream: BinaryIO, file: Any) -> None:
    about = file.metadata
    limits.check_shape(about.num_rows, about.num_columns)
    groups = list(map(about.row_group, range(about.num_row_groups)))
    limits.check_unpacked_size(sum(group.total_byte_size for group in groups))
    categories = {field.name for field in file.schema_arrow if pa.types.is_dictionary(field.type)}
    size, texts = 0, {}
    for j in range(about.num_columns):
        leaf, chunks = file.schema.column(j), [group.column(j) for group in groups]
        width = max(leaf.length, _VALUE_BYTES.get(leaf.physical_type, 8))
        limits.check_unpacked_size(size := size + width * sum(c.num_values for c in chunks))
        if leaf.physical_type == "BYTE_ARRAY" and leaf.path not in categories:
            # The sizes above count a repeated text once.
            texts[leaf.path] = [c for c in chunks if re.search("DICT|DELTA_BYTE", str(c.encodings))]
    most = sum(c.num_values * c.total_uncompressed_size for of in texts.values() for c in of)
    for path, chunks in texts.items() if size + most > limits.MAX_UNPACKED_BYTES else ():
        for batch in _small_batches(stream, file, path, chunks) if chunks else ():
            limits.check_unpacked_size(size := size + sum(map(_text_bytes, batch.columns)))


def _small_batches(stream: BinaryIO, file: Any, path: str, chunks: list[Any]) -> Any:
    """The column with its repeated texts still as codes, or else a few rows at a time."""
    if not any(name.startswith("DELTA") for chunk in chunks for name in chunk.encodings):
        coded = type(file)(stream, metadata=file.metadata, read_dictionary=[path])
        return coded.iter_batches(16 * _BATCH_ROWS, columns=[path])
    longest = max(chunk.total_uncompressed_size for chunk in chunks)
    rows = limits.MAX_UNPACKED_BYTES // 8 // longest
    return file.iter_batches(min(max(rows, 1), _BATCH_ROWS), columns=[path])


def _text_bytes(array: Any) -> int:
    if pa.types.is_dictionary(array.type):
        return pc.sum(pc.binary_length(array.dictionary).take(array.indices)).as_py() or 0
    if pa.types.is_struct(array.type):
        return sum(map(_text_bytes, array.flatten()))
    return _text_bytes(array.values) if pa.types.is_nested(array.type) else int(array.nbytes)


def check_feather(stream: BinaryIO) -> None:
    """Each compressed buffer follows its unpacked length, and begins with its codec's mark."""
    size = 0
    with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as data:
        for mark, codec in _CODECS.items():
            at = 0
            while (at := data.find(mark, at + 8)) > 0:
                length = int.from_bytes(data[at - 8 : at], "little")
                with suppress(OSError):  # those bytes were data, and no mark
                    if at % 8 == 0 and length > 2**12:
                        pa.input_stream(pa.py_buffer(data[at : at + 2**18]), codec).read(1)
                        size += length
    limits.check_unpacked_size(size)


def bytes_in_pandas(array: Any) -> int:
    """Views may share one copy of a text, and pandas gives each row its own."""
    if array.type in (pa.string_view(), pa.binary_view()):
        views = pa.Array.from_buffers(pa.int32(), 4 * len(array), [None, array.buffers()[1]])
        return int(views.to_numpy()[::4].sum(dtype="int64"))
    return int(array.nbytes)
