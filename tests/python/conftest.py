import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def office():
    return ROOT / "examples/office.csv"


@pytest.fixture(scope="session")
def cli():
    """Runs the command that the wheel installed."""

    def run(*arguments, check=True):
        command = [Path(sys.executable).with_name("ttsr"), *map(str, arguments)]
        return subprocess.run(command, check=check, capture_output=True, text=True)

    return run
