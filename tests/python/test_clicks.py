"""What the report answers on a click, beside what the command answers."""

import json
import re

import pandas as pd
import pytest
import ttsr


def shares(rows):
    return [float(share) / 100 for row in rows for share in re.findall(r"\t([\d.]+)%", row)]


@pytest.fixture
def opened(page, cli, office, tmp_path):
    def fit(*flags, file=office):
        cli("detect", file, "-o", tmp_path, *flags)
        page.goto((tmp_path / "report.html").as_uri())
        return tmp_path

    return fit


def test_a_click_on_a_node_shows_its_edges_and_why_it_has_its_roles(page, cli, opened):
    folder = opened()
    edges, nodes = pd.read_csv(folder / "edges.csv"), pd.read_csv(folder / "nodes.csv").set_index("node")
    for side, choice in (("sender", "0"), ("receiver", "1")):
        page.select_option("#placing", choice)
        dots = page.eval_on_selector_all(
            "[data-node]", "dots => dots.map(d => [d.dataset.node, d.getAttribute('fill')])"
        )
        fills = pd.Series(dict(dots))
        assert len(fills) == 62 and fills.nunique() == 5 and set(fills.groupby(nodes[f"{side}_group"]).nunique()) == {1}

    page.click('[data-node="engineer-11"]')
    for way, end in (("out", "source"), ("in", "target")):
        assert page.locator(f"[data-edges={way}] path").count() == (edges[end] == "engineer-11").sum()
    why, words = (cli("explain", folder, "engineer-11", *flags).stdout for flags in (["--json"], []))
    for at, side in enumerate(("sender", "receiver")):
        panel, reason = page.locator(f'#detail [data-side="{at}"]'), json.loads(why)[side]
        assert f"runner-up is {'SR'[at]}{reason['second']} " in panel.inner_text()
        expected = [own[key] for own in reason["partners"] for key in ("share", "usual_share", "second_share")]
        assert shares(panel.locator("tbody tr").all_inner_texts()) == pytest.approx(expected, abs=6e-4)
        lines = panel.locator("li").all_inner_texts()
        assert len(lines) == len(reason["edges"]) and all(line in words for line in lines)

    page.locator("#detail button.inline").first.click()
    roles = [f"S{json.loads(why)['sender'][key]}" for key in ("role", "second")]
    apart = json.loads(cli("explain", folder, "--roles", *roles, "--json").stdout)["sender"]
    expected = [share for partner in apart["partners"] for share in partner["shares"]]
    assert shares(page.locator("#detail tbody tr").all_inner_texts()) == pytest.approx(expected, abs=6e-4)
    page.keyboard.press("Escape")
    assert page.locator("[data-edges] path").count() == 0 and page.is_hidden("#detail")

    page.fill("#search", "sales-03")
    page.locator("#members tbody tr").first.click()
    assert page.inner_text("#detail h3 >> nth=0") == "sales-03"


def test_groups_are_told_apart_and_each_ratio_has_the_interval_of_the_table(page, cli, opened):
    folder = opened("-k", 24)
    page.select_option("#rival", index=1)
    roles = re.findall(r"SG\d+", page.inner_text("#detail h3"))
    apart = json.loads(cli("explain", folder, "--roles", *roles, "--json").stdout)["sender"]
    assert float(page.inner_text("[data-fact=distance]")[:-1]) == pytest.approx(100 * apart["distance"], abs=0.06)

    pathways = pd.read_csv(folder / "pathways.csv").dropna()
    of_roles = "([a, b]) => ratioInterval(makePathway(groups[0][0][a - 1], groups[1][0][b - 1], null))"
    for row in pathways[::20].itertuples():
        interval = page.evaluate(of_roles, [row.sender_role, row.receiver_role])
        assert interval == pytest.approx([row.ratio_low, row.ratio_high], rel=0.02, abs=1e-3)
    page.keyboard.press("Escape")
    page.locator("#pathways tbody tr").first.click()
    low, high = map(float, page.inner_text("[data-fact=interval]").split(" to "))
    assert low < float(page.inner_text("[data-fact=ratio]")) < high


def test_a_node_with_edges_into_two_cliques_stands_between_them(page, opened, tmp_path_factory):
    edges = [(f"{own}{i}", f"{own}{j}") for own in "abc" for i in range(12) for j in range(12) if i != j]
    edges += [("<b>both", f"{own}{i}") for own in "ab" for i in range(6)]
    file = tmp_path_factory.mktemp("input") / "edges.csv"
    pd.DataFrame(edges, columns=["from", "to"]).to_csv(file, index=False)
    opened("-k", 3, file=file)
    assert [row.split("\t")[0] for row in page.locator("#between tbody tr").all_inner_texts()] == ["<b>both"]
    page.click("#between tbody tr")
    assert page.inner_text("#detail h3 >> nth=0") == "<b>both" and "It receives nothing." in page.inner_text("#detail")


def test_a_large_network_shows_its_strongest_nodes_and_says_so(page, tmp_path):
    ttsr.detect([("hub", leaf, 1 + leaf) for leaf in range(2500)], k=1).save(tmp_path)
    page.goto((tmp_path / "report.html").as_uri())
    shown = page.eval_on_selector_all("[data-node]", "dots => dots.map(dot => dot.dataset.node)")
    assert set(shown) == {"hub", *map(str, range(1701, 2500))}
    assert "800 of the 2,501 nodes" in page.inner_text("#network figcaption")
    page.click('[data-node="hub"]')
    assert "799 of its 2,500 out-edges" in page.inner_text("#network figcaption")
    page.keyboard.press("Escape")
    page.fill("#search", "0")
    page.locator("#members tbody tr").first.click()
    assert "explains only the strongest" in page.inner_text("#detail")
