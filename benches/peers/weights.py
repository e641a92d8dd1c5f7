"""How well ttsr uses the sizes of weights, with no flags."""

import csv
import gzip
import io
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

import labelled
import numpy as np
from networks import Array
from numpy.random import Generator
from recovery import fit
from shapes import FIRST_SEED
from sklearn.metrics import adjusted_rand_score
from timing import print_header, print_row, run_once

Noise = Callable[[Generator, int], Array]
# (preference, nodes, roles)
FLOWS = [(1.5, 80, 4), (2, 40, 4), (3, 20, 3), (3, 120, 12), (2, 200, 12)]
GRAPHS = 5
RUNS_WITHOUT_ROLES = 20
DEVIATION = 0.7
LABELLED = ["world-trade", "ukfaculty", "drosophila-mb", "congress-twitter"]
HIDDEN_SHARE = 0.1


def normal(rng: Generator, count: int) -> Array:
    return rng.normal(0, DEVIATION, count)


def heavy_tailed(rng: Generator, count: int) -> Array:
    """Student's t with three degrees of freedom, scaled to hold about as much information as the normal."""
    return np.clip(0.8 * DEVIATION * rng.standard_t(3, count), -20, 20)


def flows(seed: int, noise: Noise, preference: float, nodes: int, k: int, filled: float = 1) -> tuple[Array, Array]:
    """A table of flows, in which only the weights show that each role prefers the next."""
    rng = np.random.default_rng(seed)
    roles = rng.permutation(nodes) % k
    sources, targets = np.nonzero(~np.eye(nodes, dtype=bool) & (rng.random((nodes, nodes)) < filled))
    sends, receives = rng.normal(0, 1.2, (2, nodes))
    levels = sends[sources] + receives[targets] + noise(rng, len(sources))
    levels += np.log(preference) * (roles[targets] == (roles[sources] + 1) % k)
    return np.c_[sources, targets, np.ceil(1e6 * np.exp(levels))], roles


def poisson_counts(seed: int, nodes: int, mean: float) -> Array:
    """The counts of a log without roles, in which some nodes are far busier than others."""
    rng = np.random.default_rng(seed)
    sends = rng.lognormal(0, 1.2, nodes)
    rates = np.outer(sends, sends**0.5 * rng.lognormal(0, 0.9, nodes))
    counts = rng.poisson(mean * rates / rates.mean()) * ~np.eye(nodes, dtype=bool)
    return np.column_stack([np.argwhere(counts), counts[counts > 0]])


def print_flows(ttsr: Path, scratch: Path) -> None:
    print_header("Preference", "Nodes", "Roles", "ARI, log-normal noise", "ARI, heavy-tailed noise")
    for row in FLOWS:
        means = []
        for noise in (normal, heavy_tailed):
            scores = []
            for seed in range(FIRST_SEED, FIRST_SEED + GRAPHS):
                edges, truth = flows(seed, noise, *row)
                scores += [adjusted_rand_score(truth, side) for side in fit(ttsr, edges, len(truth), scratch)[1]]
            means.append(f"{np.mean(scores):.2f}")
        print_row(f"{row[0]}-fold", *row[1:], *means)


def print_without_roles(ttsr: Path, scratch: Path) -> None:
    """Every second network is small and nearly full, and the others are sparse."""

    def noise_alone(noise: Noise, seed: int) -> Array:
        return (flows(seed, noise, 1, 40, 1) if seed % 2 else flows(seed, noise, 1, 300, 1, filled=0.03))[0]

    generators: dict[str, Callable[[int], Array]] = {
        "log-normal": partial(noise_alone, normal),
        "heavy-tailed": partial(noise_alone, heavy_tailed),
        "Poisson counts": lambda seed: poisson_counts(seed, 60, 3) if seed % 2 else poisson_counts(seed, 300, 0.1),
    }
    print_header("Weights without roles", "Runs", "With one role")
    for name, generate in generators.items():
        graphs = (generate(seed) for seed in range(FIRST_SEED, FIRST_SEED + RUNS_WITHOUT_ROLES))
        counts = [fit(ttsr, edges, int(edges[:, :2].max()) + 1, scratch)[0] for edges in graphs]
        print_row(name, len(counts), counts.count(1))


def print_labelled(ttsr: Path, data: Path, scratch: Path) -> None:
    print_header("Network", "AMI gained by the weights")
    file, gains = scratch / "labelled.tsv", []
    for name in LABELLED:
        scores = []
        for with_weights in (True, False):
            classes = labelled.prepare(data, name, file, with_weights)
            scores.append(np.mean([labelled.score_ttsr(ttsr, file, classes, seed)[-1] for seed in labelled.SEEDS]))
        gains.append(scores[0] - scores[1])
        print_row(name, f"{gains[-1]:+.2f}")
    print_row("mean", f"{np.mean(gains):+.2f}")


def read_flows(file: Path) -> Array:
    """Each pair once, with its nodes numbered from 0."""
    ids: dict[str, int] = {}
    weights: Counter[tuple[int, int]] = Counter()
    for line in gzip.decompress(file.read_bytes()).decode().splitlines()[1:]:
        *ends, weight = line.split("\t")[:3]
        source, target = (ids.setdefault(end, len(ids)) for end in ends)
        weights[source, target] += int(weight)
    return np.array([(*pair, weight) for pair, weight in weights.items() if weight > 0 and pair[0] != pair[1]])


def by_end_terms(seen: Array, pairs: Array, nodes: int) -> Array:
    """The log weights that a ridge regression on a term for each end expects."""

    def design(edges: Array) -> Array:
        return np.hstack([np.eye(nodes)[edges[:, 0]], np.eye(nodes)[edges[:, 1]]])

    levels, known = np.log(seen[:, 2]), design(seen)
    terms = np.linalg.solve(known.T @ known + 0.5 * np.eye(2 * nodes), known.T @ (levels - levels.mean()))
    return np.asarray(levels.mean() + design(pairs) @ terms)


def errors_on_hidden(ttsr: Path, edges: Array, seed: int, scratch: Path) -> list[float]:
    """The root mean square error of ttsr's expected log weights, and of the end terms alone."""
    nodes = int(edges[:, :2].max()) + 1
    is_hidden = np.random.default_rng(seed).random(len(edges)) < HIDDEN_SHARE
    seen, hidden = edges[~is_hidden], edges[is_hidden]
    hidden = hidden[np.isin(hidden[:, :2], seen[:, :2]).all(axis=1)]
    fit(ttsr, seen, nodes, scratch)
    np.savetxt(scratch / "pairs.csv", hidden[:, :2], "%d", ",", header="source,target", comments="")
    scores = run_once([ttsr, "predict", scratch / "planted", "--pairs", scratch / "pairs.csv"]).output
    expected = np.log([float(row["expected_weight"]) for row in csv.DictReader(io.StringIO(scores))])
    guesses = (expected, by_end_terms(seen, hidden, nodes))
    return [float(np.sqrt(np.mean((np.log(hidden[:, 2]) - guess) ** 2))) for guess in guesses]


def print_hidden_flows(ttsr: Path, data: Path, scratch: Path) -> None:
    print_header("Network", "ttsr", "A term for each end alone")
    for name in ("world-trade", "korea-migration"):
        file, seeds = data / name / "edges.tsv.gz", range(FIRST_SEED, FIRST_SEED + GRAPHS)
        errors = np.mean([errors_on_hidden(ttsr, read_flows(file), seed, scratch) for seed in seeds], axis=0)
        print_row(name, *(f"{error:.2f}" for error in errors))
