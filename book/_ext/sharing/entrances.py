"""Write the two pages that a host serves for addresses that are not the book's own."""

from pathlib import Path

from notebooks import addresses
from sphinx.application import Sphinx

from . import previews


def write(app: Sphinx, error: Exception | None) -> None:
    """Write ``404.html``, and the ``index.html`` that a link to the bare site is previewed by."""
    if error or app.builder.format != "html":
        return
    site, title = addresses.site(), previews.front_title(app)
    context = {
        "book": app.config.html_title,
        "title": title,
        "site": site,
        "front": f"{app.config.root_doc}.html",
        "tags": previews.tags(app, title, previews.ABOUT, f"{site}/"),
    }
    for name in ("404.html", "index.html"):
        page = app.builder.templates.render(f"book-{name}", context)
        Path(app.outdir, name).write_text(page, "utf-8")
