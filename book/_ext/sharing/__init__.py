"""Let the book be cited, shared and corrected: a footer, descriptions, previews and a 404 page."""

from pathlib import Path
from typing import Any

from notebooks import addresses
from sphinx.application import Sphinx
from sphinx.config import Config

import cachelib

from . import citing, entrances, pdf, previews

HERE = Path(__file__).parent


def _configure(app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(HERE / "static"))
    config.templates_path.append(str(HERE / "templates"))
    config.html_theme_options["footer_content_items"] = ["author.html", "book-footer.html"]
    config.html_baseurl = addresses.site() and f"{addresses.site()}/"
    # When the context changes Sphinx writes every page again, and runs no notebook.
    config.html_context |= {
        "book_version": cachelib.__version__,
        "book_repository": addresses.repository(),
        "book_pdf": pdf.ADDRESS if pdf.printed(app).exists() else "",
    }


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_css_file("footer.css")
    app.connect("config-inited", _configure)
    app.connect("env-get-outdated", citing.always_reread)
    app.connect("source-read", citing.fill_in)
    app.connect("html-page-context", citing.link_report)
    app.connect("html-page-context", previews.describe)
    app.connect("html-page-context", pdf.add_button, priority=600)  # after the theme's buttons
    app.connect("build-finished", previews.draw_card)
    app.connect("build-finished", entrances.write)
    app.connect("build-finished", pdf.publish)
    return {"parallel_read_safe": True}
