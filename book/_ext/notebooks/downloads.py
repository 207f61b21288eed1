"""Write what readers download: each chapter, the package's wheel, and an archive of everything."""

import hashlib
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode

import cachelib

from . import addresses, links, needs

WHEEL = f"coded_caching_book-{cachelib.__version__}-py3-none-any.whl"
ARCHIVE = "coded-caching-notebooks.zip"


def filled_in(page: str) -> str:
    """Put the names of the downloads, the version, the licence and the addresses into a page."""
    site, address = addresses.site(), addresses.repository()
    report = f"Please [open an issue]({address}/issues). Each web page ends with such a link."
    for name, text in {
        "wheel": WHEEL,
        "archive": ARCHIVE,
        "repository": f"It is at <{address}>." if address else "Ask whoever runs this site for it.",
        "version": cachelib.__version__,
        "url": site and f"\n  url = {{{site}/}},",
        "report": report if address else "Please tell whoever gave you this book.",
        "licence": (needs.ROOT / "LICENSE").read_text("utf-8").strip(),
    }.items():
        page = page.replace(f"{{{{{name}}}}}", text)
    return page


def wheel() -> Path:
    """Return the package's wheel. Building needs a network, so the last one is kept in .cache/."""
    root = needs.ROOT
    files = [path for path in sorted(root.glob("cachelib/**/*")) if "__pycache__" not in path.parts]
    files += [root / name for name in ("pyproject.toml", "README.md", "LICENSE")]
    sources = {path.relative_to(root): path.read_bytes() for path in files if path.is_file()}
    folder = root / ".cache" / "wheel" / hashlib.sha256(repr(sources).encode()).hexdigest()[:16]
    if (folder / WHEEL).exists():
        return folder / WHEEL
    shutil.rmtree(folder.parent, ignore_errors=True)
    # Built from a copy, since setuptools would pack whatever an earlier build left in build/.
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in sources.items():
            Path(scratch, name).parent.mkdir(parents=True, exist_ok=True)
            Path(scratch, name).write_bytes(content)
        command = [sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", str(folder), scratch]
        done = subprocess.run(command, capture_output=True, text=True)
    if not (folder / WHEEL).exists():
        raise RuntimeError(f"pip did not build {WHEEL}:\n{done.stdout}\n{done.stderr}")
    return folder / WHEEL


def write(chapters: dict[str, NotebookNode], others: dict[str, NotebookNode], site: Path) -> None:
    """Write the downloads into ``site``. The keys are the notebooks' names in the archive."""
    sources, folder = site / "_sources" / "book", site / "downloads"
    sources.mkdir(parents=True, exist_ok=True)
    for name, notebook in chapters.items():  # The theme's own download button points here.
        nbformat.write(links.relinked(notebook), sources / name)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    shutil.copy(wheel(), folder)
    with zipfile.ZipFile(folder / ARCHIVE, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(folder / WHEEL, WHEEL)
        for name, notebook in (chapters | others).items():
            archive.writestr(name, nbformat.writes(links.relinked(notebook, beside=chapters)))
