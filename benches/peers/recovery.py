"""How much of planted networks ttsr recovers with no flags."""

import csv
import json
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import scoreboard
import shapes
from networks import Array
from planted import as_lines
from sklearn.metrics import adjusted_rand_score
from timing import print_header, print_row, run_once

# No change to the fit was tuned on seeds from here on.
FIRST_SEED = 5000
SCOREBOARD_SEEDS = 100
BAD_REGRET = 0.2
# name: (generator, runs)
SHAPES: dict[str, tuple[Callable[[int], shapes.Planted], int]] = {
    "communities, 5,000 nodes": (partial(shapes.communities, nodes=5000), 2),
    "communities, 11,500 nodes": (partial(shapes.communities, nodes=11_500), 1),
    "communities, 50,000 nodes": (partial(shapes.communities, nodes=50_000), 1),
    "communities that send to the next, 5,000 nodes": (partial(shapes.communities, nodes=5000, step=1), 1),
    "mutual, 3 ties a node": (partial(shapes.mutual, degree=3, noise=0.2), 10),
    "mutual, 6 ties a node": (partial(shapes.mutual, degree=6, noise=0.4), 10),
    "cliques": (shapes.cliques, 4),
    "ring, 3,000 nodes": (partial(shapes.ring, nodes=3000), 4),
    "ring, 16,000 nodes": (partial(shapes.ring, nodes=16_000), 4),
    "ring, 100,000 nodes": (partial(shapes.ring, nodes=100_000), 2),
    "without roles": (shapes.without_roles, 60),
}
# (pattern, roles, edges a node, noise)
SPARSE = [
    *[("cycle", 4, 2.5, 0.05), ("cycle", 4, 3, 0.05), ("cycle", 4, 4, 0.15), ("within", 4, 2, 0.2)],
    *[("within", 8, 2.5, 0.3), ("next", 3, 2, 0.2), ("next", 6, 3, 0.35), ("within", 4, 6, 0.6)],
]
SPARSE_GRAPHS = 4


def fit(ttsr: Path, edges: Array, nodes: int, scratch: Path) -> tuple[int, list[Array]]:
    """The number of sender roles, and each node's role on each side. A third column has the weights."""
    if edges.shape[1] == 2:
        (scratch / "planted.tsv").write_bytes(b"source\ttarget\n" + as_lines(edges))
    else:
        np.savetxt(scratch / "planted.tsv", edges, "%d", "\t", header="source\ttarget\tweight", comments="")
    run = run_once([ttsr, "detect", scratch / "planted.tsv", "-o", scratch / "planted", "--json"])
    roles = np.zeros((2, nodes), int)
    with open(scratch / "planted/nodes.csv") as table:
        for row in csv.DictReader(table):
            roles[:, int(row["node"])] = [int(row[f"{side}_role"] or 0) for side in ("sender", "receiver")]
    return json.loads(run.output)["k_out"], list(roles)


def kind_of_miss(found: int, planted: int) -> str:
    if found == planted:
        return "the right number of roles"
    return "too many roles" if found > planted else "no structure" if found == 1 else "too few roles"


def print_scoreboard(ttsr: Path, scratch: Path) -> None:
    """Regret is the limit less the ARI of ttsr."""
    regrets = defaultdict(list)
    for seed in range(FIRST_SEED, FIRST_SEED + SCOREBOARD_SEEDS):
        case = scoreboard.case(seed)
        count, roles = fit(ttsr, case.edges, case.shape.nodes, scratch)
        regret = max(0, case.limit - scoreboard.recovery(case.edges, case.truth, roles))
        regrets[kind_of_miss(count, case.shape.roles)].append(regret)
    print_header("Found", "Networks", "Mean regret", f"Above {BAD_REGRET}")
    for kind, values in [*sorted(regrets.items()), ("all", [value for part in regrets.values() for value in part])]:
        print_row(kind, len(values), f"{np.mean(values):.3f}", sum(value > BAD_REGRET for value in values))


def ring_overlap(truth: Array, roles: Array) -> float:
    """The best Jaccard index of a role with the ring."""
    is_member = truth == shapes.RING_ROLE
    return float(max((is_member & (roles == role)).sum() / (is_member | (roles == role)).sum() for role in set(roles)))


def print_shapes(ttsr: Path, scratch: Path) -> None:
    print_header("Network", "Runs", "With the planted number of roles", "Least ARI, or overlap with the ring")
    for name, (generate, runs) in SHAPES.items():
        exact, scores = 0, []
        for seed in range(FIRST_SEED, FIRST_SEED + runs):
            edges, truth = generate(seed)
            count, roles = fit(ttsr, edges, len(truth), scratch)
            exact += count == len(set(truth))
            if name.startswith("ring"):
                scores.append(min(ring_overlap(truth, side) for side in roles))
            else:
                scores.append(scoreboard.recovery(edges, [truth, truth], roles))
        print_row(name, runs, exact, f"{min(scores):.2f}")


def print_sparse(ttsr: Path, scratch: Path) -> None:
    print_header("Pattern", "Roles", "Edges a node", "Noise", "With the planted number of roles", "Sender ARI")
    for row in SPARSE:
        exact, scores = 0, []
        for seed in range(FIRST_SEED, FIRST_SEED + SPARSE_GRAPHS):
            edges, truth = shapes.sparse(seed, *row)
            count, roles = fit(ttsr, edges, len(truth), scratch)
            exact += count == row[1]
            nodes = np.unique(edges)
            scores.append(adjusted_rand_score(truth[nodes], roles[0][nodes]))
        print_row(*row, f"{exact} of {SPARSE_GRAPHS}", f"{min(scores):.2f} to {max(scores):.2f}")
