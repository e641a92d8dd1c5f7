"""Reads edges and matrices that are held in arrays."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ._columns import of_array
from ._native import Network
from ._reading import Input, by_name, flags, warn
from ._rows import from_tuples

_EDGE = np.dtype([("source", "u4"), ("target", "u4"), ("weight", "f8")])
# An array this narrow may be a list of edges.
EDGE_COLUMNS = 3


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


def from_array(array: Any, given: dict[str, Any], threads: int) -> Input:
    """A NumPy array may be a matrix, or have a row or a column for each edge."""
    if array.dtype.names:
        return from_tuples(of_array(array), given, threads)
    if array.ndim != 2 or given.get("format", "edges") != "edges":
        return from_matrix(array, None, given, threads)
    height, width = array.shape
    rows = array.T if height == 2 and width > EDGE_COLUMNS and "source" not in given else array
    is_text = array.dtype.kind in "OSU" and any(isinstance(cell, str) for cell in array[:1].flat)
    if not is_text and not {"format", "source", "target", "sign", "kind", "time"} & given.keys():
        if height == width or min(height, width) > EDGE_COLUMNS:
            return from_matrix(array, None, given, threads)
        if not _could_be_ends(rows):
            raise ValueError(
                f"an adjacency matrix must be square, not {array.shape}; pass"
                ' format="two-mode" if its rows send to its columns, or format="edges" if it lists edges'
            )
        warn(['this array was read as a list of edges; format="edges" says so, and "two-mode" reads it as a matrix'])
    return from_tuples(of_array(rows), given, threads)


def _could_be_ends(rows: Any) -> bool:
    """Zeros and ones alone, or fractions, are the cells of a matrix."""
    if not 2 <= rows.shape[1] <= EDGE_COLUMNS:
        return False
    ends = np.asarray(rows[:, :2], float)
    return bool((ends > 1).any() and not (ends % 1 > 0).any())


def from_matrix(matrix: Any, nodes: Iterable[Hashable] | None, given: dict[str, Any], threads: int) -> Input:
    if len(matrix.shape) != 2:
        raise ValueError(f"a matrix must have two dimensions, not the shape {matrix.shape}")
    height, width = matrix.shape
    form = given.pop("format", None)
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
        warn(["this was read as a two-mode network whose rows send, with the names row:ID and column:ID"])
        nodes = [f"row:{row}" for row in range(height)] + [f"column:{column}" for column in range(width)]
        columns[1] = columns[1] + height
    return from_arrays(range(height) if nodes is None else nodes, columns, "matrix", given, threads)
