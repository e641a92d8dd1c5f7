"""Times ttsr beside its peers, and on growing planted graphs. Prints Markdown tables.

Each time is of a whole process that reads the file and writes its result.
"""

import argparse
import csv
import json
import os
import sys
import tempfile
from pathlib import Path

import classes
import labelled
import networks
import numpy as np
import quality
import recovery
import route
import weights
from networks import Array
from planted import plant
from scaling import compare_threads, plant_millions, scale_up
from timing import Run, detect, measure, print_header, print_row, run_once

PLAN = [
    *[("ttsr paper-real", "8"), ("numpy-baseline", "8"), ("ttsr coupled", "8"), ("graph-tool", "8")],
    *[("ttsr", "auto"), ("ttsr coupled", "auto"), ("ttsr independent", "auto"), ("graph-tool", "auto")],
    *[("infomap", "auto"), ("leidenalg", "auto"), ("scikit-network", "auto")],
]
FLAGS = {
    "ttsr": [],
    "ttsr coupled": ["--objective", "coupled"],
    "ttsr paper-real": ["--preset", "paper-real"],
    "ttsr independent": ["--objective", "independent"],
}
# The file of each network whose overview is judged, and its flags.
OVERVIEWS = {
    "openflights": ["routes.dat.gz", "--source", "3", "--target", "5"],
    "email-eu-core": ["email-Eu-core.txt.gz"],
    "wikispeedia": ["links.tsv.gz"],
    "wiki-rfa": ["wikirfa.csv.gz", "--unweighted"],
}
PARTS = [
    *["infomap", "nested", "peers", "extras", "threads", "route", "scale"],
    *["classes", "labels", "overview", "scoreboard", "shapes", "sparse", "weights"],
]


