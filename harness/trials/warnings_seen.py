"""Keeps the warnings of a run, which would otherwise be printed hundreds of times, or be lost."""

import contextlib
import warnings
from collections.abc import Iterator
from typing import Any

MOST_KEPT = 5
LONGEST = 150


@contextlib.contextmanager
def warnings_kept() -> Iterator[list[str]]:
    """Only their printing changes. A filter that ignores one, or makes it an error, still does."""
    seen: list[str] = []

    def keep(message: Any, category: type[Warning], *_: Any, **__: Any) -> None:
        first_line = str(message).strip().partition("\n")[0].partition(". ")[0]
        text = f"{category.__name__}: {first_line[:LONGEST].rstrip(':')}"
        if text not in seen and len(seen) < MOST_KEPT:
            seen.append(text)

    with warnings.catch_warnings():  # This makes Python forget which it has shown already.
        pass
    # Filters are left alone, since a run may import a module that sets one for good.
    shown, warnings.showwarning = warnings.showwarning, keep
    try:
        yield seen
    finally:
        warnings.showwarning = shown
