"""run.py, on a project with no requirements."""

import mimetypes
import os
import shutil
import subprocess
import sys
import threading
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import pytest

import run

AS_VERSION = """
import argparse, http.server, runpy, sys
sys.version_info, sys.argv = {}, ["run.py", "setup"]
runpy.run_path("run.py", run_name="__main__")
"""


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "a project"
    folder.mkdir()
    shutil.copy(run.__file__, folder)
    for name in run.PINS:
        (folder / name).touch()
    return folder


def set_up(project, version=sys.version_info[:2]):
    command = [sys.executable, "-c", AS_VERSION.format(version)]
    offline = os.environ | {"PIP_NO_INDEX": "1"}
    return subprocess.run(command, cwd=project, env=offline, capture_output=True, text=True)


def test_an_old_python_is_turned_away_before_anything_is_made(project):
    done = set_up(project, (3, 10))
    assert done.returncode and "This is Python 3.10" in done.stderr
    assert "works with Python 3.11 to 3.14" in done.stderr
    assert not (project / ".venv").exists()


@pytest.mark.skipif(os.name == "nt", reason="the old Python is played by a shell script")
def test_an_environment_left_by_an_old_python_is_made_again_and_a_good_one_is_kept(project):
    python = project / ".venv/bin/python"
    python.parent.mkdir(parents=True)
    (project / ".venv/pyvenv.cfg").touch()
    python.write_text("#!/bin/sh\necho 3 10\n")
    python.chmod(0o755)
    assert "made again" in set_up(project).stdout
    assert subprocess.check_output([python, "-V"], text=True).split()[1] == sys.version.split()[0]

    done = set_up(project, (3, 10))  # Once .venv is right, any Python may start the others.
    assert (done.returncode, done.stdout) == (0, "")

    (project / ".venv/mine").touch()
    (project / "requirements.txt").write_text("./no-such-folder")
    assert "installation failed" in set_up(project).stderr
    (project / "requirements.txt").write_text("# changed")
    assert "Installing" in set_up(project).stdout
    assert (project / ".venv/mine").exists()


@pytest.mark.parametrize(
    ("settings", "broken", "used"),
    [
        (b"global.cert='a'\nglobal.extra-index-url='b'", "", ["pip", "uv"]),
        (b"", "uv", ["pip", "uv", "pip"]),
        (b"global.index-url='a mirror'", "", ["pip"]),
        (b":env:.no-index='1'", "", ["pip"]),
    ],
)
def test_uv_installs_unless_it_fails_or_pip_was_sent_elsewhere(monkeypatch, settings, broken, used):
    calls = []

    def call(command, cwd):
        calls.append(command)
        return command[2] == broken

    monkeypatch.setattr(subprocess, "check_output", lambda command: settings)
    monkeypatch.setattr(subprocess, "call", call)
    assert run.install()
    assert [command[2] for command in calls] == used and "requirements.txt" in calls[-1]
    assert all("constraints.txt" in command for command in calls)


@pytest.mark.parametrize("statuses", [(0, 0), (3, 0), (0, 3)])
def test_two_programs_run_together_and_either_can_fail(tmp_path, monkeypatch, capfd, statuses):
    monkeypatch.setattr(run, "SCRIPTS", Path(sys.executable).parent)
    monkeypatch.setattr(run, "start", partial(run.start, folder=tmp_path))
    for name, status in zip(["first", "second"], statuses, strict=True):
        (tmp_path / f"{name}.py").write_text(f"print({name!r}); raise SystemExit({status})")
    culprit = "first" if statuses[0] else "second"
    with pytest.raises(SystemExit, match=culprit) if any(statuses) else nullcontext():
        run.run_together("python first.py", "python second.py")
    assert capfd.readouterr().out.split() == ["first", "second"]


def test_what_was_not_tested_beside_the_build_is_said_again_at_the_end(monkeypatch, capfd):
    monkeypatch.setattr(run, "run_together", lambda *_: b"2 skipped\nNOT TESTED: this.\n")
    monkeypatch.setattr(run, "run", lambda command: print("3 passed", flush=True))
    run.test()
    assert capfd.readouterr().out == "3 passed\nNOT TESTED: this.\n"


def test_scripts_are_served_as_scripts_whatever_the_system_says(tmp_path, monkeypatch):
    for guess in ("guess_type", "guess_file_type"):
        monkeypatch.setattr(mimetypes, guess, lambda *_: ("text/plain", None), raising=False)
    kinds = {"a.js": "text/javascript", "a.mjs": "text/javascript", "a.wasm": "application/wasm"}
    with run.server(tmp_path, 0) as site:
        threading.Thread(target=site.serve_forever, args=(0.05,), daemon=True).start()
        for name, kind in kinds.items():
            (tmp_path / name).touch()
            address = f"http://127.0.0.1:{site.server_port}/{name}"
            with build_opener(ProxyHandler({})).open(address) as answer:
                assert answer.headers["Content-Type"] == kind
        with pytest.raises(SystemExit, match="Choose another"):
            run.server(tmp_path, site.server_port)
        site.shutdown()
