"""Divide the suite into the parts that run.py runs, and end by saying what was not tested."""

import os
import random
from pathlib import Path
from types import FunctionType, ModuleType

import pytest

ROOT = Path(__file__).parent
# A test belongs to the first part that names its file or a folder above it.
PARTS = {
    # These wait for the build, since they read the site, share the build's wheel or need a browser.
    "site": [
        *("tests/site", "tests/test_downloads.py", "tests/test_package.py"),
        "tests/assignments/test_formgrader.py",
    ],
    "course": ["tests/assignments"],
    "tools": [
        *("tests/test_chapters.py", "tests/test_experiments.py", "tests/test_readers.py"),
        *("tests/test_live_build.py", "tests/test_textbook_build.py", "tests/test_run.py"),
        "tests/test_paper_notes.py",
        *("tests/test_suite.py", "tests/test_lectures.py"),
    ],
    "chapters": ["book"],
    "package": ["cachelib", "tests"],
}
# Here a test sweeps many networks and channels, so a quarter of its cases says almost as much.
SWEEPS = (
    *("tests/beamforming/", "tests/link/", "tests/schemes/"),
    *("tests/test_bounds.py", "tests/test_paper.py", "tests/test_published.py"),
)
# How the reason for a skip begins, and what to tell.
NOT_TESTED = {
    "no full site": "the website, since it is not built. Run `python run.py book`.",
    "no browser": "the website, JupyterLab and the formgrader in a browser, since Chromium is "
    "missing. Get it with `sudo apt install chromium-headless-shell`, or on any system with "
    "`playwright install chromium` from .venv.",
    "no WebKit": "the widgets in WebKit. Get it with `sudo apt install webkit2gtk-driver xvfb`.",
    "no Firefox": "the widgets in Firefox. Get it with `sudo apt install firefox-esr`.",
    "no confinement": "the confinement of students' code, since bubblewrap is missing or cannot "
    "start. It needs Linux: `sudo apt install bubblewrap`.",
}

# The matrices are small, and the other cores have tests of their own.
for library in ("OMP", "OPENBLAS"):
    os.environ.setdefault(f"{library}_NUM_THREADS", "1")


def pytest_addoption(parser):
    parser.addoption("--part", action="append", choices=PARTS, help="run this part; may repeat")
    parser.addoption(
        "--sample", action="store_true", help="run a quarter of each sweep, unless ALL_CHAPTERS=1"
    )
    parser.addoption(
        "--just-built",
        action="store_true",
        help="leave out each chapter that the build has run since it or the package last changed",
    )


def part_of(path):
    for part, names in PARTS.items():
        if any(path.is_relative_to(ROOT / name) for name in names):
            return part
    return None


def the_build_ran(chapter):
    """The build runs every cell of a changed chapter, but overlooks a change in the package."""
    executed = ROOT / "_build" / "jupyter_execute" / chapter.relative_to(ROOT)
    package = [path for path in ROOT.glob("cachelib/**/*.*") if path.suffix != ".pyc"]
    sources = [chapter, ROOT / "constraints.txt", *package]
    return executed.exists() and executed.stat().st_mtime > max(p.stat().st_mtime for p in sources)


def pytest_ignore_collect(collection_path, config):
    path, parts = collection_path, config.getoption("part")
    holds_several = path in (ROOT, ROOT / "tests", ROOT / "tests" / "assignments")
    if parts and not holds_several and part_of(path) not in parts:
        return True
    if config.getoption("just_built") and path.suffix == ".ipynb" and the_build_ran(path):
        return True
    return None


def choices(item):
    """Return the schemes and options that a case tries, as against its sizes, seeds and SNRs."""
    given = item.callspec.params if hasattr(item, "callspec") else {}
    return {
        (name, value)
        for name, value in given.items()
        if value is None or isinstance(value, bool | str | ModuleType | FunctionType)
    }


def left_out_of_the_sample(items):
    """Keep a quarter of each sweep's cases, and every choice, the same on every run and worker."""
    sweeps = {}
    for item in items:
        if item.nodeid.startswith(SWEEPS):
            sweeps.setdefault(item.nodeid.partition("[")[0], []).append(item)
    for name, cases in sweeps.items():
        random.Random(name).shuffle(cases)
        tried = set()
        for place, case in enumerate(cases):
            if place >= len(cases) / 4 and choices(case) <= tried:
                yield case
            tried |= choices(case)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if config.getoption("sample") and not os.environ.get("ALL_CHAPTERS"):
        left_out = set(left_out_of_the_sample(items))
        config.hook.pytest_deselected(items=list(left_out))
        items[:] = [item for item in items if item not in left_out]
    # Keep each notebook's cells on one worker. The slow browser tests may go to any.
    for item in items:
        if item.path.suffix == ".ipynb":
            item.add_marker(pytest.mark.xdist_group(item.path.name))


def pytest_unconfigure(config):
    """This comes after pytest's own last line, where it cannot be missed."""
    if terminal := config.pluginmanager.get_plugin("terminalreporter"):
        reasons = [report.longrepr[-1] for report in terminal.stats.get("skipped", [])]
        for beginning, what in NOT_TESTED.items():
            if any(reason.startswith(f"Skipped: {beginning}") for reason in reasons):
                terminal.write_line(f"NOT TESTED: {what}", yellow=True, bold=True)
