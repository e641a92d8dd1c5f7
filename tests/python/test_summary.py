"""Every number that the summary prints is worked out again, from the result's tables."""

import calendar
import json
import re

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score

SIDES = {"sender": "out_strength", "receiver": "in_strength"}
NUMBER = re.compile(r"(?<![\w.-])\d[\d,]*(?:\.\d+)?")
GROUP = re.compile(r"\b([SR]?G?)(\d+) \(")


class Tables:
    """Each method gives the numbers that one kind of line should have, in their order."""

    def __init__(self, folder):
        self.summary = json.loads((folder / "summary.json").read_text())
        self.read = lambda name: pd.read_csv(folder / f"{name}.csv")
        self.nodes = self.read("nodes").set_index("node")
        self.edges = self.read("edges")
        self.rows = self.read("rows") if (folder / "rows.csv").exists() else self.edges
        turned = self.edges.rename(columns={"source": "target", "target": "source"})
        self.back = self.edges.merge(turned, "left", ["source", "target"]).weight_y.fillna(0)
        self.copies = 2 if (self.back == self.edges.weight).all() else 1
        self.total = self.edges.weight.sum()
        self.is_signed = (self.rows.weight < 0).any()

    def members(self, side, group):
        side = "sender" if self.copies == 2 else side
        return self.nodes.index[(self.nodes[f"{side}_group"] == group) & (self.nodes[SIDES[side]] > 0)]

    def ends(self, line):
        groups = [int(number) for _, number in GROUP.findall(line)]
        return self.members("sender", groups[0]), self.members("receiver", groups[-1])

    def between(self, sources, targets):
        return self.rows.weight[self.rows.source.isin(sources) & self.rows.target.isin(targets)]

    def sizes(self, line):
        assert ("undirected" in line) == (self.copies == 2)
        return [len(self.nodes), len(self.edges) / self.copies, self.total / self.copies]

    def signs(self, line):
        totals = self.rows.weight.abs().groupby(self.rows.weight < 0).sum() / self.copies
        return [totals[name == "negative"] for name in re.findall("positive|negative", line)]

    def counts(self, line):
        return [self.nodes[f"{side}_role"].nunique() for side in SIDES][: 2 if "sender role" in line else 1]

    def levels(self, line):
        counts = self.read("hierarchy").groupby(["level", "side"]).group.nunique().unstack()
        return counts[list(SIDES)[: 3 - self.copies]].to_numpy().ravel()

    def selection(self, line):
        shown = []
        for side, rest in zip(SIDES, self.summary["rest_groups"], strict=True):
            others = self.nodes[self.nodes[f"{side}_group"] != rest]
            assert others[f"{side}_role"].nunique() == others[f"{side}_group"].nunique()
            shown.append(others[f"{side}_role"].nunique())
        return shown

    def evidence(self, line):
        test = self.summary["evidence"]
        return [100 * test["share_right"], 50, np.floor(10 * test["standard_errors"]) / 10, 3]

    def coupling(self, line):
        both = self.nodes.dropna(subset="crosses")
        for name in re.findall(r"\bn\d+", line):
            assert both.crosses[name] == 1
        for name, *roles in re.findall(r"(\w+) \(S(\d+), R(\d+)\)", line):
            assert both.loc[name, ["sender_role", "receiver_role"]].tolist() == [int(role) for role in roles]
        crossing = [both.crosses.sum()] if both.crosses.sum() > 1 else []
        return [adjusted_mutual_info_score(both.sender_role, both.receiver_role), 0, len(both), *crossing]

    def one_list(self, line):
        assert (self.nodes.sender_group == self.nodes.receiver_group).mean() >= 0.95
        return [1, 1]

    def columns(self, line):
        teams = self.read("annotations").set_index("node")["class"]
        sides = [self.nodes[f"{side}_role"][self.nodes[strength] > 0] for side, strength in SIDES.items()]
        return [np.mean([adjusted_mutual_info_score(teams[roles.index], roles) for roles in sides])]

    def modes(self, line):
        assert not set(self.edges.source) & set(self.edges.target)
        return [self.edges.source.nunique(), self.edges.target.nunique()]

    def returned(self, line):
        out, into = (
            self.edges[end].value_counts().reindex(self.nodes.index, fill_value=0) for end in ("source", "target")
        )
        scale = len(self.edges) - out @ into / len(self.edges)
        by_chance = np.minimum(1, out[self.edges.target].to_numpy() * into[self.edges.source].to_numpy() / scale)
        of_weight = (
            [100 * np.minimum(self.back, self.edges.weight).sum() / self.total] if self.total != len(self.edges) else []
        )
        return [100 * (self.back > 0).mean(), 100 * by_chance.mean(), *of_weight]

    def ranking(self, line):
        net = self.nodes.out_strength - self.nodes.in_strength
        for sign, names in zip((1, -1), re.findall(r"largest net [^:]+: ([^.]*)", line), strict=False):
            assert (sign * net[names.split(", ")]).tolist() == (sign * net).nlargest(3).tolist()
        return [100 * self.summary["direction"]["ranking"]["share_right"], 50]

    def span(self, line):
        slices = self.read("slices")
        assert f"from {slices.start.iloc[0]} to {slices.end.iloc[-1]}" in line
        return [len(slices), int(slices.start.iloc[0][:4]), int(slices.end.iloc[-1][:4])]

    def group(self, line):
        letter, group = re.match(r"  ([SRG])G?(\d+)", line).groups()
        sides = {"S": ["sender"], "R": ["receiver"], "G": list(SIDES)[: 3 - self.copies]}[letter]
        members = [self.members(side, int(group)) for side in sides]
        shares = [
            100 * self.nodes[SIDES[side]][own].sum() / self.total for side, own in zip(sides, members, strict=True)
        ]
        sure = self.summary["group_confidence"][letter == "R"][int(group) - 1]
        typical = re.findall(r"\b[a-z]+\d+\b", line)
        is_rest = self.summary["rest_groups"][letter == "R"] == int(group)
        assert ("the rest" in line) == is_rest != bool(typical) and set(typical) <= set(members[0])
        is_grouped = self.summary["overview_level"] > 0
        roles = [self.nodes[f"{sides[0]}_role"][members[0]].nunique()] if is_grouped else []
        if named := re.search(r"(\w+) \(\d+%\):", line):
            is_of_class = self.read("annotations").set_index("node")["class"] == named[1]
            assert is_of_class[typical].all() and is_of_class[members[0]].mean() > 0.5
        return [*roles, *map(len, members), *shares, sure, *([100 * is_of_class[members[0]].mean()] if named else [])]

    def share_of_sign(self, line, weights):
        if not self.is_signed:
            return []
        return [100 * weights[(weights < 0) == ("negative" in line)].abs().sum() / weights.abs().sum()]

    def pathway(self, line):
        sources, targets = self.ends(line)
        weights, cells = self.between(sources, targets), 2 if "between" in line else 1
        expected = self.nodes.out_strength[sources].sum() * self.nodes.in_strength[targets].sum() / self.total
        observed = weights.abs().sum()
        return [*self.share_of_sign(line, weights), 100 * cells * observed / self.total, observed / expected]

    def all_of_sign(self, line):
        return self.share_of_sign(line, self.rows.weight)

    def sign_of_pathway(self, line):
        return self.share_of_sign(line, self.between(*self.ends(line)))

    def net_flow(self, line):
        sources, targets = self.ends(line)
        forth, back = self.between(sources, targets), self.between(targets, sources)
        return [*self.share_of_sign(line, forth), forth.abs().sum(), back.abs().sum()]

    def slice_of(self, line):
        month, year = re.match(r"  (\w+) (\d+):", line).groups()
        slices = self.read("slices").set_index("start").slice
        return int(year), slices[f"{year}-{list(calendar.month_name).index(month):02}-01"]

    def step(self, line):
        year, at = self.slice_of(line)
        before, after = (self.rows.weight[self.rows.slice == own].sum() for own in (at - 1, at))
        assert ("rose" in line) == (after > before)
        return [year, before, after]

    def shift(self, line):
        (year, at), groups = self.slice_of(line), [int(number) for _, number in GROUP.findall(line)]
        is_on_it = (self.rows.sender_role == groups[0]) & (self.rows.receiver_role == groups[-1])
        slices = [is_on_it[self.rows.slice == own] for own in (at - 1, at)]
        return [year, *(own.sum() for own in slices), *(100 * own.mean() for own in slices)]

    def changes(self):
        timeline = self.read("timeline")
        steps = timeline.groupby("node")[["sender_role", "receiver_role"]].diff().fillna(0)
        return timeline[(steps != 0).any(axis=1)]

    def movers(self, line):
        changes = self.changes()
        return [changes.node.nunique(), 100 * changes.node.nunique() / len(self.nodes), len(changes)]

    def move(self, line):
        (year, at), node = self.slice_of(line), line.split()[2]
        change = self.changes().set_index(["node", "slice"]).loc[node, at]
        side = "sender" if "to send" in line else "receiver"
        assert change[f"{side}_role"] == int(re.search(r"\([SRG](\d+)\)", line)[1])
        return [year]


