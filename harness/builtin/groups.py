"""The four groups of the built-in claims, in the certificate's order."""

from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase

from ..suites.claim import Claim


@dataclass(frozen=True)
class Group:
    """A claim belongs to the first pattern, in any group, that matches its name."""

    title: str
    about: str
    patterns: tuple[str, ...]


PAPERS_BOOSTERS = (
    *(
        f"rmetaboost-{task}"
        for task in ("wine", "majority", "digits", "breast-cancer", "halfspace")
    ),
    "rboost-star",
    "rboost",
    "boosting-budgets",
    "rmetaboost-sample-size",
)
THEOREMS = Group(
    "The paper’s theorems",
    "The paper’s boosters are rMetaBoost and rBoost*, and the earlier rBoost that they improve on. "
    "Each turns a weak learner with advantage γ into a vote that errs at most ε. A budget is the "
    "number of examples that suffices on every distribution. Two ordinary boosters stand beside "
    "them.",
    (*PAPERS_BOOSTERS, "adaboost-*", "smoothboost-*"),
)
LEMMAS = Group(
    "The paper’s lemmas",
    "The parts of the paper’s boosters, and the steps of its proofs. rThreshold tells from m "
    "examples whether the mean p of a function φ is above z, by a random cut-off z₀ that two runs "
    "share. The tight m is this project’s own bound for it.",
    (
        "rthreshold-*",
        "*-cut-off",
        "chernoff-*",
        "rejection-sampler",
        "*-lemmas",
        "rstat",
        "weak-learners",
    ),
)
OWN_ALGORITHMS = Group(
    "This project’s own algorithms",
    "These are not in the paper. ReplicableBoostingClassifier, the rule booster, is this project’s "
    "own. A replicable algorithm, such as r_select, makes one step of an analysis replicate, "
    "at a price in data.",
    ("replicable-boosting-*", "boosters-compared", "top-features", "mend-top-features", "mend-*"),
)
SELF_CHECKS = Group(
    "The auditor’s self-checks",
    "The harness itself, on cases where the right outcome is known.",
    ("gallery-*", "stop-early", "least-sample-size", "worst-case", "forecast-*"),
)
GROUPS = THEOREMS, LEMMAS, OWN_ALGORITHMS, SELF_CHECKS
UNPLACED = Group("Other claims", "", ("*",))
_PLACES = [(pattern, group) for group in (*GROUPS, UNPLACED) for pattern in group.patterns]


def group_of(name: str) -> Group:
    return _PLACES[_place(name)][1]


def in_order(claims: Iterable[Claim]) -> list[Claim]:
    return sorted(claims, key=lambda claim: _place(claim.name))


def _place(name: str) -> int:
    return next(place for place, (pattern, _) in enumerate(_PLACES) if fnmatchcase(name, pattern))
