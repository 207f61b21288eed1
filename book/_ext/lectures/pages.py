"""Write each deck's page, with reveal.js and the site's own scripts."""

import shutil
from pathlib import Path

from jinja2 import Environment
from live import assets
from pictures.catalogue import Catalogue
from sphinx.application import Sphinx
from sphinx.util import logging

from .decks import Deck
from .markup import Writer
from .material import Material

HERE = Path(__file__).parent
REVEAL = ("reveal.js", "reveal.css", "plugin/notes.js")


def write(app: Sphinx, decks: list[Deck]) -> None:
    """Replace the site's decks. One that has a fault is reported, and fails the build."""
    folder = Path(app.outdir, "slides")
    for old in set(folder.glob("*.html")) - {folder / "index.html"}:
        old.unlink()
    shutil.rmtree(folder / "files", ignore_errors=True)
    shutil.copytree(HERE / "static", folder / "files")
    assets.unpack("reveal", "dist/", REVEAL, folder / "files" / "reveal")
    assets.unpack("reveal", "", ("LICENSE",), folder / "files" / "reveal")
    book = Material(Catalogue(app.env), folder / "files")
    template = Environment(autoescape=True).from_string((HERE / "deck.html").read_text("utf-8"))
    scripts = [name for name, _ in app.registry.js_files if name and name.startswith("live/")]
    styles = [name for name, _ in app.registry.css_files if name.startswith("live/")]
    for deck in decks:
        page = template.render(
            deck=deck,
            slides=Writer(deck, book).slides(),
            scripts=scripts,
            styles=styles,
            mathjax=app.config.mathjax_path,
        )
        for line, fault in sorted(deck.faults):
            logging.getLogger(__name__).warning(fault, location=f"{deck.file}:{line}")
            app.statuscode = 1
        if not deck.faults:
            (folder / f"{deck.name}.html").write_text(page, "utf-8")
