"""ttsr reads what other tools write, and they read what it writes."""

import networkx as nx
import pandas as pd
import pytest
import ttsr

EDGES = {('gene "X", alias', "Zoé & <b>"): 1.5, ("Zoé & <b>", "007"): 2.0, ("007", 'gene "X", alias'): 3.25}


def graph():
    return nx.DiGraph((source, target, {"weight": weight}) for (source, target), weight in EDGES.items())


def weights(rows):
    return {(source, target): weight for source, target, weight, *_ in rows}


@pytest.fixture(scope="module")
def exported(cli, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    nx.to_pandas_edgelist(graph()).to_csv(folder / "in.csv", index=False)
    cli("detect", folder / "in.csv", "-k", 2, "-o", folder, "--export", "gexf,graphml,parquet")
    return folder


@pytest.mark.parametrize(("file", "read"), [("graph.gexf", nx.read_gexf), ("graph.graphml", nx.read_graphml)])
def test_networkx_reads_the_graph_files(exported, file, read):
    found = read(exported / file)
    assert found.is_directed() and weights(found.edges(data="weight")) == EDGES
    for row in pd.read_csv(exported / "edges.csv", dtype={"source": str, "target": str}).itertuples():
        assert found.edges[row.source, row.target]["edge_type"] == row.edge_type
        assert found.nodes[row.source]["sender_role"] == row.sender_role


def test_pandas_reads_the_tables(exported):
    for name in ("nodes", "pathways", "edges"):
        table = pd.read_parquet(exported / f"{name}.parquet")
        pd.testing.assert_frame_equal(table, pd.read_csv(exported / f"{name}.csv"), check_dtype=False)
    assert weights(table.itertuples(index=False)) == EDGES


@pytest.mark.parametrize(
    "write",
    [
        nx.write_gexf,
        nx.write_graphml,
        nx.write_gml,
        lambda graph, path: nx.write_edgelist(graph, path, delimiter="\t"),
        lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
        lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path, sep=";", decimal=",", encoding="utf-16"),
        lambda graph, path: nx.to_pandas_edgelist(graph).to_parquet(path),
        lambda graph, path: (
            nx.to_pandas_edgelist(graph).astype({"source": "category"}).to_parquet(path, compression="zstd")
        ),
    ],
)
def test_files_from_networkx_and_pandas_are_read(write, tmp_path):
    write(graph(), tmp_path / "file")
    assert weights(ttsr.detect(tmp_path / "file").edge_table.tolist()) == EDGES
