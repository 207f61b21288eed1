"""Recognise statements, captions, exercises and folds in the chapters' plain Markdown."""

import re
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

STATEMENT = re.compile(r"Theorem|Lemma|Proposition|Corollary|Definition|Example|Algorithm|Note")
DIFFICULTY = re.compile(r"(Exercise .*) (\((?:easy|medium|hard)\))")
STAR = "★"


def _lead(node: nodes.Node) -> nodes.strong | None:
    """Return the bold words that open a paragraph."""
    first = next((child for child in node.children if child.astext()), None)
    return first if isinstance(node, nodes.paragraph) and isinstance(first, nodes.strong) else None


def _box_statements(doctree: nodes.document) -> None:
    for quote in list(doctree.findall(nodes.block_quote)):
        lead = _lead(quote[0]) if quote.children else None
        if lead is not None and (kind := STATEMENT.match(lead.astext())):
            lead.parent.remove(lead)
            body = [child for child in quote.children if child.astext().strip()]
            title = nodes.title("", "", *lead.children)
            box = nodes.admonition("", title, *body)
            quote.replace_self(box)
            box["classes"] += ["statement", f"statement-{kind[0].lower()}"]


def _mark_captions(doctree: nodes.document) -> None:
    for paragraph in doctree.findall(nodes.paragraph):
        lead = _lead(paragraph)
        if lead is not None and lead.astext().startswith("Figure "):
            paragraph["classes"].append("figure-note")


def _mark_difficulty(section: nodes.section) -> None:
    """Set the mark apart, and keep it out of the address, which must outlast a change of mind."""
    title = section.children[0]
    assert isinstance(title, nodes.title)
    if found := DIFFICULTY.fullmatch(title.astext()):
        title[-1] = nodes.Text(title[-1].astext().removesuffix(found[2]))
        title += nodes.inline("", found[2], classes=["difficulty"])
        section["ids"][0] = nodes.make_id(found[1])


def _mark_star(section: nodes.section) -> None:
    title = section.children[0]
    assert isinstance(title, nodes.title)
    if title.astext().endswith(STAR):
        title[-1] = nodes.Text(title[-1].astext().removesuffix(STAR))
        title += nodes.inline("", STAR, classes=["star"])


def _mark_terms(section: nodes.section, doctree: nodes.document) -> None:
    """Give each entry of a glossary an address."""
    for entry in section.findall(nodes.paragraph) if section[0].astext() == "Glossary" else []:
        if (lead := _lead(entry)) is not None:
            entry["ids"].append(anchor := nodes.make_id(f"term {lead.astext()}"))
            doctree.ids[anchor] = entry


def dress(app: Sphinx, doctree: nodes.document) -> None:
    """Give a page that has just been read the structure that its patterns stand for."""
    _box_statements(doctree)
    _mark_captions(doctree)
    for section in list(doctree.findall(nodes.section)):
        _mark_difficulty(section)
        _mark_star(section)
        _mark_terms(section, doctree)
        if (label := section[0].astext()) in ("Hint", "Solution"):
            section.replace_self(nodes.container("", *section[1:], fold=label))


def fold(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Close hints and solutions on the website. In print they follow a small heading."""
    for box in doctree.findall(nodes.container):
        if not (label := box.get("fold")):
            continue
        if app.builder.format == "html":
            opening = f'<details class="{label.lower()}"><summary>{label}</summary>'
            box.insert(0, nodes.raw("", opening, format="html"))
            box.append(nodes.raw("", "</details>", format="html"))
        else:
            box.insert(0, nodes.rubric("", label))


def embed_drawings(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Put a drawing that has links into the web page itself, since they are dead in an image."""
    for image in list(doctree.findall(nodes.image)) if app.builder.format == "html" else []:
        if not image["uri"].endswith(".svg"):
            continue
        drawing = Path(app.srcdir, image["uri"]).read_text("utf-8")
        if "<a href" in drawing:
            html = f'<span class="linked-drawing">{drawing}</span>'
            image.replace_self(nodes.raw("", html, format="html"))
