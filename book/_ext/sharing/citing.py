"""Fill in the page on citing the book, and the link that reports an error on any page."""

from typing import Any
from urllib.parse import urlencode

from docutils import nodes
from notebooks import addresses, downloads
from sphinx.application import Sphinx

import cachelib

PAGE = "book/citing"


def always_reread(app: Sphinx, *changes: object) -> list[str]:
    """Sphinx cannot see that an address or the version has changed."""
    return [PAGE]


def fill_in(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname == PAGE:
        source[0] = downloads.filled_in(source[0])


def link_report(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """Give the footer the address of a new issue that names this page and the version."""
    if repository := addresses.repository():
        where = context["pageurl"] or f"{page}.html"
        body = f"Page: {where}\nVersion: {cachelib.__version__}\n\nWhat is wrong, and where:\n"
        fields = urlencode({"title": f"Error in {page}", "body": body})
        context["book_report"] = f"{repository}/issues/new?{fields}"
