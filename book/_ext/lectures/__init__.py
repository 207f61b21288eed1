"""Turn the Markdown files in slides/ into reveal.js decks, which show the book's own material."""

from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment

from . import decks, pages

INDEX = "slides/index"


def _decks(app: Sphinx) -> list[decks.Deck]:
    files = sorted(Path(app.srcdir, "slides").glob("*.md"))
    return [decks.read(file) for file in files if file.stem != "index"]


def _exclude_decks(app: Sphinx, config: Config) -> None:
    """Match every file of slides/ but the index, by the first letter in which its name differs.

    Jupyter Book would exclude each deck by name, and run every chapter again when one is added.
    """
    page = "index.md"
    config.exclude_patterns += [f"slides/{page[:i]}[!{letter}]*" for i, letter in enumerate(page)]


def _always_reread(app: Sphinx, env: BuildEnvironment, *changes: object) -> list[str]:
    """Sphinx cannot see that a deck has come or gone."""
    return [INDEX] if INDEX in env.found_docs else []


def _list_decks(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname != INDEX:
        return
    rows = ["| Deck | Minutes | To print |", "| --- | --- | --- |"]
    for deck in _decks(app):
        title = escape(deck.title).replace("|", r"\|")
        shown = f'<a href="{quote(deck.name)}.html">{title}</a>'
        printed = f'<a href="{quote(deck.name)}.html?print-pdf">handout</a>'
        rows.append(f"| {shown} | {deck.minutes:g} | {printed} |")
    source[0] = source[0].replace("{{decks}}", "\n".join(rows))


def _assign_decks(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Note which deck teaches each page, and have the pages written again where that changed."""
    data = env.domaindata["book"]
    chapters = {name: page for name, (page, _) in data["places"].items() if "Chapter " in name}
    taught: dict[str, str] = {}
    for deck in _decks(app):
        for subject in deck.subjects:
            taught.setdefault(chapters.get(subject, subject), deck.name)
    before, data["decks"] = data.get("decks", {}), taught
    return sorted({page for page, _ in before.items() ^ taught.items()} & env.found_docs)


def _link_deck(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Add to the buttons under a chapter's title. One that has no deck leads to the list."""
    name = app.env.domaindata["book"]["decks"].get(docname, "index")
    link = f' <a href="../slides/{quote(name)}.html">Slides</a></p>'
    for raw in doctree.findall(nodes.raw):
        if raw.astext().startswith('<p class="live-links">'):
            raw.replace_self(nodes.raw("", raw.astext().removesuffix("</p>") + link, format="html"))
            return


def _finish(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.format == "html" and INDEX in app.env.found_docs:
        pages.write(app, _decks(app))


def setup(app: Sphinx) -> dict[str, Any]:
    app.setup_extension("pictures")
    app.connect("config-inited", _exclude_decks)
    app.connect("env-get-outdated", _always_reread)
    app.connect("source-read", _list_decks)
    app.connect("env-updated", _assign_decks, priority=600)  # once the places are gathered
    app.connect("doctree-resolved", _link_deck, priority=600)  # once the buttons are there
    app.connect("build-finished", _finish, priority=600)
    return {"parallel_read_safe": True}
