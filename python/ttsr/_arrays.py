"""Reads edges and matrices that are held in arrays."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ._native import Network
from ._reading import Input, by_name, flags, warn

_EDGE = np.dtype([("source", "u4"), ("target", "u4"), ("weight", "f8")])
# An array this narrow may be a list of edges.
_EDGE_COLUMNS = 3


def from_arrays(
    nodes: Iterable[Hashable], columns: Iterable[Any], origin: str, given: dict[str, Any], threads: int
) -> Input:
    """The columns are the sources, the targets and the weights, and perhaps the kinds and the times as text."""
    sources, targets, weights, *details = columns
    names, edges = by_name(nodes), np.empty(len(sources), _EDGE)
    if np.iscomplexobj(weights):
        raise ValueError(f"{origin}: the weights must be real numbers")
    edges["source"], edges["target"] = sources, targets
    try:
        edges["weight"] = 1 if given.get("unweighted") else weights
    except (TypeError, ValueError) as error:
        raise ValueError(f"{origin}: a weight is not a number ({error}); mend it, or pass unweighted=True") from None
    return Input(
        Network.from_edges(list(names), edges.tobytes(), details or [None, None], origin, flags(given), threads), names
    )


def from_matrix(matrix: Any, nodes: Iterable[Hashable] | None, given: dict[str, Any], threads: int) -> Input:
    if len(matrix.shape) != 2:
        raise ValueError(f"a matrix must have two dimensions, not the shape {matrix.shape}")
    height, width = matrix.shape
    form = given.pop("format", None)
    if form is None and height != width and isinstance(matrix, np.ndarray) and min(height, width) <= _EDGE_COLUMNS:
        raise ValueError(
            f"an adjacency matrix must be square, not {matrix.shape}; pass an edge list as a data frame,"
            ' or format="two-mode" if its rows send to its columns'
        )
    if "weight" in given:
        raise ValueError("a matrix has no column of weights to choose")
    if isinstance(matrix, np.ndarray):
        ends = np.nonzero(matrix)
        columns = [*ends, np.asarray(matrix)[ends]]
    else:
        entries = matrix.tocoo(copy=True)
        entries.eliminate_zeros()
        columns = [entries.row, entries.col, entries.data]
    if height != width or form == "two-mode":
        warn(["this was read as a two-mode network whose rows send, with the names row:ID and column:ID"], stacklevel=5)
        nodes = [f"row:{row}" for row in range(height)] + [f"column:{column}" for column in range(width)]
        columns[1] = columns[1] + height
    return from_arrays(range(height) if nodes is None else nodes, columns, "matrix", given, threads)
