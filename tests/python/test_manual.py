"""Runs every command and snippet in the README, the tutorial and the model, and checks the output they show."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest
from conftest import ROOT

# The test command is what runs this, and it has installed the package from this checkout.
ALREADY_RUN = {"scripts/test", "pip install .[plot] pandas"}
BLOCK = re.compile(r"```(\w*)\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/model.md"])
def test_the_manual_runs_as_written(page, tmp_path, monkeypatch):
    for folder in ("examples", "scripts"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    blocks, output = BLOCK.findall((ROOT / page).read_text("utf-8")), ""
    blocks = [(language, code) for language, code in blocks if language]
    needed = {"python", "text"} if page == "docs/model.md" else {"sh", "python", "text"}
    assert needed <= {language for language, _ in blocks} <= {"sh", "python", "text"}
    for language, code in blocks:
        if language == "text":
            assert [line for line in code.splitlines() if line not in output] == []
            continue
        lines = [shlex.split(line, comments=True) for line in code.splitlines()] if language == "sh" else []
        commands = [line for line in lines if " ".join(line) not in ALREADY_RUN] if lines else [["python", "-c", code]]
        output = "".join(
            subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout for command in commands
        )


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_links_lead_to_files_and_sections():
    for page in [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]:
        for file, section in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / file if file else page
            assert target.exists() and (not section or section in anchors(target)), f"{page.name}: {file}#{section}"


def test_the_notebook_runs_and_draws(monkeypatch):
    notebook = nbformat.read(ROOT / "examples/tour.ipynb", 4)
    monkeypatch.delenv("MPLBACKEND")
    nbclient.execute(notebook, cwd=ROOT / "examples")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 4
