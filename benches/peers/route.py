"""Whether the default fit changes smoothly with the size of a network, and whether its confidence and
its overview hold under another seed.
"""

import csv
import json
from itertools import combinations
from pathlib import Path

import numpy as np
from networks import Array, Files, arguments, pick, read
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import adjusted_rand_score
from timing import print_header, print_row, roles_of, run_once, span

FEWEST_EDGES = 60_000
GROWTH = 1.2
SURE = 0.95
SEEDS = 4
CONFIDENT = ["bitcoin-otc", "advogato", "openflights", "wikispeedia", "wiki-rfa", "slashdot0902"]
# Each network whose overview is judged, and its flags.
OVERVIEWS = {"openflights": [], "email-eu-core": [], "wikispeedia": [], "wiki-rfa": ["--unweighted"]}


def grow(ttsr: Path, file: Path, scratch: Path) -> None:
    """Fits ever more of a network's edges, taken in a random order."""
    pairs = np.random.default_rng(0).permutation(np.column_stack(read(file).nonzero()))
    sizes = [FEWEST_EDGES]
    while sizes[-1] < len(pairs):
        sizes.append(min(round(GROWTH * sizes[-1]), len(pairs)))
    print_header("Edges", "Processor seconds", "Roles", "Searches")
    for size in sizes:
        np.savetxt(scratch / "part.txt", pairs[:size], "%d")
        run = run_once([ttsr, "detect", scratch / "part.txt", "--json"])
        summary = json.loads(run.output)
        print_row(f"{size:,}", f"{run.processor_seconds:.1f}", roles_of(summary), summary["search"]["searches"])


def senders(ttsr: Path, file: Path, seed: int, out: Path) -> tuple[Array, Array]:
    """The role and the confidence of each node that sends."""
    run_once([ttsr, "detect", *arguments(file), "--unweighted", "--seed", str(seed), "-o", out])
    with (out / "nodes.csv").open(encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table) if float(row["out_strength"]) > 0]
    roles = np.array([int(row["sender_role"]) for row in rows])
    return roles, np.array([float(row["sender_confidence"]) for row in rows])


def keeps_role(roles: Array, others: Array) -> Array:
    """For each node, once the two fits' roles are matched one to one."""
    shared = np.zeros((max(roles.max(), others.max()) + 1,) * 2)
    np.add.at(shared, (roles, others), 1)
    return np.asarray(linear_sum_assignment(-shared)[1][roles] == others)


def compare_seeds(ttsr: Path, files: Files, scratch: Path) -> None:
    """Each fit against the fit with the next seed."""
    print_header("Network", "Sure", "Sure senders that keep their role", "Mean confidence", "All senders that keep it")
    for name, file in pick(files, CONFIDENT).items():
        fits = [senders(ttsr, file, seed, scratch / "seeded") for seed in range(SEEDS)]
        shares, of_sure = [], []
        for seed, (roles, confidence) in enumerate(fits):
            kept, is_sure = keeps_role(roles, fits[(seed + 1) % SEEDS][0]), confidence >= SURE
            shares.append((is_sure.mean(), confidence.mean(), kept.mean()))
            of_sure += [kept[is_sure].mean()] if is_sure.any() else []
        sure, confident, keeping = map(span, zip(*shares, strict=True))
        print_row(name, sure, span(of_sure) if of_sure else "none is sure", confident, keeping)


def compare_overviews(ttsr: Path, files: Files, scratch: Path) -> None:
    """The direct fit has the overview's size, and aims at the profile score."""
    print_header("Network", "Mean ARI", "Least ARI", "Share of `S_DC`")
    for name, file in pick(files, OVERVIEWS).items():
        given = [*arguments(file), *OVERVIEWS[name]]
        groups, shares, direct = [], [], {}
        for seed in range(SEEDS):
            run = run_once([ttsr, "detect", *given, "--seed", str(seed), "-o", scratch / "seeded", "--json"])
            summary = json.loads(run.output)
            size = "x".join(map(str, summary["levels"][summary["overview_level"] - 1]))
            if size not in direct:
                direct[size] = profile_score([ttsr, "detect", *given, "-k", size, "--objective", "profile"])
            shares.append(profile_score([ttsr, "cut", scratch / "seeded", "-k", size]) / direct[size])
            with (scratch / "seeded/nodes.csv").open(encoding="utf-8") as table:
                groups.append([row["sender_group"] for row in csv.DictReader(table) if float(row["out_strength"]) > 0])
        agreements = [adjusted_rand_score(one, other) for one, other in combinations(groups, 2)]
        print_row(name, *(f"{value:.2f}" for value in (np.mean(agreements), min(agreements), min(shares))))


def profile_score(command: list[str | Path]) -> float:
    return float(json.loads(run_once([*command, "--json"]).output)["scores"]["dc"])
