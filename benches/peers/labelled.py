"""AMI with the known classes of public networks, for ttsr and its peers, each at its best level.

Only the classes can say which level that is, so ttsr's overview is scored too.
"""

import csv
import gzip
import json
import statistics
import subprocess
import sys
from pathlib import Path

import numpy as np
from networks import Array
from sklearn.metrics import adjusted_mutual_info_score

SEEDS = (1, 2, 3)
PEERS = ("leiden", "infomap", "graph-tool")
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
    subprocess.run([ttsr, "detect", file, "--seed", str(seed), "-o", out], check=True, capture_output=True)
    with open(out / "nodes.csv") as nodes, open(out / "hierarchy.csv") as hierarchy:
        rows = list(csv.DictReader(nodes))
        group = {(row["side"], row["role"], int(row["level"])): row["group"] for row in csv.DictReader(hierarchy)}
    roles = {side: [row[f"{side}_role"] for row in rows] for side in ("sender", "receiver")}
    overview = [np.array([row[f"{side}_group"] for row in rows]) for side in roles]
    levels = [overview, [np.array(labels) for labels in roles.values()]]
    for level in sorted({key[2] for key in group}):
        levels.append([np.array([group[side, role, level] for role in roles[side]]) for side in roles])
    return levels


def score_ttsr(ttsr: Path, file: Path, classes: list[str | None], seed: int) -> tuple[float, float]:
    """Of the overview, and of the best level."""
    levels = levels_of_ttsr(ttsr, file, seed, file.with_name("out"))
    scores = [statistics.mean(ami(classes, side) for side in level) for level in levels]
    return scores[0], max(scores)


def score_peer(tool: str, file: Path, classes: list[str | None], seed: int) -> float:
    python = "/usr/bin/python3" if tool == "graph-tool" else sys.executable
    script = Path(__file__).with_name("levels.py")
    done = subprocess.run([python, "-B", script, tool, file, str(seed)], check=True, capture_output=True)
    return max(ami(classes, np.array(level)) for level in json.loads(done.stdout)["levels"])


def scores(ttsr: Path, data: Path, name: str, scratch: Path) -> list[float]:
    """The mean over the seeds for ttsr's overview and best level, and then for each peer."""
    file = scratch / "labelled.tsv"
    classes = prepare(data, name, file)
    ours = np.mean([score_ttsr(ttsr, file, classes, seed) for seed in SEEDS], axis=0)
    return [*ours, *(statistics.mean(score_peer(tool, file, classes, seed) for seed in SEEDS) for tool in PEERS)]
