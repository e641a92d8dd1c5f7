"""Times ttsr beside its peers, and on growing planted graphs. Prints Markdown tables.

Each time is of a whole process that reads the file and writes its result.
"""

import argparse
import csv
import filecmp
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import labelled
import networks
import numpy as np
import quality
from networks import Array

ONE_LABEL = [("infomap", "auto"), ("leidenalg", "auto"), ("scikit-network", "auto")]
BOTH_PAPERS = [("ttsr paper-real", "8"), ("numpy-baseline", "8")]
PLAN = {
    "wiki-rfa": [
        *BOTH_PAPERS,
        *[("ttsr", "8"), ("ttsr coupled", "8"), ("graph-tool", "8")],
        *[("ttsr", "auto"), ("ttsr coupled", "auto"), ("ttsr independent", "auto"), ("graph-tool", "auto")],
        *ONE_LABEL,
    ],
    "slashdot0902": [*BOTH_PAPERS, ("ttsr", "8"), ("ttsr coupled", "8"), *ONE_LABEL],
    "cnr-2000": [*BOTH_PAPERS, ("ttsr", "8"), ("ttsr coupled", "8")],
}
FLAGS = {
    "ttsr": [],
    "ttsr coupled": ["--objective", "coupled"],
    "ttsr paper-real": ["--preset", "paper-real"],
    "ttsr independent": ["--objective", "independent"],
}
PLANTED_DEGREE = 20
PARTS = ["nested", "labels", "extras", "peers", "threads", "scale"]


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: str


def measure(command: list[str | Path], threads: int | None = None, repeats: int = 1) -> Run:
    """The median of some runs, or one long run. GNU time gives the peak memory of the child alone."""
    limits = {name: str(threads) for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS") if threads}
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        done = subprocess.run(["time", "-f", "%M", *command], env=os.environ | limits, capture_output=True, text=True)
        times.append(time.perf_counter() - started)
        if done.returncode:
            sys.exit(f"{command} failed:\n{done.stderr}")
        if times[0] > 5:
            break
    return Run(statistics.median(times), int(done.stderr.split()[-1]) * 1024 / 1e6, done.stdout)


def saved_roles(folder: Path) -> Array:
    with open(folder / "nodes.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["sender_role"]]
    return np.array([[int(row["sender_role"]) - 1, int(row["receiver_role"]) - 1] for row in rows])


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))


def compare_peers(ttsr: Path, name: str, file: Path, scratch: Path) -> None:
    print_header(name, "K", "Seconds", "Fit alone", "Peak MB", "Roles", "S_DC / m", "Description length")
    matrix = networks.read(file)
    for tool, k in PLAN[name]:
        if tool in FLAGS:
            run = measure(
                [ttsr, "detect", file, "--unweighted", "-k", k, "-o", scratch / "out", *FLAGS[tool]], repeats=3
            )
            roles, fit = saved_roles(scratch / "out"), ""
        else:
            python = "/usr/bin/python3" if tool == "graph-tool" else sys.executable
            command: list[str | Path] = [
                python,
                "-B",
                Path(__file__).with_name("peer.py"),
                tool,
                file,
                k,
                scratch / "roles",
            ]
            run = measure(command, threads=1 if tool == "numpy-baseline" else None)
            roles, fit = np.loadtxt(scratch / "roles", dtype=int), f"{float(run.output.split()[-1]):.2f}"
        counts = " x ".join(str(len(np.unique(side))) for side in roles.T)
        scores = (
            f"{quality.profile_per_edge(matrix, *roles.T):.3f}",
            f"{quality.description_length(matrix, *roles.T):,.0f}",
        )
        print_row(tool, k, f"{run.seconds:.2f}", fit, f"{run.megabytes:.0f}", counts, *scores)


def compare_labels(ttsr: Path, data: Path, scratch: Path) -> None:
    print_header("AMI", "ttsr", *labelled.PEERS)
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
    ours = measure([ttsr, "detect", scratch / "once.tsv", "-o", scratch / "out", "--json"])
    peer = measure(
        ["/usr/bin/python3", "-B", Path(__file__).with_name("levels.py"), "graph-tool", scratch / "once.tsv", "1"]
    )
    print_header(name, "Seconds", "Peak MB", "Description length")
    for tool, run, key in (("ttsr", ours, "description_length"), ("graph-tool, nested", peer, "length")):
        print_row(tool, f"{run.seconds:.1f}", f"{run.megabytes:.0f}", f"{json.loads(run.output)[key]:,.0f}")


