"""Keep from every page what the theme and Jupyter Book would load, and the book does not use."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from . import icons

HERE = Path(__file__).parent
DESIGN = ("sphinx-design", "design-tabs")


def _configure(app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(HERE / "static"))
    config.templates_path.append(str(HERE / "templates"))


def _drop_unused_files(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Drop Thebe's style, and the files for cards and tabs from a page that has none."""
    unused = ("sphinx-thebe", *([] if 'class="sd-' in context.get("body", "") else DESIGN))
    for kind in ("css_files", "script_files"):
        files = context[kind]
        files[:] = [file for file in files if not any(u in str(file.filename) for u in unused)]


def _finish(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.format == "html":
        icons.write(Path(app.outdir, "_static"))


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_css_file("icons/font.css")
    app.add_css_file("icons/icons.css")
    app.connect("config-inited", _configure)
    app.connect("html-page-context", _drop_unused_files, priority=900)
    app.connect("build-finished", _finish)
    return {"parallel_read_safe": True}
