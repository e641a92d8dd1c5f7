"""The paper's algorithm with its real-network parameters, on NumPy, SciPy, scikit-learn and numba.

It is the yardstick for speed: what a careful Python implementation takes on one thread.
"""

import numba
import numpy as np
import scipy.sparse as sp
from networks import Array, Matrix
from quality import margins
from scipy.sparse.linalg import LinearOperator, cg, svds
from scipy.stats import rankdata
from sklearn.cluster import KMeans

EPSILON = 1e-12
MIN_SIZE = 3


def blocks(matrix: Matrix, senders: Array, receivers: Array, k: int) -> Array:
    edges = matrix.tocoo()
    return np.bincount(senders[edges.row] * k + receivers[edges.col], edges.data, k * k).reshape(k, k)


def expected(table: Array) -> Array:
    return np.asarray(np.outer(table.sum(1), table.sum(0)) / table.sum())


def profile_score(table: Array) -> float:
    return float((table * np.log((table + EPSILON) / (expected(table) + EPSILON))).sum())


def possible_pairs(own: Array, other: Array, k: int) -> Array:
    joint = np.bincount(own * k + other, minlength=k * k).reshape(k, k)
    return np.asarray(np.outer(joint.sum(1), joint.sum(0)) - joint)


def bernoulli_score(support: Matrix, senders: Array, receivers: Array, k: int) -> float:
    edges, pairs = blocks(support, senders, receivers, k), possible_pairs(senders, receivers, k)
    density = (edges + 1) / (pairs + 2)
    return float((edges * np.log(density) + (pairs - edges) * np.log(1 - density)).sum())


def order_flow_score(table: Array, order: Array, senders: Array, receivers: Array) -> float:
    k = len(table)
    means = [np.bincount(z, order, k) / np.maximum(np.bincount(z, minlength=k), 1) for z in (senders, receivers)]
    forward = means[1][None, :] >= means[0][:, None] - 0.1
    excess = np.maximum(table - expected(table), 0)
    return float((excess[forward].sum() - excess[~forward].sum()) / table.sum())


@numba.njit
def x_ln_x(x: float) -> float:
    return x * np.log(x) if x > EPSILON else 0.0


@numba.njit
def move_by_profile(histograms: Array, roles: Array, k: int, order: Array) -> int:
    table, sizes, moves = np.zeros((k, k)), np.zeros(k), 0
    for node in range(len(roles)):
        table[roles[node]] += histograms[node]
        sizes[roles[node]] += 1
    totals = table.sum(1)
    for node in order:
        old, strength = roles[node], histograms[node].sum()
        if strength == 0 or sizes[old] <= MIN_SIZE:
            continue
        leave = x_ln_x(totals[old]) - x_ln_x(totals[old] - strength)
        for b in range(k):
            if histograms[node, b] > 0:
                leave += x_ln_x(table[old, b] - histograms[node, b]) - x_ln_x(table[old, b])
        best, new = 1e-9, old
        for role in range(k):
            if role != old:
                gain = leave + x_ln_x(totals[role]) - x_ln_x(totals[role] + strength)
                for b in range(k):
                    if histograms[node, b] > 0:
                        gain += x_ln_x(table[role, b] + histograms[node, b]) - x_ln_x(table[role, b])
                if gain > best:
                    best, new = gain, role
        if new != old:
            for role, sign in ((int(old), -1), (int(new), 1)):
                table[role] += sign * histograms[node]
                totals[role] += sign * strength
                sizes[role] += sign
            roles[node] = new
            moves += 1
    return moves


def refine_profile(sides: list[Matrix], start: list[Array], k: int, rng: np.random.Generator) -> list[Array]:
    roles, one_hot = [side.copy() for side in start], np.eye(k)
    for _ in range(8):
        moves = 0
        for side in (0, 1):
            order = rng.permutation(len(roles[side]))
            moves += move_by_profile(sides[side] @ one_hot[roles[1 - side]], roles[side], k, order)
        if not moves:
            break
    return roles


@numba.njit
def move_if_allowed(roles: Array, wanted: Array, k: int) -> None:
    sizes = np.bincount(roles, minlength=k)
    for node in range(len(roles)):
        if sizes[roles[node]] > MIN_SIZE:
            sizes[roles[node]] -= 1
            roles[node] = wanted[node]
            sizes[roles[node]] += 1


def refine_bernoulli(supports: list[Matrix], start: list[Array], k: int) -> list[Array]:
    roles, one_hot = [side.copy() for side in start], np.eye(k)
    for side in (0, 1) * 5:
        own, other = roles[side], roles[1 - side]
        present = supports[side] @ one_hot[other]
        density = (one_hot[own].T @ present + 1) / (possible_pairs(own, other, k) + 2)
        absent = np.bincount(other, minlength=k) - one_hot[other] - present
        move_if_allowed(own, (present @ np.log(density).T + absent @ np.log(1 - density).T).argmax(1), k)
    return roles


