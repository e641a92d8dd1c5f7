"""What people hold in a notebook: Polars and Arrow tables, tuples, arrays, and tables of nodes."""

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


def test_an_unused_sign_gets_a_note():
    with pytest.warns(ttsr.Note, match='weight="sign"'):
        ttsr.detect(nx.DiGraph([(1, 2, {"sign": -1}), (2, 3, {"sign": 1})]))
