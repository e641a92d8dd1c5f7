"""Explanations, classes and comparisons from Python, beside the command's."""

import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import ttsr
from conftest import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::ttsr.Note")


@pytest.fixture(scope="module")
def folder(cli, office, tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    cli("detect", office, "-o", folder)
    return folder


@pytest.fixture(scope="module")
def cliques():
    """Its nodes are numbers, in another order than as text."""
    graph = nx.DiGraph(nx.relabel_nodes(nx.connected_caveman_graph(4, 12), lambda node: 47 - node))
    return graph, ttsr.detect(graph)


def test_the_answers_are_the_commands(cli, folder, office, tmp_path):
    result = ttsr.load(folder)
    result.cut(3).save(tmp_path)
    questions = [
        (result.explain("engineer-11"), ["explain", folder, "engineer-11"]),
        (result.explain(roles=("R1", "R2")), ["explain", folder, "--roles", "R1", "R2"]),
        (result.compare(tmp_path), ["compare", folder, tmp_path]),
    ]
    for answer, command in questions:
        assert answer == json.loads(cli(*command, "--json").stdout)
        assert str(answer) == cli(*command).stdout.rstrip()
    known = pd.read_csv(office.with_name("office-teams.csv"))[::2]
    known.to_csv(tmp_path / "known.csv", index=False)
    expected = pd.read_csv(io.StringIO(cli("classify", folder, "--labels", tmp_path / "known.csv").stdout))
    for labels in (tmp_path / "known.csv", known, known.set_index("account").team, dict(known.values)):
        pd.testing.assert_frame_equal(result.classify(labels).to_pandas(), expected, check_dtype=False)
    for wrong in ({}, {"node": "sales-01", "roles": ("S1", "S2")}, {"roles": "S1"}, {"node": "nobody"}):
        with pytest.raises(ValueError, match="node"):
            result.explain(**wrong)


def test_nodes_and_classes_keep_their_type_and_order(cliques):
    graph, result = cliques
    truth = np.array([node // 12 for node in graph])
    known = [int(own) if at % 3 == 0 else None for at, own in enumerate(truth)]
    for labels in (known, np.array(known, float), pd.Series(known, list(graph))):
        found = result.classify(labels)
        assert list(found.table["node"]) == list(graph) and list(found.classes) == list(truth)
    why = result.explain(5)
    assert why["node"] == 5 and why["receiver"] is None and graph.has_edge(5, why["sender"]["edges"][0]["node"])
    with pytest.raises(ValueError, match="each of the 48 nodes"):
        result.classify([1, 2])
    with pytest.raises(ValueError, match="too few labels"):
        result.classify({5: 1, 6: None})


def test_a_fit_begins_from_labels_in_any_form(cliques, tmp_path):
    graph, _ = cliques
    labels = {node: 4 - node // 12 for node in graph}
    frame = pd.DataFrame({"id": list(labels), "other": 1, "team": list(labels.values())})
    frame.to_csv(tmp_path / "labels.csv", index=False)
    starts = [(labels, None), (list(labels.values()), None), (frame, "team"), (tmp_path / "labels.csv", "team")]
    for start, column in starts:
        assert list(ttsr.detect(graph, start=start, start_column=column).sender_roles) == list(labels.values())


@pytest.mark.parametrize("name", ["v1", "v1-details"])
def test_folders_of_earlier_releases_answer_every_question(name):
    result = ttsr.load(ROOT / "tests/stored" / name)
    roles = {node: role for node, role in zip(result.nodes, result.sender_roles, strict=True) if role}
    assert result.explain(result.nodes[0])["sender"]["second"] == result.node_table["sender_second"][0] > 0
    assert result.compare(result)["roles"][0]["ami"] == 1
    summary = result.classify(dict(list(roles.items())[::2])).summary
    assert summary["accuracy"] > summary["commonest_accuracy"]
    assert result.with_node_table(roles).summary["columns"][0]["beyond_chance"]
    assert "nodes" in ttsr.plot.network(result).get_title()


def dots(ax):
    """The middle and the colour of each node."""
    discs = ax.collections[1:]
    return [
        (path.get_extents().get_points().mean(axis=0), tuple(disc.get_edgecolor()[0][:3]))
        for disc in discs
        for path in disc.get_paths()
    ]


def test_the_picture_has_each_group_together_and_a_nodes_own_edges(cliques):
    graph, result = cliques
    ax = ttsr.plot.network(result)
    assert ax.get_title().startswith(f"All 48 nodes. All {len(graph.edges) // 2} edges")
    middles, colours = zip(*dots(ax), strict=True)
    nearest = np.argsort([[np.hypot(*(one - other)) for other in middles] for one in middles])[:, 1]
    assert len(set(colours)) == 4 and all(colours[at] == colours[other] for at, other in enumerate(nearest))

    lines = ttsr.plot.network(result, 5).collections[0].get_segments()
    colour_at = {tuple(np.round(middle, 2)): colour for middle, colour in dots(ax)}
    assert len(lines) == graph.out_degree(5)
    assert len({colour_at[tuple(np.round(end, 2))] for line in lines for end in line}) == 1
    with pytest.raises(ValueError, match="no node 99"):
        ttsr.plot.network(result, 99)


def test_a_large_picture_says_what_it_leaves_out():
    star = [("hub", leaf, 1 + leaf) for leaf in range(1000)]
    result = ttsr.detect(star, k=1)
    ax = ttsr.plot.network(result)
    assert len(dots(ax)) == 800 and ax.get_title().startswith("800 of the 1,001 nodes")
    with pytest.raises(ValueError, match="too weak"):
        ttsr.plot.network(result, 0)
