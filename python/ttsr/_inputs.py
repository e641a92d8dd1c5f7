"""Hands each kind of graph to the library's readers. No optional package is imported."""

import json
import os
import sys
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from ._arrays import from_arrays, from_matrix
from ._frames import from_frame
from ._native import Network
from ._reading import Input, flags, warn


def read(graph: Any, reading: Mapping[str, Any], threads: int, takes_signs: bool) -> Input:
    given = {name: value for name, value in reading.items() if value is not None}
    if takes_signs:
        given.setdefault("negative", "sign")
    if not given.get("unweighted"):
        given.pop("unweighted", None)
    elif "weight" in given:
        raise ValueError("weight and unweighted cannot be used together")
    if isinstance(graph, str | os.PathLike):
        result = Input(Network.from_path(graph, flags(given), threads))
    elif _is_a(graph, "pandas", "DataFrame"):
        result = from_frame(graph, given, threads)
    elif "source" in given or "target" in given:
        raise ValueError("source and target are for files and data frames")
    elif _is_a(graph, "networkx", "Graph"):
        result = _from_networkx(graph, given, threads)
    elif _is_a(graph, "igraph", "Graph"):
        result = _from_igraph(graph, given, threads)
    elif hasattr(graph, "tocoo") or isinstance(graph, np.ndarray):
        result = from_matrix(graph, None, given, threads)
    else:
        kinds = "a path, a NumPy or SciPy matrix, a pandas table, or a NetworkX or igraph graph"
        raise TypeError(f"the graph must be {kinds}, not {type(graph).__name__}")
    warn(json.loads(result.network.reading())["notes"], stacklevel=4)
    return result


def _is_a(value: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _weight_attribute(given: dict[str, Any], attributes: Iterable[Hashable]) -> Any:
    """The edge attribute to use, which is taken out of the flags."""
    name = given.pop("weight", None)
    if name is not None and name not in set(attributes):
        raise ValueError(f"weight {name!r} is not an attribute of the edges")
    return "weight" if name is None else name


def _details(given: dict[str, Any], values_of: Callable[[Any], list[Any]]) -> list[list[str] | None]:
    """Each edge's kind and its time as text, from the attributes that the flags name. Those are taken out."""
    details: list[list[str] | None] = []
    for flag in ("kind", "time"):
        name = given.pop(flag, None)
        values = [] if name is None else values_of(name)
        if name is not None and all(value is None for value in values):
            raise ValueError(f"{flag} {name!r} is not an attribute of the edges")
        details.append(None if name is None else ["" if value is None else str(value) for value in values])
    return details


def _from_networkx(graph: Any, given: dict[str, Any], threads: int) -> Input:
    attribute = _weight_attribute(given, (name for _, _, data in graph.edges(data=True) for name in data))
    position = {node: at for at, node in enumerate(graph)}
    edges = list(graph.edges(data=attribute, default=1))
    columns = [
        [position[edge[0]] for edge in edges],
        [position[edge[1]] for edge in edges],
        [edge[2] for edge in edges],
        *_details(given, lambda name: [edge[2] for edge in graph.edges(data=name)]),
    ]
    return from_arrays(graph, columns, "graph", {"undirected": not graph.is_directed(), **given}, threads)


def _from_igraph(graph: Any, given: dict[str, Any], threads: int) -> Input:
    attribute = _weight_attribute(given, graph.edge_attributes())
    nodes = graph.vs["name"] if "name" in graph.vertex_attributes() else range(graph.vcount())
    ends = np.array(graph.get_edgelist(), np.uint32).reshape(-1, 2)
    weights = graph.es[attribute] if attribute in graph.edge_attributes() else [1] * len(ends)
    columns = [*ends.T, [1 if weight is None else weight for weight in weights]]
    columns += _details(given, lambda name: graph.es[name] if name in graph.edge_attributes() else [])
    return from_arrays(nodes, columns, "graph", {"undirected": not graph.is_directed(), **given}, threads)
