"""The account of a reading: what was found, and what was trimmed, skipped or converted."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

_LISTED_COLUMNS = 40


@dataclass
class Summary:
    facts: list[str] = field(default_factory=list)  # format, encoding, delimiter, decimal mark
    notes: list[str] = field(default_factory=list)
    packing: str | None = None
    _columns_by_note: dict[str, list[str]] = field(default_factory=dict)

    def note_column(self, name: str, note: str) -> None:
        self._columns_by_note.setdefault(note, []).append(repr(name))

    def all_notes(self) -> list[str]:
        return self.notes + [
            f"{'Column' if len(names) == 1 else 'Columns'} {listed(names, 20)}: {note}"
            for note, names in self._columns_by_note.items()
        ]

    def text(self, file_name: str, frame: Any) -> str:
        shape = f"{counted(len(frame), 'row')}, {counted(frame.shape[1], 'column')}"
        spelt = {kind: "text" if str(kind) == "str" else str(kind) for kind in set(frame.dtypes)}
        names = [name if name.isprintable() else repr(name) for name in frame.columns]
        by_kind: dict[str, list[str]] = {}
        for name, kind in zip(names, frame.dtypes, strict=True):
            by_kind.setdefault(spelt[kind], []).append(name)
        # Many columns are quicker to count together, and long ones apart.
        is_wide = frame.shape[1] > len(frame)
        masks = frame.isna().to_numpy().T if is_wide else (c.array.isna() for _, c in frame.items())
        counts = zip(names, map(np.count_nonzero, masks), strict=True)
        gaps = [f"{name} ({missing:,})" for name, missing in counts if missing]
        facts = self.facts + ([f"packed with {self.packing}"] if self.packing else [])
        return "\n".join(
            [
                f"Read {file_name}: {shape} ({', '.join(facts)}).",
                *(f"  {kind}: {listed(of, _LISTED_COLUMNS)}" for kind, of in by_kind.items()),
                f"  missing values: {listed(gaps, _LISTED_COLUMNS) or 'none'}",
                *self.all_notes(),
            ]
        )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[object], most: int = 8) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more


def quoted(value: str) -> str:
    """A cell for a message: short, on one line, with control characters escaped."""
    return repr(value if len(value) <= 60 else value[:57] + "...")
