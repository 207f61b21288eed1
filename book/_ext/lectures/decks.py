"""Read a deck's Markdown as slides and their notes. docs/slides.md describes the format."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin
from textbook.mentions import mentions

MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table").use(dollarmath_plugin)
_NOTES = re.compile(r"Notes(?: \((\d+(?:\.\d+)?) min\))?:\s*")


@dataclass
class Slide:
    """All from a heading to the next. ``shown`` begins with the heading."""

    shown: list[Token] = field(default_factory=list)
    notes: list[Token] = field(default_factory=list)
    minutes: float = 0

    @property
    def title(self) -> str:
        return self.shown[1].content


@dataclass
class Deck:
    """A file of slides. Each of ``faults`` is a line's number and what is wrong there."""

    file: Path
    slides: list[Slide] = field(default_factory=list)
    faults: list[tuple[int, str]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.file.stem

    @property
    def title(self) -> str:
        return self.slides[0].title if self.slides else self.name

    @property
    def minutes(self) -> float:
        return sum(slide.minutes for slide in self.slides)

    @property
    def subjects(self) -> list[str]:
        """The chapters that the first slide names, and the pages of the book that it links."""
        text = "\n".join(token.content for slide in self.slides[:1] for token in slide.shown)
        named = [found.name for found in mentions(text) if found.name.startswith("Chapter ")]
        for first, last in re.findall(r"Chapters (\d+)(?: to |[–-])(\d+)", text):
            named += [f"Chapter {number}" for number in range(int(first) + 1, int(last))]
        return named + re.findall(r"\]\(\.\./(book/[\w-]+)\.ipynb\)", text)


def line_of(token: Token) -> int:
    return token.map[0] + 1 if token.map else 1


def _take_minutes(paragraph: Token, deck: Deck) -> bool:
    """Say whether a paragraph opens the notes. If so, take its label off and keep the time."""
    if not (label := _NOTES.match(paragraph.content)):
        if re.match(r"notes?\s*[:(]", paragraph.content, re.IGNORECASE):
            fault = "notes must begin as in 'Notes (2 min):' or 'Notes:', or the room sees them"
            deck.faults.append((line_of(paragraph), fault))
        return False
    deck.slides[-1].minutes = float(label[1] or 0)
    paragraph.children = MARKDOWN.parseInline(paragraph.content[label.end() :])[0].children
    return True


def read(file: Path) -> Deck:
    deck = Deck(file)
    try:
        tokens = MARKDOWN.parse(file.read_text("utf-8-sig"))
    except UnicodeDecodeError:
        return Deck(file, faults=[(1, "a deck must be saved as UTF-8")])
    if not tokens or tokens[0].tag != "h1":
        return Deck(file, faults=[(1, "a deck must begin with its title, as in '# Lecture 1'")])
    part: list[Token] = []
    for token, following in zip(tokens, [*tokens[1:], tokens[-1]], strict=True):
        if token.level == 0 and token.type == "heading_open" and token.tag in ("h1", "h2"):
            deck.slides.append(Slide())
            part = deck.slides[-1].shown
        is_shown_paragraph = token.type == "paragraph_open" and part is deck.slides[-1].shown
        if is_shown_paragraph and token.level == 0 and _take_minutes(following, deck):
            part = deck.slides[-1].notes
        elif is_shown_paragraph and re.search(f"(?m)^{_NOTES.pattern}", following.content):
            deck.faults.append((line_of(token), "notes need a blank line above, and no indent"))
        part.append(token)
    return deck
