"""The cells of a table: which are numbers, which are labels, and what the decimal mark is."""

import re
from enum import IntEnum

from ._request import Refusal, Request

_MISSING = re.compile(r"#?n[/.]?a\.?|null|none|missing|true|false|err:\d+|#.*[!?]|#nv")
_LETTER = re.compile(r"[^\W\d]|\ufffd")  # U+FFFD stands for a letter of an unknown code page
_NUMBER_START = re.compile(r"[^\w\ufffd]*\d|'?[(\[]?[+-]?[ij] ?[*+-]")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_RESPELL = {
    re.compile(r"^'|(?<=[+-]) | (?=[+-])"): "",
    re.compile(r"^\[ ?(.*?) ?\]$"): r"\1",
    re.compile(r"\+-"): "-",
    re.compile(r"(?<=[\d.])[df](?=[+-]?\d)"): "e",  # Fortran's 1.5d0, Julia's 1.5f0
    re.compile(r"((?<=[\d.])\*?(im|i|j)|i)(?= *\)?$)"): "j",
}
"""What turns other programs' numbers into Python's."""


class Kind(IntEnum):
    """How a cell is written. OTHER is a damaged number, or a sign that one is missing."""

    EMPTY, LABEL, OTHER, INTEGER, REAL, COMPLEX = range(6)


class Stored(str):
    """A number that a spreadsheet holds as a number, so that its decimal mark is not in doubt."""


def parse(cell: str) -> tuple[Kind, complex]:
    text = " ".join(cell.lower().replace("\N{MINUS SIGN}", "-").replace(",", ".").split())
    for pattern, replacement in _RESPELL.items():
        text = pattern.sub(replacement, text)
    try:
        value = complex(text)
    except ValueError:
        word = _LETTER.search(cell) and not _NUMBER_START.match(cell.lower())
        if word and not _MISSING.fullmatch(cell.lower()):
            return Kind.LABEL, 0
        return Kind.OTHER if cell else Kind.EMPTY, 0
    if "j" in text:
        return Kind.COMPLEX, value
    if "_" in text or ("(" in text and "," in cell):  # (1,5) is a pair in C++
        return Kind.OTHER, 0
    return Kind.INTEGER if text.lstrip("+-").isdigit() else Kind.REAL, value


def kind(cell: str) -> Kind:
    return parse(cell)[0]


def check_spelling(cells: list[str], request: Request, point_is_decimal: bool) -> None:
    """Question brackets that could be a minus sign, and marks that could be grouping thousands."""
    cells, decimal = [cell for cell in cells if not isinstance(cell, Stored)], request.decimal
    text = " ".join(cells)
    if bracketed := re.search(r"\([^()ijIJ]+\)", text):  # accounts write no other minus sign
        message = f"{bracketed[0]} could be positive or negative. Replace its brackets by a sign."
        request.question(message, certain=not re.search("[ij]|(?<![def])-", text.lower()))
    examples = {mark: cell for cell in cells for mark in ".," if mark in cell}
    if len(examples) == 2 or (decimal and set(examples) - {decimal}):
        raise Refusal(
            f"it has {' and '.join(map(repr, examples.values()))}"
            + (f", but decimal={decimal!r}. " if decimal else ". ")
            + "Use one decimal mark throughout, and no thousands separators."
        )
    if decimal or not examples or ("." in examples and point_is_decimal):
        return
    marked = re.findall(r"\d*[.,]\d*(?:[eE])?", text)
    if all(_THOUSANDS.fullmatch(number) for number in marked):
        raise Refusal(
            f"the mark in {marked[0]!r} could be decimal or group thousands. "
            f"Pass decimal={next(iter(examples))!r}, or remove the thousands separators."
        )
