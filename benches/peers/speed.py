"""ttsr's time beside that of its peers, and what its other jobs cost."""

import csv
import json
import statistics
from pathlib import Path

import networks
import numpy as np
import quality
import shapes
from networks import Array, Files
from planted import plant, write
from timing import Run, detect, measure, peer_command, print_header, print_row, roles_of, run_once

PLAIN_EDGES = 100_000
PLAN = [
    *[("ttsr paper-real", "8"), ("numpy-baseline", "8"), ("ttsr coupled", "8"), ("graph-tool", "8")],
    *[("ttsr coupled", "auto"), ("ttsr independent", "auto"), ("graph-tool", "auto")],
    *[("infomap", "auto"), ("leidenalg", "auto"), ("scikit-network", "auto")],
]
FLAGS = {
    "ttsr coupled": ["--objective", "coupled"],
    "ttsr paper-real": ["--preset", "paper-real"],
    "ttsr independent": ["--objective", "independent"],
}


def saved_roles(folder: Path) -> Array:
    with open(folder / "nodes.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["sender_role"]]
    return np.array([[int(row["sender_role"]) - 1, int(row["receiver_role"]) - 1] for row in rows])


def run_peer(tool: str, file: Path, k: str, scratch: Path) -> tuple[Run, float]:
    """The whole run, and the seconds of the fit alone."""
    run = measure(peer_command("peer.py", tool, file, k, scratch / "roles"), 1 if tool == "numpy-baseline" else None)
    return run, float(run.output.split()[-1])


def our_cells(run: Run) -> list[str]:
    summary = json.loads(run.output)
    return [f"{summary['edges']:,}", roles_of(summary), f"{run.seconds:.2f}", f"{run.processor_seconds:.2f}"]


def compare_everyday(ttsr: Path, files: Files, scratch: Path) -> None:
    """ttsr reads the published file, and Infomap a plain list of its rows."""
    ratios_named = "Seconds / fit", "Processor seconds / fit"
    print_header(
        "Network", "Edges", "Roles", "Seconds", "Processor seconds", "Infomap's fit", "Its whole run", *ratios_named
    )
    ratios = []
    for name, file in networks.pick(files, networks.EVERYDAY).items():
        ours = detect(ttsr, file, scratch / "out")
        peer, fit = run_peer("infomap", write(scratch / "rows.tsv", networks.rows(file)), "auto", scratch)
        ratios.append((ours.seconds / fit, ours.processor_seconds / fit))
        print_row(name, *our_cells(ours), f"{fit:.3f}", f"{peer.seconds:.2f}", *(f"{own:.1f}" for own in ratios[-1]))
    means = (f"{statistics.geometric_mean(column):.1f}" for column in zip(*ratios, strict=True))
    print_row("geometric mean", *[""] * 6, *means)


def time_plain(ttsr: Path, scratch: Path) -> None:
    """Networks without roles. The random one has ten edges a node."""
    rng, steps = np.random.default_rng(0), np.arange(PLAIN_EDGES)
    drawn = rng.permutation(shapes.distinct(rng.integers(0, PLAIN_EDGES // 10, (2 * PLAIN_EDGES, 2))))
    graphs = {"star": np.c_[0 * steps, steps + 1], "chain": np.c_[steps, steps + 1], "random": drawn[:PLAIN_EDGES]}
    print_header("Network", "Edges", "Roles", "Seconds", "Processor seconds")
    for name, pairs in graphs.items():
        print_row(name, *our_cells(detect(ttsr, write(scratch / "rows.tsv", pairs), scratch / "out")))


def compare_infomap(ttsr: Path, files: Files, scratch: Path) -> None:
    """On large networks, where both tools read the same file."""
    large = {
        **networks.pick(files, ["slashdot0902", "cnr-2000"]),
        "2,000 planted groups of 50": plant(scratch / "groups", 100_000, roles=2000, degree=10, noise=0.2, step=0),
        "communities, 50,000 nodes": write(scratch / "rows.tsv", shapes.communities(shapes.FIRST_SEED, 50_000)[0]),
    }
    theirs_named = "Infomap's fit", "Its whole run", "Its peak MB"
    print_header("Network", "Edges", "Roles", "Seconds", "Processor seconds", "Peak MB", *theirs_named)
    for name, file in large.items():
        ours, (peer, fit) = detect(ttsr, file, scratch / "out"), run_peer("infomap", file, "auto", scratch)
        theirs = f"{fit:.1f}", f"{peer.seconds:.1f}", f"{peer.megabytes:.0f}"
        print_row(name, *our_cells(ours), f"{ours.megabytes:.0f}", *theirs)


def compare_nested(ttsr: Path, file: Path, scratch: Path) -> None:
    """With no flags, beside graph-tool's nested model."""
    once = write(scratch / "once.tsv", shapes.each_once(networks.rows(file)))
    ours, peer = detect(ttsr, once, scratch / "out"), measure(peer_command("levels.py", "graph-tool", once, "1"))
    print_header("wiki-rfa, each pair once", "Seconds", "Peak MB")
    for tool, run in (("ttsr", ours), ("graph-tool, nested", peer)):
        print_row(tool, f"{run.seconds:.2f}", f"{run.megabytes:.0f}")


def compare_peers(ttsr: Path, file: Path, scratch: Path) -> None:
    print_header("wiki-rfa", "K", "Seconds", "Fit alone", "Peak MB", "Roles", "S_DC / m", "Flat description length")
    matrix = networks.read(file)
    for tool, k in PLAN:
        if tool in FLAGS:
            run = detect(ttsr, file, scratch / "out", "--unweighted", "-k", k, *FLAGS[tool])
            roles, fit = saved_roles(scratch / "out"), ""
        else:
            run, seconds = run_peer(tool, file, k, scratch)
            roles, fit = np.loadtxt(scratch / "roles", dtype=int), f"{seconds:.2f}"
        counts = " x ".join(str(len(np.unique(side))) for side in roles.T)
        scores = (
            f"{quality.profile_per_edge(matrix, *roles.T):.3f}",
            f"{quality.description_length(matrix, *roles.T):,.0f}",
        )
        print_row(tool, k, f"{run.seconds:.2f}", fit, f"{run.megabytes:.0f}", counts, *scores)


def time_extras(ttsr: Path, files: Files, scratch: Path) -> None:
    """What signs, slices of time and prediction cost."""
    out, fitted, log = scratch / "out", scratch / "fitted", scratch / "dynamic/edges.tsv"
    run_once([ttsr, "generate", "dynamic", "-n", "5000", "--slices", "20", "-o", log.parent])
    runs: dict[str, list[str | Path]] = {
        "20 planted slices, pooled": ["detect", log, "-o", out],
        "the same, `--time`": ["detect", log, "--time", "time", "-o", out],
    }
    if "wiki-rfa" in files:
        runs["wiki-rfa with its signs"] = ["detect", files["wiki-rfa"], "-o", out]
    if "slashdot0902" in files:
        pairs = write(scratch / "pairs.tsv", np.random.default_rng(0).integers(0, 80_000, (10**6, 2)))
        run_once([ttsr, "detect", files["slashdot0902"], "-o", fitted])
        runs["slashdot0902, `predict` for a million pairs"] = ["predict", fitted, "--pairs", pairs]
        runs["slashdot0902, `predict --top 1000`"] = ["predict", fitted, "--top", "1000"]
    print_header("Run", "Seconds", "Peak MB")
    for name, arguments in runs.items():
        run = measure([ttsr, *arguments], fresh=out)
        print_row(name, f"{run.seconds:.1f}", f"{run.megabytes:.0f}")
