"""Planted graphs of any size, in which each role sends to itself or to the next."""

from pathlib import Path

import numpy as np
from networks import Array

NODES_PER_BLOCK = 100_000
COLUMNS = ["source", "target", "weight", "label"]


def as_lines(pairs: Array) -> bytes:
    """Tab-separated text. This is many times quicker than `numpy.savetxt`."""
    powers = 10 ** np.arange(len(str(pairs.max())) - 1, -1, -1, dtype=np.int32)
    leading = pairs.astype(np.int32)[:, :, None] // powers
    digits = np.where((leading > 0) | (powers == 1), leading % 10 + ord("0"), 0).astype(np.uint8)
    ends = np.broadcast_to(np.frombuffer(b"\t\n", np.uint8)[:, None], (len(pairs), 2, 1))
    text = np.concatenate([digits, ends], axis=2).ravel()
    return bytes(text[text > 0].tobytes())


def write(file: Path, edges: Array) -> Path:
    """Whole numbers: source and target, and perhaps a weight and then a label, which need a header."""
    if edges.shape[1] == 2:
        file.write_bytes(as_lines(edges))
    else:
        np.savetxt(file, edges, "%d", "\t", header="\t".join(COLUMNS[: edges.shape[1]]), comments="")
    return file


def plant(folder: Path, nodes: int, roles: int, degree: int, noise: float, step: int) -> Path:
    """Writes edges.tsv and labels.tsv. An edge goes `step` roles on, or with the chance `noise` anywhere."""
    rng = np.random.default_rng(0)
    members = rng.permutation(nodes).reshape(roles, -1)
    labels = np.empty(nodes, int)
    labels[members] = np.arange(roles)[:, None]
    folder.mkdir(exist_ok=True)
    (folder / "labels.tsv").write_bytes(b"node\trole\n" + as_lines(np.c_[np.arange(nodes), labels]))
    with open(folder / "edges.tsv", "wb") as file:
        for first in range(0, nodes, NODES_PER_BLOCK):
            count = min(NODES_PER_BLOCK, nodes - first)
            sources = first + rng.integers(0, count, count * degree)
            favoured = members[(labels[sources] + step) % roles, rng.integers(0, members.shape[1], len(sources))]
            targets = np.where(rng.random(len(sources)) < noise, rng.integers(0, nodes, len(sources)), favoured)
            cells = np.unique((sources * nodes + targets)[sources != targets])
            file.write(as_lines(np.c_[cells // nodes, cells % nodes]))
    return folder / "edges.tsv"
