"""The kinds of output. Each is one class, with its claims, its distance and its similarity."""

from typing import get_args

from .base import Reading
from .choices import Choice
from .clusterings import Clustering
from .labels import Labels
from .numbers import Numbers
from .probabilities import Probability
from .rankings import Ranking
from .ratios import Ratio
from .sets import Set

# The one list of kinds. A record's reader tells them apart by their field ``kind``.
AnyReading = Set | Ranking | Numbers | Labels | Clustering | Choice | Ratio | Probability

KINDS: dict[str, type[Reading]] = {kind.kind: kind for kind in get_args(AnyReading)}
# What ``kind=`` may say.
BY_WORD = {word: kind for code, kind in KINDS.items() for word in (*kind.words, code)}
WORDS = [word for kind in KINDS.values() for word in kind.words]
