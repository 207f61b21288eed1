"""Cut a built page into the passages that a search can find, as plain text."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urljoin

from bs4 import BeautifulSoup, Tag
from textbook.plain import formula

_UNREAD = {"script", "style", "svg", "button"} | {"headerlink", "live-links", "star", "difficulty"}
"""The tags and the classes of what is no part of the text."""

_BLOCKS = {"p", "div", "li", "dt", "dd", "h1", "h2", "h3", "h4"}


class Passage(NamedTuple):
    """What a result shows. ``within`` is the title of the page, unless that is the passage's."""

    address: str
    title: str
    within: str
    text: str


def _text(*parts: Tag | None) -> str:
    words = " ".join(part.get_text() for part in parts if part).split()
    return " ".join(words).removesuffix(" ·")


def _plain(article: Tag) -> None:
    for part in reversed(article.find_all()):
        kinds = {part.name, *part.get_attribute_list("class")}
        if kinds & _UNREAD:
            part.extract()
        elif "math" in kinds:
            part.string = formula(part.get_text().strip()[2:-2])
        elif part.name == "tr":
            part.string = " · ".join(filter(None, map(_text, part.find_all(["td", "th"])))) + " · "
        if part.name in _BLOCKS:
            part.append(" ")


class Page:
    """The article of one page. Hints, solutions and the chapters' code are never quoted."""

    def __init__(self, site: Path, name: str) -> None:
        self.file = f"{name}.html"
        html = (site / self.file).read_text("utf-8")
        html = html[html.index("<article") : html.rindex("</article>")]
        # The styling of code is most of a page's markup, and slow to parse.
        html = re.sub(r'<span class="(?:pre|[a-z][a-z12]?)">([^<]*)</span>', r"\1", html)
        self.article = BeautifulSoup(html, "html.parser")
        self.code = " ".join(part.get_text() for part in self.article.find_all(["pre", "code"]))
        self.targets = {str(part["id"]): part for part in self.article(id=True)}
        self.glossary = [part for id, part in self.targets.items() if id.startswith("term-")]
        _plain(self.article)
        self.title = _text(self.article.h1)

    def _at(self, anchor: str, title: str, text: str) -> Passage:
        if not anchor:
            return Passage(self.file, title, "", text)
        return Passage(f"{self.file}#{anchor}", title, self.title, text)

    def numbered(self, name: str, anchor: str) -> Passage:
        """Return the theorem, equation or other numbered thing that is at ``anchor``."""
        if not anchor:
            opening = self.article.select_one("h1 ~ p")
            return self._at("", f"Chapter {self.title}", _text(opening))
        target = self.targets[anchor]
        if fold := target.find_parent("details"):
            return self._at(anchor, name, f"This is folded away under “{_text(fold.summary)}”.")
        if name.startswith("Equation"):
            lead = re.split(r"(?<=\.) (?=[A-Z])", _text(target.find_previous("p")))[-1]
            return self._at(anchor, name, f"{lead} {_text(target.select_one('.math'))}")
        if name.startswith("Figure"):
            note = "figure-note"
            caption = target if note in target["class"] else target.find_next(class_=note)
            return self._at(anchor, name, _text(caption).removeprefix(f"{name}. "))
        if target.name == "tr":
            title, task, *_ = _text(target).split(" · ")
            return self._at(anchor, f"Assignment {title}", f"You will {task}.")
        heading, *body = target.find_all(recursive=False)
        shown = [part for part in body if part.name != "details" and not part.find("details")]
        return self._at(anchor, _text(heading).removesuffix("."), _text(*shown))

    def terms(self) -> Iterator[tuple[str, str]]:
        """Yield each term of a glossary, with the address of each section that it points to."""
        for entry in self.glossary:
            for link in entry.select("a.reference:not(:has(code))"):
                yield _text(entry.strong).removesuffix("."), urljoin(self.file, str(link["href"]))

    def take_entries(self) -> Iterator[Passage]:
        """Remove and yield the entries of the API reference: members, owners, then modules."""
        for signature in reversed(self.article("dt", class_="sig", id=True)):
            name, entry = str(signature["id"]), signature.parent
            assert entry is not None
            yield self._at(name, name.removeprefix("cachelib."), _text(entry.dd))
            entry.extract()
        for anchor, mark in self.targets.items():
            if anchor.startswith("module-"):
                about = mark if mark.name == "p" else mark.find_next("p")
                assert about is not None
                name = anchor.removeprefix("module-").removeprefix("cachelib.")
                yield self._at(anchor, name, _text(about.extract()))

    def take_sections(self) -> Iterator[Passage]:
        """Remove and yield the entries of a glossary, and then each section less its own."""
        for hidden in [*self.article("details"), *self.article("div", class_="cell")]:
            hidden.extract()
        for part in [*self.glossary, *reversed(self.article("section"))]:
            heading = part.extract().find(["h1", "h2", "h3", "h4", "h5", "strong"])
            assert heading is not None
            anchor = "" if heading.name == "h1" else str(part["id"])
            title = _text(heading.extract()).removesuffix(".")
            if text := _text(part):
                yield self._at(anchor, title, text)
