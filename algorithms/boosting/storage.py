"""Models as JSON files. Loading builds known types from plain data and runs no code."""

import contextlib
import hashlib
import json
import os
import secrets
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._hypothesis import Hypothesis
from ..errors import ModelFileError, ParameterError
from .hypotheses import Constant, Halfspace, Stump, as_hypothesis
from .vote import Vote

if TYPE_CHECKING:
    from ..rule_boosting.classifier import ReplicableBoostingClassifier

_FORMAT = "replicert-model"
# Version 2 adds lists of rules. A vote is still written as version 1, which every release reads.
_VERSION = 2
_KINDS: dict[str, Any] = {"constant": Constant, "stump": Stump, "halfspace": Halfspace}


def save_model(
    model: "Vote | ReplicableBoostingClassifier",
    path: str | os.PathLike[str],
    *,
    hypotheses: Iterable[Any] = (),
) -> None:
    """Write ``model`` to ``path``, which holds either its old content or the whole new one.

    ``model`` is a vote or a fitted ``ReplicableBoostingClassifier``. Rules, stumps, constants,
    halfspaces and votes are stored by value. Code is never stored: list any other member of a vote
    in ``hypotheses``, and the file keeps its position in that list.

    Notes
    -----
    The file is a JSON object. Its ``format`` is "replicert-model", and its ``version`` is 1 for a
    vote and 2 for a classifier. ``sha256`` is the digest of ``model``, written with sorted keys
    and no spaces. ``model`` is a node, whose ``kind`` says what it has:

    - "vote": ``weights``, and ``members``, which are nodes.
    - "stump": ``feature``, ``threshold``, ``sign``. "constant": ``sign``. "halfspace": ``weights``.
    - "listed": its ``index`` in ``hypotheses``, and that list's length, ``of``.
    - "rules": the classifier's parameters (null for a ``random_state`` that is no integer),
      ``features``, ``names``, ``classes``, ``class_type``, ``intercept``, ``weights`` and
      ``rules``. A rule has a ``feature`` and a ``kind``: "trend" (``low``, ``high``, ``fill``),
      "above" (``threshold``), "equals" (``value``) or "missing".
    """
    if isinstance(model, Vote):
        version, content = 1, _encode(model, [as_hypothesis(member) for member in hypotheses])
    else:
        version, content = 2, _encode_rules(model)
    record = {"format": _FORMAT, "version": version, "sha256": _digest(content), "model": content}
    try:
        _write_atomically(Path(os.path.realpath(path)), json.dumps(record) + "\n")
    except OSError as error:
        raise ModelFileError(f"Cannot write {path}: {error.strerror}.") from error


def load_model(path: str | os.PathLike[str], *, hypotheses: Iterable[Any] = ()) -> Any:
    """Return the saved vote or classifier. ``hypotheses`` must be as given to :func:`save_model`.

    It runs no code. A damaged file, or one of a later version, raises :class:`ModelFileError`.
    """
    listed = [as_hypothesis(hypothesis) for hypothesis in hypotheses]
    try:
        record = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise ModelFileError(f"Cannot read {path}: {error.strerror}.") from error
    except (ValueError, RecursionError) as error:
        raise ModelFileError(f"{path} is damaged or is not JSON: {error}.") from error
    if not isinstance(record, dict) or record.get("format") != _FORMAT:
        raise ModelFileError(f"{path} is not a saved model: its format is not {_FORMAT!r}.")
    version = record.get("version")
    if type(version) is not int or version < 1:
        raise ModelFileError(f"{path} is damaged: its format version is {version!r}.")
    if version > _VERSION:
        raise ModelFileError(
            f"{path} has format version {version}, and this replicert reads up to {_VERSION}. "
            "Upgrade replicert to load it."
        )
    try:
        if record["sha256"] != _digest(record["model"]):
            raise ValueError("its checksum does not match its content")
        if version > 1 and record["model"]["kind"] == "rules":
            from ..rule_boosting.storage import decode

            return decode(record["model"])
        model = _decode(record["model"], listed)
        if not isinstance(model, Vote):
            raise ValueError("it does not hold a vote")
    except KeyError as error:
        raise ModelFileError(f"{path} is damaged: {error} is missing or unknown.") from error
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        raise ModelFileError(f"{path} is damaged: {str(error).rstrip('.')}.") from error
    return model


def _encode_rules(model: object) -> dict[str, Any]:
    from ..rule_boosting.classifier import ReplicableBoostingClassifier
    from ..rule_boosting.storage import encode

    if not isinstance(model, ReplicableBoostingClassifier):
        raise ParameterError(
            f"model must be a Vote or a ReplicableBoostingClassifier, not {type(model).__name__}."
        )
    return encode(model)


def _encode(hypothesis: Hypothesis, listed: list[Hypothesis]) -> dict[str, Any]:
    if type(hypothesis) is Vote:
        members = [_encode(member, listed) for member in hypothesis.hypotheses]
        return {"kind": "vote", "members": members, "weights": list(hypothesis.weights)}
    for kind, cls in _KINDS.items():
        if type(hypothesis) is cls:
            return {"kind": kind, **asdict(hypothesis)}  # type: ignore[call-overload]
    if hypothesis not in listed:
        raise ModelFileError(
            f"{hypothesis!r} is not a built-in hypothesis, and code is never saved. "
            "Pass its class as hypotheses= to both save_model and load_model."
        )
    return {"kind": "listed", "index": listed.index(hypothesis), "of": len(listed)}


def _decode(node: Any, listed: list[Hypothesis]) -> Hypothesis:
    fields = dict(node)
    kind = fields.pop("kind")
    if kind == "vote":
        return Vote([_decode(member, listed) for member in fields["members"]], fields["weights"])
    if kind == "listed":
        if fields["of"] != len(listed):
            raise ModelFileError(
                f"The model refers to a class of {fields['of']} hypotheses, but {len(listed)} "
                "were given. Pass the same hypotheses= as to save_model."
            )
        return dict(enumerate(listed))[fields["index"]]
    hypothesis: Hypothesis = _KINDS[kind](**fields)
    return hypothesis


def _digest(content: object) -> str:
    canonical = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(canonical.encode()).hexdigest()


def _write_atomically(path: Path, text: str) -> None:
    draft = path.parent / f".{secrets.token_hex(8)}.tmp"
    try:
        with draft.open("x", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(FileNotFoundError):
            draft.chmod(path.stat().st_mode & 0o777)
        draft.replace(path)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
