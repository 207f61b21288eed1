"""Make the site self-contained, with widgets and notebooks that run in the reader's browser."""

import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from . import assets, lite, runtime, widgets

MATHJAX = ("tex-chtml-full.js", "output/", "a11y/", "sre/")


def _is_live() -> bool:
    return os.environ.get("LIVE_SITE") != "off"


def _configure(app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(Path(__file__).parent / "static"))
    config.exclude_patterns.append("**/__pycache__")
    config.mathjax_path = "mathjax/tex-chtml-full.js"
    config.nb_ipywidgets_js = {}


def _link_notebook(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    path = Path(app.env.doc2path(docname))
    title = doctree.next_node(nodes.title)
    if app.builder.format != "html" or path.suffix != ".ipynb" or not title or not _is_live():
        return
    home, name = "../" * docname.count("/") + "lite", quote(path.name)
    links = (
        f'<p class="live-links"><a href="{home}/lab/index.html?path={name}">Open as notebook</a> '
        f'<a href="{home}/files/{name}" download>Download notebook</a></p>'
    )
    title.parent.insert(title.parent.index(title) + 1, nodes.raw("", links, format="html"))


def _drop_unused_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Drop Thebe, which would call a CDN, and the saved state of the notebook's own widgets."""

    def used(script: Any) -> bool:
        kind, body = script.attributes.get("type", ""), script.attributes.get("body", "")
        return "widget-state" not in kind and "thebe" not in f"{script.filename}{body}".lower()

    context["script_files"][:] = filter(used, context["script_files"])


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    site = Path(app.outdir)
    assets.unpack("mathjax", "es5/", MATHJAX, site / "_static" / "mathjax")
    if not _is_live():
        return
    pages = [Path(app.env.doc2path(name)) for name in app.env.found_docs]
    files = {page.name: page for page in pages}
    files |= {f"assignments/{path.name}": path for path in site.glob("assignments/*.ipynb")}
    lite.build(files, site / "lite")
    runtime.build(site / "lite" / "static" / "pyodide")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("config-inited", _configure)
    app.connect("doctree-read", widgets.replace_outputs, priority=50)
    app.connect("doctree-resolved", _link_notebook)
    app.connect("html-page-context", _drop_unused_scripts, priority=900)
    app.connect("build-finished", _finish)
    app.add_css_file("live/live.css")
    app.add_js_file("live/python.js", loading_method="defer")
    app.add_js_file("live/widgets.js", loading_method="defer")
    return {"parallel_read_safe": True}
