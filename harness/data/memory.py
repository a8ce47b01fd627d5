"""The limit on the memory that one sample of rows may take."""

import math
import os

import numpy as np

from ..errors import InputError

DEFAULT_LIMIT_GIB = 4.0
LIMIT_VARIABLE = "REPLICERT_MAX_SAMPLE_GIB"


def sample_limit() -> int:
    text = os.environ.get(LIMIT_VARIABLE, str(DEFAULT_LIMIT_GIB))
    try:
        limit = float(text)
    except ValueError:
        limit = math.nan
    if not 0 < limit < math.inf:
        raise InputError(f"{LIMIT_VARIABLE} must be a positive number of GiB; got {text!r}")
    return int(limit * 2**30)


def largest_sample(bytes_each: float) -> int:
    return int(sample_limit() // math.ceil(bytes_each))


def check_sample_fits(n: int, bytes_each: float) -> None:
    largest = largest_sample(bytes_each)
    if n > largest:
        raise InputError(
            f"n = {n:,} needs more memory than the limit of {sample_limit() / 2**30:g} GiB for one "
            f"sample, which holds n = {largest:,}. Lower n, draw counts rather than rows, or raise "
            f"the limit with the environment variable {LIMIT_VARIABLE}"
        )


def keep_freed_memory() -> None:
    """Once it has freed something big, malloc stops returning smaller arrays to the system."""
    np.empty(2**24, np.uint8)
