"""Hands each kind of graph to the library's readers. No optional package is imported."""

import csv
import json
import os
import sys
import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._native import Network

_EDGE = np.dtype([("source", "u4"), ("target", "u4"), ("weight", "f8")])


class Note(UserWarning):
    """Something that the command line would print as a note: a guess about a file, or a doubt about a fit."""


@dataclass
class Input:
    network: Network
    # The user's node for each name, in the user's order. Empty when the names are the nodes.
    nodes: dict[str, Hashable] = field(default_factory=dict)


def read(graph: Any, reading: Mapping[str, Any], threads: int) -> Input:
    given = {name: value for name, value in reading.items() if value is not None}
    if not given.get("unweighted"):
        given.pop("unweighted", None)
    elif "weight" in given:
        raise ValueError("weight and unweighted cannot be used together")
    if isinstance(graph, str | os.PathLike):
        result = Input(Network.from_path(graph, _flags(given), threads))
    elif _is_a(graph, "pandas", "DataFrame"):
        result = _from_frame(graph, given, threads)
    elif "source" in given or "target" in given:
        raise ValueError("source and target are for files and data frames")
    elif _is_a(graph, "networkx", "Graph"):
        result = _from_networkx(graph, given, threads)
    elif _is_a(graph, "igraph", "Graph"):
        result = _from_igraph(graph, given, threads)
    elif hasattr(graph, "tocoo") or isinstance(graph, np.ndarray):
        result = _from_matrix(graph, None, given, threads)
    else:
        kinds = "a path, a NumPy or SciPy matrix, a pandas table, or a NetworkX or igraph graph"
        raise TypeError(f"the graph must be {kinds}, not {type(graph).__name__}")
    warn(json.loads(result.network.reading())["notes"], stacklevel=4)
    return result


def warn(notes: Iterable[str], stacklevel: int) -> None:
    for note in notes:
        warnings.warn(note, Note, stacklevel=stacklevel)


def _is_a(value: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _flags(given: Mapping[str, Any]) -> dict[str, str]:
    return {name: str(value).lower() if isinstance(value, bool) else str(value) for name, value in given.items()}


def _by_name(nodes: Iterable[Hashable]) -> dict[str, Hashable]:
    names: dict[str, Hashable] = {}
    for node in nodes:
        if str(node) in names or not str(node):
            raise ValueError(f"nodes need distinct names as text, but {node!r} has none or shares it with another")
        names[str(node)] = node
    return names


def _from_arrays(
    nodes: Iterable[Hashable], columns: Iterable[Any], origin: str, given: dict[str, Any], threads: int
) -> Input:
    sources, targets, weights = columns
    names, edges = _by_name(nodes), np.empty(len(sources), _EDGE)
    if np.iscomplexobj(weights):
        raise ValueError(f"{origin}: the weights must be real numbers")
    edges["source"], edges["target"] = sources, targets
    try:
        edges["weight"] = 1 if given.get("unweighted") else weights
    except (TypeError, ValueError) as error:
        raise ValueError(f"{origin}: a weight is not a number ({error}); mend it, or pass unweighted=True") from None
    return Input(Network.from_edges(list(names), edges.tobytes(), origin, _flags(given), threads), names)


def _from_matrix(matrix: Any, nodes: Iterable[Hashable] | None, given: dict[str, Any], threads: int) -> Input:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix must be square, not {matrix.shape}; pass an edge list as a data frame")
    if "weight" in given:
        raise ValueError("a matrix has no column of weights to choose")
    if isinstance(matrix, np.ndarray):
        ends = np.nonzero(matrix)
        columns = [*ends, np.asarray(matrix)[ends]]
    else:
        entries = matrix.tocoo(copy=True)
        entries.eliminate_zeros()
        columns = [entries.row, entries.col, entries.data]
    return _from_arrays(range(matrix.shape[0]) if nodes is None else nodes, columns, "matrix", given, threads)


def _weight_attribute(given: dict[str, Any], attributes: Iterable[Hashable]) -> Any:
    """The edge attribute to use, which is taken out of the flags."""
    name = given.pop("weight", None)
    if name is not None and name not in set(attributes):
        raise ValueError(f"weight {name!r} is not an attribute of the edges")
    return "weight" if name is None else name


def _from_networkx(graph: Any, given: dict[str, Any], threads: int) -> Input:
    attribute = _weight_attribute(given, (name for _, _, data in graph.edges(data=True) for name in data))
    position = {node: at for at, node in enumerate(graph)}
    edges = list(graph.edges(data=attribute, default=1))
    columns = [
        [position[edge[0]] for edge in edges],
        [position[edge[1]] for edge in edges],
        [edge[2] for edge in edges],
    ]
    return _from_arrays(graph, columns, "graph", {"undirected": not graph.is_directed(), **given}, threads)


def _from_igraph(graph: Any, given: dict[str, Any], threads: int) -> Input:
    attribute = _weight_attribute(given, graph.edge_attributes())
    nodes = graph.vs["name"] if "name" in graph.vertex_attributes() else range(graph.vcount())
    ends = np.array(graph.get_edgelist(), np.uint32).reshape(-1, 2)
    weights = graph.es[attribute] if attribute in graph.edge_attributes() else [1] * len(ends)
    columns = [*ends.T, [1 if weight is None else weight for weight in weights]]
    return _from_arrays(nodes, columns, "graph", {"undirected": not graph.is_directed(), **given}, threads)


def _from_frame(frame: Any, given: dict[str, Any], threads: int) -> Input:
    labels = list(frame.columns)
    has_names = labels != list(range(len(labels)))
    is_square = len(frame) == len(labels) and set(frame.index) == set(labels)
    if is_square and not {"source", "target"} & given.keys() and (has_names or len(labels) > 4):
        return _from_matrix(frame[frame.index].fillna(0).to_numpy(), frame.index, given, threads)
    for flag in given.keys() & {"source", "target", "weight"}:
        given[flag] = labels.index(given[flag]) + 1 if given[flag] in labels else given[flag]
    # As text, the table goes by the very rules that a file does.
    text = frame.to_csv(index=False, header=has_names, quoting=csv.QUOTE_NONNUMERIC)
    fixed = {
        "format": "edges",
        "separator": "comma",
        "header": has_names,
        "comments": "never",
        "no_formula_guard": True,
    }
    network = Network.from_text(text, "data frame", _flags({**fixed, **given}), threads)
    ends = [frame.iloc[:, column - 1].tolist() for column in json.loads(network.reading())["columns"][:2]]
    in_order = dict.fromkeys((type(node), node) for pair in zip(*ends, strict=True) for node in pair)
    return Input(network, _by_name(node for _, node in in_order))
