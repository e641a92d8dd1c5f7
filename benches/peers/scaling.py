"""How time grows with the edges, and falls with the threads."""

import filecmp
import json
from pathlib import Path

from networks import Files, pick
from planted import plant
from timing import detect, measure, print_header, print_row, roles_of, run_once

DEGREE = 20
NOISE = 0.3
# For each number of roles, the most millions of edges that are tried.
MOST_MILLIONS = {8: 1000, 1000: 10}


def plant_millions(folder: Path, roles: int, millions: int) -> Path:
    return plant(folder, millions * 10**6 // DEGREE, roles, DEGREE, NOISE, step=1)


def recovery(ttsr: Path, out: Path, edges: Path) -> str:
    """The lower ARI of the two sides."""
    scores = json.loads(run_once([ttsr, "evaluate", out, "--labels", edges.with_name("labels.tsv"), "--json"]).output)
    return f"{min(scores[side]['ari'] for side in ('senders', 'receivers')):.4f}"


def scale_up(ttsr: Path, sizes: list[int], scratch: Path) -> None:
    print_header("Planted roles", "Edges", "Seconds", "`inspect`", "Ratio", "Peak MB", "Found", "ARI")
    for roles, most in MOST_MILLIONS.items():
        for millions in (size for size in sizes if size <= most):
            edges, out = plant_millions(scratch / "planted", roles, millions), scratch / "out"
            reading, run = measure([ttsr, "inspect", edges]).seconds, detect(ttsr, edges, out)
            summary = json.loads(run.output)
            times = f"{run.seconds:.2f}", f"{reading:.2f}", f"{run.seconds / reading:.1f}"
            found = roles_of(summary), recovery(ttsr, out, edges)
            print_row(f"{roles:,}", f"{summary['edges']:,}", *times, f"{run.megabytes:.0f}", *found)


def compare_threads(ttsr: Path, files: Files, scratch: Path) -> None:
    planted = {"10 million planted": plant_millions(scratch / "planted", 8, 10)}
    print_header("Network", "Speed-up on two threads", "Serial share", "Same roles")
    for name, file in (pick(files, ["wiki-rfa", "slashdot0902"]) | planted).items():
        one, two = (detect(ttsr, file, scratch / count, "--threads", count) for count in "12")
        same = filecmp.cmp(scratch / "1/nodes.csv", scratch / "2/nodes.csv", shallow=False)
        # Of all the work, that done while the other core had none.
        serial = (2 * two.seconds - two.processor_seconds) / two.processor_seconds
        print_row(name, f"{one.seconds / two.seconds:.2f}", f"{serial:.0%}", "yes" if same else "NO")
