"""The report in headless Chromium."""

import re
from xml.etree import ElementTree

import pandas as pd
import pytest
import ttsr

MARKUP = ["</script><script>window.hit=1</script>", "<img src=x onerror=window.hit=1>", "<!--/*script*/"]


def number(text):
    return float(text.replace(",", ""))


def markup(page):
    """Without the pictures, whose base64 may spell any word."""
    return re.sub(r"base64,[\w+/=]+", "", page.inner_html("main"))


def test_the_page_shows_the_numbers_of_the_csv_files(page, cli, office, tmp_path):
    cli("detect", office, "-o", tmp_path)
    nodes, edges, pathways = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("nodes", "edges", "pathways"))
    page.goto((tmp_path / "report.html").as_uri())

    for row in pathways.head(3).itertuples():
        page.click(f'#heatmap [data-pathway="{row.sender_role}-{row.receiver_role}"]')
        shown = [number(page.inner_text(f"[data-fact={name}]")) for name in ("observed", "expected", "ratio")]
        assert shown == pytest.approx([row.observed, row.expected, row.ratio], abs=0.51)
        listed = [line.split("\t") for line in page.locator("#detail tbody tr").all_inner_texts()]
        inside = edges[edges.edge_type == row.edge_type].set_index(["source", "target"]).weight
        assert [number(weight) for _, _, weight in listed] == inside.nlargest(15).tolist()
        assert all(inside[source, target] == number(weight) for source, target, weight in listed)
        page.keyboard.press("Escape")
    page.locator("#flow path").last.click()
    assert number(page.inner_text("[data-fact=observed]")) == pathways.observed[0]
    page.click("#detail button")

    page.fill("#search", "NEER-03")
    node = nodes.set_index("node").loc["engineer-03"]
    sending = [f"S{node.sender_role:.0f}", f"{node.out_strength:.0f}", f"{node.sender_confidence:.2f}"]
    receiving = [f"R{node.receiver_role:.0f}", f"{node.in_strength:.0f}", f"{node.receiver_confidence:.2f}"]
    assert page.locator("#members tbody td").all_inner_texts() == ["engineer-03", *sending, *receiving]


def test_markup_shows_as_text_and_figures_save_as_svg(page, cli, tmp_path):
    pd.DataFrame({"from": MARKUP, "to": MARKUP[1:] + MARKUP[:1]}).to_csv(tmp_path / "<b>.csv", index=False)
    pd.DataFrame({"id": MARKUP, MARKUP[1]: MARKUP[0]}).to_csv(tmp_path / "table.csv", index=False)
    cli("detect", tmp_path / "<b>.csv", "-k", 2, "-o", tmp_path, "--node-table", tmp_path / "table.csv")
    page.goto((tmp_path / "report.html").as_uri())
    for name in MARKUP:
        page.fill("#search", name)
        assert page.locator("#members tbody td").all_inner_texts()[:2] == [name, MARKUP[0]]
    page.locator("#pathways tbody tr").first.click()
    assert "<b>.csv" in page.inner_text("h1") and page.evaluate("window.hit") is None
    page.keyboard.press("Escape")
    buttons = page.get_by_text("Save SVG").all()
    assert len(buttons) == 6
    for button in buttons:
        with page.expect_download() as download:
            button.click()
        assert ElementTree.parse(download.value.path()).getroot().tag == "{http://www.w3.org/2000/svg}svg"


