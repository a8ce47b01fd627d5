"""What a part of an output is called."""

import re

_STEP = re.compile(r"""\.(\w+)|\['((?:[^'\\]|\\.)*)'\]|\["((?:[^"\\]|\\.)*)"\]|\[(.*?)\]""")


def part_name(path: str) -> str:
    """``['fit'].weights`` is "fit.weights", and the whole output is "output"."""
    steps = ["".join(step) for step in _STEP.findall(path)]
    return ".".join(["output", *steps] if not steps or steps[0].isdigit() else steps)
