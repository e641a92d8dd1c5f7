"""Runs every command and snippet in the README and the tutorial, and checks the output they show."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT

# The test command is what runs this, and it has installed the package from this checkout.
ALREADY_RUN = {"scripts/test", "pip install ."}
BLOCK = re.compile(r"```(\w+)\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_the_manual_runs_as_written(page, tmp_path, monkeypatch):
    for folder in ("examples", "scripts"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    blocks, output = BLOCK.findall((ROOT / page).read_text()), ""
    assert {"sh", "python"} <= {language for language, _ in blocks} <= {"sh", "python", "text"}
    for language, code in blocks:
        if language == "text":
            assert [line for line in code.splitlines() if line not in output] == []
            continue
        lines = [shlex.split(line, comments=True) for line in code.splitlines()] if language == "sh" else []
        commands = [line for line in lines if " ".join(line) not in ALREADY_RUN] if lines else [["python", "-c", code]]
        output = "".join(
            subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout for command in commands
        )


def test_links_lead_to_files():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
