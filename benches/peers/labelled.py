"""Agreement with the known classes of public networks, for ttsr and its peers.

Only the classes can say which level is best, so what each tool gives without them comes first.
"""

import csv
import gzip
import json
import statistics
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
from networks import Array
from sklearn.metrics import adjusted_mutual_info_score
from timing import peer_command, print_header, print_row, roles_of, run_once

SEEDS = (1, 2, 3)
# For each tool, the columns of what it gives by default, and then that of its best level if it has levels.
COLUMNS = {
    "ttsr": (["ttsr's overview", "ttsr's roles"], ["ttsr, best level"]),
    "leiden": (["Leiden"], []),
    "infomap": (["Infomap"], ["Infomap, best level"]),
    "graph-tool": (["graph-tool"], ["graph-tool, best level"]),
}
# (network, K)
OBJECTIVES = [("polblogs", "2"), ("graph-challenge", "auto"), ("drosophila-mb", "4"), ("drosophila-mb", "auto")]
# name: (edges, classes, whether the third column is a weight)
NETWORKS = {
    "celegans": ("edges.tsv.gz", "labels.tsv", False),
    "chameleon-filtered": ("edges.tsv.gz", "labels.tsv", False),
    "citeseer": ("edges.tsv.gz", "labels.tsv", False),
    "congress-twitter": ("edges.tsv.gz", "labels.tsv", True),
    "drosophila-mb": ("left_edges.tsv.gz", "left_labels.tsv", True),
    "email-eu-core": ("email-Eu-core.txt.gz", "email-Eu-core-department-labels.txt", False),
    "enron": ("edges.tsv.gz", "labels.tsv", False),
    "graph-challenge": ("edges.tsv", "labels.tsv", True),
    "graph-challenge-hard": ("edges.tsv.gz", "labels.tsv", True),
    "optic-lobe": ("edges.tsv.gz", "labels.tsv", True),
    "polblogs": ("edges.tsv.gz", "labels.tsv", False),
    "sampson": ("edges.tsv.gz", "labels.tsv", True),
    "ukfaculty": ("edges.tsv.gz", "labels.tsv", True),
    "us-airports": ("edges.tsv.gz", "labels.tsv", False),
    "wiki-pages": ("edges.tsv.gz", "labels.tsv", False),
    "world-trade": ("edges.tsv.gz", "labels.tsv", True),
}


def prepare(data: Path, name: str, file: Path, with_weights: bool = True) -> list[str | None]:
    """Writes the positive edges with nodes numbered from 0, and returns each node's class."""
    edges, labels, is_weighted = NETWORKS[name]
    path = data / name / edges
    text = gzip.decompress(path.read_bytes()).decode() if path.suffix == ".gz" else path.read_text()
    ids: dict[str, int] = {}
    weights: dict[tuple[int, int], float] = {}
    for source, target, *rest in (line.split() for line in text.splitlines() if not line.startswith("source")):
        weight = float(rest[0]) if is_weighted else 1.0
        if source != target and weight > 0:
            pair = ids.setdefault(source, len(ids)), ids.setdefault(target, len(ids))
            weights[pair] = weights.get(pair, 0.0) + weight if with_weights else 1.0
    file.write_text("source\ttarget\tweight\n" + "".join(f"{i}\t{j}\t{w}\n" for (i, j), w in weights.items()))
    classes = dict(line.split(None, 1) for line in (data / name / labels).read_text().splitlines())
    return [classes.get(node) for node in ids]


def ami(classes: list[str | None], groups: Array) -> float:
    known = [node for node, name in enumerate(classes) if name is not None]
    return float(adjusted_mutual_info_score([classes[node] for node in known], groups[known]))


def levels_of_ttsr(ttsr: Path, file: Path, seed: int, out: Path) -> list[list[Array]]:
    """For the overview and then for each level, the sender and the receiver group of every node."""
    run_once([ttsr, "detect", file, "--seed", str(seed), "-o", out])
    with open(out / "nodes.csv") as nodes, open(out / "hierarchy.csv") as hierarchy:
        rows = list(csv.DictReader(nodes))
        group = {(row["side"], row["role"], int(row["level"])): row["group"] for row in csv.DictReader(hierarchy)}
    roles = {side: [row[f"{side}_role"] for row in rows] for side in ("sender", "receiver")}
    overview = [np.array([row[f"{side}_group"] for row in rows]) for side in roles]
    levels = [overview, [np.array(labels) for labels in roles.values()]]
    for level in sorted({key[2] for key in group}):
        levels.append([np.array([group[side, role, level] for role in roles[side]]) for side in roles])
    return levels


def score_ttsr(ttsr: Path, file: Path, classes: list[str | None], seed: int) -> list[float]:
    """Of the overview, of the roles, and of the best level."""
    levels = levels_of_ttsr(ttsr, file, seed, file.with_name("out"))
    scores = [statistics.mean(ami(classes, side) for side in level) for level in levels]
    return [*scores[:2], max(scores)]


def score_peer(tool: str, file: Path, classes: list[str | None], seed: int) -> list[float]:
    """Of the level that the tool gives by default, and of its best if it has levels."""
    levels = json.loads(run_once(peer_command("levels.py", tool, file, str(seed))).output)["levels"]
    scores = [ami(classes, np.array(level)) for level in levels]
    return [scores[0], max(scores)] if COLUMNS[tool][1] else scores


def print_labels(ttsr: Path, data: Path, tools: list[str], scratch: Path) -> None:
    """Means over the seeds. The columns of other tools stay empty."""
    header = [column for part in (0, 1) for columns in COLUMNS.values() for column in columns[part]]
    print_header("Network", *header)
    file, table = scratch / "labelled.tsv", []
    for name in NETWORKS:
        classes = prepare(data, name, file)
        row: dict[str, float] = {}
        for tool in tools:
            score = partial(score_ttsr, ttsr) if tool == "ttsr" else partial(score_peer, tool)
            means = np.mean([score(file, classes, seed) for seed in SEEDS], axis=0)
            row.update(zip(chain(*COLUMNS[tool]), means, strict=True))
        table.append(row)
        print_row(name, *(f"{row[column]:.2f}" if column in row else "" for column in header))
    overall = {column: np.mean([row[column] for row in table]) for column in table[0]}
    print_row("mean", *(f"{overall[column]:.3f}" if column in overall else "" for column in header))


def print_objectives(ttsr: Path, data: Path, scratch: Path) -> None:
    """Node NMI by `ttsr evaluate`, without weights. The paper's algorithm needs K."""
    print_header("Network", "K", "Roles of the default", "Default", "`coupled`", "`paper-real`")
    for name, k in OBJECTIVES:
        (edges, labels, _), out, cells = NETWORKS[name], scratch / "out", []
        for flags in ([], ["--objective", "coupled"], ["--preset", "paper-real"]):
            if k == "auto" and "--preset" in flags:
                cells.append("")
                continue
            run = run_once([ttsr, "detect", data / name / edges, "--unweighted", "-k", k, *flags, "-o", out, "--json"])
            if not flags:
                cells.append(roles_of(json.loads(run.output)))
            run = run_once([ttsr, "evaluate", out, "--labels", data / name / labels, "--json"])
            cells.append(f"{json.loads(run.output)['node_nmi']:.3f}")
        print_row(name, k, *cells)
