"""Planted networks of every shape, drawn at random, with the best ARI that could be had on each.

That limit is the ARI of a sampler that knows the true rates and starts at the truth.
"""

from dataclasses import dataclass

import numba
import numpy as np
from networks import Array
from numpy.random import Generator
from shapes import among, distinct
from sklearn.metrics import adjusted_rand_score

PATTERNS = ["none", "within", "within", "within", "next", "next", "few", "families", "dense"]
MOST_EDGES = 400_000
# Fainter networks are drawn again, and so are most of the easy ones.
LEAST_LIMIT = 0.7
EASY = 0.99
EASY_KEPT = 0.3
SWEEPS = 30


@dataclass
class Shape:
    pattern: str
    nodes: int
    degree: float
    roles: int
    spread: float
    has_hubs: bool
    tie: float
    returned: float
    noise: float


@dataclass
class Case:
    shape: Shape
    edges: Array
    truth: list[Array]
    limit: float


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def draw_shape(rng: Generator, pattern: str) -> Shape:
    edges, degree = log_uniform(rng, 300, MOST_EDGES), log_uniform(rng, 3, 30)
    nodes = max(int(edges / degree), int(4 * degree) + 20)
    most = min({"none": 1, "dense": 12}.get(pattern, 400), max(2, nodes // max(12, int(1.5 * degree))))
    tie = rng.choice([1, 1, 1, 0.8, 0])
    roles, spread = min(most, round(log_uniform(rng, 2, most + 1))), rng.choice([1, 20])
    has_hubs, returned = rng.random() < 0.6, rng.choice([0, 0, 0.3, 0.6, 1]) if tie == 1 else 0
    return Shape(pattern, nodes, degree, roles, spread, has_hubs, tie, returned, rng.uniform(0.05, 0.75))


def preferences(rng: Generator, pattern: str, mass: Array) -> Array:
    """Where each sender role's edges go, noise aside. `mass` is each receiver role's activity."""
    k = len(mass)
    table, family = np.eye(k), np.arange(k) // 4
    if pattern == "next":
        table = np.roll(table, 1, 1)
    elif pattern == "few":
        table = sum(rng.random((k, 1)) * table[rng.permutation(k)] for _ in range(3)) * np.sqrt(mass)
    elif pattern == "families":
        table = (3 * table + (family[:, None] == family)) * mass
    elif pattern == "dense":
        table = rng.lognormal(0, 2, (k, k)) * mass
    return np.asarray(table / table.sum(1, keepdims=True))


@numba.njit
def pick(odds: Array) -> int:
    total = np.cumsum(odds)
    return min(int(np.searchsorted(total, np.random.random() * total[-1])), len(total) - 1)


@numba.njit
def sweep(starts: Array, others: Array, sends: Array, roles: Array, rates: Array, shares: Array, tie: float) -> None:
    """Draws both roles of each node at once. `sends` says which way each of a node's edges runs."""
    for node in range(roles.shape[1]):
        out, into = np.zeros(len(shares)), np.zeros(len(shares))
        for at in range(starts[node], starts[node + 1]):
            if sends[at]:
                out += rates[1, roles[1, others[at]]]
            else:
                into += rates[0, roles[0, others[at]]]
        both = shares * np.exp(out + into - (out + into).max())
        slack = np.exp((out + into).max() - out.max() - into.max())
        out, into = shares * np.exp(out - out.max()), shares * np.exp(into - into.max())
        if tie == 1 or pick(np.array([tie * slack * both.sum(), (1 - tie) * out.sum() * into.sum()])) == 0:
            roles[:, node] = pick(both)
        else:
            roles[0, node], roles[1, node] = pick(out), pick(into)


@numba.njit
def seed_sweeps(seed: int) -> None:
    np.random.seed(seed)


def best_guess(
    rng: Generator, pairs: tuple[Array, Array], truth: list[Array], activity: Array, joint: Array, tie: float
) -> list[Array]:
    """Each node's most frequent roles. Which end began a returned pair is drawn too, since the edges do not say."""
    (drawn, is_returned), roles, nodes, history = pairs, np.array(truth), len(truth[0]), []
    rate = np.log(joint / np.outer(joint.sum(1), joint.sum(0)))
    rates, shares = np.array([rate, rate.T]), np.bincount(truth[0]) / nodes
    seed_sweeps(rng.integers(2**31))
    for _ in range(SWEEPS):
        forth, back = (
            activity[0][i] * activity[1][j] * np.exp(rate[roles[0, i], roles[1, j]])
            for i, j in (drawn.T, drawn.T[::-1])
        )
        is_turned = is_returned & (rng.random(len(drawn)) * (forth + back) < back)
        edges = np.where(is_turned[:, None], drawn[:, ::-1], drawn)
        ends = edges.T.ravel()
        order, starts = np.argsort(ends, kind="stable"), np.r_[0, np.cumsum(np.bincount(ends, minlength=nodes))]
        sweep(starts, edges.T[::-1].ravel()[order], order < len(edges), roles, rates, shares, float(tie))
        history.append(roles.copy())
    samples = np.array(history[SWEEPS // 3 :])
    agreeing = np.array([(samples == sample).sum(0) for sample in samples])
    return list(np.take_along_axis(samples, agreeing.argmax(0)[None], 0)[0])


def recovery(edges: Array, truth: list[Array], found: list[Array]) -> float:
    """The ARI of the nodes that have edges on a side, as a mean of both sides."""
    sides = zip(truth, found, map(np.unique, edges.T), strict=True)
    return float(np.mean([adjusted_rand_score(true[active], roles[active]) for true, roles, active in sides]))


def draw_roles(rng: Generator, shape: Shape) -> list[Array]:
    k, sizes = shape.roles, np.exp(rng.uniform(0, np.log(shape.spread), shape.roles))
    senders = rng.permutation(np.r_[np.arange(6 * k) % k, rng.choice(k, shape.nodes - 6 * k, p=sizes / sizes.sum())])
    receivers, is_loose = senders.copy(), rng.random(shape.nodes) >= shape.tie
    receivers[is_loose] = rng.permutation(senders[is_loose])
    return [senders, receivers]


def draw_case(rng: Generator, shape: Shape) -> Case:
    nodes, k, truth = shape.nodes, shape.roles, draw_roles(rng, shape)
    activity = np.minimum(rng.pareto(1.8, (2, nodes)) + 1, nodes**0.4) if shape.has_hubs else np.ones((2, nodes))
    if shape.returned:
        # Otherwise returns would link busy senders with busy receivers, which is a real pattern.
        activity[1] = activity[0]
    sent, mass = np.bincount(truth[0], activity[0]), np.bincount(truth[1], activity[1])
    rows = (1 - shape.noise) * preferences(rng, shape.pattern, mass) + shape.noise * mass / mass.sum()
    joint = sent[:, None] / sent.sum() * rows
    blocks = rng.choice(k * k, int(nodes * shape.degree / (1 + shape.returned)), p=joint.ravel())
    sources, targets = among(rng, truth[0], activity[0], blocks // k), among(rng, truth[1], activity[1], blocks % k)
    drawn = distinct(np.c_[sources, targets])
    is_returned = rng.random(len(drawn)) < shape.returned
    edges = distinct(np.vstack([drawn, drawn[is_returned, ::-1]]))
    guess = best_guess(rng, (drawn, is_returned), truth, activity, joint, shape.tie)
    return Case(shape, edges, truth, recovery(edges, truth, guess))


def case(seed: int) -> Case:
    rng = np.random.default_rng(seed)
    pattern = str(rng.choice(PATTERNS))
    while True:
        drawn = draw_case(rng, draw_shape(rng, pattern))
        if drawn.limit >= LEAST_LIMIT and (drawn.limit < EASY or pattern == "none" or rng.random() < EASY_KEPT):
            return drawn
