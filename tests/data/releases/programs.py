"""Programs that run under every release. Run in this folder, it writes what they store.

PYTHONPATH=RELEASE python programs.py VERSION
"""

import collections
import dataclasses
import decimal
import enum
import gzip
import json
import sys
from importlib import metadata
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from scipy import sparse, stats
from sklearn.linear_model import SGDClassifier
from sklearn.tree import DecisionTreeClassifier
from statsmodels.regression.linear_model import OLS

import harness

LIBRARIES = ("numpy", "scipy", "pandas", "polars", "pyarrow", "scikit-learn", "statsmodels")
ROWS = np.random.default_rng(0).normal([0, 0.1, 2], size=(40, 3))
FRAME = pd.DataFrame(ROWS, columns=list("abc"))
POLARS, LABELS = pl.from_pandas(FRAME), ROWS[:, 0] > 0
Pair = collections.namedtuple("Pair", "low high")
Sign = enum.Enum("Sign", "DOWN UP")


@dataclasses.dataclass
class Series:
    level: float


def mean(rows):
    return round(float(rows[:, 0].mean()), 1)


def means(rows):
    return rows.mean(axis=0).round(1)


def audit(algorithm, data=ROWS, **options):
    options = {"n": 40, "pairs": 6, "rho": 0.6, "seed": 0} | options
    return lambda **more: harness.audit(algorithm, data, **options, **more)


def output(make, **options):
    return audit(lambda rows, rng: make(rows), **options)


PROGRAMS = {
    "number": output(mean),
    "containers": output(lambda r: {"a": [mean(r), None], "b": {mean(r) > 0}, "c": (b"x", 1j)}),
    "records": output(lambda r: [Series(mean(r)), Pair(0, mean(r)), Sign(1 + (mean(r) > 0))]),
    "decimal": output(lambda r: decimal.Decimal(str(mean(r)))),
    "arrays": output(lambda r: [means(r), r > 2, means(r).astype(str), np.ma.masked_less(r, 0)]),
    "sparse": output(lambda r: sparse.csr_array(r > 2)),
    "pandas": output(lambda r: [pd.Series(means(r)), pd.DataFrame({"m": means(r), "n": "x"})]),
    "scipy result": output(lambda r: stats.ttest_1samp(r[:, 0], 0)),
    "polars frame": output(lambda r: pl.DataFrame({"m": [mean(r)]})),
    "polars series": output(lambda r: pl.Series(means(r))),
    "arrow table": output(lambda r: pa.table({"m": [mean(r)]})),
    "statsmodels": output(
        lambda r: OLS(r[:, 2], r[:, :2]).fit(),
        same=lambda a, b: bool(a.params[0] * b.params[0] > 0),
    ),
    "graph": output(lambda r: nx.Graph([(0, int(mean(r) > 0))]), same=nx.utils.graphs_equal),
    "tree": audit(DecisionTreeClassifier(max_depth=1), (ROWS, LABELS)),
    "seeded estimator": audit(SGDClassifier(), (ROWS, LABELS), key=harness.keys.predictions(ROWS)),
    "frame": audit(lambda rows, rng: rows.mean().round(1), FRAME),
    "groups": audit(
        lambda rows, rng: len(rows), harness.Table(FRAME, group=np.arange(40) % 7), n=7
    ),
    "disjoint": audit(lambda rows, rng: mean(rows), harness.Table(ROWS, disjoint=True), n=3),
    "words": audit(lambda words, rng: str(words[0]), ["yes", "no", "no"]),
    "distribution": audit(lambda x, rng: bool(x.mean() > rng.random()), stats.norm(0.5)),
    "own answer differs": output(lambda r: len(np.unique(r)) == r.size, pairs=12),
    "empty search": lambda **more: harness.find_sample_size(
        lambda x, rng: set(x[x > 9]), stats.norm(), rho=0.6, pairs=12, max_n=16, seed=0, **more
    ),
}
FIRST_ONLY = {
    "polars as an array": audit(lambda rows, rng: rows.mean(axis=0), POLARS),
    "arrow as an array": audit(lambda rows, rng: mean(rows), pa.table(FRAME)),
    "columns as arrays": audit(
        lambda xy, rng: xy[0][xy[1]].mean(axis=0), (POLARS, pl.Series(LABELS))
    ),
    "seed sequence": audit(lambda _, rng: type(rng.bit_generator.seed_seq)(1).entropy),
}
SECOND_ONLY = {
    "polars as a frame": audit(lambda rows: rows.select(pl.all().mean()), POLARS),
    "whole statsmodels result": output(lambda r: OLS(r[:, 2], r[:, :2]).fit()),
    "whole graph": output(lambda r: nx.Graph([(0, int(mean(r) > 0))])),
    "strata": lambda **more: audit(mean, harness.Table(ROWS, strata=LABELS))(**more),
    "blocks": lambda **more: audit(mean, harness.Table(ROWS, block=4))(**more),
    "split": lambda **more: audit(mean, harness.Table(ROWS, split=True), n=20)(**more),
    "failures": audit(lambda rows: 1 / (mean(rows) > 0), on_error="count"),
}
OF_VERSION = {1: PROGRAMS | FIRST_ONLY, 2: PROGRAMS | SECOND_ONLY}


def outcome(result):
    own = getattr(result, "audit", result)
    return [str(result.verdict), own.n, own.agreements, own.checksum]


def library_versions():
    return {name: metadata.version(name) for name in LIBRARIES} | {"python": sys.version[:4]}


def store(version):
    stored, path = {"libraries": library_versions()}, Path("checkpoint.json")
    for name, program in OF_VERSION[version].items():
        stored[name] = [outcome(program(checkpoint=path)), json.loads(path.read_text())]
        path.unlink()
    packed = gzip.compress(json.dumps(stored).encode(), mtime=0)
    Path(f"version-{version}.json.gz").write_bytes(packed)


if __name__ == "__main__":
    import programs

    programs.store(int(sys.argv[1]))
