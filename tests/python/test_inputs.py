"""What people hold in a notebook: Polars and Arrow tables, tuples, arrays, and tables of nodes."""

import contextlib
import re
from collections import Counter, namedtuple

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import ttsr

ROWS = [(3, 1, 1), (1, 2, 2), (2, 3, 3), (3, 4, 4), (4, 1, 5)]
WEIGHTED = {(source, target): weight for source, target, weight in ROWS}
FRAME = pd.DataFrame(ROWS, columns=["from", "to", "weight"])
Edge = namedtuple("Edge", "weight source target")


class Stream:
    """Has nothing but the Arrow interface, like the result of a database query."""

    def __arrow_c_stream__(self, requested_schema=None):
        return pa.table(FRAME).__arrow_c_stream__(requested_schema)


def pairs(graph, **options):
    return {(source, target): weight for source, target, weight, *_ in ttsr.detect(graph, 1, **options).edge_table}


WITH_WEIGHTS = {
    "polars": pl.DataFrame(FRAME.to_dict("list")),
    "lazy polars": pl.LazyFrame(FRAME.to_dict("list")),
    "arrow": pa.table(FRAME),
    "batch": pa.record_batch(FRAME),
    "stream": Stream(),
    "tuples": ROWS,
    "lists": [list(row) for row in ROWS],
    "named tuples": [Edge(weight, source, target) for source, target, weight in ROWS],
    "records": FRAME.to_dict("records"),
    "networkx edges": nx.from_pandas_edgelist(FRAME, "from", "to", True, nx.DiGraph).edges(data=True),
    "counter": Counter(WEIGHTED),
    "series": FRAME.set_index(["from", "to"]).weight,
    "integers": np.array(ROWS),
    "floats": np.array(ROWS, float),
    "structured": FRAME.to_records(index=False),
}


@pytest.mark.parametrize("name", WITH_WEIGHTS)
def test_edges_keep_their_nodes_and_weights(name):
    assert pairs(WITH_WEIGHTS[name]) == WEIGHTED


def test_bare_pairs_weigh_one():
    ends = np.array(list(WEIGHTED))
    for graph in (list(WEIGHTED), set(WEIGHTED), iter(WEIGHTED), ends, ends.T):
        assert pairs(graph) == dict.fromkeys(WEIGHTED, 1)
    assert pairs(ends.astype(str)) == {(str(source), str(target)): 1 for source, target in WEIGHTED}


def test_a_node_in_a_tuple_may_be_anything():
    edges = [("source", "target"), ((0, 1), "a, NA"), ("a", "NA"), ("#x", '"=1"'), ("NA", (0, 1))]
    assert pairs(edges) == dict.fromkeys(edges, 1)


def test_gaps_lists_and_flags_work_in_every_table():
    columns = {"a": ["x", "y", "z", None], "b": [["y", "z"], ["z"], ["x"], ["x"]], "year": [1, 1, 2, 1]}
    expected = {("x", "y"): 1, ("x", "z"): 1, ("y", "z"): 1}
    for table in (pl.DataFrame(columns), pa.table(columns), pd.DataFrame(columns)):
        assert pairs(table, source="a", target="b", where={"year": 1}) == expected
    assert pairs(list(zip(*columns.values(), strict=True)), where={3: 1}, unweighted=True) == expected


def test_times_and_kinds_give_one_result_from_every_table(office):
    log = pd.read_csv(office.with_name("office-log.csv"), parse_dates=["date"])[::4].assign(kind=["a", "b"] * 285)
    named = [pl.from_pandas(log).with_columns(pl.col("kind").cast(pl.Categorical)), pa.table(log.to_dict("list"))]
    results = [ttsr.detect(table, 3, time="date", kind="kind", effort=0.3) for table in [log, *named]]
    results.append(
        ttsr.detect(list(log.itertuples(index=False, name=None)), 3, source=2, target=3, time=1, kind=4, effort=0.3)
    )
    for result in results[1:]:
        assert result.to_pandas("timeline").equals(results[0].to_pandas("timeline"))
        assert result.to_pandas("rows").equals(results[0].to_pandas("rows"))


