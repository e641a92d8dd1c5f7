"""Prints every level that one peer finds, as JSON. Usage: levels.py TOOL FILE SEED

FILE has a header and rows of source, target and weight, with nodes numbered from 0. Each tool runs
with its defaults on the directed graph, and is imported only then. The first level is the one
that it gives by default: Infomap's top modules, and graph-tool's finest blocks.
"""

import json
import sys
import time

import numpy as np
from networks import Array

Found = dict[str, object]


def leiden(pairs: Array, weights: Array, seed: int) -> Found:
    import igraph
    from leidenalg import ModularityVertexPartition, find_partition

    graph = igraph.Graph(pairs.max() + 1, pairs, directed=True)
    return {"levels": [find_partition(graph, ModularityVertexPartition, weights=weights, seed=seed).membership]}


def infomap(pairs: Array, weights: Array, seed: int) -> Found:
    from infomap import Infomap

    model = Infomap(directed=True, silent=True, seed=seed)
    model.add_links([(*pair, weight) for pair, weight in zip(pairs.tolist(), weights.tolist(), strict=True)])
    model.run()
    paths = model.get_multilevel_modules()
    return {"levels": np.array([paths[node] for node in range(pairs.max() + 1)]).T.tolist()}


def graph_tool(pairs: Array, _: Array, seed: int) -> Found:
    """The nested model, in which each pair counts once."""
    import graph_tool as gt
    from graph_tool.inference import minimize_nested_blockmodel_dl

    graph = gt.Graph()
    graph.add_edge_list(pairs)
    gt.seed_rng(seed)
    state = minimize_nested_blockmodel_dl(graph)
    levels = [state.project_partition(level, 0).a.tolist() for level in range(len(state.levels))]
    return {"levels": levels, "length": state.entropy()}


if __name__ == "__main__":
    tool, file, seed_text = sys.argv[1:]
    rows = np.loadtxt(file, skiprows=1)
    run = {"leiden": leiden, "infomap": infomap, "graph-tool": graph_tool}[tool]
    started = time.perf_counter()
    found = run(rows[:, :2].astype(np.int64), rows[:, 2], int(seed_text))
    print(json.dumps(found | {"seconds": time.perf_counter() - started}))
