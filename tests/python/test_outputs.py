"""What a result gives back: data frames, attributes on graphs, and progress."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import ttsr
from ttsr import _progress


@pytest.fixture(scope="module")
def result(office):
    return ttsr.detect(office, k=20, node_table=office.with_name("office-teams.csv"))


def test_data_frames_equal_the_files(result, tmp_path):
    result.save(tmp_path)
    for name in ("nodes", "edges", "pathways", "hierarchy"):
        # In Python, no role is role 0.
        saved = pd.read_csv(tmp_path / f"{name}.csv").fillna({"sender_second": 0, "receiver_second": 0})
        for frame in (result.to_pandas(name), result.to_polars(name).to_pandas()):
            pd.testing.assert_frame_equal(frame, saved, check_dtype=False)
    assert result.edge_table.to_arrow().to_pylist() == result.to_polars("edges").to_dicts()
    assert result.to_polars("timeline").is_empty() and result.to_pandas("kinds").empty
    with pytest.raises(ValueError, match="the tables are nodes, edges"):
        result.to_pandas("roles")


def test_a_table_is_still_an_array_and_shows_names_as_text():
    table = ttsr.detect([("<b>", 1), (1, (2, 3)), ((2, 3), "<b>")], 1).node_table
    assert type(table["sender_role"]) is np.ndarray and table[:1].to_pandas().node.tolist() == ["<b>"]
    assert table.to_polars()["node"].to_list() == ["<b>", "1", "(2, 3)"]
    assert str(table).split()[:2] == ["node", "sender_role"]
    assert "<td>&lt;b&gt;</td>" in table._repr_html_()


def test_groups_add_up_their_nodes(result, office):
    nodes = result.to_pandas().merge(
        pd.read_csv(office.with_name("office-teams.csv")), left_on="node", right_on="account"
    )
    for level, (senders, _) in enumerate(result.levels):
        table = result.groups(level)
        for row in table[table["side"] == "sender"]:
            members = nodes[senders == row["group"]]
            assert (row["nodes"], row["weight"]) == (len(members), members.out_strength.sum())
            assert row["class_share"] == (members.team == row["class"]).mean() == members.team.value_counts(True).max()
            assert set(row["typical_members"].split(", ")) <= set(members.node)
    with pytest.raises(ValueError, match="level must be from 0"):
        result.groups(len(result.levels))


def test_roles_are_written_onto_graphs(result, office, tmp_path):
    rows, nodes = pd.read_csv(office)[::-1], result.to_pandas().set_index("node")
    types = {(row["source"], row["target"]): row["edge_type"] for row in result.edge_table}
    graph = nx.from_pandas_edgelist(rows, "from", "to", create_using=nx.DiGraph)
    graph.add_node("stranger")
    nx.write_graphml(result.annotate(graph), tmp_path / "graph.graphml")
    assert dict(graph.nodes(data="receiver_role")) == {**nodes.receiver_role, "stranger": 0}
    assert nx.get_edge_attributes(graph, "edge_type") == types and "sender_confidence" not in graph.nodes["stranger"]

    other = result.annotate(igraph.Graph.TupleList(rows[["from", "to"]].itertuples(index=False), directed=True))
    overview = f"sender_level_{result.summary['overview_level']}"
    assert other.vs["sender_group"] == other.vs[overview] == nodes.sender_group[other.vs["name"]].tolist()
    assert other.es["edge_type"] == [types[pair] for pair in zip(rows["from"], rows["to"], strict=True)]
    with pytest.raises(ValueError, match="none of the result's nodes"):
        result.annotate(nx.path_graph(3))


def test_tables_can_be_scored_as_pairs(result):
    missing = result.missing_edges(3)
    assert not result.missing_edges(50, unlinked=True)["reverse"].any()
    for pairs in (missing, missing.to_polars(), missing.to_arrow()):
        assert result.predict(pairs)["score"].tolist() == missing["score"].tolist()


def test_progress_goes_to_a_function_or_to_standard_error(office, capsys, monkeypatch):
    monkeypatch.setattr(_progress, "_QUIET_START", 0)
    lines = []
    # Progress is polled, so the fit must outlast several polls.
    ttsr.detect(office, effort=300, progress=lines.append)
    ttsr.detect(office, progress=False)
    assert any("% done" in line for line in lines) and capsys.readouterr().err == ""
    ttsr.detect(office, effort=300)
    assert " s] " in capsys.readouterr().err
    with pytest.raises(ZeroDivisionError):
        ttsr.detect(office, effort=300, progress=lambda _: 1 / 0)
