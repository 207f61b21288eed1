"""The suite itself: what it is installed from, how it is divided, and what it admits to."""

import ast
import os
import re
import shutil
import subprocess
import sys
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

import run

ROOT = Path(__file__).parents[1]
SKIPS = """import pytest
@pytest.mark.parametrize("reason", ["no browser: gone", "no browser: gone", "a whim"])
def test_it(reason): pytest.skip(reason)
"""


def canonical(name):
    return re.sub(r"[-_.]+", "-", name).lower()


def pins(file):
    found = re.findall(r"(?m)^([\w.-]+)==(\S+)", (ROOT / file).read_text("utf-8"))
    return {(canonical(name), version) for name, version in found}


def test_the_constraints_are_those_of_the_requirements_and_name_no_place():
    assert pins("requirements.txt") < pins("constraints.txt"), "run `make pins`"
    assert "/" not in (ROOT / "constraints.txt").read_text("utf-8")


def test_whatever_is_imported_is_listed():
    imported = set()
    for folder in ("assignments", "benchmarks", "book/_ext", "cachelib", "tests"):
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                if isinstance(node, ast.Import):
                    imported |= {alias.name.partition(".")[0] for alias in node.names}
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    imported.add(node.module.partition(".")[0])
    listed = {name for name, _ in pins("requirements.txt")} | {"coded-caching-book"}
    providers = packages_distributions()
    installed = imported & providers.keys() - {"tests", "benchmarks"}
    assert {"numpy", "sqlalchemy"} <= installed
    assert [name for name in installed if listed.isdisjoint(map(canonical, providers[name]))] == []


@pytest.fixture
def small_suite(tmp_path):
    """Return a function that writes files beside our conftest.py, oldest first, and runs pytest."""
    shutil.copy(ROOT / "conftest.py", tmp_path)

    def pytest_on(files, *options):
        for age, (name, text) in enumerate(files.items()):
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
            os.utime(tmp_path / name, (1e9 + 10 * age,) * 2)
        command = [sys.executable, "-m", "pytest", "-q", *options]
        environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        ).stdout

    return pytest_on


def test_a_part_runs_alone_and_the_last_line_says_what_was_not_tested(small_suite):
    files = {"tests/site/test_a.py": SKIPS, "tests/test_b.py": "def test_it(): assert False"}
    *_, total, last = small_suite(files, "--part", "site").splitlines()
    assert total.startswith("3 skipped")
    assert last.startswith("NOT TESTED") and "apt install chromium" in last
    assert small_suite({}, "--part", "package").splitlines()[-1].startswith("1 failed in")


def test_a_sample_keeps_every_test_and_scheme_and_thins_only_the_sweeps(small_suite, monkeypatch):
    tests = """import pytest
@pytest.mark.parametrize("case", range(9))
def test_many(case): pass
def test_one(): pass
@pytest.mark.parametrize("scheme", "abcde")
def test_each(scheme): pass
"""
    files = {"tests/link/test_a.py": tests, "tests/test_b.py": tests}
    monkeypatch.delenv("ALL_CHAPTERS", raising=False)
    assert small_suite(files, "--sample").splitlines()[-1].startswith("24 passed, 6 deselected")
    monkeypatch.setenv("ALL_CHAPTERS", "1")
    assert small_suite({}, "--sample").splitlines()[-1].startswith("30 passed in")


def test_make_test_runs_every_part_once(pytestconfig):
    (conftest,) = (p for p in pytestconfig.pluginmanager.get_plugins() if hasattr(p, "PARTS"))
    parts = re.findall(r"--part (\w+)", f"{run.BESIDE_THE_BUILD} {run.AFTER_THE_BUILD}")
    assert sorted(parts) == sorted(conftest.PARTS)


def test_only_a_chapter_that_the_build_ran_after_every_change_is_left_out(small_suite):
    built = "_build/jupyter_execute/book/{}.ipynb".format
    files = [
        *("constraints.txt", "book/old.ipynb", "book/new.ipynb", "book/fresh.ipynb", built("old")),
        *("cachelib/rates.py", built("fresh"), built("edited"), "book/edited.ipynb"),
    ]
    show = "def pytest_collect_file(file_path): print(file_path.name)"
    files = dict.fromkeys(files, "") | {"book/conftest.py": show}
    seen = re.findall(r"(\w+)\.ipynb", small_suite(files, "--just-built", "-s", "book"))
    assert sorted(seen) == ["edited", "new", "old"]
