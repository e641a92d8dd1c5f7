"""The benchmark networks, read without ttsr: each row counts 1 and self-loops are dropped."""

import gzip
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Array = NDArray[Any]
Matrix = Any
Files = dict[str, Path]

FILES = {
    "email-dnc": "email-dnc.edges.gz",
    "email-eu-core": "email-Eu-core.txt.gz",
    "collegemsg": "CollegeMsg.txt.gz",
    "bitcoin-alpha": "soc-sign-bitcoinalpha.csv.gz",
    "bitcoin-otc": "soc-sign-bitcoinotc.csv.gz",
    "advogato": "out.advogato.gz",
    "openflights": "routes.dat.gz",
    "wiki-vote": "wiki-Vote.txt.gz",
    "wikispeedia": "links.tsv.gz",
    "wiki-rfa": "wikirfa.csv.gz",
    "slashdot0902": "soc-Slashdot0902.txt.gz",
    "cnr-2000": "edges.tsv.gz",
}
EVERYDAY = [
    *["email-dnc", "email-eu-core", "collegemsg", "bitcoin-otc"],
    *["advogato", "openflights", "wiki-vote", "wikispeedia"],
]
# Those on which description lengths and predictions are judged.
JUDGED = [*EVERYDAY[1:], "wiki-rfa"]
# The columns of source and target, from 1, in the files where they are not the first two.
ENDS = {FILES["openflights"]: (3, 5)}


def pick(files: Files, names: Iterable[str]) -> Files:
    return {name: files[name] for name in names if name in files}


def arguments(path: Path) -> list[str | Path]:
    """The file, and the flags without which ttsr cannot read it."""
    ends = ENDS.get(path.name)
    return [path, "--source", str(ends[0]), "--target", str(ends[1])] if ends else [path]


def rows(path: Path, with_weights: bool = False) -> Array:
    """Each row of a published file, with its nodes numbered from 0. Weights are whole numbers in column 3."""
    lines = gzip.decompress(path.read_bytes()).decode("utf-8-sig").splitlines()
    cells = [line.split(",") if "," in line else line.split() for line in lines if line and line[0] != "#"]
    source, target = (column - 1 for column in ENDS.get(path.name, (1, 2)))
    cells = [row for row in cells if row[source] != row[target]]
    ids: dict[str, int] = {}
    pairs = np.array([[ids.setdefault(row[end], len(ids)) for end in (source, target)] for row in cells])
    return np.column_stack([pairs, [int(row[2]) for row in cells]]) if with_weights else pairs


def read(path: Path) -> Matrix:
    """The adjacency matrix of the nodes that have an edge, in the order of their ids, which are numbers."""
    separator = "," if ".csv" in path.suffixes else None
    pairs = np.loadtxt(path, dtype=np.int64, delimiter=separator, usecols=(0, 1))
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    ids, ends = np.unique(pairs.ravel(), return_inverse=True)
    return sp.csr_matrix((np.ones(len(pairs)), (ends[::2], ends[1::2])), shape=(len(ids), len(ids)))
