"""Settles which kind each part is, from the reference and the runs together."""

import collections
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..outputs.parts import Part, is_setting
from . import BY_WORD, KINDS, WORDS
from .base import RUNS_LOOKED_AT, Reading
from .choices import Choice, option_of
from .clusterings import Clustering, names_switch
from .differences import are_counts
from .labels import Labels
from .names import part_name
from .numbers import Numbers
from .rankings import Ranking, is_list
from .sets import Set

Runs = Sequence[Mapping[str, Part]]

MOST_OPTIONS = 12


def check_kind(kind: Any) -> None:
    for word in [] if kind is None else kind.values() if isinstance(kind, dict) else [kind]:
        if not isinstance(word, str) or word not in BY_WORD:
            raise InputError(
                f"kind must be {', '.join(WORDS[:-1])} or {WORDS[-1]}, or a dict that gives one "
                f"for some of the output's parts; got {word!r}"
            )


def kinds_by_path(kind: str | dict[str, str] | None, own: Sequence[Part]) -> dict[str, str]:
    """The caller's kinds, checked against the reference."""
    paths = {part_name(part.path): part.path for part in own}
    given = dict.fromkeys(paths, kind) if isinstance(kind, str) else kind or {}
    if unknown := [name for name in given if str(name) not in paths]:
        raise InputError(f"kind: the output has no part {unknown[0]!r}; it has {list(paths)[:20]}")
    asked = {paths[str(name)]: word for name, word in given.items()}
    for part in own:
        if part.path in asked:
            BY_WORD[asked[part.path]].check(part)
        elif part.kind == Ranking.kind and (part.names or part.values.dtype == object):
            Ranking.check(part)
    return asked


def readings_of(own: Part, runs: Runs, asked: str | None) -> Iterator[Reading]:
    parts = [run[own.path] for run in runs if own.path in run]
    return (BY_WORD[asked] if asked else _kind(own, parts)).read(own, parts, asked)


def _kind(own: Part, parts: Sequence[Part]) -> type[Reading]:
    if is_setting(own, parts):
        return Choice
    some = [own, *parts[:RUNS_LOOKED_AT]]
    filled = [part for part in (own, *parts) if part.values.size]
    if filled and all(part.values.ndim == 0 for part in (own, *parts)):
        options = collections.Counter(map(option_of, filled))
        is_new_each_time = own.kind == Numbers.kind and options[option_of(own)] == 1
        is_number = all(part.is_numeric for part in filled) and (
            len(options) > MOST_OPTIONS or is_new_each_time
        )
        return Numbers if is_number else Choice
    seen = collections.Counter(part.kind for part in filled if part.values.ndim)
    kind = KINDS[seen.most_common(1)[0][0]] if seen else Set
    if 2 * sum(are_counts(own.values, part.values) for part in some) > len(some):
        return Numbers
    if kind is Numbers and own.values.size > MOST_OPTIONS:
        few = len(np.unique(own.values)) <= MOST_OPTIONS and own.values.any()
        if few and all(np.isin(part.values, own.values).all() for part in some):
            kind = Labels  # classes that came as floats
    if kind is Labels and names_switch(own, some):
        return Clustering
    if kind in (Set, Ranking) and is_list(own):
        lists = [part.members() for part in (own, *parts)]
        is_fixed = all(set(members) == set(lists[0]) for members in lists)
        return Ranking if _orders_differ(lists) or (is_fixed and own.kind == Ranking.kind) else Set
    return kind


def _orders_differ(lists: Sequence[Sequence[str]]) -> bool:
    """False for selections that are listed in one fixed order, as that of a table's columns."""
    longest = max(lists, key=len)
    for reference in (lists[0], longest):
        place = {member: index for index, member in enumerate(reference)}
        for members in lists:
            places = [place[member] for member in members if member in place]
            if places != sorted(places):
                return True
    return False
