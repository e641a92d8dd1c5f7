"""What the summary and the notes must say of awkward data, and what they must not."""

import re

import numpy as np
import pandas as pd
import pytest
import ttsr

pytestmark = pytest.mark.filterwarnings("ignore::ttsr.Note")


def log(times, seed=0, step=1):
    """A row for each time, among three roles that keep their pathways."""
    rng = np.random.default_rng(seed)
    sources, targets = rng.integers(0, 60, (2, len(times)))
    targets = np.where(rng.random(len(times)) < 0.8, targets // 3 * 3 + (sources + step) % 3, targets)
    return pd.DataFrame({"source": sources, "target": targets, "time": times}).query("source != target")


def section(result, heading):
    return str(result).partition(heading)[2].partition("\n\n")[0]


def test_a_spike_is_news_in_a_short_series_and_a_small_rise_is_none_in_a_long_one():
    spike = ttsr.detect(log(np.repeat([2001, 2002, 2003], [150, 2400, 150])), time="time")
    assert "2002: the weight rose" in section(spike, "Large rises")
    counts = [2, 67, *np.linspace(150, 1500, 20).astype(int) + 150 * (np.arange(20) % 2), 400]
    slow = section(ttsr.detect(log(np.repeat(2001 + np.arange(23), counts)), time="time"), "Large rises")
    assert "2023: the weight fell" in slow and "2002" not in slow


def test_a_pause_is_kept_and_steady_pathways_do_not_shift():
    days = pd.date_range("2023-01-02", "2023-11-05")
    days = days[(days.month < 7) | (days.month > 8)].repeat(15)
    for seed in range(3):
        result = ttsr.detect(log(days, seed), time="time")
        assert "to 0\n" in section(result, "Large rises") and "none" in section(result, "Large shifts")


def test_a_turn_of_the_signs_is_a_shift():
    edges = log(np.repeat([2001, 2002], 1200))
    edges["weight"] = np.where((edges.time == 2002) & (edges.source % 2 == 0), -1, 1)
    assert re.search(
        r"2002: the (posi|nega)tive edges went from", section(ttsr.detect(edges, time="time"), "Large shifts")
    )


def test_balanced_pathways_seldom_have_a_net_flow():
    results = [ttsr.detect(log(np.zeros(1500), seed, step=0)[["source", "target"]]) for seed in range(5)]
    assert all(result.k == (3, 3) for result in results)
    assert sum("net flows" in str(result) for result in results) <= 1


@pytest.mark.parametrize(
    "cells, first",
    [
        (["13-Mar-55", "14-Mar-68", "15-Mar-99"], "1955-03-13"),
        (["13-Mar-02", "14-Mar-98", "15-Mar-24"], "1998-03-14"),
        (["2020.10", "2020.2", "2020.12"], "2020-02-01"),
        (pd.Categorical(["Jan", "Nov", "Dec"], ["Nov", "Dec", "Jan"], ordered=True), "Nov"),
    ],
)
def test_times_keep_their_order(cells, first):
    edges = pd.DataFrame({"source": list("abc"), "target": list("bca"), "when": cells})
    assert ttsr.detect(edges, time="when").slice_table["start"][0] == first


@pytest.mark.parametrize(
    "cells", [["31122023", "01012024"], ["FY99", "FY00"], ["500 BC", "100 BC"], ["3 days ago", "1 days ago"]]
)
def test_times_in_a_doubtful_order_get_a_question(cells):
    with pytest.raises(ValueError, match="--time-format"):
        ttsr.detect(pd.DataFrame({"source": list("ab"), "target": list("bc"), "when": cells}), time="when")


@pytest.mark.parametrize(
    "cells", [[1289241911.72836, 1389241941.5], ["1998/99", "1999/00"], ["Fall 2019", "Spring 2020"]]
)
def test_unused_times_are_mentioned(cli, tmp_path, cells):
    (tmp_path / "in.csv").write_text(f"a,b,4,{cells[0]}\nb,c,2,{cells[1]}\n")
    assert "--time 4" in cli("inspect", tmp_path / "in.csv").stderr


def test_two_pairs_of_related_numbers_get_a_question(cli, tmp_path):
    rng = np.random.default_rng(0)
    places, counts = 360010001000 + rng.integers(0, 40, (2, 400)), rng.integers(0, 5, (2, 400))
    table = pd.DataFrame({"w_geocode": places[0], "h_geocode": places[1], "SA01": counts[0], "SA02": counts[1]})
    table.to_csv(tmp_path / "in.csv", index=False)
    assert "--source 1 --target 2" in cli("inspect", tmp_path / "in.csv", check=False).stderr.splitlines()[1]


def test_two_modes_stay_apart_in_a_node_table_and_a_later_fit(cli, tmp_path):
    edges = log(np.zeros(1500))[["source", "target"]].set_axis(["user", "movie"], axis=1).query("movie < 30")
    edges.to_csv(tmp_path / "all.csv", index=False)
    edges.query("user >= 30").to_csv(tmp_path / "later.csv", index=False)
    pd.DataFrame({"user": range(30), "name": [f"User {at}" for at in range(30)]}).to_csv(
        tmp_path / "users.csv", index=False
    )
    cli("detect", tmp_path / "all.csv", "--two-mode", "--node-table", tmp_path / "users.csv", "-o", tmp_path / "out")
    named = pd.read_csv(tmp_path / "out/annotations.csv").dropna(subset="display_name")
    assert len(named) == 30 and named.node.str.startswith("source:").all()
    later = cli("detect", tmp_path / "later.csv", "--two-mode", "--start", tmp_path / "out").stdout
    assert "The 60 nodes in both kept 100% of their roles" in later
