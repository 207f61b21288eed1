"""The cells of a table: which are numbers, which are labels, and what the decimal mark is."""

import re

from ._selection import Refusal

_REAL = r"(?:(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?|nan|inf)"
_IMAGINARY = rf"(?:{_REAL}\*?)?[ij]"
_NUMBER = re.compile(rf"[+-]?(?:{_REAL}(?:[+-]{_IMAGINARY})?|{_IMAGINARY})", re.ASCII)
_MISSING = re.compile(r"#?n[/.]?a\.?|null|none|missing|true|false|err:\d+|#.*[!?]|#nv")
_LETTER = re.compile(r"[^\W\d]|\ufffd")  # U+FFFD stands for a letter of an unknown code page
_NUMBER_START = re.compile(r"[^\w\ufffd]*\d|[+-]?[ij][*+-]")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def _tidy(cell: str) -> str:
    cell = cell.lower().replace("\N{MINUS SIGN}", "-").removeprefix("'")
    if cell[:1] + cell[-1:] in ("()", "[]"):
        cell = cell[1:-1]
    return re.sub(r" ?([+-]) ?", r"\1", " ".join(cell.split())).replace("+-", "-")


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(_tidy(cell)) is not None


def is_label(cell: str) -> bool:
    """A word, as opposed to a number, a damaged number or a sign that one is missing."""
    wordlike = _LETTER.search(cell) is not None and not _NUMBER_START.match(_tidy(cell))
    return wordlike and not is_number(cell) and not _MISSING.fullmatch(cell.lower())


def value(cell: str) -> complex:
    return complex(re.sub(r"\*?[ij]$", "j", _tidy(cell)).replace(",", "."))


def check_decimal_mark(cells: list[str], decimal: str | None, delimiter: str) -> None:
    """Refuse numbers in which a point or a comma could be grouping thousands."""
    examples = {mark: cell for cell in cells for mark in ".," if mark in cell}
    if len(examples) == 2 or (decimal and set(examples) - {decimal}):
        raise Refusal(
            f"it has {' and '.join(map(repr, examples.values()))}"
            + (f", but decimal={decimal!r}. " if decimal else ". ")
            + "Use one decimal mark throughout, and no thousands separators."
        )
    if decimal or not examples or ("." in examples and delimiter not in ";\t"):
        return
    marked = re.findall(r"\d*[.,]\d*(?:[eE])?", " ".join(cells))
    if all(_THOUSANDS.fullmatch(number) for number in marked):
        raise Refusal(
            f"the mark in {marked[0]!r} could be decimal or group thousands. "
            f"Pass decimal={next(iter(examples))!r}, or remove the thousands separators."
        )