LINES = {
    "total weight": Tables.sizes,
    "^Kinds": Tables.signs,
    "^Found": Tables.counts,
    "^They nest": Tables.levels,
    "^The overview shows": Tables.selection,
    "^The evidence": Tables.evidence,
    "^Sending and": Tables.coupling,
    "^The two sides": Tables.one_list,
    "^Columns of": Tables.columns,
    "^No node both": Tables.modes,
    "are returned": Tables.returned,
    "ranking": Tables.ranking,
    "slices of time": Tables.span,
    r"^  [SRG]+\d+  ": Tables.group,
    '^"Sure"': lambda tables, line: [0, 1],
    "what chance gives$": Tables.pathway,
    "^Who (supports|opposes)": Tables.all_of_sign,
    "% (positive|negative)$": Tables.sign_of_pathway,
    "the other way$": Tables.net_flow,
    "the weight (rose|fell)": Tables.step,
    "of all edges$": Tables.shift,
    "changed roles,": Tables.movers,
    " began to ": Tables.move,
}


def planted(count, step, nodes=150, seed=0):
    """Three roles, each of which sends mostly to the one that is ``step`` further."""
    rng = np.random.default_rng(seed)
    sources, targets = rng.integers(0, nodes, (2, count))
    targets = np.where(rng.random(count) < 0.8, targets // 3 * 3 + (sources + step) % 3, targets)
    return pd.DataFrame({"source": sources, "target": targets}).query("source != target")


def signed():
    edges = planted(2500, 1).drop_duplicates()
    is_hostile = (edges.source % 3 == 0) != (np.arange(len(edges)) % 11 == 0)
    return edges.assign(weight=np.where(is_hostile, -1, 1) * (1 + np.arange(len(edges)) % 4))


def timed():
    """In April the edges triple. From June, one role turns to itself, and five nodes swap places with others."""
    months = []
    for month in range(1, 9):
        edges = planted(2400 if month == 4 else 800, 1, seed=month)
        if month >= 6:
            edges["target"] -= (edges.source % 3 == 0) & (edges.target % 3 == 1)
            edges = edges.replace({at: at + 1 - at % 3 * 2 for at in range(15) if at % 3 < 2})
        months.append(edges.assign(date=f"2024-{month:02}-15"))
    return pd.concat(months).query("source != target")


def two_mode():
    edges = planted(1500, 0)
    return edges.assign(target=edges.target + 1000)


def many_roles():
    """Fifteen roles that send to the next, and so share no partners."""
    rng = np.random.default_rng(0)
    sources, targets = rng.integers(0, 225, (2, 2500))
    return pd.DataFrame({"source": sources, "target": targets // 15 * 15 + (sources + 1) % 15})


def families():
    """Fifteen roles in three families. Half the edges stay in their role, and the others in its family."""
    rng = np.random.default_rng(0)
    sources, targets = rng.integers(0, 300, (2, 4500))
    period = rng.choice([3, 15], len(sources))
    return pd.DataFrame({"source": sources, "target": targets // period * period + sources % period}).query(
        "source != target"
    )


CASES = {
    "grouped": (many_roles, [], {"selection", "net_flow"}),
    "nested": (families, [], {"levels"}),
    "signed": (signed, [], {"signs", "sign_of_pathway", "returned", "ranking", "net_flow"}),
    "timed": (timed, ["--time", "date", "--slices", "month"], {"step", "shift", "movers", "move"}),
    "two-mode": (two_mode, [], {"modes"}),
    "undirected": (lambda: planted(900, 0), ["--undirected"], set()),
    "undirected, uneven sides": (lambda: planted(900, 1), ["--undirected", "-k", "3x2"], set()),
}


@pytest.mark.parametrize("case", CASES)
def test_each_number_of_the_summary_follows_from_the_tables(cli, tmp_path, case):
    make, flags, expected_kinds = CASES[case]
    edges = make()
    nodes = np.unique(edges[["source", "target"]])
    teams = np.where(nodes % 7 == 0, "blue", np.array(["red", "green", "blue"])[nodes % 1000 % 3])
    pd.DataFrame({"node": [f"n{node}" for node in nodes], "team": teams}).to_csv(tmp_path / "teams.csv", index=False)
    edges.assign(**{end: "n" + edges[end].astype(str) for end in ("source", "target")}).to_csv(
        tmp_path / "in.csv", index=False
    )
    text = cli(
        "detect", tmp_path / "in.csv", *flags, "--node-table", tmp_path / "teams.csv", "-o", tmp_path / "out"
    ).stdout
    tables, kinds = Tables(tmp_path / "out"), set()
    for line in text.splitlines()[2:-1]:
        if shown := NUMBER.findall(line):
            recompute = next(own for pattern, own in LINES.items() if re.search(pattern, line))
            kinds.add(recompute.__name__)
            for printed, number in zip(shown, recompute(tables, line), strict=True):
                half_a_digit = 0.5 * 10 ** -len(printed.partition(".")[2])
                assert abs(float(printed.replace(",", "")) - number) <= 1.001 * half_a_digit, line
    assert kinds >= {"sizes", "counts", "evidence", "group", "pathway", *expected_kinds}, text
    assert re.search(r"(red|green|blue) \(\d+%\):", text)
