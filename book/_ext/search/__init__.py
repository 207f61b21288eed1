"""Search the book by number, by name and by word. Only search.html loads any of it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder
from sphinx.config import Config

from . import index

HERE = Path(__file__).parent


def _configure(app: Sphinx, config: Config) -> None:
    config.html_static_path.append(str(HERE / "static"))
    config.templates_path.append(str(HERE / "templates"))


def _switch_off_sphinx_search(app: Sphinx) -> None:
    if isinstance(app.builder, StandaloneHTMLBuilder):
        app.builder.search = False


def _add_page(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    yield "search", {"title": "Search"}, "book-search.html"


def _finish(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.format == "html":
        index.write(Path(app.outdir), app.env.found_docs, app.env.domaindata["book"]["places"])


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("textbook")
    app.setup_extension("light")  # Its layout leaves out the scripts of Sphinx's search.
    app.connect("config-inited", _configure)
    app.connect("builder-inited", _switch_off_sphinx_search)
    app.connect("html-collect-pages", _add_page)
    app.connect("build-finished", _finish)
    return {"parallel_read_safe": True}