def embed(matrix: Matrix, left: Array, right: Array) -> list[Array]:
    """Four singular vectors a side, times their values, of the scaled and centred matrix."""
    sent, received = margins(matrix)
    u, v = left * sent / matrix.sum(), right * received
    scaled = (sp.diags(left) @ matrix @ sp.diags(right)).tocsr()
    transposed = scaled.T.tocsr()
    operator = LinearOperator(
        matrix.shape,
        lambda x: scaled @ x.ravel() - u * (v @ x.ravel()),
        lambda x: transposed @ x.ravel() - v * (u @ x.ravel()),
    )
    lefts, values, rights = svds(operator, 4, random_state=0)
    return [(vectors * values)[:, np.argsort(-values)] for vectors in (lefts, rights.T)]


def stationary_flow(matrix: Matrix) -> Matrix:
    """The flow along the edges, without the jumps from nodes that have no out-edge."""
    n, sent = matrix.shape[0], margins(matrix)[0]
    walk, share = sp.diags(1 / np.where(sent > 0, sent, 1)) @ matrix, np.full(n, 1 / n)
    for _ in range(1000):
        previous, share = share, 0.95 * (walk.T @ share + share[sent == 0].sum() / n) + 0.05 / n
        if abs(share - previous).sum() < 1e-10:
            break
    return (sp.diags(share) @ walk).tocsr()


def order_score(matrix: Matrix) -> Array:
    sent, received = margins(matrix)
    system = sp.diags(sent + received + 1e-3) - (matrix + matrix.T)
    return np.asarray(cg(system, received - sent, rtol=1e-8, M=sp.diags(1 / system.diagonal()))[0])


def quantiles(order: Array, k: int) -> Array:
    return np.asarray((rankdata(order, "ordinal").astype(int) - 1) * k // len(order))


def segments(matrix: Matrix, order: Array, k: int) -> Array:
    cells = max(22, 2 * k)
    cell = quantiles(order, cells)
    fine = blocks(matrix, cell, cell, cells)

    def score(cuts: list[int]) -> float:
        groups = np.eye(k)[np.searchsorted(cuts, np.arange(cells), "right")]
        return profile_score(groups.T @ fine @ groups)

    cuts = [round(cells * j / k) for j in range(1, k)]
    for j in list(range(k - 1)) * 4:
        rest = cuts[:j] + cuts[j + 1 :]
        cuts = max((sorted([*rest, cut]) for cut in range(1, cells) if cut not in rest), key=score)
    return np.searchsorted(cuts, cell, "right")


def candidates(matrix: Matrix, k: int) -> tuple[list[tuple[bool, list[Array]]], Array]:
    """Each start with whether it comes from an order score, and the graph's own order score."""

    def cluster(points: Array) -> Array:
        return np.asarray(KMeans(k, n_init=20, random_state=0).fit_predict(points), np.int64)

    n, total, flow = matrix.shape[0], matrix.sum(), stationary_flow(matrix)
    mixes = [(1 - share) * matrix / total + share * flow for share in (0.05, 0.3)]
    views = [embed(view, np.ones(n), np.ones(n)) for view in [matrix, *mixes]]
    views += [embed(matrix, *((side + xi * total / n) ** -0.5 for side in margins(matrix))) for xi in (0.5, 1.0)]
    starts = [(False, [cluster(side[:, :r]) for side in view]) for view in views for r in (2, 3, 4)]
    orders = [order_score(view) for view in [matrix] + [mix * total for mix in mixes]]
    for order in orders:
        starts += [(True, [z, z]) for z in (quantiles(order, k), cluster(order[:, None]), segments(matrix, order, k))]
    return starts, orders[0]


def select(scores: Array, strict: Array) -> int:
    ranks = (rankdata(scores.round(9), axis=0) - 1) / (len(scores) - 1)
    low, high = np.quantile(scores[:, 0], [0.05, 0.95])
    normalised = np.clip((scores[:, 0] - low) / (high - low + EPSILON), 0, 1)
    eligible = (ranks[:, 0] >= np.where(strict, 0.92, 0.85)) | (normalised >= np.where(strict, 0.97, 0.94))
    eligible[scores[:, 0].argmax()] |= not eligible.any()
    return int(np.where(eligible, ranks @ [0.45, 0.3, 0.45] - 0.08 * strict, -np.inf).argmax())


def fit(matrix: Matrix, k: int) -> tuple[Array, Array]:
    starts, order = candidates(matrix, k)
    order = (order - order.mean()) / (order.std() + EPSILON)
    sides = [matrix, matrix.T.tocsr()]
    supports, rng = [(side > 0).astype(float) for side in sides], np.random.default_rng(0)
    pool = []
    for ordered, start in starts:
        pool += [(False, refine_profile(sides, start, k, rng)), (not ordered, refine_bernoulli(supports, start, k))]
        pool += [(False, start)] * ordered
    scores = []
    for _, (senders, receivers) in pool:
        table = blocks(matrix, senders, receivers, k)
        bernoulli = bernoulli_score(supports[0], senders, receivers, k)
        scores.append((profile_score(table), bernoulli, order_flow_score(table, order, senders, receivers)))
    senders, receivers = pool[select(np.array(scores), np.array([strict for strict, _ in pool]))][1]
    return senders, receivers
