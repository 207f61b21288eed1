"""Write the student notebooks and the practice exam into the HTML site."""

import os
import sys
from pathlib import Path

import nbformat
from notebooks import copies
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

PUBLIC_SEED = 0


def write_notebooks(app: Sphinx) -> None:
    """Replace the site's notebooks, which hold neither solutions nor hidden tests."""
    if app.builder.format != "html" or os.environ.get("LIVE_SITE") == "off":
        return
    from assignments.sources import NAMES, instructor_notebook, student_notebook

    folder = Path(app.outdir) / "assignments"
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob("*.ipynb"):
        old.unlink()
    for name in NAMES:
        notebook = student_notebook(instructor_notebook(name, PUBLIC_SEED))
        nbformat.write(copies.assignment(notebook), folder / f"{name}.ipynb")


def write_practice_exam(app: Sphinx) -> None:
    """Write exam/practice.html, a paper that no lecturer's seed gives."""
    if app.builder.format != "html":
        return
    from assignments.exam import practice_page

    page = Path(app.outdir) / "exam" / "practice.html"
    page.parent.mkdir(parents=True, exist_ok=True)
    page.write_text(practice_page("../book/assignments.html"), encoding="utf-8")


def setup(app: Sphinx) -> ExtensionMetadata:
    """Run early, so that the notebooks are in place when JupyterLite is built."""
    sys.path.append(str(Path(__file__).parents[2]))
    app.connect("builder-inited", write_notebooks, priority=100)
    app.connect("builder-inited", write_practice_exam)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
