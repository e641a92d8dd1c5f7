import _thread
import io
import pickle
import signal
import subprocess
import sys
import threading

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
import ttsr
from sklearn.base import clone
from sklearn.utils.validation import check_is_fitted

COLUMNS = ["sender_role", "receiver_role", "sender_confidence", "receiver_confidence"]


@pytest.fixture(scope="module")
def planted(cli, tmp_path_factory):
    """A hard graph, on which the seed matters, and the command's answer."""
    folder = tmp_path_factory.mktemp("planted")
    cli("generate", "dc-coblock", "--degree", 6, "-o", folder / "graph")
    cli("detect", folder / "graph/edges.tsv", "-k", 6, "--seed", 5, "-o", folder / "out")
    return folder / "graph/edges.tsv", pd.read_csv(folder / "out/nodes.csv", index_col="node")[COLUMNS]


def every_kind(path):
    frame = pd.read_csv(path, sep="\t").sample(frac=1, random_state=0)
    matrix = sp.coo_array((np.ones(len(frame)), (frame.source, frame.target)), shape=(200, 200))
    graph = nx.from_pandas_edgelist(frame, create_using=nx.DiGraph)
    named = igraph.Graph.TupleList(frame.itertuples(index=False), directed=True)
    bare = pd.DataFrame(frame.to_numpy())
    return [
        path,
        str(path),
        frame,
        bare,
        matrix,
        sp.csc_matrix(matrix),
        matrix.toarray(),
        graph,
        named,
        nx.to_pandas_adjacency(graph),
    ]


def test_every_kind_of_graph_gives_the_commands_roles(planted):
    path, expected = planted
    for graph in every_kind(path):
        result = ttsr.detect(graph, k=6, seed=5)
        arrays = [result.sender_roles, result.receiver_roles, result.sender_confidence, result.receiver_confidence]
        found = pd.DataFrame(dict(zip(COLUMNS, arrays, strict=True)), index=[int(node) for node in result.nodes])
        assert found.loc[expected.index].equals(expected), type(graph)


def test_nodes_keep_their_objects_and_order():
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(["alone", (1, 2), 10, 9])
    graph.add_edges_from([(10, 9, {"w": 2}), (10, 9, {"w": 3}), (9, (1, 2))])
    result = ttsr.detect(graph, weight="w")
    assert result.nodes == ["alone", (1, 2), 10, 9]
    assert result.sender_roles.tolist() == [0, 1, 1, 1]
    assert [tuple(row)[:3] for row in result.edge_table] == [(9, (1, 2), 1), (10, 9, 5)]
    with pytest.warns(ttsr.Note) as notes:
        assert len(ttsr.detect(nx.path_graph(3)).edge_table) == 4
    assert "both directions" in str(notes[0].message)


def pairs(result):
    return {(source, target): weight for source, target, weight, *_ in result.edge_table}


@pytest.mark.filterwarnings("ignore::ttsr.Note")
def test_cross_tabulations_are_matrices():
    log = pd.DataFrame({"who": list("aabcdd"), "whom": list("bbcaab")})
    expected = {("a", "b"): 2, ("b", "c"): 1, ("c", "a"): 1, ("d", "a"): 1, ("d", "b"): 1}
    counts = log.groupby(["who", "whom"]).size()
    for table in [pd.crosstab(log.who, log.whom, margins=margins) for margins in (False, True)] + [
        counts.unstack(),
        counts.unstack().rename_axis(index=None, columns=None),
        counts.to_frame("n"),
    ]:
        assert pairs(ttsr.detect(table)) == expected
    closed = log[log.who != "d"]
    assert len(pairs(ttsr.detect(pd.crosstab(closed.who, closed.whom, margins=True)))) == 3
    assert pairs(ttsr.detect(np.eye(4, 5, 3), transpose=True)) == {("column:3", "row:0"): 1, ("column:4", "row:1"): 1}


