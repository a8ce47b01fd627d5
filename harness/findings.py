"""Every finding of an audit or a forecast: its code, its message and what follows from it."""

from collections.abc import Iterable
from dataclasses import dataclass

from .errors import InputError
from .results.audit import Finding
from .results.explanation import most_frequent
from .versions import made_by

SHOWN_FAILURES = 3


@dataclass(frozen=True)
class Declared:
    """Whoever makes the finding fills the braces of its ``message``."""

    message: str
    # It rules out "certified", or a forecast.
    blocks: bool = False
    may_be_allowed: bool = False
    # It stands beside a verdict wherever that is shown, also where it does not block.
    is_loud: bool = False
    # The version that brought it. In the work of an earlier one it is only a note.
    since: int = 1
    in_forecast: "Declared | None" = None


# The codes are released: users name them in allow=, and records hold them.
FINDINGS = {
    "constant-sample": Declared(
        "The distribution returned the same rows every time, so agreement shows nothing. Draw "
        "from the rng that it is given, not from a fixed seed.",
        blocks=True,
        may_be_allowed=True,
        in_forecast=Declared(
            "The distribution returned the same rows every time, so agreement shows nothing. Draw "
            "from the rng that it is given, not from a fixed seed. To change only the seed, use "
            "vary='seed'.",
            blocks=True,
        ),
    ),
    "unseeded-distribution": Declared(
        "The distribution gave two different samples from one random stream, so pairs cannot be "
        "replayed and may not be independent. Draw only from the rng that it is given.",
        blocks=True,
        may_be_allowed=True,
    ),
    "beyond-float-precision": Declared(
        "Above n = 10³⁰, floating-point numbers lose the sampling noise, so even an exact tie can "
        "seem to replicate. Audit at a smaller n.",
        blocks=True,
        may_be_allowed=True,
    ),
    "empty-output": Declared(
        "The outputs hold nothing but NaN, None or blank text, so agreement shows nothing. Check "
        "that the algorithm works on these samples.",
        blocks=True,
        may_be_allowed=True,
    ),
    "stateful": Declared(
        "A run gave another output in a fresh process. The algorithm carries something over "
        "between runs, such as a cache, or depends on hash order: sort a set of strings before "
        "going through it.",
        blocks=True,
        may_be_allowed=True,
    ),
    "thread-dependent": Declared(
        "The audit gives each run one thread. With the threads that the code asks for, the same "
        "sample and seed gave two outputs. Use one thread, or round the output.",
        blocks=True,
        may_be_allowed=True,
        since=2,
    ),
    "own-answer-differs": Declared(
        "The samples plainly do not give the result on your data: they give, for one, {instead}. "
        "The likely cause is {cause}.",
        blocks=True,
        may_be_allowed=True,
        is_loud=True,
        since=2,
        in_forecast=Declared(
            "No way of drawing from the table gives back {what}. If the analysis depends on the "
            "order of the rows, keep neighbours together with {blocks}. Otherwise it depends both "
            "on rows being distinct and on their number, as an in-sample fit or a count of "
            "distinct values does.",
            blocks=True,
        ),
    ),
    "empty-selection": Declared(
        "{empty:,} of {runs:,} runs selected nothing. Two empty answers agree, and may show only "
        "that n is too small to find anything.",
        may_be_allowed=True,
        is_loud=True,
        since=2,
        in_forecast=Declared(
            "The result selects nothing, which may show only that n is too small."
        ),
    ),
    "failed-runs": Declared(
        "{failed:,} of {runs:,} runs failed, and their pairs count as disagreements: {reasons}.",
        is_loud=True,
        in_forecast=Declared(
            "{failed:,} of {runs:,} runs failed, which counts against the statement: "
            "{reasons}.{advice}",
            blocks=True,
        ),
    ),
    "some-empty-outputs": Declared(
        "{empty:,} of {runs:,} outputs are only NaN, None or blank text."
    ),
    "too-few-pairs": Declared(
        "pairs = {pairs:,} can never certify at this ρ and confidence: even with no disagreement, "
        "that takes {needed:,} pairs."
    ),
    "own-answer-unknown": Declared(
        "The whole table gave no result to compare the samples' with: {why}."
    ),
    "nondeterministic": Declared(
        "The same sample and seed gave two outputs, so some randomness is not shared. Draw it all "
        "from rng, or wrap the function in harness.seeded().",
        in_forecast=Declared(
            "The same data and seed gave two outputs, so the seed does not control the result, and "
            "this forecast cannot be repeated exactly. Draw all randomness from the seed or rng "
            "that the analysis is given."
        ),
    ),
    "constant-output": Declared(
        "No output differed from another. That is replicable, and may be useless."
    ),
    "sample-not-checked": Declared(
        "The samples cannot be compared, so nothing checked that they are fresh and seeded. Give "
        "them a fingerprint() method that returns comparable data."
    ),
    "time-index": Declared(
        "The rows are in order of time, and were drawn one by one as if independent. Keep "
        "neighbours together with Table(data, block=...) or --block."
    ),
    "duplicates-across-folds": Declared(
        "Rows are drawn with replacement, so copies of one row fall on both sides of the "
        "estimator's inner cross-validation, which favours overfitting. Table(data, split=True) "
        "and --split draw no copies."
    ),
    "frame-as-array": Declared(
        "The algorithm got each sample of this polars or Arrow table as a NumPy array, as in the "
        "first release, and not as a table. If it is written for arrays, pass "
        "numpy.asarray(table)."
    ),
    # Of forecasts alone.
    "follows-seed": Declared(
        "The result depends on the seed, which this forecast keeps fixed. For a study with its own "
        "seed, use vary='both'."
    ),
    "own-rows": Declared(
        "The cases are your own rows, which a flexible model recalls, so churn is hidden. With "
        "other rows, pass key=harness.keys.predictions(rows)."
    ),
    "drawn-without-repeats": Declared(
        "{why} each run drew {drawn:,} {units}, none twice. They vary as a fresh study of {n:,} "
        "does, but understate what grows with size, such as significance or a score."
    ),
    "sites-too-small": Declared(
        "Too small to show how sites differ, by their {units}: {sites}. They count only towards "
        "the result on your data.{failed}"
    ),
    "pooled-result-differs": Declared(
        "In {parts}, a value on your whole table lies outside its range for one site. It depends "
        "on the number of rows, or on how sites differ from each other."
    ),
    "sites-missed": Declared(
        "Forecasts of {parts} from the other sites failed at {misses} of {tried} sites, so nothing "
        "is claimed there. A few sites may be unlike the rest, or the analysis may depend on rows "
        "being distinct, as cross-validation and extremes do.",
        blocks=True,
    ),
    "sample-ignored": Declared(
        "The analysis gives its output without reading the sample that it is given, so it must "
        "read a table of its own. In a function, use the argument in place of that table. In an R "
        "script, read read.csv(commandArgs(TRUE)[1]); in a Python script, the file sys.argv[1].",
        blocks=True,
    ),
    "wrong-axis": Declared(
        "The members of {parts} are the table's own row labels, and rows are what a fresh study "
        "draws anew, so nothing is claimed of them. If the samples are the columns, pass table.T, "
        "or read the file with transpose=True or --transpose.",
        blocks=True,
    ),
    "names-groups": Declared(
        "The entries of {parts} are the table's own groups or sites. A fresh study has other ones, "
        "so nothing is claimed of them. Return a summary, such as their mean. To forecast these "
        "same groups with new rows, give the column as strata.",
        blocks=True,
    ),
    "never-varies": Declared(
        "Nothing is claimed of {entries}, which no run changed. A table cannot show how often "
        "something happens that it lacks: none in N rows allows a rate of up to about 3/N. If the "
        "value is picked from a fixed list, pass kind='choice'.",
        blocks=True,
    ),
    "extreme-value": Declared(
        "Nothing is claimed of {entries}, which runs often reach but never pass, as they do a "
        "maximum. A fresh study can pass it. For a value from a short scale, pass kind='choice'.",
        blocks=True,
    ),
    "correlated-neighbours": Declared(
        "Neighbouring rows are correlated, but were drawn one by one as if independent. Keep them "
        "together with Table(data, block={block}) or --block {block}, or draw whole groups if "
        "they come in groups."
    ),
    "seed-changes-nothing": Declared(
        "No seed changed the result, so this shows nothing if the code does not use the seed. "
        "Take rng or seed as a parameter, and pass it on in place of a fixed random_state."
    ),
    "untested": Declared(
        "Halves of the table could not test {parts} ({why}). So no member, order, label or choice "
        "is claimed there, and any range rests on the resamples alone. More data would help."
    ),
    "backtest-failed": Declared(
        "For {parts}, resamples were surer than halves of the table bore out, so less is claimed "
        "and chances are withheld. More data would help; if the analysis cross-validates, so would "
        "Table(data, split=True) or --split."
    ),
    "backtest-widened": Declared(
        "For {parts}, resamples may vary too little, so ranges are widened to what halves differ "
        "by. More data would help; in a survey, more groups in each stratum."
    ),
    "unsteady-on-halves": Declared(
        "Some claims on {parts} failed on more than one half of the table in ten, and are left out."
    ),
    "entries-follow-rows": Declared(
        "In {parts} there is an entry for each row of the sample. A fresh study has other rows: "
        "predict for fixed ones, or return the fitted model.",
        blocks=True,
    ),
    "not-converged": Declared(
        "The fit did not converge {where}: {reasons}. Such outputs count as they are, so this "
        "forecast may describe the optimiser as much as the data."
    ),
    "warnings": Declared("The analysis warned {where}: {reasons}."),
    # Of the check of a second study.
    "changed-since": Declared("This may not be the analysis that was forecast: {changes}."),
    "same-table": Declared(
        "This is the very table that the forecast was made from, so it is no second study."
    ),
    "other-size": Declared(
        "The second study has {size:,} {units}, and the forecast is for {n:,}, so its chance does "
        "not apply. For one that does, forecast with -n {size}."
    ),
    "same-seed": Declared(
        "The forecast is for a study with a seed of its own, and this run had the recorded one. "
        "Give another with --seed."
    ),
}


