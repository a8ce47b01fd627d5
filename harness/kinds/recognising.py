"""Settles which kind each part is, from the reference and the runs together."""

import collections
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..outputs.libraries.statsmodels import COEFFICIENTS
from ..outputs.parts import Part, is_setting
from ..versions import made_by
from . import BY_WORD, KINDS, WORDS
from .arranging import MATCHED, Run, Split
from .base import RUNS_LOOKED_AT, Reading
from .choices import Choice, option_of
from .clusterings import Clustering, names_switch
from .differences import are_counts
from .labels import Labels
from .names import last_name, parent_of, part_name, usual_kind
from .numbers import Numbers
from .rankings import Ranking, is_list
from .sets import Set

Runs = Sequence[Run]

MOST_OPTIONS = 12


def check_kind(kind: Any) -> None:
    for word in [] if kind is None else kind.values() if isinstance(kind, dict) else [kind]:
        if not isinstance(word, str) or word not in (*BY_WORD, *MATCHED):
            raise InputError(
                f"kind must be one of {', '.join([*WORDS, *MATCHED])}, or a dict that gives one "
                f"for some of the output's parts; got {word!r}"
            )


def kinds_by_path(kind: str | dict[str, str] | None, own: Sequence[Part]) -> dict[str, str]:
    """The caller's kinds, checked against the reference. A table's name stands for its columns."""
    paths = {part_name(part.path): part.path for part in own}
    given = dict.fromkeys(paths, kind) if isinstance(kind, str) else kind or {}
    asked: dict[str, str] = {}
    for name, word in sorted(given.items(), key=lambda item: str(item[0]) in paths):
        columns = [path for path in paths.values() if part_name(parent_of(path)) == str(name)]
        if str(name) not in paths and not columns:
            raise InputError(f"kind: the output has no part {name!r}; it has {list(paths)[:20]}")
        asked |= dict.fromkeys([paths[str(name)]] if str(name) in paths else columns, word)
    for part in own:
        if asked.get(part.path, "") in BY_WORD:
            BY_WORD[asked[part.path]].check(part)
        elif part.kind == Ranking.kind and (part.names or part.values.dtype == object):
            Ranking.check(part)
    return asked


def splits_for(kind: Any, own: Sequence[Part], is_taken: Callable[[str], bool]) -> Iterator[Split]:
    """Of the named numbers of which one is given a kind, or suggests one."""
    for part in own if made_by() >= 3 and not isinstance(kind, str) else ():
        if part.is_numeric and 0 < len(part.names or ()) <= MOST_OPTIONS:
            entries = (split := Split(paths=(part.path,))).arranged({part.path: part})
            given = set(map(str, kind or ()))
            is_named = not given.isdisjoint(map(part_name, entries))
            is_told = part_name(part.path) in given or part.path.endswith(COEFFICIENTS)
            if is_named or (not is_told and suggested_kinds(entries, [], is_taken)):
                yield split


def suggested_kinds(own: Run, runs: Runs, is_taken: Callable[[str], bool]) -> dict[str, str]:
    """By usual names, where every value fits. A name that the table uses keeps its meaning."""
    suggested: dict[str, str] = {}
    for path, part in own.items():
        word = usual_kind(path)
        if word and part.values.dtype.kind == "f" and not is_taken(last_name(path)):
            kind: Any = BY_WORD[word]
            if all(kind.fits(run[path]) for run in (own, *runs) if path in run):
                suggested[path] = word
    return suggested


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
