"""Read the kinds of question from their files, and fill a kind's text with one draw of numbers."""

import pkgutil
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from typing import Any

from jinja2 import Environment, StrictUndefined, Template, TemplateError

from ..course import CourseError
from . import _kinds
from ._kit import CONVENTIONS, Dice, Values, braces, listed, logs, piece, tex, unit, xor
from ._sheets import Grid, Table

KEYWORD = re.compile(r"^(ASK|FILL|ROOM|ANSWER|MARK \d+): *", re.MULTILINE)
ORDER = re.compile(r"(ASK (FILL )?ROOM ANSWER (MARK \d+ )+)+")
TRIES = 10_000


def _printed(value: object) -> str:
    return tex(str(value) if isinstance(value, StrictUndefined) else value)  # str() names it.


# Jinja's own braces belong to LaTeX here.
TEXTS = Environment(
    "<%", "%>", "<<", ">>", "<#", "#>", finalize=_printed, undefined=StrictUndefined
)
TEXTS.globals |= CONVENTIONS
TEXTS.globals |= {f.__name__: f for f in (abs, len, braces, listed, logs, piece, unit, xor)}


@dataclass(frozen=True)
class Part:
    """One lettered part. ``fill`` names a table or a grid, which becomes the ``sheet``."""

    ask: str
    room: int
    answer: str
    steps: tuple[tuple[int, str], ...]
    fill: str | None
    sheet: Table | Grid | None = None

    @property
    def marks(self) -> int:
        return sum(marks for marks, _ in self.steps)


@dataclass(frozen=True)
class Question:
    """A question in Markdown: as its kind's file has it, or with the numbers put in."""

    title: str
    setting: str
    parts: tuple[Part, ...]

    @property
    def marks(self) -> int:
        return sum(part.marks for part in self.parts)

    @property
    def answers(self) -> tuple[str, ...]:
        return tuple(f"{part.answer} {part.sheet}" for part in self.parts)


@cache
def _template(text: str) -> Template:
    return TEXTS.from_string(text.replace("<<-", "<< -"))  # Jinja would swallow the minus sign.


def _filled(form: Question, values: dict[str, Any]) -> Question:
    def fill(text: str) -> str:
        return _template(text).render(values)

    parts = [
        replace(
            part,
            ask=fill(part.ask),
            answer=fill(part.answer),
            steps=tuple((marks, fill(step)) for marks, step in part.steps),
            sheet=values[part.fill] if part.fill else None,
        )
        for part in form.parts
    ]
    return Question(form.title, fill(form.setting), tuple(parts))


@dataclass(frozen=True)
class Kind:
    """One file of ``_kinds``. Its ``draw`` returns None when the numbers are unfit."""

    name: str
    chapter: int
    minutes: int
    form: Question
    draw: Callable[[Dice], Values]

    def question(self, dice: Dice) -> Question:
        for _ in range(TRIES):
            if (values := self.draw(dice)) is not None:
                try:
                    return _filled(self.form, values)
                except (TemplateError, TypeError, KeyError) as error:
                    raise CourseError(f"the TEXT of {self.name}.py fails: {error!r}") from error
        raise CourseError(f"the draw of {self.name}.py returned None {TRIES} times running")


def _form(title: str, text: str) -> Question:
    setting, *rest = (chunk.strip() for chunk in KEYWORD.split(text))
    if not ORDER.fullmatch("".join(f"{word} " for word in rest[::2])):
        raise ValueError("each part needs ASK, perhaps FILL, then ROOM, ANSWER and MARK 1")
    sections: list[list[tuple[str, str]]] = []
    for word, body in zip(rest[::2], rest[1::2], strict=True):
        if word == "ASK":
            sections.append([])
        sections[-1].append((word, body))
    parts = []
    for section in sections:
        said = dict(section)
        steps = tuple((int(word[5:]), body) for word, body in section if word.startswith("MARK"))
        parts.append(Part(said["ASK"], int(said["ROOM"]), said["ANSWER"], steps, said.get("FILL")))
    return Question(title, setting, tuple(parts))


@cache
def all_kinds() -> dict[str, Kind]:
    """Return every kind by its file's name, in the order of the chapters."""
    kinds = []
    for _, name, _ in pkgutil.iter_modules(_kinds.__path__):
        file = import_module(f"{_kinds.__name__}.{name}")
        try:
            form = _form(file.TITLE, file.TEXT)
            kinds.append(Kind(name, file.CHAPTER, file.MINUTES, form, file.draw))
        except (AttributeError, ValueError) as error:
            raise CourseError(f"{file.__file__} is no kind of question: {error}") from error
    return {kind.name: kind for kind in sorted(kinds, key=lambda kind: (kind.chapter, kind.name))}
