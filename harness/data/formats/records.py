"""Text that states its own types: JSON Lines, a JSON list of records, and ARFF."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from ...errors import InputError
from .damage import explain_damage
from .decoding import to_utf8
from .limits import check_shape
from .options import ReadOptions
from .stored import from_arrow
from .summary import Summary, quoted

_ATTRIBUTE = r"""(?im)^([ \t]*@attribute\s+(?:'[^\n]*?'|"[^\n]*?"|[^\s'"]+)\s+)"""
_ARFF_WORD = re.compile(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|%.*|[{}]|[^\s,{}%]+""")


def read_json(path: Path, options: ReadOptions, summary: Summary) -> Any:
    # Arrow's own parser would drop the zones of times, and round large integers, without a word.
    records = list(_records(to_utf8(path.read_bytes(), options, summary).decode()))
    if len(records) == 1 and all(isinstance(v, dict | list) for v in records[0].values()):
        raise InputError("It is one JSON object. A table has an object for each row.")
    names = list(dict.fromkeys(name for record in records for name in record))
    check_shape(len(records), len(names))
    columns = [_array(name, [record.get(name) for record in records]) for name in names]
    return from_arrow(pa.table(columns, names), summary)


def _records(text: str) -> Iterator[dict[str, Any]]:
    decoder, end, value_start = json.JSONDecoder(), 0, re.compile(r"\S")
    while start := value_start.search(text, end):
        try:
            value, end = decoder.raw_decode(text, start.start())
        except (ValueError, RecursionError) as error:
            raise InputError(f"It is not valid JSON: {error}.") from None
        for record in value if isinstance(value, list) else [value]:
            if not isinstance(record, dict):
                line = text.count("\n", 0, start.start()) + 1
                raise InputError(
                    f"From line {line}, it has {quoted(json.dumps(record))} where a row should be. "
                    "A table has a JSON object for each row."
                )
            yield record


def _array(name: str, values: list[Any]) -> Any:
    kinds = {float if type(value) is int else type(value) for value in values} - {type(None)}
    try:
        if len(kinds) < 2:  # Arrow would take true for 1.0
            return pa.array(values, from_pandas=True)
        reason = "it mixes " + " and ".join(sorted(kind.__name__ for kind in kinds))
    except (pa.ArrowException, OverflowError, UnicodeError) as error:
        reason = str(error)[:200]
    raise InputError(f"Column {name!r} has no one type ({reason}). Mend it, or save it as text.")


def read_arff(path: Path, options: ReadOptions, summary: Summary) -> Any:
    # This is liac-arff. SciPy's reader has no strings and no sparse rows, and ignores extra cells.
    from sklearn.externals import _arff

    text = to_utf8(path.read_bytes(), options, summary).decode()
    # It would cut the fractions off an "integer", and it has no dates.
    text = re.sub(_ATTRIBUTE + r"(?:integer|real|numeric)\b.*", r"\1numeric", text)
    text = re.sub(_ATTRIBUTE + r"(?:date|string)\b.*", r"\1string", text)
    check_shape(text.count("\n"), len(re.findall(_ATTRIBUTE, text)))
    with explain_damage("an ARFF file"):
        try:
            found = _arff.loads(text)
        except (_arff.ArffException, ValueError):
            found = _arff.loads("\n".join(map(_strictly_spelt, text.split("\n"))))
        names = [name for name, _ in found["attributes"]]
        cells = zip(*found["data"], strict=True)
        columns = [pa.array(column) for column in cells] or [pa.nulls(0)] * len(names)
    return from_arrow(pa.table(columns, names), summary)


def _strictly_spelt(line: str) -> str:
    """Weka takes any white space or commas between words, and a comment after them."""
    words = [word for word in _ARFF_WORD.findall(line) if word[0] != "%"]
    keyword = "".join(words[:1]).lower()
    if keyword == "@relation":
        return "@relation table"
    if keyword == "@attribute" and len(words) > 2:
        if words[2].lower() == "relational":
            raise InputError(
                f"Its attribute {words[1]} is relational: each cell holds a table of its own. "
                "Flatten it, as with Weka's MultiInstanceToPropositional filter."
            )
        kind = "{" + ",".join(words[3:-1]) + "}" if words[2] == "{" else words[2]
        return f"@attribute {words[1]} {kind}"
    if len(words) > 3 and words[-3] == "{":
        raise InputError(
            f"Its rows have weights, as in {quoted(line)}, and every row of a table counts once. "
            "Save the weights as an attribute."
        )
    if keyword == "{":
        return "{" + ",".join(map(" ".join, zip(words[1:-1:2], words[2:-1:2], strict=True))) + "}"
    return ",".join(words)
