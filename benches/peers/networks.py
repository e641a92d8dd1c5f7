"""The benchmark networks, read without ttsr: each row counts 1 and self-loops are dropped."""

from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Array = NDArray[Any]
Matrix = Any

FILES = {
    "wiki-rfa": "wikirfa.csv.gz",
    "slashdot0902": "soc-Slashdot0902.txt.gz",
    "cnr-2000": "edges.tsv.gz",
}


def read(path: Path) -> Matrix:
    """The adjacency matrix of the nodes that have an edge, in the order of their ids."""
    separator = "," if ".csv" in path.suffixes else None
    pairs = np.loadtxt(path, dtype=np.int64, delimiter=separator, usecols=(0, 1))
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    ids, ends = np.unique(pairs.ravel(), return_inverse=True)
    return sp.csr_matrix((np.ones(len(pairs)), (ends[::2], ends[1::2])), shape=(len(ids), len(ids)))
