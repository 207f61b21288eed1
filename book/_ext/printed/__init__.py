"""Lay the book out for print. Nothing here touches the website."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from . import layout


def _configure(app: Sphinx, config: Config) -> None:
    config.latex_elements = {
        "papersize": "a4paper",
        "pointsize": "11pt",
        "extraclassoptions": "openany",
        "fncychap": "",
        "printindex": "",
        "tableofcontents": r"\renewcommand{\contentsname}{Contents}\sphinxtableofcontents",
        "preamble": Path(__file__).with_name("preamble.tex").read_text(encoding="utf-8"),
    }
    config.latex_domain_indices = False
    config.latex_use_xindy = False


def _lay_out(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format == "latex":
        layout.lay_out(doctree, app.env.external_site_map[docname].subtrees)  # type: ignore[attr-defined]


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("sphinxcontrib.rsvgconverter")
    app.connect("config-inited", _configure)
    app.connect("doctree-resolved", _lay_out, priority=900)
    return {"parallel_read_safe": True}
