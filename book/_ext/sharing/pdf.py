"""Offer the whole book as a PDF, if `make pdf` has left one beside the site."""

import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

ADDRESS = "downloads/multi-antenna-coded-caching.pdf"


def printed(app: Sphinx) -> Path:
    return Path(app.outdir).with_name("book.pdf")


def add_button(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Add it to the theme's download menu, whose own ".pdf" only prints the page."""
    for menu in context.get("header_buttons", []):
        if menu.get("label") != "download-buttons":
            continue
        for button in menu["buttons"]:
            if button["label"] == "download-pdf-button":
                button["text"] = "Print this page"
        if context["book_pdf"]:
            link = {"type": "link", "url": context["pathto"](ADDRESS, 1), "icon": "fas fa-book"}
            menu["buttons"].append(link | {"text": "Whole book (PDF)", "label": "download-book"})


def publish(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    target = Path(app.outdir, ADDRESS)
    if app.config.html_context["book_pdf"]:
        target.parent.mkdir(exist_ok=True)
        shutil.copy(printed(app), target)
    else:
        target.unlink(missing_ok=True)