def test_a_polars_pivot_is_a_matrix():
    log = pl.DataFrame({"who": list("aabcdde"), "whom": list("bcdeabc"), "n": [1, 2, 3, 4, 5, 6, 7]})
    assert pairs(log.pivot("whom", index="who", values="n")) == {(who, whom): n for who, whom, n in log.rows()}


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        ([], "no edges"),
        (["ab", "cd"], "item 0 is 'ab'"),
        ([(1, 2), (2, 3, 4)], "item 1 has 3 values"),
        ([[1, 2], [2, 3]], "edges or a matrix"),
        (np.eye(6, 3), "must be square"),
        (np.full((6, 2), 2.5), "must be square"),
    ],
)
def test_doubt_is_refused(graph, words):
    with pytest.raises(ValueError, match=words):
        ttsr.detect(graph)


def test_a_node_table_may_be_any_table(office):
    path = office.with_name("office-teams.csv")
    teams, expected = pd.read_csv(path)[::-1], ttsr.detect(office, 5, node_table=path, effort=0.3).to_pandas("groups")
    by_account = teams.set_index("account")
    assert set(expected["class"]) == set(teams.team)
    for table in (
        teams,
        by_account,
        by_account.team,
        by_account.team.to_dict(),
        pl.from_pandas(teams),
        pa.table(teams),
    ):
        assert ttsr.detect(office, 5, node_table=table, effort=0.3).to_pandas("groups").equals(expected)


def test_numbered_nodes_are_joined_on_their_column_or_else_on_the_index():
    ring, names = [(0, 1), (1, 2), (2, 3), (3, 0), (3, 1)], ["w", "x", "y", "z"]
    shuffled = pd.DataFrame({"id": [3, 2, 1, 0], "name": names[::-1]})
    tables = [shuffled, shuffled.set_index("id"), pd.DataFrame({"name": names}), pd.DataFrame(names)]
    plain = ttsr.detect(ring, 1).groups()["typical_members"][0]
    for table in tables:
        found = ttsr.detect(ring, 1, node_table=table, name_column=table.columns[-1]).groups()["typical_members"][0]
        assert found == ", ".join(names[int(node)] for node in plain.split(", "))


def test_a_note_points_to_the_callers_line():
    with pytest.warns(ttsr.Note, match="list of edges") as notes:
        ttsr.detect(np.array(ROWS), 1)
    assert {note.filename for note in notes} == {__file__}


def test_the_values_of_tuples_count_as_the_notes_do():
    log = [(source, target, f"2024-0{weight}-01", 7 - weight) for source, target, weight in ROWS]
    with pytest.warns(ttsr.Note, match="--time 3"):
        ttsr.detect(log, 1)
    assert ttsr.detect(log, 1, time=3).slice_table["start"][0] == "2024-01-01"
    with pytest.raises(ValueError, match="count from 1"):
        ttsr.detect(log, 1, time=2)


def test_an_attribute_called_sign_is_used_or_mentioned():
    with pytest.warns(ttsr.Note, match='signs are those of the attribute "sign"'):
        result = ttsr.detect(nx.DiGraph([(1, 2, {"sign": -1}), (2, 3, {"sign": 1})]))
    assert sorted(result.row_table["weight"]) == [-1, 1]
    with pytest.warns(ttsr.Note, match='sign="sign"'):
        ttsr.detect(nx.DiGraph([(1, 2, {"sign": "Leo"}), (2, 3, {"sign": "Aries"})]))


