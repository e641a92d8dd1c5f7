"""Hands each kind of graph to the library's readers. No optional package is imported."""

import json
import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from ._arrays import EDGE_COLUMNS, from_array, from_arrays, from_matrix
from ._columns import is_arrow, of_arrow, of_rows
from ._frames import from_frame
from ._native import Network
from ._reading import Input, flags, is_a, warn
from ._rows import from_columns, from_tuples

_VIEWS = "networkx.classes.reportviews"


def read(graph: Any, reading: Mapping[str, Any], threads: int, takes_signs: bool) -> Input:
    given = {name: value for name, value in reading.items() if value is not None}
    if takes_signs:
        given.setdefault("negative", "sign")
    if not given.get("unweighted"):
        given.pop("unweighted", None)
    elif "weight" in given:
        raise ValueError("weight and unweighted cannot be used together")
    if "directed" in given:
        if "undirected" in given:
            raise ValueError("directed and undirected cannot be used together")
        given["undirected"] = not given.pop("directed")
    result = _by_type(graph, given, threads)
    how = json.loads(result.network.reading())
    warn(how["notes"])
    if dropped := how["missing_ends"]:
        warn([f"dropped from the input: {dropped} row{'s' * (dropped > 1)} without a source or a target"])
    return Input(result.network) if how.get("marks_modes") else result


def _by_type(graph: Any, given: dict[str, Any], threads: int) -> Input:
    if isinstance(graph, str | os.PathLike):
        return Input(Network.from_path(graph, flags(given), threads))
    if is_a(graph, "pandas", "DataFrame"):
        return from_frame(graph, given, threads)
    if is_a(graph, "pandas", "Series") and graph.index.nlevels > 1:
        return from_frame(graph.to_frame("weight"), given, threads)
    if is_arrow(graph) and not is_a(graph, "pandas", "Series"):
        return from_columns(of_arrow(graph), given, threads)
    if isinstance(graph, np.ndarray):
        return from_array(graph, given, threads)
    # The third value of a multigraph's edges is a key, and no weight.
    if is_a(graph, _VIEWS, "OutMultiEdgeView"):
        graph = graph._graph
    elif is_a(graph, _VIEWS, "OutMultiEdgeDataView") and graph.keys:
        graph = [(source, target, *rest) for source, target, _, *rest in graph]
    is_networkx, is_igraph = is_a(graph, "networkx", "Graph"), is_a(graph, "igraph", "Graph")
    if not (is_networkx or is_igraph or hasattr(graph, "tocoo")):
        return _from_collection(graph, given, threads)
    if "source" in given or "target" in given:
        raise ValueError("source and target are for files and tables")
    if is_networkx or is_igraph:
        return (_from_networkx if is_networkx else _from_igraph)(graph, given, threads)
    return from_matrix(graph, None, given, threads)


def _from_collection(edges: Any, given: dict[str, Any], threads: int) -> Input:
    if isinstance(edges, dict) and all(isinstance(pair, tuple) for pair in edges):
        edges = [(*pair, weight) for pair, weight in edges.items()]
    if not isinstance(edges, Iterable) or isinstance(edges, dict | bytes):
        kinds = "a path, a data frame, a list or an array of edges, a matrix, or a NetworkX or igraph graph"
        raise TypeError(f"the graph must be {kinds}, not {type(edges).__name__}")
    rows = list(edges)
    columns = of_rows(rows)
    is_grid = isinstance(rows[0], list) and all(isinstance(cell, int | float) for row in rows for cell in row)
    if not is_grid:
        return from_tuples(columns, given, threads)
    if len(rows) == len(rows[0]) <= EDGE_COLUMNS and "format" not in given:
        raise ValueError('these lists may be edges or a matrix; pass format="edges" or format="matrix"')
    return from_array(np.array(rows), given, threads)


