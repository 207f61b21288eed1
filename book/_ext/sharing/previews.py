"""Say what each page is, to search engines and to whatever previews a shared link."""

import re
from html import escape, unescape
from pathlib import Path
from textwrap import shorten
from typing import Any

from docutils import nodes
from notebooks import addresses
from sphinx.application import Sphinx
from textbook.plain import formula

from . import card

TAGLINE = "an executable textbook"
ABOUT = (
    "Learn how caches and antennas together speed up wireless delivery, from the first XOR to the "
    "exact rates, with live figures, exercises and code that runs in your browser."
)
CARD = "_static/card.png"
_LONGEST = 220


def _plain(node: nodes.Node) -> str:
    if isinstance(node, nodes.math):
        return formula(node.astext())
    if isinstance(node, nodes.raw | nodes.image):
        return ""
    return "".join(map(_plain, node.children)) if node.children else node.astext()


def _opening(doctree: nodes.document) -> str:
    """Return as many of a page's first sentences as fit in a description."""
    prose = (p for p in doctree.findall(nodes.paragraph) if isinstance(p.parent, nodes.section))
    text = ""
    for paragraph in prose:
        for sentence in re.split(r"(?<=[.?!]) (?=[A-Z])", " ".join(_plain(paragraph).split())):
            if len(text + sentence) > _LONGEST:
                enough = len(text) > _LONGEST / 3
                return (
                    text.strip() if enough else shorten(text + sentence, _LONGEST, placeholder="…")
                )
            text += f"{sentence} "
    return text.strip()


def front_title(app: Sphinx) -> str:
    return f"{app.config.html_title}: {TAGLINE}"


def tags(app: Sphinx, title: str, description: str, address: str | None) -> str:
    """Return a page's ``meta`` elements. An image needs a whole address, and so ``SITE_URL``."""
    site = addresses.site()
    names = {
        "description": description,
        "twitter:card": "summary_large_image" if site else "summary",
    }
    graph = {"type": "website", "site_name": app.config.html_title}
    graph |= {"title": title, "description": description}
    if site:
        graph |= {"url": address, "image": f"{site}/{CARD}", "image:alt": card.ALT}
    lines = [f'<meta name="{name}" content="{escape(text)}" />' for name, text in names.items()]
    lines += [
        f'<meta property="og:{key}" content="{escape(text)}" />' for key, text in graph.items()
    ]
    return "\n".join(["", *lines, ""])


def describe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    title = unescape(re.sub("<[^>]*>", "", context.get("title", ""))) or app.config.html_title
    description = _opening(doctree) if doctree else ""
    if page == app.config.root_doc:
        title, description = front_title(app), ABOUT
        context["whole_title"] = title
    elif page.startswith("_modules/cachelib"):
        description = f"The source of {title}, from the package that computes the book's figures."
    added = tags(app, title, description or ABOUT, context["pageurl"])
    context["metatags"] = context.get("metatags", "") + added


def draw_card(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.format == "html" and addresses.site():
        card.draw(app.config.html_title, TAGLINE.capitalize(), Path(app.outdir, CARD))
