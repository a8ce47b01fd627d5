"""What a part of an output is called, and which kind its name suggests."""

import re

_STEP = re.compile(r"""\.(\w+)|\['((?:[^'\\]|\\.)*)'\]|\["((?:[^"\\]|\\.)*)"\]|\[(.*?)\]""")

P_VALUE = "p-value"
# In lower case, and without spaces, dots, dashes and underscores.
_USUAL_NAMES = {
    "ratio": r"or|hr|rr|irr|(odds|hazard|risk|rate)ratios?|relativerisk|exp\(coef\)",
    P_VALUE: r"(adj)?p(val|values?|adj)?|qvalues?|pr\(>.*\)|p>\|[tz]\|",
    "probability": r"auc|auroc|rocauc|share|proportion",
}


class Suggested(str):
    """The word for a kind that a name suggested, and the caller did not give."""


def usual_kind(path: str) -> Suggested | None:
    last = re.sub(r"[ ._-]", "", last_name(path).lower())
    return next(
        (Suggested(w) for w, names in _USUAL_NAMES.items() if re.fullmatch(names, last)), None
    )


def last_name(path: str) -> str:
    return "".join(_STEP.findall(path)[-1]) if path else ""


def parent_of(path: str) -> str:
    return path[: [*_STEP.finditer(path)][-1].start()] if path else ""


def part_name(path: str) -> str:
    """``['fit'].weights`` is "fit.weights", and the whole output is "output"."""
    steps = ["".join(step) for step in _STEP.findall(path)]
    return ".".join(["output", *steps] if not steps or steps[0].isdigit() else steps)


def part_called(path: str) -> str:
    """As `part_name`, for the middle of a sentence."""
    return part_name(path) if path else "the output"