def _weight_attribute(given: dict[str, Any], attributes: Iterable[Hashable]) -> Any:
    """The edge attribute to use, which is taken out of the flags."""
    name, known = given.pop("weight", None), set(attributes)
    if name is not None and name not in known:
        raise ValueError(f"weight {name!r} is not an attribute of the edges")
    return "weight" if name is None else name


def _signed(weights: list[Any], given: dict[str, Any], taken: Any, values_of: Callable[[Any], list[Any]]) -> list[Any]:
    """With the signs of an attribute, by the rules for a file. ``taken`` is that of the weights."""
    name, is_asked = given.get("sign", "sign"), given.pop("sign", None) is not None
    if not is_asked and (name in (taken, given.get("kind")) or given.get("negative") == "abs"):
        return weights
    values = values_of(name)
    if all(value is None for value in values):
        if is_asked:
            raise ValueError(f"sign {name!r} is not an attribute of the edges")
        return weights
    cells = ["" if value is None else str(value) for value in values]
    if not is_asked:
        if "negative" not in given or "unweighted" in given or not _are_signs(cells):
            warn(['the attribute "sign" is not used; sign="sign" fits roles to it too'])
            return weights
        warn(['the signs are those of the attribute "sign"; negative="abs" ignores them'])
    given.setdefault("negative", "sign")
    sizes = [1.0] * len(weights) if given.pop("unweighted", None) else [float(weight) for weight in weights]
    return list(Network.with_signs(sizes, cells))


def _are_signs(cells: list[str]) -> bool:
    try:
        return 0 not in Network.with_signs([1.0] * len(cells), cells)
    except ValueError:
        return False


def _details(given: dict[str, Any], values_of: Callable[[Any], list[Any]]) -> list[list[str] | None]:
    """Each edge's kind and its time as text, from the attributes that the flags name. Those are taken out."""
    details: dict[str, list[str]] = {}
    for flag in given.keys() & {"kind", "time", "until"}:
        values = values_of(name := given.pop(flag))
        if all(value is None for value in values):
            raise ValueError(f"{flag} {name!r} is not an attribute of the edges")
        details[flag] = ["" if value is None else str(value) for value in values]
    if "until" in details:
        if "time" not in details:
            raise ValueError("until needs time")
        # The reader takes a spell in Gephi's notation.
        details["time"] = [f"<[{start}, {end}]>" for start, end in zip(details["time"], details["until"], strict=True)]
    return [details.get("kind"), details.get("time")]


def _from_networkx(graph: Any, given: dict[str, Any], threads: int) -> Input:
    attribute = _weight_attribute(given, (name for _, _, data in graph.edges(data=True) for name in data))
    position = {node: at for at, node in enumerate(graph)}
    edges = list(graph.edges(data=attribute, default=1))

    def values_of(name: Any) -> list[Any]:
        return [edge[2] for edge in graph.edges(data=name)]

    columns = [
        [position[edge[0]] for edge in edges],
        [position[edge[1]] for edge in edges],
        _signed([edge[2] for edge in edges], given, attribute, values_of),
        *_details(given, values_of),
    ]
    return from_arrays(graph, columns, "graph", {"undirected": not graph.is_directed(), **given}, threads)


def _from_igraph(graph: Any, given: dict[str, Any], threads: int) -> Input:
    attribute = _weight_attribute(given, graph.edge_attributes())
    nodes = graph.vs["name"] if "name" in graph.vertex_attributes() else range(graph.vcount())
    ends = np.array(graph.get_edgelist(), np.uint32).reshape(-1, 2)
    weights = graph.es[attribute] if attribute in graph.edge_attributes() else [1] * len(ends)

    def values_of(name: Any) -> list[Any]:
        return list(graph.es[name]) if name in graph.edge_attributes() else []

    weights = _signed([1 if weight is None else weight for weight in weights], given, attribute, values_of)
    columns = [*ends.T, weights, *_details(given, values_of)]
    return from_arrays(nodes, columns, "graph", {"undirected": not graph.is_directed(), **given}, threads)
