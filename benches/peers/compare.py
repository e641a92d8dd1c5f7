"""Prints the Markdown tables of docs/performance.md and docs/accuracy.md, each under the name of its part.

Each time is of a whole process that reads the file and writes its result.
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import classes
import labelled
import lengths
import networks
import prediction
import recovery
import route
import scaling
import speed
import weights

TIMED = ["everyday", "infomap", "nested", "peers", "growth", "extras", "threads", "scale"]
SCORED = [
    *["labels", "objectives", "lengths", "scoreboard", "shapes", "sparse", "noise", "levels", "overview"],
    *["confidence", "weights", "kinds", "time", "prediction", "classes"],
]


def tables(options: argparse.Namespace, scratch: Path) -> dict[str, list[Callable[[], None]]]:
    """What prints the tables of each part. Those whose networks are missing are left out."""
    ttsr, data, tools = options.ttsr, options.data, options.tools
    wanted = {name: (data or Path()) / name / file for name, file in networks.FILES.items()}
    files = {name: file for name, file in wanted.items() if file.is_file()}
    if missing := sorted(wanted.keys() - files.keys()):
        print(f"note: these networks are missing; pass --data: {', '.join(missing)}", file=sys.stderr)

    def given(table: Callable[..., None], *inputs: object) -> list[Callable[[], None]]:
        return [partial(table, ttsr, *inputs, scratch)] if all(own is not None for own in inputs) else []

    rfa = files.get("wiki-rfa")
    return {
        "everyday": given(speed.compare_everyday, files) + given(speed.time_plain),
        "infomap": given(speed.compare_infomap, files),
        "nested": given(speed.compare_nested, rfa),
        "peers": given(speed.compare_peers, rfa),
        "growth": given(route.grow, rfa),
        "extras": given(speed.time_extras, files),
        "threads": given(scaling.compare_threads, files),
        "scale": given(scaling.scale_up, options.millions),
        "labels": given(labelled.print_labels, data, tools),
        "objectives": given(labelled.print_objectives, data),
        "lengths": given(lengths.print_nested, files, tools) + given(lengths.print_flat, files, tools),
        "scoreboard": given(recovery.print_scoreboard),
        "shapes": given(recovery.print_cases, recovery.SHAPES),
        "sparse": given(recovery.print_sparse),
        "noise": given(recovery.print_noise, files),
        "levels": given(recovery.print_levels),
        "overview": given(route.compare_overviews, files),
        "confidence": given(route.compare_seeds, files),
        "weights": [
            *given(weights.print_flows),
            *given(weights.print_without_roles),
            *given(weights.print_labelled, data),
            *given(weights.print_hidden_flows, data),
        ],
        "kinds": given(recovery.print_cases, recovery.KINDS),
        "time": given(recovery.print_time),
        "prediction": given(prediction.print_hidden, files) + given(prediction.print_published_splits, data),
        "classes": given(classes.print_classes, data),
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="benches/peers/run", description=__doc__)
    parser.add_argument("--ttsr", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--data", type=Path, default=os.environ.get("TTSR_DATA"), help="folder of the real networks")
    parser.add_argument("--parts", nargs="+", choices=TIMED + SCORED, default=TIMED + SCORED)
    parser.add_argument(
        "--tools",
        nargs="+",
        choices=list(labelled.COLUMNS),
        default=["ttsr"],
        help="whose columns the parts labels and lengths fill; by default ttsr's alone, since graph-tool is slow",
    )
    parser.add_argument(
        "--millions", nargs="+", type=int, default=[1, 10], help="planted edges; 100 takes 5 GB of disk"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        parts = tables(options, Path(folder))
        for part in options.parts:
            print(f"\n## {part}", flush=True)
            started = time.perf_counter()
            for print_table in parts[part]:
                print_table()
            print(f"note: {part} took {time.perf_counter() - started:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
