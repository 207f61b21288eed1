"""Set up .venv and work on the book, on any system: python run.py book

It uses the standard library alone, and must get as far as its message on an old Python 3.
"""

import argparse
import hashlib
import http.server
import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO

OLDEST, NEWEST = (3, 11), (3, 14)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
STAMP = VENV / ".installed"
COPIES = ROOT / "my-notebooks"
PINS = ("requirements.txt", "constraints.txt", "pyproject.toml")

BUILD = "jupyter-book build --warningiserror --keep-going ."
LINT = ["ruff check .", "ruff format --check .", "mypy"]
PYTEST = "pytest -n logical --maxprocesses 4 --dist loadgroup"
QUICK = f"{PYTEST} --part package --sample"
# The parts are listed in conftest.py. The build uses one core, so three of them run beside it.
BESIDE_THE_BUILD = "pytest --part package --part tools --part course --sample"
AFTER_THE_BUILD = f"{PYTEST} --part site --part chapters --just-built"
TASKS = {
    "setup": ("install everything into .venv, as each of the others does first", []),
    "book": ("build the website in _build/html", [BUILD]),
    "serve": ("build the website and serve it on this computer", [BUILD]),
    "lab": (f"open your own copies of the chapters, in {COPIES.name}, in JupyterLab", []),
    "edit": ("open the authors' notebooks in JupyterLab", ["jupyter lab book/01-model.ipynb"]),
    "quick": ("check style and types, and test the package", []),
    "test": ("build the website and run all the tests", []),
    "lint": ("check style and types", LINT),
}


class Files(http.server.SimpleHTTPRequestHandler):
    """Serve the types that browsers insist on, whatever the registry of Windows says."""

    extensions_map = {
        "": "application/octet-stream",
        ".css": "text/css",
        ".html": "text/html",
        ".js": "text/javascript",
        ".json": "application/json",
        ".mjs": "text/javascript",
        ".svg": "image/svg+xml",
        ".wasm": "application/wasm",
    }

    def handle(self) -> None:
        with suppress(ConnectionError):  # The reader left the page before it had loaded.
            super().handle()


class Server(http.server.ThreadingHTTPServer):
    allow_reuse_address = os.name != "nt"  # There it would let two servers share one port.


def dotted(version: tuple) -> str:
    return ".".join(map(str, version))


