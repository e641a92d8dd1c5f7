"""Description lengths on public networks, beside those of graph-tool."""

import json
from pathlib import Path

import networks
import numpy as np
import quality
from networks import Files
from planted import write
from shapes import each_once
from timing import peer_command, print_header, print_row, roles_of, run_once

FLAT = ["email-eu-core", "bitcoin-otc", "openflights", "wiki-vote", "wikispeedia"]


def print_nested(ttsr: Path, files: Files, tools: list[str], scratch: Path) -> None:
    """Each pair counts once, and each tool gives the length of its own code."""
    print_header("Network", "ttsr", "Its roles", "graph-tool")
    for name, file in networks.pick(files, networks.JUDGED).items():
        once, cells = write(scratch / "once.tsv", each_once(networks.rows(file))), ["", "", ""]
        if "ttsr" in tools:
            summary = json.loads(run_once([ttsr, "detect", once, "--json"]).output)
            cells[:2] = f"{summary['description_length']:,.0f}", roles_of(summary)
        if "graph-tool" in tools:
            found = json.loads(run_once(peer_command("levels.py", "graph-tool", once, "1")).output)
            cells[2] = f"{found['length']:,.0f}"
        print_row(name, *cells)


def print_flat(ttsr: Path, files: Files, tools: list[str], scratch: Path) -> None:
    """Each row counts 1, and both tools' roles are measured by one code."""
    print_header("Network", "ttsr `independent`", "graph-tool")
    for name, file in networks.pick(files, FLAT).items():
        rows, cells = write(scratch / "rows.tsv", networks.rows(file)), ["", ""]
        if "ttsr" in tools:
            run = run_once([ttsr, "detect", rows, "--objective", "independent", "--json"])
            cells[0] = f"{json.loads(run.output)['description_length']:,.0f}"
        if "graph-tool" in tools:
            run_once(peer_command("peer.py", "graph-tool", rows, "auto", scratch / "roles"))
            roles = np.loadtxt(scratch / "roles", dtype=int)
            cells[1] = f"{quality.description_length(networks.read(rows), *roles.T):,.0f}"
        print_row(name, *cells)
