"""Which release the running code must imitate, so that stored work comes out as it was made.

A release is known by the version of the records and checkpoints that it writes. Code that has
changed since asks ``made_by() < 3``, and keeps its old way for that case.
"""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar

# 1: the first release.
# 2: forecasts. Files, polars and Arrow tables, and some libraries' results are read anew.
# 3: a file says which version's work it holds.
CURRENT = 3
# For a difference that the imitation may have missed.
EARLIER_RELEASE = "was made by an earlier release of replicert, so the change may be in replicert"

_imitated = ContextVar("imitated", default=CURRENT)


def made_by() -> int:
    """`CURRENT`, except while an older record is replayed or an older checkpoint is resumed."""
    return _imitated.get()


@contextlib.contextmanager
def as_made_by(version: int) -> Iterator[None]:
    """This holds in the block, and in the workers of the jobs that are made in it."""
    token = _imitated.set(version)
    try:
        yield
    finally:
        _imitated.reset(token)