def installed_version() -> tuple:
    """Return the version of the Python in .venv, or () if that Python or its pip does not start."""
    ask = "import sys, pip; print(*sys.version_info[:2])"
    try:
        answer = subprocess.check_output([SCRIPTS / "python", "-c", ask], stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return ()
    return tuple(map(int, answer.split()))


def make_environment(works: str) -> None:
    version = sys.version_info[:2]
    if version < OLDEST:
        example = f"py -{dotted(NEWEST)}" if os.name == "nt" else f"python{dotted(NEWEST)}"
        sys.exit(
            f"This is Python {dotted(version)}. {works}\nInstall one of them and start again with "
            f"it, as in `{example} run.py book` or `make book PYTHON=python{dotted(NEWEST)}`."
        )
    if version > NEWEST:
        print(f"Trying Python {dotted(version)}, which is untested. {works}", flush=True)
    clear = ["--clear"] if (VENV / "pyvenv.cfg").exists() else []
    if clear:
        print("The environment in .venv cannot be used, so it is made again.", flush=True)
    if subprocess.call([sys.executable, "-m", "venv", *clear, VENV]):
        sys.exit("Python could not make .venv. Mend the cause above and try again.")


def in_venv(module: str) -> bool:
    """Run a module with the Python in .venv, and say whether it succeeded."""
    return not subprocess.call([SCRIPTS / "python", "-m", *module.split()], cwd=ROOT)


def pip_has_its_own_index() -> bool:
    settings = subprocess.check_output([SCRIPTS / "python", "-m", "pip", "config", "list"])
    return bool(re.search(rb"\.(index-url|no-index)=", settings))


def install() -> bool:
    """Try uv first, which is several times as fast as pip but knows none of its settings."""
    pinned = "install --quiet -c constraints.txt"
    if not pip_has_its_own_index():
        # A module is compiled when it is first imported, unless Python may not keep the result.
        now = "--compile-bytecode" * sys.dont_write_bytecode
        with_uv = f"uv pip {pinned} -r requirements.txt --python {VENV.name} {now}"
        if in_venv(f"pip {pinned} uv") and in_venv(with_uv):
            return True
        print("That did not work with uv. Trying pip, which takes a few minutes.", flush=True)
    return in_venv(f"pip {pinned} -r requirements.txt")


def set_up() -> None:
    """Leave a working .venv, whatever state an earlier attempt left it in."""
    works = f"The book works with Python {dotted(OLDEST)} to {dotted(NEWEST)}."
    pins = b"".join((ROOT / name).read_bytes() for name in PINS)
    wanted = [str(ROOT), hashlib.sha256(pins).hexdigest()]
    found = STAMP.read_text("utf-8").splitlines() if STAMP.exists() else []
    version = installed_version()
    moved = found and found[0] != str(ROOT)
    if version < OLDEST or moved or (version > NEWEST and not found):
        make_environment(works)
    elif found == wanted:
        return
    print("Installing into .venv, which takes a while the first time.", flush=True)
    if not install():
        sys.exit(f"The installation failed. Mend the cause above and try again. {works}")
    STAMP.write_text("\n".join(wanted), "utf-8")


def environment() -> dict:
    """Put .venv first on the path, and add the book's defaults to Jupyter's."""
    variables = dict(os.environ, PYTHONUTF8="1")
    for name, folder in {"PATH": SCRIPTS, "JUPYTER_CONFIG_PATH": ROOT / ".jupyter"}.items():
        variables[name] = os.pathsep.join(filter(None, [str(folder), os.environ.get(name)]))
    return variables


def start(command: str, folder: Path = ROOT, output: "IO | None" = None) -> subprocess.Popen:
    """Start one of the programs in .venv."""
    program, *arguments = command.split()
    path = shutil.which(program, path=str(SCRIPTS))
    if not path:
        sys.exit(f"{program} is missing from .venv. Delete that folder and try again.")
    return subprocess.Popen(
        [path, *arguments], cwd=folder, env=environment(), stdout=output, stderr=output
    )


def wait(process: subprocess.Popen) -> int:
    while process.returncode is None:
        with suppress(KeyboardInterrupt):  # The program hears it too; JupyterLab asks what to do.
            process.wait()
    return process.returncode


def run(command: str, folder: Path = ROOT) -> None:
    """Run a program, and stop if it fails."""
    status = wait(start(command, folder))
    if status:
        sys.exit(status)


def run_together(shown: str, held_back: str) -> bytes:
    """Run two programs at once, and stop if either fails. Show and return the second's output."""
    with tempfile.TemporaryFile() as output:
        processes = [start(shown), start(held_back, output=output)]
        statuses = [wait(process) for process in processes]
        output.seek(0)
        said = output.read()
        sys.stdout.buffer.write(said)
        sys.stdout.flush()
    for command, status in [(shown, statuses[0]), (held_back, statuses[1])]:
        if status:
            sys.exit(f"`{command}` failed: see above.")
    return said


def test() -> None:
    """Build and test, and end by repeating what the earlier tests had to leave out."""
    earlier = run_together(BUILD, BESIDE_THE_BUILD)
    run(AFTER_THE_BUILD)
    sys.stdout.buffer.writelines(re.findall(rb"NOT TESTED: .*\n", earlier))


def server(folder: Path, port: int) -> http.server.HTTPServer:
    try:
        return Server(("127.0.0.1", port), partial(Files, directory=folder))
    except (OSError, OverflowError) as error:
        sys.exit(f"Cannot serve on port {port}: {error}. Choose another: run.py serve --port 8001")


def main() -> None:
    parser = argparse.ArgumentParser(
        description="\n".join(f"{name:6} {about}" for name, (about, _) in TASKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("--port", type=int, default=8000, help="for serve (default: 8000)")
    options = parser.parse_args()
    set_up()
    for command in TASKS[options.task][1]:
        run(command)
    if options.task == "quick":
        run_together(QUICK, "python run.py lint")
    if options.task == "test":
        test()
    if options.task == "lab":
        run(f"python -m notebooks.lab ../../{COPIES.name}", ROOT / "book" / "_ext")
        run("jupyter lab 01-model.ipynb", COPIES)
    if options.task == "serve":
        with server(ROOT / "_build" / "html", options.port) as site:
            print(f"The book is at http://127.0.0.1:{site.server_port}/ (Ctrl+C stops)", flush=True)
            site.serve_forever()


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
