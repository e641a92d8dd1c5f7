"""How well `ttsr classify` fills in the classes of public networks, from a few that are revealed."""

import csv
import io
import statistics
from pathlib import Path

import labelled
import numpy as np
from networks import Array
from timing import print_header, print_row, run_once

DRAWS = 5
BINS = 10
# Each network, and the share of each class that is known.
CASES = [
    *[(name, 0.1) for name in ("email-eu-core", "polblogs", "celegans", "citeseer", "wiki-pages", "us-airports")],
    *[("chameleon-filtered", 0.1), ("optic-lobe", 0.02), ("wiki-pages", 0.5)],
    *[(name, 0.1) for name in ("congress-twitter", "drosophila-mb", "enron", "graph-challenge-hard")],
]


def reveal(classes: Array, share: float, seed: int) -> Array:
    """This share of each class, and at least one of it."""
    rng, is_known = np.random.default_rng(seed), np.zeros(len(classes), bool)
    for each in np.unique(classes[classes != ""]):
        members = np.flatnonzero(classes == each)
        is_known[rng.choice(members, max(1, round(share * len(members))), replace=False)] = True
    return is_known


def calibration_error(confidence: Array, is_right: Array) -> float:
    """The mean gap between confidence and accuracy, over bins of equal width."""
    bins = np.minimum((BINS * confidence).astype(int), BINS - 1)
    return float(np.abs(np.bincount(bins, confidence - is_right)).sum() / len(bins))


def score(ttsr: Path, folder: Path, classes: Array, is_known: Array) -> tuple[float, float]:
    """The accuracy and the calibration error on the other nodes that have a class."""
    labels = folder.with_name("known.csv")
    with labels.open("w", newline="") as file:
        csv.writer(file).writerows([("node", "class"), *((node, classes[node]) for node in np.flatnonzero(is_known))])
    run = run_once([ttsr, "classify", folder, "--labels", labels])
    rows = [row for row in csv.DictReader(io.StringIO(run.output)) if row["known"] == "0" and classes[int(row["node"])]]
    is_right = np.array([row["class"] == classes[int(row["node"])] for row in rows])
    confidence = np.array([float(row["confidence"]) for row in rows])
    return is_right.mean(), calibration_error(confidence, is_right)


def print_classes(ttsr: Path, data: Path, scratch: Path) -> None:
    print_header("Network", "Known", "Accuracy", "Mean calibration error", "Its largest")
    for name, share in CASES:
        classes = np.array([own or "" for own in labelled.prepare(data, name, scratch / "labelled.tsv")])
        run_once([ttsr, "detect", scratch / "labelled.tsv", "-o", scratch / "out"])
        draws = [score(ttsr, scratch / "out", classes, reveal(classes, share, seed)) for seed in range(DRAWS)]
        accuracy, error = map(statistics.mean, zip(*draws, strict=True))
        worst = max(draw[1] for draw in draws)
        print_row(name, f"{share:.0%}", f"{accuracy:.3f}", f"{error:.3f}", f"{worst:.3f}")