def test_the_key_of_a_multigraph_is_no_weight():
    graph = nx.MultiDiGraph([(1, 2), (1, 2), (2, 3), (3, 1)])
    for edges in (graph, graph.edges, graph.edges(keys=True), graph.edges(keys=True, data=True), graph.edges()):
        assert pairs(edges) == {(1, 2): 2, (2, 3): 1, (3, 1): 1}


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_missing_end_is_noted(table):
    with pytest.warns(ttsr.Note, match="1 row without a source or a target"):
        assert pairs(table({"from": ["a", "b", None], "to": ["b", "c", "a"]})) == {("a", "b"): 1, ("b", "c"): 1}


@pytest.mark.parametrize("names", [["source", "target", "weight"], ["from", "to", "count"], ["u", "v", "weight"]])
def test_named_axes_do_not_make_a_matrix_of_an_edge_list(names):
    assert pairs(pd.DataFrame(ROWS, columns=names).rename_axis(index="row", columns="field")) == WEIGHTED


def test_frozen_sets_are_nodes():
    one, other, third = frozenset({1, 2}), frozenset({"a", "b"}), frozenset({3})
    frame = pd.DataFrame({"from": [one, other], "to": [other, third]})
    assert pairs(frame) == pairs([(one, other), (other, third)]) == {(one, other): 1, (other, third): 1}


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table, lambda columns: pa.table(columns).to_pandas()])
def test_only_lists_are_split(table):
    assert set(pairs(table({"from": [1, 2], "to": [[2, 3], [3, None]]}))) == {(1, 2), (1, 3), (2, 3)}
    names = {"from": ["Lee, K", "O'Neil"], "to": [["O'Neil", 'Ng "Jo"', None], ["Lee, K"]]}
    assert set(pairs(table(names))) == {("Lee, K", "O'Neil"), ("Lee, K", 'Ng "Jo"'), ("O'Neil", "Lee, K")}


def test_ids_that_became_floats_are_scored_and_unknown_ones_noted():
    result = ttsr.detect(FRAME, 1)
    scores = result.predict(pd.DataFrame({"from": [1.0, 2.0], "to": [3.0, 4.0]}))
    assert list(scores["source"]) == [1, 2] and np.isfinite(scores["score"]).all()
    with pytest.warns(ttsr.Note, match="unknown node"):
        result.predict([(1, 9)])


def test_every_reading_flag_is_a_keyword(cli, tmp_path):
    assert pairs(nx.Graph([(1, 2)]), directed=True) == {(1, 2): 1}
    assert pairs([(1, 1), (1, 2)], two_mode=True) == {("source:1", "target:1"): 1, ("source:1", "target:2"): 1}
    (tmp_path / "in.csv").write_text("a,b\n")
    reading = cli("inspect", "--help").stdout.split("Reading the input")[1].split("General:")[0]
    for flag in re.findall(r"^ +--([a-z-]+)", reading, re.MULTILINE):
        with contextlib.suppress(ValueError):
            ttsr.detect(tmp_path / "in.csv", 1, **{flag.replace("-", "_"): "1"})


def test_signs_and_spells_are_read_from_a_graph():
    graph = nx.DiGraph([(1, 2, {"weight": 3, "sign": "-", "start": 1, "end": 2}), (2, 3, {"sign": "+", "start": 2})])
    rows = ttsr.detect(graph, 1, time="start", until="end").to_pandas("rows")
    assert list(zip(rows["source"], rows["slice"], rows["weight"], strict=True)) == [(1, 1, -3), (1, 2, -3), (2, 2, 1)]


def test_the_estimator_follows_the_conventions_of_scikit_learn():
    matrix = np.random.default_rng(0).random((30, 8)) < 0.5
    frame = pd.DataFrame(matrix, columns=list("abcdefgh")).rename(index="r{}".format)
    for table in (matrix, frame.astype(int), pd.DataFrame(matrix.astype(int)).rename_axis(index="a", columns="b")):
        fitted = ttsr.TTSR(2, random_state=np.random.RandomState(0), n_jobs=-2).fit(table)
        assert (len(fitted.row_labels_), len(fitted.column_labels_)) == (30, 8)
    tags = fitted.__sklearn_tags__().input_tags
    assert not tags.pairwise and not tags.positive_only
