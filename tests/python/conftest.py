import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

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


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = os.environ.get("CHROMIUM") or shutil.which("chromium")
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture
def page(browser):
    """A page that must end without an error and without having asked for anything but its file."""
    page, faults = browser.new_page(), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.endswith("report.html") or faults.append(request.url))
    yield page
    assert faults == []
    page.close()