def saved_roles(folder: Path) -> Array:
    with open(folder / "nodes.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["sender_role"]]
    return np.array([[int(row["sender_role"]) - 1, int(row["receiver_role"]) - 1] for row in rows])


def run_peer(tool: str, file: Path, k: str, scratch: Path) -> Run:
    """Its output ends with the seconds of the fit alone."""
    python = "/usr/bin/python3" if tool == "graph-tool" else sys.executable
    command: list[str | Path] = [python, "-B", Path(__file__).with_name("peer.py"), tool, file, k, scratch / "roles"]
    return measure(command, threads=1 if tool == "numpy-baseline" else None)


def compare_infomap(ttsr: Path, files: dict[str, Path], scratch: Path) -> None:
    """Our whole run with no flags, beside Infomap's fit alone and its whole run."""
    print_header("Network", "Edges", "Roles", "Seconds", "Peak MB", "Infomap's fit", "Its whole run", "Its peak MB")
    for name, file in files.items():
        ours, peer = detect(ttsr, file, scratch / "out"), run_peer("infomap", file, "auto", scratch)
        summary, fit = json.loads(ours.output), float(peer.output.split()[-1])
        found = f"{summary['edges']:,}", f"{summary['k_out']:,} x {summary['k_in']:,}"
        theirs = f"{fit:.1f}", f"{peer.seconds:.1f}", f"{peer.megabytes:.0f}"
        print_row(name, *found, f"{ours.seconds:.1f}", f"{ours.megabytes:.0f}", *theirs)


def compare_peers(ttsr: Path, name: str, file: Path, scratch: Path) -> None:
    print_header(name, "K", "Seconds", "Fit alone", "Peak MB", "Roles", "S_DC / m", "Description length")
    matrix = networks.read(file)
    for tool, k in PLAN:
        if tool in FLAGS:
            run = detect(ttsr, file, scratch / "out", "--unweighted", "-k", k, *FLAGS[tool])
            roles, fit = saved_roles(scratch / "out"), ""
        else:
            run = run_peer(tool, file, k, scratch)
            roles, fit = np.loadtxt(scratch / "roles", dtype=int), f"{float(run.output.split()[-1]):.2f}"
        counts = " x ".join(str(len(np.unique(side))) for side in roles.T)
        scores = (
            f"{quality.profile_per_edge(matrix, *roles.T):.3f}",
            f"{quality.description_length(matrix, *roles.T):,.0f}",
        )
        print_row(tool, k, f"{run.seconds:.2f}", fit, f"{run.megabytes:.0f}", counts, *scores)


def compare_labels(ttsr: Path, data: Path, scratch: Path) -> None:
    print_header("AMI", "ttsr's overview", "ttsr", *labelled.PEERS)
    rows = []
    for name in labelled.NETWORKS:
        rows.append(labelled.scores(ttsr, data, name, scratch))
        print_row(name, *(f"{score:.2f}" for score in rows[-1]))
    print_row("mean", *(f"{score:.3f}" for score in np.mean(rows, axis=0)))


def compare_nested(ttsr: Path, name: str, file: Path, scratch: Path) -> None:
    """With no flags, beside graph-tool's nested model. Each pair counts once."""
    pairs = np.column_stack(networks.read(file).nonzero())
    rows = np.c_[pairs, np.ones(len(pairs))]
    np.savetxt(scratch / "once.tsv", rows, fmt="%d", delimiter="\t", header="source\ttarget\tweight", comments="")
    ours = detect(ttsr, scratch / "once.tsv", scratch / "out")
    peer = measure(
        ["/usr/bin/python3", "-B", Path(__file__).with_name("levels.py"), "graph-tool", scratch / "once.tsv", "1"]
    )
    print_header(name, "Seconds", "Peak MB", "Description length")
    for tool, run, key in (("ttsr", ours, "description_length"), ("graph-tool, nested", peer, "length")):
        print_row(tool, f"{run.seconds:.2f}", f"{run.megabytes:.0f}", f"{json.loads(run.output)[key]:,.0f}")


def time_extras(ttsr: Path, files: dict[str, Path], scratch: Path) -> None:
    """What signs, slices of time and prediction cost beside a plain fit."""
    out, log = scratch / "out", scratch / "dynamic/edges.tsv"
    run_once([ttsr, "generate", "dynamic", "-n", "5000", "--slices", "20", "-o", log.parent])
    runs: dict[str, list[str | Path]] = {
        "20 planted slices, pooled": ["detect", log, "-o", out],
        "the same, `--time`": ["detect", log, "--time", "time", "-o", out],
    }
    if "wiki-rfa" in files:
        runs["wiki-rfa, `--unweighted`"] = ["detect", files["wiki-rfa"], "--unweighted", "-o", out]
        runs["the same with its signs"] = ["detect", files["wiki-rfa"], "-o", out]
    if "slashdot0902" in files:
        pairs = np.random.default_rng(0).integers(0, 80_000, (10**6, 2))
        np.savetxt(scratch / "pairs.txt", pairs, fmt="%d")
        runs["slashdot0902, the fit"] = ["detect", files["slashdot0902"], "-o", out]
        runs["`predict`, a million pairs"] = ["predict", out, "--pairs", scratch / "pairs.txt"]
        runs["`predict --top 1000`"] = ["predict", out, "--top", "1000"]
    print_header("Run", "Seconds", "Peak MB")
    for name, arguments in runs.items():
        run = measure([ttsr, *arguments], fresh=out if arguments[0] == "detect" else None)
        print_row(name, f"{run.seconds:.1f}", f"{run.megabytes:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/peers/run", description=__doc__)
    parser.add_argument("--ttsr", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--data", type=Path, default=os.environ.get("TTSR_DATA"), help="folder of the real networks")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument(
        "--millions", nargs="+", type=int, default=[1, 10], help="planted edges; 100 takes 5 GB of disk"
    )
    options = parser.parse_args()
    wanted = {name: (options.data or Path()) / name / file for name, file in networks.FILES.items()}
    files = {name: file for name, file in wanted.items() if file.is_file()}
    for name in wanted.keys() - files.keys():
        print(f"note: {wanted[name]} is missing; pass --data", file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if "infomap" in options.parts:
            large = {name: file for name, file in files.items() if name != "wiki-rfa"}
            groups = plant(scratch / "groups", nodes=100_000, roles=2000, degree=10, noise=0.2, step=0)
            compare_infomap(options.ttsr, {**large, "2,000 planted groups of 50": groups}, scratch)
        if "nested" in options.parts and "wiki-rfa" in files:
            compare_nested(options.ttsr, "wiki-rfa", files["wiki-rfa"], scratch)
        if "peers" in options.parts and "wiki-rfa" in files:
            compare_peers(options.ttsr, "wiki-rfa", files["wiki-rfa"], scratch)
        if "extras" in options.parts:
            time_extras(options.ttsr, files, scratch)
        if "threads" in options.parts:
            planted = plant_millions(scratch / "planted", 8, 10)
            compare_threads(options.ttsr, {**files, "10 million planted": planted}, scratch)
        if "route" in options.parts and "wiki-rfa" in files:
            route.grow(options.ttsr, files["wiki-rfa"], scratch)
            route.compare_seeds(options.ttsr, {name: files[name] for name in files if name != "cnr-2000"}, scratch)
        if "scale" in options.parts:
            scale_up(options.ttsr, options.millions, scratch)
        if "classes" in options.parts and options.data:
            classes.print_classes(options.ttsr, options.data, scratch)
        if "labels" in options.parts and options.data:
            compare_labels(options.ttsr, options.data, scratch)
        if "overview" in options.parts and options.data:
            inputs = {name: [options.data / name / file, *flags] for name, (file, *flags) in OVERVIEWS.items()}
            route.compare_overviews(options.ttsr, inputs, scratch)
        if "scoreboard" in options.parts:
            recovery.print_scoreboard(options.ttsr, scratch)
        if "shapes" in options.parts:
            recovery.print_shapes(options.ttsr, scratch)
        if "sparse" in options.parts:
            recovery.print_sparse(options.ttsr, scratch)
        if "weights" in options.parts:
            weights.print_flows(options.ttsr, scratch)
            weights.print_without_roles(options.ttsr, scratch)
        if "weights" in options.parts and options.data:
            weights.print_labelled(options.ttsr, options.data, scratch)
            weights.print_hidden_flows(options.ttsr, options.data, scratch)


if __name__ == "__main__":
    main()
