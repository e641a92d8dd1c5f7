"""Planted networks of particular shapes. Each function returns the edges and every node's role."""

import numpy as np
from networks import Array
from numpy.random import Generator

Planted = tuple[Array, Array]
RING_ROLE = 4


def distinct(pairs: Array) -> Array:
    return np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0)


def among(rng: Generator, roles: Array, activity: Array, wanted: Array) -> Array:
    """A node of each wanted role, drawn by activity."""
    order = np.argsort(roles, kind="stable")
    total, starts = np.r_[0, np.cumsum(activity[order])], np.r_[0, np.cumsum(np.bincount(roles))]
    low, high = total[starts[wanted]], total[starts[wanted + 1]]
    places = np.searchsorted(total, low + rng.random(len(wanted)) * (high - low), "right") - 1
    return np.asarray(order[np.minimum(places, len(roles) - 1)])


def sparse(seed: int, pattern: str, k: int, degree: float, noise: float, nodes: int = 4000) -> Planted:
    """Edges go to a node's own role (within), the next (next) or either (cycle), and the noise anywhere."""
    rng, count = np.random.default_rng(seed), int(nodes * degree)
    roles, sources = rng.permutation(nodes) % k, rng.integers(0, nodes, count)
    step = rng.integers(0, 2, count) if pattern == "cycle" else int(pattern == "next")
    wanted = np.where(rng.random(count) < noise, rng.integers(0, k, count), (roles[sources] + step) % k)
    return distinct(np.c_[sources, among(rng, roles, np.ones(nodes), wanted)]), roles


def communities(seed: int, nodes: int, step: int = 0, mixing: float = 0.7) -> Planted:
    """After the LFR benchmark: groups of 10 to 200 nodes, uneven degrees, and 15 edges a node."""
    rng, count = np.random.default_rng(seed), 15 * nodes
    sizes = np.exp(rng.uniform(np.log(10), np.log(200), nodes // 10)).astype(int)
    roles = rng.permutation(np.repeat(np.arange(len(sizes)), sizes)[:nodes])
    sends, receives = np.minimum(rng.pareto(2, (2, nodes)) + 1, 10)
    sources, anyone = (rng.choice(nodes, count, p=activity / activity.sum()) for activity in (sends, receives))
    favoured = among(rng, roles, receives, (roles[sources] + step) % (roles.max() + 1))
    return distinct(np.c_[sources, np.where(rng.random(count) < mixing, anyone, favoured)]), roles


def mutual(seed: int, degree: float, noise: float) -> Planted:
    """Four communities in which every edge is returned."""
    pairs, roles = sparse(seed, "within", 4, degree, noise)
    return distinct(np.vstack([pairs, pairs[:, ::-1]])), roles


def ring(seed: int, nodes: int, size: int = 30) -> Planted:
    """Four plain roles, and a fifth of a few nodes that also send to each other."""
    rng, (pairs, roles) = np.random.default_rng(seed + 1), sparse(seed, "next", RING_ROLE, 10, 0.3, nodes)
    members = rng.choice(np.flatnonzero(roles == 0), size, replace=False)
    roles[members] = RING_ROLE
    return distinct(np.vstack([pairs, rng.choice(members, (6 * size, 2))])), roles


def cliques(seed: int, count: int = 40, size: int = 4) -> Planted:
    roles = np.random.default_rng(seed).permutation(count * size) // size
    return distinct(np.column_stack(np.nonzero(roles[:, None] == roles))), roles


def without_roles(seed: int) -> Planted:
    """From 15 to 1,500 nodes. By turns it has hubs, and none, half or all of its edges are returned."""
    rng = np.random.default_rng(seed)
    nodes = int(np.exp(rng.uniform(np.log(15), np.log(1500))))
    count = int(nodes * rng.uniform(2, min(10, nodes / 5)))
    activity = np.minimum(rng.pareto(1.8, nodes) + 1, nodes**0.4) if seed % 2 else np.ones(nodes)
    pairs = distinct(rng.choice(nodes, (count, 2), p=activity / activity.sum()))
    returned = pairs[rng.random(len(pairs)) < seed % 3 / 2, ::-1]
    return distinct(np.vstack([pairs, returned])), np.zeros(nodes, int)
