"""The figures draw what the tables say."""

import io
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import ttsr
from matplotlib import pyplot

FIGURES = [ttsr.plot.flows, ttsr.plot.matrix, ttsr.plot.hierarchy, ttsr.plot.timeline]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def log(office):
    return pd.read_csv(office.with_name("office-log.csv"))


@pytest.fixture(scope="module")
def fine(log):
    return ttsr.detect(log.assign(kind=np.where(log["from"] < "m", "asks", "tells")), 20, kind="kind", effort=0.3)


def thicknesses(bands):
    return sorted(round(path.vertices[-2, 1] - path.vertices[0, 1], 6) for path in bands.get_paths())


def test_flows_has_a_band_for_each_pair_of_groups(fine):
    rows, nodes = fine.to_pandas("rows"), fine.to_pandas().set_index("node")
    rows["pair"] = list(zip(rows.source.map(nodes.sender_group), rows.target.map(nodes.receiver_group), strict=True))
    for kind, shown in ((None, rows), ("asks", rows[rows.kind == "asks"])):
        [bands] = ttsr.plot.flows(fine, kind=kind).collections
        assert thicknesses(bands) == sorted(shown.groupby("pair").weight.sum())


def test_signs_colour_the_flows_and_the_matrix():
    edges = [(a, b, 1 if a % 2 == b % 2 else -1) for a in range(16) for b in range(16) if a != b]
    result = ttsr.detect(edges, 2)
    [bands] = ttsr.plot.flows(result).collections
    assert [red > green for red, green, _, _ in bands.get_facecolors()] == [False, False, True, True]
    shades = ttsr.plot.matrix(result).images[0].get_array()
    assert [(shades > 0).sum(), (shades < 0).sum()] == [112, 128]


def test_the_matrix_has_every_edge_in_its_block(fine):
    ax = ttsr.plot.matrix(fine, level=0)
    filled = np.asarray(ax.images[0].get_array()) > 0
    cuts = [
        [int(line.get_data()[axis][0]) for line in ax.lines if len(set(line.get_data()[axis])) == 1] for axis in (1, 0)
    ]
    blocks = np.add.reduceat(np.add.reduceat(filled.astype(int), [0, *cuts[0]], 0), [0, *cuts[1]], 1)
    senders, receivers = (
        [int(label.get_text().split(":")[0][1:]) for label in axis.get_ticklabels()] for axis in (ax.yaxis, ax.xaxis)
    )
    edges = fine.to_pandas("edges")
    assert (blocks == pd.crosstab(edges.sender_role, edges.receiver_role).loc[senders, receivers].values).all()


def test_the_hierarchy_nests_each_column_in_the_one_before(fine):
    columns = ttsr.plot.hierarchy(fine, "receiver").containers
    borders = [{bar.get_y() + bar.get_height() for bar in column} for column in columns]
    assert len(columns) > 1 and all(left < right for left, right in pairwise(borders))
    assert sorted(bar.get_height() for bar in columns[-1]) == sorted(np.bincount(fine.receiver_roles)[1:])


def test_the_timeline_has_every_change(log):
    result = ttsr.detect(log, time="date", slices="month")
    staying, changing = ttsr.plot.timeline(result).collections
    steps = result.to_pandas("timeline").groupby("node")[["slice", "sender_role"]].diff().query("slice == 1")
    assert sum(thicknesses(changing)) == (steps.sender_role != 0).sum() >= 5
    assert sum(thicknesses(staying)) == (steps.sender_role == 0).sum()


@pytest.mark.parametrize("draw", FIGURES)
def test_odd_names_and_tiny_networks_are_drawn_on_given_axes(draw):
    edges = [("$\\frac{$", "a\tb", 2020), ("a\tb", "sink", 2021), ("a\tb", "$\\frac{$", 2023)]
    figure, ax = pyplot.subplots()
    assert draw(ttsr.detect(edges, time=3), ax=ax) is ax
    figure.savefig(io.BytesIO(), format="pdf")
    assert any("$\\frac{$" in text.get_text() for text in [*ax.texts, *ax.get_yticklabels()])


def test_what_cannot_be_drawn_says_why(fine, log):
    for draw, words in [
        (lambda: ttsr.plot.timeline(fine), "no times"),
        (lambda: ttsr.plot.flows(fine, kind="shouts"), "asks"),
        (lambda: ttsr.plot.hierarchy(fine, "left"), "side must be"),
        (lambda: ttsr.plot.flows(ttsr.detect(log, 50, effort=0.1), level=0), "at most 40"),
    ]:
        with pytest.raises(ValueError, match=words):
            draw()


def test_a_small_matrix_shows_the_weights_and_the_names():
    result = ttsr.detect([(f"n{a}", f"n{b}", 2.0 ** (a + b)) for a in range(5) for b in range(5) if a != b])
    ax = ttsr.plot.matrix(result)
    right, top = ax.child_axes
    senders, receivers = (
        [int(label.get_text()[1]) for label in own] for own in (right.get_yticklabels(), top.get_xticklabels())
    )
    levels, shades = np.add.outer(senders, receivers), np.asarray(ax.images[0].get_array())
    assert (shades > 0).sum() == 20 and np.corrcoef(levels[shades > 0], shades[shades > 0])[0, 1] > 0.999


def test_a_node_is_drawn_only_on_a_side_where_it_has_edges():
    result = ttsr.detect([(f"woman{a}", f"event{b}", 2020 + a % 2) for a in range(9) for b in range(4)], time=3)
    assert sum(bar.get_height() for bar in ttsr.plot.hierarchy(result).containers[-1]) == 9
    assert [bar.get_height() for bar in ttsr.plot.timeline(result).containers[0]] == [5, 4]


def test_undirected_flows_have_one_list_of_groups(log):
    result = ttsr.detect(log[["from", "to"]], (4, 2), undirected=True)
    ax = ttsr.plot.flows(result)
    names = [text.get_text() for text in ax.texts]
    assert names[:4] == names[4:] and sum(thicknesses(ax.collections[0])) == result.summary["total_weight"]
