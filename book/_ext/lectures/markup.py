"""Write one deck's slides as HTML, in steps, and note each fault with its line."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from latex2mathml.converter import convert
from markdown_it.renderer import RendererHTML
from markdown_it.token import Token
from textbook.mentions import mentions

from . import material
from .decks import MARKDOWN, Deck, Slide, line_of

PAUSE = ". . ."


class Shown(NamedTuple):
    """A slide for the template. ``credit`` links the figures on it to their places in the book."""

    kind: str
    body: str
    credit: str
    notes: str
    start: float
    minutes: float


def _blocks(tokens: list[Token]) -> Iterator[list[Token]]:
    """Yield each paragraph, list, table and so on."""
    block: list[Token] = []
    for token in tokens:
        block.append(token)
        if token.level == 0 and token.nesting <= 0:
            yield block
            block = []


def _mark_steps(block: list[Token], after_pause: bool) -> None:
    """A list written with stars comes an item at a time, as do a table's rows after a pause."""
    items = [token for token in block if token.type == "list_item_open" and token.markup == "*"]
    rows = [token for token in block if token.type == "tr_open" and after_pause]
    for token in items + rows[2:]:  # The first row comes with the headings.
        token.attrJoin("class", "fragment")


class Writer(RendererHTML):
    """markdown-it calls the methods that are named after its tokens."""

    def __init__(self, deck: Deck, book: material.Material) -> None:
        super().__init__()
        self.deck, self.book = deck, book
        self._line, self._in_notes = 1, False

    @contextmanager
    def _noting_faults(self, subject: str) -> Iterator[None]:
        try:
            yield
        except (LookupError, ValueError, OSError) as error:
            self.deck.faults.append((self._line, f"{subject}: {error}"))

    def _link(self, name: str, words: str) -> str:
        with self._noting_faults(words):
            page, anchor = self.book.catalogue.place(name)
            return f'<a href="../{page}.html#{anchor}" target="_blank">{escape(words)}</a>'
        return ""

    def text(self, tokens: Sequence[Token], index: int, *_: Any) -> str:
        words, html, done = tokens[index].content, "", 0
        if "[[" in words:
            self.deck.faults.append((self._line, "[[...]] needs a blank line before and after it"))
        for start, end, name in mentions(words.replace("\n", " ")):
            html += escape(words[done:start]) + self._link(name, words[start:end])
            done = end
        return html + escape(words[done:])

    def math_inline(self, tokens: Sequence[Token], index: int, *_: Any) -> str:
        if self._in_notes:  # The speaker's window has no MathJax.
            return convert(tokens[index].content)
        return f'<span class="math">\\({escape(tokens[index].content)}\\)</span>'

    def math_block(self, tokens: Sequence[Token], index: int, *_: Any) -> str:
        latex = tokens[index].content
        return convert(latex, display="block") if self._in_notes else material.equation(latex)

    def link_open(self, tokens: Sequence[Token], index: int, *_: Any) -> str:
        """A link to a page's source leads to the page."""
        address = str(tokens[index].attrs["href"])
        parts = urlsplit(address)
        if not parts.scheme and Path(parts.path).suffix in (".md", ".ipynb"):
            with self._noting_faults(address):
                (self.deck.file.parent / unquote(parts.path)).resolve(strict=True)
            address = parts._replace(path=re.sub(r"\.\w+$", ".html", parts.path)).geturl()
        return f'<a href="{escape(address)}" target="_blank">'

    def image(self, tokens: Sequence[Token], index: int, *_: Any) -> str:
        address, alt = unquote(str(tokens[index].attrs["src"])), tokens[index].content
        with self._noting_faults(f"the picture {address}"):
            if "://" in address:
                raise ValueError("save it beside the deck, which must work with no network")
            file = self.deck.file.parent / address
            return self.book.image(file.read_bytes(), alt, file.suffix)
        return ""

    def renderInline(self, tokens: Sequence[Token], options: Any, env: Any) -> str:
        """Join the lines of a paragraph first, so that a mention may run over two."""
        joined: list[Token] = []
        for is_text, run in groupby(tokens, lambda token: token.type in ("text", "softbreak")):
            if is_text:
                joined.append(Token("text", "", 0, content="".join(t.content or "\n" for t in run)))
            else:
                joined += run
        return super().renderInline(joined, options, env)

    def _block(self, block: list[Token], credits: list[str]) -> str:
        self._line = line_of(block[0])
        if block[0].type == "paragraph_open" and (text := block[1].content).startswith("[["):
            with self._noting_faults(text):
                html, name = self.book.html(text)
                credits += [self._link(name, name)] if name else []
                return html
            return ""
        if block[0].type == "paragraph_open" and re.fullmatch(r"!\[.*\)", block[1].content, re.S):
            block = block[1:2]  # A picture needs no paragraph, which would keep it from growing.
        return self.render(block, MARKDOWN.options, {})

    def _slide(self, slide: Slide, start: float) -> Shown:
        steps: list[list[str]] = [[]]
        credits: list[str] = []
        self._in_notes = False
        for block in _blocks(slide.shown):
            if block[0].type == "paragraph_open" and block[1].content == PAUSE:
                steps.append([])
            else:
                _mark_steps(block, after_pause=not steps[-1])
                steps[-1].append(self._block(block, credits))
        later = (f'<div class="fragment">{"".join(step)}</div>' for step in steps[1:])
        self._in_notes = True
        notes = "".join(self._block(block, []) for block in _blocks(slide.notes))
        kind = "vote" if slide.title.startswith("Vote") else ""
        kind = "opening" if slide.shown[0].tag == "h1" else kind
        body = "".join([*steps[0], *later])
        return Shown(kind, body, ", ".join(credits), notes, start, slide.minutes)

    def slides(self) -> list[Shown]:
        shown, clock = [], 0.0
        for slide in self.deck.slides:
            shown.append(self._slide(slide, clock))
            clock += slide.minutes
        return shown