@pytest.mark.parametrize("flags", [["-k", "1"], ["-k", "50"], ["-k", "2", "--method", "disim-rp"]])
def test_the_page_fits_a_phone(page, cli, office, tmp_path, flags):
    cli("detect", office, "-o", tmp_path, *flags)
    page.set_viewport_size({"width": 375, "height": 700})
    page.goto((tmp_path / "report.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    nodes = pd.read_csv(tmp_path / "nodes.csv")
    assert page.locator("#heatmap [data-pathway]").count() == nodes.sender_group.max() * nodes.receiver_group.max()
    assert "NaN" not in markup(page)


def test_a_group_opens_into_its_parts_and_closes_again(page, cli, office, tmp_path):
    cli("detect", office, "-o", tmp_path, "-k", 24, "--node-table", office.with_name("office-teams.csv"))
    nodes, edges = (pd.read_csv(tmp_path / f"{name}.csv") for name in ("nodes", "edges"))
    page.goto((tmp_path / "report.html").as_uri())

    def shown():
        return [element.get_attribute("data-group") for element in page.locator("#flow [data-group]").all()]

    overview = shown()
    assert set(overview) == {*(f"SG{at}" for at in nodes.sender_group), *(f"RG{at}" for at in nodes.receiver_group)}
    assert "all the weight" in page.inner_text("#flow figcaption")

    group = nodes.groupby("sender_group").sender_role.nunique().idxmax()
    inside = nodes[nodes.sender_group == group]
    page.locator(f'[data-group="SG{group}"] text').first.click()
    parts = [name for name in shown() if name.startswith("S")]
    assert len(parts) > 1 and all(
        name.startswith(f"SG{group}.") or int(name[1:]) in set(inside.sender_role) for name in parts
    )
    assert f"100.0% of what SG{group} sends" in page.inner_text("#flow figcaption")
    total = 0
    for cell in page.locator("#heatmap [data-pathway]").all():
        cell.dispatch_event("click")
        total += number(page.inner_text("[data-fact=observed]"))
    assert total == edges.weight[edges.source.isin(inside.node)].sum()
    page.get_by_text("All senders").click()
    assert shown() == overview and page.inner_text("#trails") == ""

    node = inside.iloc[0]
    page.fill("#search", node.node)
    steps = page.locator("#places p").first.locator("button")
    assert steps.first.inner_text().startswith(f"SG{group} ")
    steps.last.click()
    assert f"S{node.sender_role}" in shown()
    page.get_by_text("All senders").click()
    page.locator(f'[data-group="SG{group}"]').press("Enter")
    assert [name for name in shown() if name.startswith("S")] == parts


def test_one_kind_is_shown_at_a_time(page, cli, tmp_path):
    cli("generate", "signed", "-n", 120, "-k", 3, "-o", tmp_path)
    log = pd.read_csv(tmp_path / "edges.tsv", sep="\t")
    log.assign(kind=log.pop("weight").map({1: "likes", -1: MARKUP[1]})).to_csv(tmp_path / "log.csv", index=False)
    cli("detect", tmp_path / "log.csv", "--kind", "kind", "-k", 3, "-o", tmp_path / "out")
    kinds = pd.read_csv(tmp_path / "out/kinds.csv")
    page.goto((tmp_path / "out/report.html").as_uri())
    assert 'Where "likes" stands out' in page.inner_text("#lists")
    for choice, name in enumerate(kinds.groupby("kind")["observed"].sum().sort_values(ascending=False).index):
        page.select_option("#kind", str(choice))
        for row in kinds[kinds.kind == name].itertuples():
            page.locator(f'#heatmap [data-pathway="{row.sender_role}-{row.receiver_role}"]').dispatch_event("click")
            assert number(page.inner_text("[data-fact=observed]")) == row.observed
            assert number(page.inner_text("[data-fact=expected]")) == pytest.approx(row.expected, rel=1e-3)
    assert page.locator("#surprises tbody tr").count() == 15 and page.evaluate("window.hit") is None


def test_time_shows_streams_curves_and_a_history(page, cli, tmp_path):
    cli("generate", "dynamic", "-n", 120, "--degree", 6, "--slices", 5, "--stay", 0.9, "-o", tmp_path)
    cli("detect", tmp_path / "edges.tsv", "--time", "time", "-k", 4, "-o", tmp_path / "out")
    timeline, rows = (pd.read_csv(tmp_path / f"out/{name}.csv") for name in ("timeline", "rows"))
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto((tmp_path / "out/report.html").as_uri())
    changes = timeline.groupby("node").sender_role.diff().fillna(0) != 0
    moved = page.locator("#streams-senders [data-stream=true] title").all_text_contents()
    assert sum(int(text.split(": ")[1].split()[0]) for text in moved) == changes.sum() > 0

    page.locator('#heatmap [data-pathway="1-2"]').dispatch_event("click")
    bars = page.locator("#pathway-over-time title").all_text_contents()
    weights = rows[(rows.sender_role == 1) & (rows.receiver_role == 2)].groupby("slice").weight.sum()
    assert [number(text.split()[-1]) for text in bars] == weights.reindex(range(1, 6), fill_value=0).tolist()

    change = timeline[changes].iloc[0]
    page.fill("#search", str(int(change.node)))
    role = page.locator("#history tbody tr").nth(1).locator("td").nth(1).inner_text()
    assert role.split()[0] in (f"{letter}{int(change.sender_role)}" for letter in "SG")
    assert "NaN" not in markup(page) and page.evaluate("document.documentElement.scrollWidth") <= 390


def test_signs_colour_every_default_view_as_in_the_figures(page, cli, tmp_path):
    edges = [(f"n{a}", f"n{b}", 1 if a % 2 == b % 2 else -3) for a in range(16) for b in range(16) if a != b]
    pd.DataFrame(edges, columns=["source", "target", "weight"]).to_csv(tmp_path / "in.csv", index=False)
    cli("detect", tmp_path / "in.csv", "-o", tmp_path / "out")
    page.goto((tmp_path / "out/report.html").as_uri())
    [bands] = ttsr.plot.flows(ttsr.load(tmp_path / "out")).collections
    positive, *_, negative = (
        f"rgb({','.join(str(round(255 * part)) for part in own[:3])})" for own in bands.get_facecolors()
    )
    for figure in ("flow", "heatmap"):
        fills = [page.get_attribute(f'#{figure} [data-pathway="{cell}"]', "fill") for cell in ("1-1", "1-2")]
        assert fills == [positive, negative]
    assert "100% negative" in page.inner_text("#pathways tbody tr") and "opposes" in page.inner_text("#lists")
    assert sorted(page.locator("#matrix [data-node='0']").all_text_contents()) == sorted({edge[0] for edge in edges})


def test_an_undirected_edge_counts_once_in_one_list_of_groups(page, cli, office, tmp_path):
    cli("detect", office, "--undirected", "-k", 16, "-o", tmp_path)
    nodes, edges = pd.read_csv(tmp_path / "nodes.csv").set_index("node"), pd.read_csv(tmp_path / "edges.csv")
    page.goto((tmp_path / "report.html").as_uri())
    assert f"{len(edges) // 2} undirected edges" in page.inner_text("#lead")
    assert page.locator("#groups tbody tr").count() == nodes.sender_group.max()
    once = edges[edges.source < edges.target]
    ends = [
        frozenset(nodes.sender_group[[source, target]]) for source, target in zip(once.source, once.target, strict=True)
    ]
    listed = [row.split("\t") for row in page.locator("#pathways tbody tr").all_inner_texts()]
    pairs = [frozenset(int(name.split()[0][1:]) for name in row[:2]) for row in listed]
    assert len(set(pairs)) == len(pairs) > 2
    assert [number(row[2]) for row in listed] == [once.weight[[own == pair for own in ends]].sum() for pair in pairs]
    page.locator("#flow [data-group]", has_text="▸").last.press("Enter")
    shown = [element.get_attribute("data-group") for element in page.locator("#flow [data-group]").all()]
    assert shown[: len(shown) // 2] == shown[len(shown) // 2 :] and "NaN" not in markup(page)


def test_the_search_finds_any_text_and_the_page_ends_with_the_method(page, cli, office, tmp_path):
    teams = pd.read_csv(office.with_name("office-teams.csv"))
    teams.assign(desk=[f"=Floor {at}" for at in teams.index]).to_csv(tmp_path / "people.csv", index=False)
    cli(
        "detect",
        office,
        "-k",
        5,
        "--preset",
        "paper-real",
        "--node-table",
        tmp_path / "people.csv",
        "-o",
        tmp_path / "out",
    )
    cli("report", tmp_path / "out")
    page.goto((tmp_path / "out/report.html").as_uri())
    page.fill("#search", "floor 17")
    assert page.locator("#members tbody td").all_inner_texts()[:3] == [*teams.iloc[17], "=Floor 17"]
    assert "arXiv:2606.17411" in page.inner_text("main > section:last-child")
    assert not page.is_visible("#candidates")
    page.click("summary")
    assert page.is_visible("#candidates tr.winner")
