"""Planted networks of particular shapes. Each function returns the edges and every node's role."""

import numpy as np
from networks import Array
from numpy.random import Generator

Planted = tuple[Array, Array]
RING_ROLE = 4
FIRST_SEED = 5000


def distinct(pairs: Array) -> Array:
    return np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0)


def each_once(pairs: Array) -> Array:
    """The distinct pairs, each with the weight 1."""
    return np.insert(distinct(pairs), 2, 1, axis=1)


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


def log(seed: int, k: int, repeats: float, noise: float = 0.3) -> Planted:
    """A row for each message among 500 nodes. Each pair recurs this often on average."""
    pairs, roles = sparse(seed, "next", k, 8, noise, nodes=500)
    return np.repeat(pairs, np.random.default_rng(seed + 1).geometric(1 / repeats, len(pairs)), axis=0), roles


def busy_log(seed: int, nodes: int = 150, rows: int = 40_000) -> Planted:
    """Without roles. Node i is as active as i^-0.7, so the pairs of hubs recur."""
    ends = nodes * np.random.default_rng(seed).random((rows, 2)) ** (1 / 0.3)
    return ends.astype(int), np.zeros(nodes, int)


def shuffled(seed: int, pairs: Array) -> Planted:
    """The same degrees, with the targets dealt out anew."""
    targets = np.random.default_rng(seed).permutation(pairs[:, 1])
    return distinct(np.c_[pairs[:, 0], targets]), np.zeros(pairs.max() + 1, int)


def factions(seed: int, k: int = 3, flipped: float = 0.1) -> Planted:
    """Edges fall anywhere, and are positive within a faction and negative between two."""
    pairs, roles = sparse(seed, "within", k, 12, noise=1, nodes=600)
    is_flipped = np.random.default_rng(seed + 1).random(len(pairs)) < flipped
    return np.c_[pairs, np.where((roles[pairs[:, 0]] == roles[pairs[:, 1]]) != is_flipped, 1, -1)], roles


def kinds(seed: int, k: int = 4, noise: float = 0.2) -> Planted:
    """Edges fall anywhere, and their kind says how many roles on they go."""
    rng, (pairs, roles) = np.random.default_rng(seed + 1), sparse(seed, "within", k, 12, noise=1, nodes=600)
    steps = (roles[pairs[:, 1]] - roles[pairs[:, 0]]) % k
    drawn = np.where(rng.random(len(pairs)) < noise, rng.integers(0, k, len(pairs)), steps)
    return np.c_[each_once(pairs), drawn], roles


def idle_kinds(seed: int, k: int) -> Planted:
    """Roles that the edges show. By turns these have signs or one of four kinds, drawn at random."""
    rng, (pairs, roles) = np.random.default_rng(seed + 1), sparse(seed, "next", k, 12, 0.3, nodes=600)
    if seed % 2:
        return np.c_[pairs, rng.choice([1, -1], len(pairs), p=[0.8, 0.2])], roles
    return np.c_[each_once(pairs), rng.integers(0, 4, len(pairs))], roles


def nested(seed: int, nodes: int, degrees: dict[int, int], noise: float, step: int) -> Array:
    """The edges alone. For each k, so many a node go `step` on among the groups `node % k`."""
    rng, parts = np.random.default_rng(seed), []
    for k, degree in degrees.items():
        sources, anyone = rng.integers(0, nodes, (2, nodes * degree))
        favoured = anyone // k * k + (sources + step) % k
        parts.append(np.c_[sources, np.where(rng.random(len(sources)) < noise, anyone, favoured)])
    return distinct(np.vstack(parts))


def timed(seed: int, pattern: str, degree: int, noise: float, stay: float, k: int, nodes: int = 1000) -> Planted:
    """Ten slices. The edges' last column is their slice, from 1, and the roles have a row for each slice."""
    rng, count = np.random.default_rng(seed), nodes * degree
    history, parts = [rng.permutation(nodes) % k], []
    for number in range(1, 11):
        roles, (sources, anyone) = history[-1], rng.integers(0, nodes, (2, count))
        favoured = among(rng, roles, np.ones(nodes), (roles[sources] + (pattern == "next")) % k)
        pairs = each_once(np.c_[sources, np.where(rng.random(count) < noise, anyone, favoured)])
        parts.append(np.insert(pairs, 3, number, axis=1))
        history.append(np.where(rng.random(nodes) < stay, roles, (roles + rng.integers(1, k, nodes)) % k))
    return np.vstack(parts), np.array(history[:-1])
