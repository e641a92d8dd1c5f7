import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SCRIPTS = sysconfig.get_path("scripts")
os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(scope="session")
def office():
    return ROOT / "examples/office.csv"


@pytest.fixture(scope="session")
def cli():
    """Runs the command that the wheel installed."""

    def run(*arguments, check=True):
        command = [shutil.which("ttsr", path=SCRIPTS), *map(str, arguments)]
        return subprocess.run(command, check=check, capture_output=True, encoding="utf-8")

    return run
