"""How well `ttsr predict` ranks hidden edges and their signs, after a fit with no flags."""

import csv
import io
from pathlib import Path

import networks
import numpy as np
from networks import Array, Files
from planted import write
from shapes import FIRST_SEED, distinct
from sklearn.metrics import roc_auc_score
from timing import print_header, print_row, run_once

HIDDEN_EDGES = 0.1
HIDDEN_SIGNS = 0.2
SIGNED = ["bitcoin-alpha", "bitcoin-otc", "wiki-rfa"]
HITS = 100


def predict(ttsr: Path, seen: Array, pairs: Array, column: str, scratch: Path) -> Array:
    """One column of the answer, with NaN for a pair that has an unknown node."""
    run_once([ttsr, "detect", write(scratch / "seen.tsv", seen), "-o", scratch / "out"])
    scores = run_once([ttsr, "predict", scratch / "out", "--pairs", write(scratch / "pairs.tsv", pairs)]).output
    return np.array([float(row[column] or "nan") for row in csv.DictReader(io.StringIO(scores))])


def edge_aucs(ttsr: Path, edges: Array, scratch: Path) -> list[float]:
    """Of ttsr, and of degrees alone. A decoy joins the source of one hidden edge to the target of another."""
    rng = np.random.default_rng(FIRST_SEED)
    is_hidden = rng.random(len(edges)) < HIDDEN_EDGES
    seen, hidden = edges[~is_hidden], edges[is_hidden]
    hidden = hidden[np.isin(hidden, seen).all(axis=1)]
    decoys, cell = distinct(np.c_[hidden[:, 0], rng.permutation(hidden[:, 1])]), np.array([edges.max() + 1, 1])
    decoys = decoys[~np.isin(decoys @ cell, edges @ cell)]
    pairs = np.vstack([hidden, decoys])
    sent, received = (np.bincount(ends, minlength=edges.max() + 1) for ends in seen.T)
    rankings = predict(ttsr, seen, pairs, "score", scratch), sent[pairs[:, 0]] * received[pairs[:, 1]]
    return [float(roc_auc_score(np.arange(len(pairs)) < len(hidden), scores)) for scores in rankings]


def sign_auc(ttsr: Path, rows: Array, scratch: Path) -> float:
    is_hidden = np.random.default_rng(FIRST_SEED).random(len(rows)) < HIDDEN_SIGNS
    seen, hidden = rows[~is_hidden], rows[is_hidden]
    chances = predict(ttsr, seen, hidden[:, :2], "positive", scratch)
    return float(roc_auc_score(hidden[:, 2] > 0, np.where(np.isnan(chances), np.mean(seen[:, 2] > 0), chances)))


def print_hidden(ttsr: Path, files: Files, scratch: Path) -> None:
    print_header("Network", "AUC of the hidden edges", "By degrees alone")
    for name, file in networks.pick(files, networks.JUDGED).items():
        print_row(name, *(f"{auc:.3f}" for auc in edge_aucs(ttsr, distinct(networks.rows(file)), scratch)))
    print_header("Network", "AUC of the hidden signs")
    for name, file in networks.pick(files, SIGNED).items():
        print_row(name, f"{sign_auc(ttsr, networks.rows(file, with_weights=True), scratch):.3f}")


def print_published_splits(ttsr: Path, data: Path, scratch: Path) -> None:
    """DirLinkBench's, each with its own edges to train on, edges to test on and absent pairs."""
    table, results = np.loadtxt(data / "citeseer/link-splits.tsv.gz", str, skiprows=1), []
    for split in np.unique(table[:, 0]):
        own = table[table[:, 0] == split]
        seen, hidden, absent = (own[own[:, 1] == part, 2:].astype(int) for part in ("train", "test", "non-edge"))
        scores = np.nan_to_num(predict(ttsr, seen, np.vstack([hidden, absent]), "score", scratch))
        is_edge = np.arange(len(scores)) < len(hidden)
        results.append((roc_auc_score(is_edge, scores), np.mean(scores[is_edge] > np.sort(scores[~is_edge])[-HITS])))
    print_header("Network", "Splits", "Mean AUC", f"Mean Hits@{HITS}")
    print_row("citeseer", len(results), *(f"{mean:.3f}" for mean in np.mean(results, axis=0)))
