"""Text files: their encoding, and the cells of each line."""

import codecs
import csv
import re

from numpy.typing import NDArray

from . import _table
from ._cells import Kind, kind
from ._request import Refusal, Request

_COMMENT = re.compile(r"\s*[#%](\s|$)")
_ROW_NAME = re.compile(r'^"(\d+)"(?=.*[^"\s]\s*$)')
"""R quotes the number of a row, and none of its entries."""

_PRINTED = re.compile(r"\[(?:,(\d+)|(\d+),)\]")
"""The labels [,1] and [1,] that R prints."""

_FACTOR = re.compile(r"^ *(1\.0+e[+-]\d+) \* *$", re.MULTILINE)


def decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16")
    elif 0 in data[:2]:
        text = data.decode("utf-16-le" if data[0] else "utf-16-be", errors="replace")
    else:  # a legacy code page changes only the labels
        text = data.decode("utf-8-sig", errors="replace")
    if "\0" in text:
        raise Refusal(
            "its format is unknown. Save it as .npy, .npz, .xlsx or CSV, or as .mat with -v7."
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _check_one_column(lines: list[str], request: Request) -> None:
    rows = [line.strip() for line in lines if re.match(r"\s*[+-]?\d", line)]
    pairs = all(re.fullmatch(r"[+-]?\d+,\d+[ij]?", row) for row in rows)
    if request.decimal is None and pairs and any(re.search(r",\d\d", row) for row in rows):
        request.question(
            f"{rows[-1]!r} could be one number or two, and is read as two. "
            "Pass decimal=',' for one, or decimal='.' to confirm."
        )


def _delimiter(lines: list[str], request: Request) -> str:
    """Judge by the last line with a number in it, since a title may hold any punctuation."""
    last = next((line for line in reversed(lines) if re.search(r"\d", line)), "")
    unquoted = re.sub(r'"[^"]*"', "x", last).strip()
    fractions = [s for s in unquoted.split(" ") if "," in s.strip(",") and kind(s) >= Kind.INTEGER]
    decimal = request.decimal == "," or (len(fractions) > 1 and ", " not in unquoted)
    for mark in ";\t|" if decimal and not re.search('",|,"', last) else ";\t|,":
        if mark in unquoted and not (mark == "\t" and re.search(r",\s*\t", unquoted)):
            return mark
    if len(unquoted.split()) == 1 and "\t" not in last:
        return "|"  # one column, whose heading may have spaces in it
    return "\t" if kind(unquoted) >= Kind.INTEGER and "\t" in last else " "


def read(text: str, request: Request) -> NDArray:
    request.check_unnamed()
    if factor := _FACTOR.search(text):
        raise Refusal(f"it is a rounded display, scaled by {factor[1]}. Save the array itself.")
    text = _PRINTED.sub(r"n\1\2", text)
    lines = ["" if n < (request.skip_rows or 0) else s for n, s in enumerate(text.split("\n"))]
    comments = {n for n, line in enumerate(lines, 1) if _COMMENT.match(line)}
    _check_one_column(lines, request)
    delimiter = _delimiter([line for line in lines if not _COMMENT.match(line)], request)
    lines = [s.strip()[1:].replace('"', "") if _COMMENT.match(s) else s for s in lines]
    if delimiter == " ":  # keep "1 + 2i" in one piece, and "1 -2i" only if there is also "1 +2i"
        gap = r"\s+([+-])\s+"
        if re.search(r"\d \+[\d.]+(e[+-]?\d+)?[ij]", text):
            gap = r"\s+([+-])(?:\s+|(?=[\d.]+(?:e[+-]?\d+)?[ij]))"
        lines = [re.sub(gap, r"\1", line.strip()) for line in lines]
    if request.skip_columns is None:
        lines = [_ROW_NAME.sub(r'"row \1"', line) for line in lines]
    reader = csv.reader((f"{s}\n" for s in lines), delimiter=delimiter, skipinitialspace=True)
    rows = {reader.line_num: [cell.strip() for cell in row] for row in reader}  # noqa: B035
    return _table.read(rows, request, delimiter, comments)