@pytest.mark.filterwarnings("ignore::ttsr.Note")
def test_a_frame_may_have_gaps_lists_and_conditions():
    gaps = pd.DataFrame({"from": [1, 2, 3, 3], "to": [2, 3, None, 1], "year": [2020, 2020, 2020, 2021]})
    assert pairs(ttsr.detect(gaps, where={"year": 2020})) == {(1, 2): 1, (2, 3): 1}
    mail = pd.DataFrame({"from": ["NA", "b"], "to": [["b", "c"], ["NA"]]})
    assert pairs(ttsr.detect(mail)) == {("NA", "b"): 1, ("NA", "c"): 1, ("b", "NA"): 1}


def test_tables_match_the_saved_folder_which_loads_back(office, tmp_path):
    result = ttsr.detect(pd.read_csv(office), k=(4, 3), weight="count")
    result.save(tmp_path)
    assert result.k == (4, 3) and "4 sender roles" in str(result)
    for again in (ttsr.load(tmp_path), pickle.loads(pickle.dumps(result))):
        assert dict(zip(again.nodes, again.sender_roles, strict=True)) == dict(
            zip(result.nodes, result.sender_roles, strict=True)
        )
    for name, table in [("edges", result.edge_table), ("pathways", result.pathway_table)]:
        pd.testing.assert_frame_equal(pd.DataFrame(table), pd.read_csv(tmp_path / f"{name}.csv"), check_dtype=False)
    assert result._repr_html_().startswith("<iframe") and "<script" not in result._repr_html_()


def test_assign_agrees_with_the_command(cli, office, tmp_path):
    result, newcomers = ttsr.detect(office), office.with_name("newcomers.csv")
    result.save(tmp_path)
    rows = [line.split(",") for line in cli("assign", tmp_path, newcomers).stdout.splitlines()[1:]]
    assert [[str(cell) for cell in row.item()[:3]] for row in result.assign(pd.read_csv(newcomers))] == [
        row[:3] for row in rows
    ]


