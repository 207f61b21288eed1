"""Lay out a paper, its key, or the practice paper that holds both."""

import re
from functools import cache
from pathlib import Path

from jinja2 import Template

from ..markup import PAGES
from ._exams import Paper, practice_paper

TITLE = "Multi-antenna coded caching"
FORMULA_AND_STOP = re.compile(r"<math(?:(?!</math>).)*</math>[.,:;?]")


@cache
def _layout() -> Template:
    return PAGES.from_string(Path(__file__).with_name("exam.html").read_text(encoding="utf-8"))


def _page(**values: object) -> str:
    """A browser would break a line between a formula and the comma after it."""
    return FORMULA_AND_STOP.sub(r'<span class="whole">\g<0></span>', _layout().render(values))


def paper_page(paper: Paper, title: str) -> str:
    return _page(form="paper", paper=paper, title=title)


def key_page(paper: Paper, title: str, seed: int) -> str:
    return _page(form="key", paper=paper, title=title, seed=seed)


def practice_page(book: str) -> str:
    """Return the website's paper, with its key folded and a link to the address ``book``."""
    return _page(form="practice", paper=practice_paper(), title=TITLE, book=book)
