"""Times whole processes, and prints Markdown tables."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from networks import arguments

REPEATS = 3
# A command that takes more seconds than this runs once.
LONG = 12


@dataclass
class Run:
    seconds: float
    processor_seconds: float
    megabytes: float
    output: str


def measure(command: Sequence[str | Path], threads: int | None = None, fresh: Path | None = None) -> Run:
    """The median of a few runs, or one long run. The folder `fresh` is removed before each."""
    runs: list[Run] = []
    while not runs or (len(runs) < REPEATS and runs[0].seconds < LONG):
        if fresh is not None:
            shutil.rmtree(fresh, ignore_errors=True)
        runs.append(run_once(command, threads))
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def run_once(command: Sequence[str | Path], threads: int | None = None) -> Run:
    """GNU time gives the peak memory of the child alone."""
    limits = {name: str(threads) for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS") if threads}
    started = time.perf_counter()
    done = subprocess.run(["time", "-f", "%U %S %M", *command], env=os.environ | limits, capture_output=True, text=True)
    seconds = time.perf_counter() - started
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stderr}")
    user, system, kibibytes = map(float, done.stderr.split()[-3:])
    return Run(seconds, user + system, kibibytes * 1024 / 1e6, done.stdout)


def detect(ttsr: Path, file: Path, out: Path, *flags: str) -> Run:
    """A whole fit, with its files written. The output is the summary."""
    return measure([ttsr, "detect", *arguments(file), "-o", out, "--json", *flags], fresh=out)


def peer_command(script: str, tool: str, *rest: str | Path) -> list[str | Path]:
    """graph-tool lives in Debian's own Python."""
    python = "/usr/bin/python3" if tool == "graph-tool" else sys.executable
    return [python, "-B", Path(__file__).with_name(script), tool, *rest]


def roles_of(summary: dict[str, Any]) -> str:
    return f"{summary['k_out']:,} x {summary['k_in']:,}"


def span(values: Iterable[float], form: str = ".2f") -> str:
    """From the least to the greatest."""
    least, *_, greatest = (format(value, form) for value in sorted(2 * list(values)))
    return least if least == greatest else f"{least} to {greatest}"


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))
