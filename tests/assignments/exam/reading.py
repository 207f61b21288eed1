"""Read the numbers back out of a finished question, so that the tests see only what is printed."""

import re
from functools import cache

import numpy as np

from assignments.exam._sheets import Table
from cachelib.placement import Subfile
from cachelib.schedule import MiniFile

PLACE = re.compile(r"<<(.*?)>>", re.DOTALL)


@cache
def number(text):
    """Evaluate the LaTeX of a number, a vector or a vector over its length."""
    text = re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"(\1/\2)", text.strip("$"))
    text = re.sub(r"\\sqrt\{(\d+)\}", r"\1**0.5", text).replace("\\ ", "")
    text = re.sub(r"(\d*)\\mathrm\{i\}", lambda found: f"{found[1] or 1}j", text)
    return eval(re.sub(r"\(([^()]*,[^()]*)\)", r"array([\1])", text), {"array": np.array})


def formulas(text):
    return re.findall(r"\$(.*?)\$", text)


def numbers(text):
    return [number(formula) for formula in formulas(text)]


def users(text):
    """Count from 0, as ``cachelib`` does."""
    return tuple(int(digit) - 1 for digit in re.findall(r"\d", text))


def files(text):
    return ["ABCDE".index(letter) for letter in re.findall("[A-E]", text)]


def pieces(text):
    return [
        MiniFile(*files(file), users(holders), int(j) - 1)
        if j
        else Subfile(*files(file), users(holders))
        for file, holders, j in re.findall(r"([A-E])_\{(\d+)\}(?:\^\{(\d+)\})?", text)
    ]


@cache
def _pattern(form):
    words = PLACE.split(form)
    return re.compile("(.+?)".join(map(re.escape, words[::2])), re.DOTALL), words[1::2]


class Printed:
    """What stands in a text where its form has <<name>>. Calling it reads a number."""

    def __init__(self, forms, texts):
        self._found = {}
        for form, text in zip(forms, texts, strict=True):
            pattern, names = _pattern(form)
            for name, value in zip(names, pattern.fullmatch(text).groups(), strict=True):
                assert self._found.setdefault(name, value) == value
        self.unread = set(self._found)

    def __getitem__(self, name):
        self.unread.discard(name)
        return self._found[name]

    def __call__(self, *names):
        values = [number(self[name]) for name in names]
        return values if len(names) > 1 else values[0]

    def add(self, name, value):
        self._found[name] = value
        self.unread.add(name)


def _drawn(grid):
    """Measure the key's line against the numbers on the axes, as a marker would."""
    svg = grid.html(solved=True)
    ticks = re.findall(r'x="(\d+)" y="(\d+)" text-anchor="(middle|end)">(−?\d)<', svg)
    across = [(int(x), int(n.replace("−", "-"))) for x, _, side, n in ticks if side == "middle"]
    up = sorted((int(y) - 4, int(n.replace("−", "-"))) for _, y, side, n in ticks if side == "end")
    points = re.search(r'class="drawn" points="(.*?)"', svg)[1].split()
    x, y = np.array([point.split(",") for point in points], float).T
    return np.c_[np.interp(x, *np.transpose(across)), np.interp(y, *np.transpose(up))]


def read(kind, question):
    """Return what the paper gives, and what the key answers."""
    asked, answered = (
        [[q.setting, *(part.ask for part in q.parts)] for q in (kind.form, question)],
        [[part.answer for part in q.parts] for q in (kind.form, question)],
    )
    given, key = Printed(*asked), Printed(*answered)
    key.unread -= given.unread  # An answer may repeat the question's own numbers.
    for form, part in zip(kind.form.parts, question.parts, strict=True):
        if form.fill:
            table = isinstance(part.sheet, Table)
            key.add(form.fill, part.sheet.rows if table else _drawn(part.sheet))
    return given, key
