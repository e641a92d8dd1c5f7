"""Runs one peer on one network and writes its roles. Usage: peer.py TOOL FILE K|auto OUT

Each tool is imported only when it runs, since graph-tool lives in Debian's own Python.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from networks import Array, Matrix, read

Fit = Callable[[], tuple[Array, Array]]


def numpy_baseline(matrix: Matrix, k: str) -> Fit:
    import baseline

    return lambda: baseline.fit(matrix, int(k))


def graph_tool(matrix: Matrix, k: str) -> Fit:
    """The same model: a bipartite graph of senders and receivers, with a uniform degree prior."""
    import graph_tool as gt
    from graph_tool.inference import minimize_blockmodel_dl

    edges = matrix.tocoo()
    senders, sources = np.unique(edges.row, return_inverse=True)
    receivers, targets = np.unique(edges.col, return_inverse=True)
    graph = gt.Graph(directed=False)
    graph.add_edge_list(np.c_[sources, targets + len(senders)])
    side = graph.new_vp("int", vals=np.arange(graph.num_vertices()) >= len(senders))
    counts = graph.new_ep("int", vals=edges.data.astype(int))
    search: dict[str, object] = {"entropy_args": {"degree_dl_kind": "uniform"}}
    if k != "auto":
        search.update(B_min=2 * int(k), B_max=2 * int(k))
    gt.seed_rng(1)

    def fit() -> tuple[Array, Array]:
        model = {"eweight": counts, "clabel": side, "pclabel": side}
        state = minimize_blockmodel_dl(graph, state_args=model, multilevel_mcmc_args=search)
        groups = np.split(np.array(state.b.a), [len(senders)])
        roles = np.zeros((2, matrix.shape[0]), int)
        for row, nodes, found in zip(roles, (senders, receivers), groups, strict=True):
            row[nodes] = np.unique(found, return_inverse=True)[1]
        return roles[0], roles[1]

    return fit


def twice(labels: object) -> tuple[Array, Array]:
    return np.asarray(labels), np.asarray(labels)


def infomap(matrix: Matrix, _: str) -> Fit:
    from infomap import Infomap

    edges = matrix.tocoo()
    model = Infomap(directed=True, silent=True, seed=1)
    model.add_links(np.c_[edges.row, edges.col, edges.data.astype(int)].tolist())

    def fit() -> tuple[Array, Array]:
        model.run()
        modules = model.get_modules()
        return twice([modules[node] - 1 for node in range(matrix.shape[0])])

    return fit


def leidenalg(matrix: Matrix, _: str) -> Fit:
    import igraph
    from leidenalg import ModularityVertexPartition, find_partition

    edges = matrix.tocoo()
    graph = igraph.Graph(matrix.shape[0], np.c_[edges.row, edges.col], directed=True)
    return lambda: twice(find_partition(graph, ModularityVertexPartition, weights=edges.data, seed=1).membership)


def louvain(matrix: Matrix, _: str) -> Fit:
    from sknetwork.clustering import Louvain

    return lambda: twice(Louvain(random_state=1, return_probs=False).fit_predict(matrix))


PEERS = {
    "numpy-baseline": numpy_baseline,
    "graph-tool": graph_tool,
    "infomap": infomap,
    "leidenalg": leidenalg,
    "scikit-network": louvain,
}

if __name__ == "__main__":
    tool, file, count, out = sys.argv[1:]
    run = PEERS[tool](read(Path(file)), count)
    started = time.perf_counter()
    found_roles = run()
    print(time.perf_counter() - started)
    np.savetxt(out, np.column_stack(found_roles), fmt="%d")
