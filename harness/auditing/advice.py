"""The mend that fits each kind of difference, with its price. A test follows each one."""

from dataclasses import dataclass

from ..results.explanation import Variation
from ..trials.tally import PartTally, Tally

# A tolerance is offered with this much room above the largest difference that was seen.
ROOM = 1.25
MOST_TIERS = 4


@dataclass(frozen=True)
class Context:
    """What the audit did already, so that no advice asks for it again."""

    rho: float
    nondeterministic: bool
    whole_estimator: bool
    approximate: bool
    from_table: bool
    key: str | None
    mends: set[str]
    # Whether the drawing itself loses the result on the table.
    is_distorted: bool = False
    rare_class: str | None = None


def advice_for(
    parts: list[tuple[Variation, PartTally]], tally: Tally, context: Context
) -> list[str]:
    advice = [_mend(part, seen, tally, context) for part, seen in parts]
    for place, (_, seen) in enumerate(parts):
        if not seen.is_array and ("numpy." in advice[place] or "harness.keys." in advice[place]):
            advice[place] += " For that, first pick the part out as an array, with key=."
    if context.whole_estimator and not all(part.last_digits_only for part, _ in parts):
        advice = [
            "a fitted model moves with every sample. Ask whether its conclusion replicates, with "
            "a key from harness.keys: selected_features, best_parameters, predictions or "
            "clustering."
        ]
    if context.is_distorted:
        advice = ["first draw as [own-answer-differs] says: these samples give another result."]
    elif context.from_table and advice and not parts[0][0].last_digits_only:
        advice[0] += " To report what does hold from this table, at no price, use forecast."
    if tally.failed_runs == 2 * tally.pairs:
        advice = ["every run failed. With on_error='raise', the first failure is shown in full."]
    elif 2 * tally.failed_runs > tally.pairs - tally.agreements:
        rare = f" {context.rare_class}: if samples lack it, draw with strata."
        advice.insert(0, "first stop the runs from failing." + rare * bool(context.rare_class))
    if context.nondeterministic:
        advice.insert(0, "first make the algorithm draw all its randomness from the shared seed.")
    return list(dict.fromkeys(advice))


def _mend(part: Variation, seen: PartTally, tally: Tally, context: Context) -> str:
    if part.last_digits_only:
        return (
            "the differences are floating-point noise, not another conclusion. Round the output "
            "with key=, or compare with same=numpy.allclose."
        )
    if part.up_to is not None:
        return _arbitrary(part, seen, context)
    if part.kind == "order":
        return _ranking(part, seen, tally, context)
    if part.kind == "shape":
        return "the outputs differ in structure. Pick the part that must replicate with key=."
    if context.mends:
        return (
            f"the code uses {' and '.join(sorted(context.mends))} already, which needs more data "
            "or a wider tolerance here. A wider one gives a worse answer, so test that with "
            "valid=. find_sample_size says how much data would do."
        )
    return {"number": _number, "labels": _labels}.get(part.kind, _selection)(part, context)


def _arbitrary(part: Variation, seen: PartTally, context: Context) -> str:
    if part.up_to == "names":
        return (
            "the groups are much the same under other names. Compare the groups themselves, with "
            "key=harness.keys.clustering(points) on the fitted model."
        )
    what, key = ("sign", "up_to_sign") if part.up_to == "sign" else ("order", "any_order")
    last = " after your own key" if context.key else ""
    advice = (
        f"the {what} looks arbitrary. If it is, leave it out with harness.keys.{key} as key={last}."
    )
    rest = max(seen.up_to[str(part.up_to)])
    if part.kind == "number" and rest and not context.approximate:
        advice += (
            f" The numbers then move by up to {rest:.2g}: accept that with {_close(2 * rest)}."
        )
    return advice


def _ranking(part: Variation, seen: PartTally, tally: Tally, context: Context) -> str:
    if any(other.path == part.path and other.kind == "members" for other in tally.parts.values()):
        return (
            "the list is a selection too. If its order means nothing, compare it as a set, with "
            "key=frozenset. That gives up the order."
        )
    # Each explained pair stands for this share of all the pairs.
    weight = (1 - tally.agreements / tally.pairs) / tally.explained_pairs
    cuts: list[int] = []
    risk = 0.0
    for k, held in sorted(seen.cuts.items(), key=lambda cut: (-cut[1], int(cut[0])))[:MOST_TIERS]:
        risk += (seen.pairs - held) * weight
        if risk <= context.rho / (4 if cuts else 2):
            cuts.append(int(k))
    if not cuts:
        return (
            "no top k is steady either, so at this n the ranking supports no tiers. Do not report "
            "it as an order. More data separates members that do not tie."
        )
    places = ", ".join(map(str, sorted(cuts)))
    steady = (
        f"the top {places} is" if len(cuts) == 1 else f"the tiers that end at places {places} are"
    )
    return (
        f"{steady} steady, though the order is not. Audit that with "
        f"key=harness.keys.top({places}) and a new seed. It gives up the order within a tier."
    )


def _number(part: Variation, context: Context) -> str:
    moves = "an estimate moves with every sample, however large."
    if not (part.worst and part.typical):
        return f"{moves} Where it is NaN or infinite in some runs, fix that first."
    # Two values d apart round apart with chance d / (2 · tolerance), in each entry.
    tolerance = part.typical * 2 * max(1, len(part.places)) / context.rho
    accept = (
        "" if context.approximate else f" Say what is close enough, as with {_close(part.worst)}."
    )
    return (
        f"{moves}{accept} For exact agreement, algorithms.r_round needs a tolerance near "
        f"{tolerance:.2g}, and moves the answer by up to that much."
    )


def _labels(part: Variation, context: Context) -> str:
    if context.approximate or not part.worst:
        return "more entries flip than is allowed. find_sample_size says whether more data helps."
    share = min(1.0, ROOM * part.worst)
    return (
        "single entries flip. If some may, accept that with "
        f"same=lambda a, b: numpy.mean(numpy.not_equal(a, b)) <= {share:.2g}. The verdict is "
        "then approximate."
    )


def _selection(part: Variation, context: Context) -> str:
    cause, mend = "a close call goes either way", "r_select (or r_threshold, for a yes or no)"
    if part.kind == "members":
        cause, mend = "candidates near the cut swap places", "r_top_k"
    return (
        f"{cause}. More data settles that unless they tie: try find_sample_size. "
        f"algorithms.{mend} agrees even at a tie, but by picking at random among all that come "
        "within its tolerance, so at this n it would often miss the best. Test that with valid=."
    )


def _close(distance: float) -> str:
    return f"same=lambda a, b: numpy.allclose(a, b, rtol=0, atol={ROOM * distance:.2g})"