def time_extras(ttsr: Path, files: dict[str, Path], scratch: Path) -> None:
    """What signs, slices of time and prediction cost beside a plain fit."""
    out, log = scratch / "out", scratch / "dynamic/edges.tsv"
    measure([ttsr, "generate", "dynamic", "-n", "5000", "--slices", "20", "-o", log.parent])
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
        run = measure([ttsr, *arguments])
        print_row(name, f"{run.seconds:.1f}", f"{run.megabytes:.0f}")


def compare_threads(ttsr: Path, name: str, file: Path, flags: list[str], scratch: Path) -> None:
    command: list[str | Path] = [ttsr, "detect", file, "--unweighted", *FLAGS["ttsr coupled"], *flags]
    one, two = (measure([*command, "--threads", count, "-o", scratch / count], repeats=3).seconds for count in "12")
    same = filecmp.cmp(scratch / "1/nodes.csv", scratch / "2/nodes.csv", shallow=False)
    print_row(name, " ".join(flags), f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}", "yes" if same else "NO")


def plant(ttsr: Path, millions: int, scratch: Path) -> Path:
    size = ["-n", str(millions * 10**6 // PLANTED_DEGREE), "-k", "8", "--degree", str(PLANTED_DEGREE)]
    measure([ttsr, "generate", "dc-coblock", *size, "-o", scratch / "planted"])
    return scratch / "planted"


def scale_up(ttsr: Path, sizes: list[int], scratch: Path) -> None:
    print_header("Planted edges", "K", "Seconds", "Peak MB", "Bytes an edge", "Roles", "Sender ARI", "Receiver ARI")
    for millions in sizes:
        planted, out = plant(ttsr, millions, scratch), scratch / "out"
        for k in ("8", "auto") if millions < 100 else ("auto",):
            run = measure([ttsr, "detect", planted / "edges.tsv", "-k", k, "-o", out, "--json", *FLAGS["ttsr coupled"]])
            summary = json.loads(run.output)
            recovery = json.loads(measure([ttsr, "evaluate", out, "--truth", planted, "--json"]).output)
            memory = f"{run.megabytes:.0f}", f"{run.megabytes * 1e6 / summary['edges']:.0f}"
            found = f"{summary['k_out']} x {summary['k_in']}"
            agreement = (f"{recovery[side]['ari']:.4f}" for side in ("senders", "receivers"))
            print_row(f"{summary['edges']:,}", k, f"{run.seconds:.2f}", *memory, found, *agreement)


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/peers/run", description=__doc__)
    parser.add_argument("--ttsr", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--data", type=Path, default=os.environ.get("TTSR_DATA"), help="folder of the real networks")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument(
        "--millions", nargs="+", type=int, default=[1, 10], help="planted edges; 100 takes 5 GB of disk"
    )
    options = parser.parse_args()
    wanted = {name: (options.data or Path()) / name / networks.FILES[name] for name in PLAN}
    files = {name: file for name, file in wanted.items() if file.is_file()}
    for name in wanted.keys() - files.keys():
        print(f"note: {wanted[name]} is missing; pass --data", file=sys.stderr)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if "nested" in options.parts and "wiki-rfa" in files:
            compare_nested(options.ttsr, "wiki-rfa", files["wiki-rfa"], scratch)
        if "labels" in options.parts and options.data:
            compare_labels(options.ttsr, options.data, scratch)
        if "extras" in options.parts:
            time_extras(options.ttsr, files, scratch)
        if "peers" in options.parts:
            for name, file in files.items():
                compare_peers(options.ttsr, name, file, scratch)
        if "threads" in options.parts:
            print_header("Network", "Flags", "One thread", "Two threads", "Ratio", "Same roles")
            for name, file in files.items():
                compare_threads(options.ttsr, name, file, ["-k", "auto" if name == "wiki-rfa" else "8"], scratch)
            compare_threads(
                options.ttsr, "10 million planted", plant(options.ttsr, 10, scratch) / "edges.tsv", ["-k", "8"], scratch
            )
        if "scale" in options.parts:
            scale_up(options.ttsr, options.millions, scratch)


if __name__ == "__main__":
    main()