def audit_finding(
    code: str, allowed: frozenset[str] = frozenset(), *, is_minor: bool = False, **details: object
) -> Finding:
    """One that ``is_minor`` is only a note, even if its code blocks."""
    declared = FINDINGS[code]
    message = declared.message.format(**details)
    if is_minor or not declared.blocks or not applies(code):
        return Finding(code, message)
    if code in allowed:
        return Finding(code, f"{message} You allowed this.")
    return Finding(code, f"{message} If it is meant, allow {code!r}.", blocks=True)


def forecast_finding(code: str, *, is_minor: bool = False, **details: object) -> Finding:
    """One that ``is_minor`` leaves something to forecast, and so never blocks."""
    declared = FINDINGS[code].in_forecast or FINDINGS[code]
    return Finding(code, declared.message.format(**details), declared.blocks and not is_minor)


def applies(code: str) -> bool:
    """Whether the finding may change an outcome, which it may not in work from before its time."""
    return made_by() >= FINDINGS[code].since


def is_loud(finding: Finding) -> bool:
    return finding.blocks or (finding.code in FINDINGS and FINDINGS[finding.code].is_loud)


def checked_allowances(allow: str | Iterable[str]) -> frozenset[str]:
    codes = [allow] if isinstance(allow, str) or not isinstance(allow, Iterable) else list(allow)
    known = [code for code, declared in FINDINGS.items() if declared.may_be_allowed]
    for code in codes:
        if code not in known:
            raise InputError(f"allow may list only {', '.join(known)}; got {code!r}")
    return frozenset(codes)


def failures_text(failures: dict[str, int]) -> str:
    reasons = most_frequent(failures, SHOWN_FAILURES)
    more = "; and others" if len(failures) > len(reasons) else ""
    return "; ".join(f"{reason.rstrip('.')} ({runs:,})" for reason, runs in reasons.items()) + more
