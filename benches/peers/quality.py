"""Scores of any tool's roles, worked out without ttsr."""

import numpy as np
import scipy.sparse as sp
from networks import Array, Matrix
from scipy.special import gammaln


def block_table(matrix: Matrix, senders: Array, receivers: Array) -> Matrix:
    edges = matrix.tocoo()
    return sp.csr_matrix((edges.data, (senders[edges.row], receivers[edges.col])))


def margins(matrix: Matrix) -> tuple[Array, Array]:
    return np.asarray(matrix.sum(1)).ravel(), np.asarray(matrix.sum(0)).ravel()


def profile_per_edge(matrix: Matrix, senders: Array, receivers: Array) -> float:
    """S_DC over the total weight."""
    table = block_table(matrix, senders, receivers).tocoo()
    sent, received = margins(table)
    shares = table.data / table.sum()
    return float(shares @ np.log(table.data * table.sum() / (sent[table.row] * received[table.col])))


def ln_factorial(values: Array | float) -> float:
    return float(np.sum(gammaln(np.asarray(values, float) + 1)))


def ln_choose(n: Array | float, k: Array | float) -> float:
    return ln_factorial(n) - ln_factorial(k) - ln_factorial(n - k)


def description_length(matrix: Matrix, senders: Array, receivers: Array) -> float:
    """Under the independent objective, in nats."""
    table, total = block_table(matrix, senders, receivers), matrix.sum()
    length, cells = ln_factorial(matrix.data) - ln_factorial(table.data), 1
    for roles, degrees in zip((senders, receivers), margins(matrix), strict=True):
        used = np.unique(roles[degrees > 0], return_inverse=True)[1]
        sizes, masses, nodes = np.bincount(used), np.bincount(used, degrees[degrees > 0]), len(used)
        length += ln_factorial(masses) - ln_factorial(degrees) + ln_choose(sizes + masses - 1, masses)
        length += np.log(nodes) + ln_choose(nodes - 1, len(sizes) - 1)
        length += ln_factorial(nodes) - ln_factorial(sizes)
        cells *= len(sizes)
    return length + ln_choose(cells + total - 1, total)
