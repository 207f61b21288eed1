"""Turn the chapters' plain Markdown into theorems, captions, folded solutions and links."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config

from . import links, markup, mathematics, sources


def _skip_tuple_fields(
    app: Sphinx, what: str, name: str, member: object, skip: bool, options: object
) -> bool | None:
    """A named tuple's fields are in its signature; their own docstrings say nothing."""
    return True if (member.__doc__ or "").startswith("Alias for field") else None


def _add_static_files(app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(Path(__file__).parent / "static"))


def _add_scripts(app: Sphinx) -> None:
    mathjax: dict[str, Any] = {"data-mathjax": app.config.mathjax_path}
    app.add_js_file("equations.js", loading_method="defer", **mathjax)
    app.add_js_file("links.js", loading_method="defer")
    app.add_js_file("print.js", loading_method="defer")


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("sphinx.ext.autodoc")
    app.setup_extension("sphinx.ext.mathjax")
    app.setup_extension("sphinx.ext.viewcode")
    app.add_domain(links.Book)
    for sheet in ("textbook.css", "equations.css", "links.css"):
        app.add_css_file(sheet)
    app.connect("config-inited", _add_static_files)
    app.connect("builder-inited", _add_scripts)
    app.connect("autodoc-skip-member", _skip_tuple_fields)
    app.connect("viewcode-find-source", sources.find)
    app.connect("viewcode-follow-imported", sources.home)
    app.connect("doctree-read", markup.dress, priority=100)
    app.connect("doctree-read", links.read, priority=110)
    app.connect("env-updated", links.outdated)
    app.connect("doctree-resolved", markup.fold)
    app.connect("doctree-resolved", markup.embed_drawings)
    app.connect("doctree-resolved", mathematics.lay_out)
    return {"parallel_read_safe": True, "env_version": 2}