def test_signs_kinds_and_times_agree_with_the_command(cli, tmp_path):
    cli("generate", "dynamic", "-n", 80, "--degree", 6, "--slices", 4, "-o", tmp_path)
    log = pd.read_csv(tmp_path / "edges.tsv", sep="\t")
    log["weight"] = np.where(log.source % 5 == 0, -1, 1)
    log["time"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(log.time, unit="D")
    log.to_csv(tmp_path / "log.csv", index=False)
    cli("detect", tmp_path / "log.csv", "--time", "time", "-k", 4, "-o", tmp_path / "out")
    for graph in (log, nx.from_pandas_edgelist(log, edge_attr=True, create_using=nx.MultiDiGraph)):
        result = pickle.loads(pickle.dumps(ttsr.detect(graph, 4, time="time")))
        for name, table in [
            ("timeline", result.timeline_table),
            ("slices", result.slice_table),
            ("kinds", result.kind_table),
        ]:
            pd.testing.assert_frame_equal(
                pd.DataFrame(table), pd.read_csv(tmp_path / f"out/{name}.csv"), check_dtype=False
            )
    assert ttsr.detect(log[:-50], 4, start=result).summary["start"]["sure_kept"] > 0.9
    # The signs halve each planted sender role, which a fit that is free to add roles must see.
    assert ttsr.detect(log[:-50], start=result).summary["k_out"] > 4


def test_predictions_agree_with_the_command(cli, office, tmp_path):
    result = ttsr.detect(office)
    result.save(tmp_path)
    missing = pd.DataFrame(result.missing_edges(5))
    listed = pd.read_csv(io.StringIO(cli("predict", tmp_path, "--top", 5).stdout))
    pd.testing.assert_frame_equal(missing, listed, check_dtype=False)
    assert result.predict(missing)["score"].tolist() == missing.score.tolist()
    assert np.isnan(result.predict([("nobody", "sales-01")])["score"][0])
    assert result.surprising_edges(1)["score"][0] == result.predict(office)["score"].min()
    assert all("sales-01" in (row["source"], row["target"]) for row in result.missing_edges(5, "sales-01"))
    assert result.held_out()["active_pairs"]["auc"] > 0.7


def test_parameters_start_from_the_preset(office):
    options = ttsr.detect(office, np.int64(3), preset="paper-synthetic", parameters={"xis": np.array([2.0])}).summary[
        "options"
    ]
    assert (options["parameters"]["xis"], options["parameters"]["kmeans_starts"]) == ([2.0], 50)


def test_errors_are_the_commands(cli, tmp_path):
    path = tmp_path / "bad.txt"
    path.write_text("a b 1\nb c inf\n")
    with pytest.raises(ValueError) as error:
        ttsr.detect(path)
    assert cli("detect", path, check=False).stderr == f"error: {error.value}\n"


@pytest.mark.parametrize(
    ("graph", "options", "words"),
    [
        (np.ones((2, 3)), {}, "must be square"),
        (np.zeros((3, 3)), {}, "no edges"),
        (np.array([[0, np.nan], [1, 0]]), {}, 'from "0" to "1", the weight is NaN'),
        (np.ones((3, 3)), {"k": 4}, "too large"),
        (np.ones((3, 3)), {"preset": "paper-real"}, "cannot choose the number"),
        (np.ones((3, 3)), {"parameters": {"nonsense": 1}}, "unknown field"),
        (nx.DiGraph([(1, "1")]), {}, "distinct names"),
        (nx.DiGraph([(1, 2)]), {"weight": "cost"}, "not an attribute"),
        (pd.DataFrame({"from": ["a", None], "to": [None, "c"]}), {}, "without a source"),
    ],
)
def test_bad_input_raises_value_error(graph, options, words):
    with pytest.raises(ValueError, match=words):
        ttsr.detect(graph, **options)


def test_the_estimator_follows_scikit_learn(office):
    estimator = clone(ttsr.TTSR(k=3)).set_params(k=(5, 2))
    assert estimator.get_params()["k"] == (5, 2) and repr(estimator) == "TTSR(k=(5, 2))"
    check_is_fitted(estimator.fit(office))
    assert (set(estimator.row_labels_), set(estimator.column_labels_)) == (set(range(5)), {0, 1})


def test_other_threads_run_and_ctrl_c_stops_the_work():
    matrix = sp.random_array((20_000, 20_000), density=1e-3, rng=0)
    # A job in the background starts with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer can only fire while the GIL is free, and the search would take far longer.
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        ttsr.detect(matrix, effort=100)


def test_the_command_starts_without_numpy_and_every_public_name_is_there():
    code = "import sys, ttsr.__main__; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout.split()
    assert "ttsr._native" in modules and "numpy" not in modules
    assert all(hasattr(ttsr, name) and name in dir(ttsr) for name in ttsr.__all__) and not hasattr(ttsr, "fit")


def test_only_numpy_is_imported():
    code = "import sys, numpy; from ttsr import *; detect(numpy.ones((4, 4))).edge_table; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout.split()
    assert "ttsr" in modules and not {
        "pandas",
        "scipy",
        "networkx",
        "igraph",
        "sklearn",
        "matplotlib",
        "polars",
        "pyarrow",
    } & set(modules)


def test_levels_and_cuts_match_the_commands(cli, office, tmp_path):
    result = ttsr.detect(office, k=24)
    cli("detect", office, "-k", 24, "-o", tmp_path / "fine")
    cli("cut", tmp_path / "fine", "-k", "5x4", "-o", tmp_path / "cut")
    assert (
        pd.DataFrame(result.hierarchy_table).values.tolist()
        == pd.read_csv(tmp_path / "fine/hierarchy.csv").values.tolist()
    )
    senders, receivers = result.levels[result.summary["overview_level"]]
    assert (senders == result.sender_groups).all() and (receivers == result.receiver_groups).all()
    assert result.cut((5, 4)).sender_roles.tolist() == pd.read_csv(tmp_path / "cut/nodes.csv").sender_role.tolist()
    with pytest.raises(ValueError, match="only merge"):
        result.cut(25)
