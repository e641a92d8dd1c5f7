"""Writes roles onto a NetworkX or igraph graph, as plain numbers that their writers take."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from ._reading import is_a

Values = Mapping[str, int | float]


def write(graph: Any, nodes: Iterable[Hashable], columns: Mapping[str, Any], receiver_roles: int) -> None:
    """``columns`` has each attribute's array, in the order of ``nodes``. Nodes are matched as text."""
    rows = zip(nodes, zip(*(cells.tolist() for cells in columns.values()), strict=True), strict=True)
    by_name = {str(node): dict(zip(columns, row, strict=True)) for node, row in rows}
    if is_a(graph, "networkx", "Graph"):
        _onto_networkx(graph, by_name, receiver_roles)
    elif is_a(graph, "igraph", "Graph"):
        _onto_igraph(graph, by_name, list(columns), receiver_roles)
    else:
        raise TypeError(f"the graph must be a NetworkX or igraph graph, not {type(graph).__name__}")


def _onto_networkx(graph: Any, by_name: Mapping[str, Values], receiver_roles: int) -> None:
    values = dict(zip(graph, _matched(list(graph), by_name), strict=True))
    for node, attributes in graph.nodes(data=True):
        for name, value in values[node].items():
            attributes[name] = value
            if math.isnan(value):
                del attributes[name]
    if graph.is_directed():
        for source, target, attributes in graph.edges(data=True):
            attributes["edge_type"] = _edge_type(values[source], values[target], receiver_roles)


def _onto_igraph(graph: Any, by_name: Mapping[str, Values], names: list[str], receiver_roles: int) -> None:
    values = _matched(graph.vs["name"] if "name" in graph.vertex_attributes() else list(range(graph.vcount())), by_name)
    for name in names:
        graph.vs[name] = [of_node[name] for of_node in values]
    if graph.is_directed():
        pairs = graph.get_edgelist()
        graph.es["edge_type"] = [_edge_type(values[source], values[target], receiver_roles) for source, target in pairs]


def _matched(nodes: list[Any], by_name: Mapping[str, Values]) -> list[Values]:
    """A node that the result lacks gets role 0, as one without edges does."""
    example, values = next(iter(by_name.items()))
    if not any(str(node) in by_name for node in nodes):
        raise ValueError(f"the graph has none of the result's nodes, such as {example!r}")
    unknown = {name: math.nan if isinstance(value, float) else 0 for name, value in values.items()}
    return [by_name.get(str(node), unknown) for node in nodes]


def _edge_type(source: Values, target: Values, receiver_roles: int) -> int:
    sender, receiver = int(source["sender_role"]), int(target["receiver_role"])
    return receiver_roles * (sender - 1) + receiver if sender and receiver else 0
