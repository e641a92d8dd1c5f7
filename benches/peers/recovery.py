"""How much of planted networks ttsr recovers with no flags."""

import csv
import json
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

import labelled
import networks
import numpy as np
import scoreboard
import shapes
from networks import Array, Files
from planted import write
from shapes import FIRST_SEED
from sklearn.metrics import adjusted_rand_score
from timing import print_header, print_row, run_once, span

# name: (generator, runs)
Cases = dict[str, tuple[Callable[[int], shapes.Planted], int]]

SCOREBOARD_SEEDS = 100
BAD_REGRET = 0.2
SHAPES: Cases = {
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
NOISE: Cases = {
    "a log without roles, 1.7 rows a pair": (partial(shapes.log, k=1, repeats=1.7), 5),
    "the same, 20 rows a pair": (partial(shapes.log, k=1, repeats=20), 5),
    "a log without roles, in which the pairs of hubs recur": (shapes.busy_log, 5),
    "a log of four roles, 30 % noise, 4 rows a pair": (partial(shapes.log, k=4, repeats=4), 10),
}
SHUFFLED = ["email-dnc", "email-eu-core", "collegemsg", "bitcoin-otc"]
KINDS: Cases = {
    "three factions that only the signs show, a tenth of them flipped": (shapes.factions, 10),
    "four roles that only four kinds show, a fifth of them drawn at random": (shapes.kinds, 4),
    "signs or kinds at random, on four roles": (partial(shapes.idle_kinds, k=4), 4),
    "signs or kinds at random, without roles": (partial(shapes.idle_kinds, k=1), 4),
}
# (nodes, edges a node for each level's number of groups, noise, step)
LEVELS = [(6400, {64: 8, 16: 6, 4: 6}, 0.05, 1), (20_000, {1000: 10}, 0.2, 0)]
LEVEL_GRAPHS = 2
# (pattern, edges a node and slice, noise, chance of keeping a role)
TIMED = [("next", 2, 0.4, 0.95), ("next", 3, 0.4, 0.9), ("within", 2, 0.4, 0.95), ("next", 6, 0.3, 0.8)]
TIMED_ROLES = 4
# (pattern, roles, edges a node, noise)
SPARSE = [
    *[("cycle", 4, 2.5, 0.05), ("cycle", 4, 3, 0.05), ("cycle", 4, 4, 0.15), ("within", 4, 2, 0.2)],
    *[("within", 8, 2.5, 0.3), ("next", 3, 2, 0.2), ("next", 6, 3, 0.35), ("within", 4, 6, 0.6)],
]
GRAPHS = 4
EXACT = "With the planted number of roles"


def fit(ttsr: Path, edges: Array, nodes: int, scratch: Path) -> tuple[int, list[Array]]:
    """The number of sender roles, and each node's role on each side. Any further columns are weights and kinds."""
    file, flags = write(scratch / "planted.tsv", edges), ["--kind", "label"] if edges.shape[1] == 4 else []
    run = run_once([ttsr, "detect", file, "-o", scratch / "planted", "--json", *flags])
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


def print_cases(ttsr: Path, cases: Cases, scratch: Path) -> None:
    print_header("Network", "Runs", EXACT, "Least ARI")
    for name, (generate, runs) in cases.items():
        exact, scores = 0, []
        for seed in range(FIRST_SEED, FIRST_SEED + runs):
            edges, truth = generate(seed)
            count, roles = fit(ttsr, edges, len(truth), scratch)
            exact += count == len(set(truth))
            if name.startswith("ring"):
                scores.append(min(ring_overlap(truth, side) for side in roles))
            else:
                scores.append(scoreboard.recovery(edges[:, :2], [truth, truth], roles))
        print_row(name, runs, exact, f"{min(scores):.2f}")


def print_noise(ttsr: Path, files: Files, scratch: Path) -> None:
    cases = dict(NOISE)
    for name, file in networks.pick(files, SHUFFLED).items():
        pairs = shapes.distinct(networks.rows(file))
        cases[f"{name} with its targets shuffled"] = partial(shapes.shuffled, pairs=pairs), 1
    print_cases(ttsr, cases, scratch)


def sparse_limit(edges: Array, truth: Array, pattern: str, k: int, noise: float) -> Array:
    """The sender roles of a sampler that knows the true rates and starts at the truth."""
    own, following = np.eye(k), np.roll(np.eye(k), 1, 1)
    table = {"within": own, "next": following, "cycle": (own + following) / 2}[pattern]
    joint, pairs = ((1 - noise) * table + noise / k) / k, (edges, np.zeros(len(edges), bool))
    return scoreboard.best_guess(np.random.default_rng(0), pairs, [truth, truth], np.ones((2, len(truth))), joint, 1)[0]


def print_sparse(ttsr: Path, scratch: Path) -> None:
    print_header("Pattern", "Roles", "Edges a node", "Noise", EXACT, "Limit", "ttsr")
    for pattern, k, degree, noise in SPARSE:
        exact, limits, scores = 0, [], []
        for seed in range(FIRST_SEED, FIRST_SEED + GRAPHS):
            edges, truth = shapes.sparse(seed, pattern, k, degree, noise)
            (count, roles), nodes = fit(ttsr, edges, len(truth), scratch), np.unique(edges)
            exact += count == k
            limits.append(adjusted_rand_score(truth[nodes], sparse_limit(edges, truth, pattern, k, noise)[nodes]))
            scores.append(adjusted_rand_score(truth[nodes], roles[0][nodes]))
        print_row(pattern, k, degree, noise, f"{exact} of {GRAPHS}", f"{np.mean(limits):.2f}", span(scores))


def print_levels(ttsr: Path, scratch: Path) -> None:
    """Each planted level beside the level of sender groups that is most like it."""
    print_header("Nodes", "Planted groups", "Found", "ARI")
    for nodes, degrees, noise, step in LEVELS:
        fits = []
        for seed in range(FIRST_SEED, FIRST_SEED + LEVEL_GRAPHS):
            file = write(scratch / "planted.tsv", shapes.nested(seed, nodes, degrees, noise, step))
            fits.append([senders for senders, _ in labelled.levels_of_ttsr(ttsr, file, 0, scratch / "planted")])
        for k in degrees:
            truth = np.arange(nodes) % k
            best = [max((adjusted_rand_score(truth, own), len(set(own))) for own in levels) for levels in fits]
            scores, counts = zip(*best, strict=True)
            print_row(f"{nodes:,}", f"{k:,}", span(counts, ","), span(scores))


def print_time(ttsr: Path, scratch: Path) -> None:
    """The ARI is of the sender roles, over all nodes in all slices."""
    print_header("Pattern", "Edges a node and slice", "Noise", "Chance of keeping a role", EXACT, "ARI")
    for row in TIMED:
        exact, scores = 0, []
        for seed in range(FIRST_SEED, FIRST_SEED + GRAPHS):
            edges, truth = shapes.timed(seed, *row, TIMED_ROLES)
            file, out = write(scratch / "planted.tsv", edges), scratch / "planted"
            run = run_once([ttsr, "detect", file, "--time", "label", "-o", out, "--json"])
            exact += json.loads(run.output)["k_out"] == TIMED_ROLES
            with open(out / "timeline.csv") as table:
                found = list(csv.DictReader(table))
            planted = [truth[int(own["slice"]) - 1, int(own["node"])] for own in found]
            scores.append(adjusted_rand_score(planted, [own["sender_role"] for own in found]))
        print_row(*row, f"{exact} of {GRAPHS}", span(scores))
