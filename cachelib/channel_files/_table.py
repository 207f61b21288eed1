"""A grid of cells: find the block of numbers among titles, labels and empty rows."""

from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import NDArray

from . import _indices, _labels
from ._cells import Kind, check_spelling, kind, parse
from ._parts import pairs
from ._request import Refusal, Request
from ._series import alike, counts

Rows = Mapping[int, list[str]]
"""The cells of each line, by its number."""


def read(
    rows: Rows, request: Request, delimiter: str = ";", comments: Collection[int] = ()
) -> NDArray:
    rows = {n: row for n, row in rows.items() if any(row) and n > (request.skip_rows or 0)}
    lines = _lines_of_numbers({n: row for n, row in rows.items() if n not in comments}, request)
    above = [rows[n] for n in rows if n < lines[0] and n not in comments]
    delimited = bool(above) and delimiter != " "  # if not, a title may pass for a row of cells
    cells = _rectangle([rows[n] for n in lines], above[-1:] * delimited, request)
    # np.savetxt writes its headings as a comment.
    above = above or [rows[n] for n in rows if n < lines[0] and _only_words(rows[n])]
    headings = list(filter(None, (_aligned(row, cells, delimited, request) for row in above)))
    kinds, values = np.vectorize(parse, otypes=[np.int8, complex])(cells)

    left = _label_columns(kinds, headings) if request.skip_columns is None else request.skip_columns
    names = list(filter(any, cells[:, request.skip_columns or 0 : left].T.tolist()))
    headings = list(filter(any, (row[left:] for row in headings)))
    cells, kinds, values = cells[:, left:], kinds[:, left:], values[:, left:]
    notes = [" ".join(rows[n]) for n in sorted(rows.keys() - lines)]
    if kinds.max() < Kind.COMPLEX and not any(map(pairs, headings + names)):
        _labels.check_notes(notes, request)
    for i, j in np.argwhere(kinds < Kind.INTEGER)[:1]:
        fault = f"holds {cells[i, j][:40]!r}, which is not a number" if cells[i, j] else "is empty"
        advice = _advice(kinds, i, j, lines[i], left, bool(headings))
        raise Refusal(f"line {lines[i]}, column {left + j + 1} {fault}. {advice}")
    check_spelling(list(cells.flat), request, point_is_decimal=delimiter not in ";\t")
    _check_gaps(lines, request)

    title = notes[-1] if notes and not headings else ""
    _indices.check("column", values.T, kinds.T, [[], *headings][-1], left + 1, request, title)
    _indices.check("row", values, kinds, [[], *names][-1], lines[0], request)
    whole = kinds.min() == Kind.COMPLEX
    values = _labels.apply("headings", values.T, headings, whole, request).T
    return _labels.apply("row labels", values, names, whole, request)


def _lines_of_numbers(rows: Rows, request: Request) -> list[int]:
    lines, left = list(rows), request.skip_columns or 0
    while lines and _is_heading([rows[n][left:] for n in lines[:2] + lines[-1:]], request):
        del lines[0]
    if not any(kind(cell) >= Kind.INTEGER for n in lines for cell in rows[n][left:]):
        advice = " Or lower skip_rows or skip_columns." * bool(request.skip_rows or left)
        raise Refusal(f"no table of numbers was found. Write entries as 0.5 or 1+2i.{advice}")
    return lines


def _only_words(row: list[str]) -> bool:
    row = [cell.lower() for cell in row if cell]
    if "q" in row or (row[:2] == ["i", "j"] and kind(row[-1]) == Kind.LABEL):
        row = [cell for cell in row if cell not in ("i", "j")]  # here, not the imaginary unit
    return all(kind(cell) == Kind.LABEL for cell in row)


def _is_heading(rows: list[list[str]], request: Request) -> bool:
    """Whether a row is words, or 0, 1, 2 after a corner, given the next row and the last."""
    if _only_words(rows[0]):
        return True
    if len(rows) < 3 or request.skip_rows is not None:
        return False
    margin = next((j for j, cell in enumerate(rows[-1]) if cell), 0)
    (corner, *numbers), (below, *_) = (row[margin:] or [""] for row in rows[:2])
    if kind(below) <= Kind.LABEL:  # then a word in the corner is just one more row's label
        return not corner and counts(numbers)
    backed = counts([below]) or (len(numbers) > 1 and numbers[0] == "0")
    return kind(corner) <= Kind.LABEL and counts(numbers) and backed


def _rectangle(rows: list[list[str]], heading: list[list[str]], request: Request) -> NDArray:
    """Pad the rows to one width, which includes a column that has nothing but its heading."""
    widest = rows + [row for row in heading if sum(map(bool, row)) > 1]
    width = max(j + 1 for row in widest for j, cell in enumerate(row) if cell)
    request.check_size(16 * len(rows) * width, "the table")
    return np.array([(row + [""] * width)[:width] for row in rows], dtype=object)


def _aligned(row: list[str], cells: NDArray, delimited: bool, request: Request) -> list[str]:
    """Return a heading for each column, or nothing if the row is a title."""
    width, written, first = cells.shape[1], list(filter(None, row)), list(cells[:, 0])
    series = len(written) > 1 and alike(written) and written[-1][-1].isdigit()
    if len(row) == width - 1 and (kind(first[0]) == Kind.LABEL or (series and counts(first))):
        row = ["", *row]  # R has no heading for the names of the rows
    if len(row) >= width and not any(row[width:]):
        narrow = sum(kind(cell) >= Kind.INTEGER for cell in cells[0]) <= 2  # an index and an entry
        return row[:width] if len(written) > 1 or (narrow and row[width - 1]) else []
    one_short = 1 < len(written) == width - 1 and delimited
    if (series or one_short) and request.skip_columns is None:
        request.question(f"it has {len(written)} headings for {width} columns. Give each one.")
    return []


def _label_columns(kinds: NDArray, headings: list[list[str]]) -> int:
    """Count the columns on the left that are a margin, words, or whole numbers under a corner."""
    for left, content in enumerate(kinds.max(axis=0)[:-1]):
        heading = headings[-1][left:] if headings else []
        if content == Kind.EMPTY:
            labels = not (heading and heading[0] and alike(heading[:2]))
        elif heading and (
            not heading[0] or (kind(heading[0]) == Kind.LABEL and counts(heading[1:]))
        ):
            labels = content <= Kind.INTEGER
        else:
            labels = content == Kind.LABEL
        if not labels:
            return left
    return kinds.shape[1] - 1


def _advice(kinds: NDArray, i: int, j: int, line: int, left: int, headed: bool) -> str:
    """Say what to do about a cell that is no number. Offer to skip only what is unlike entries."""
    if j == 0 and kinds[i, 0] and kinds[:, 0].max() < Kind.INTEGER:
        return f"If that column holds labels, pass skip_columns={left + 1}. If not, correct it."
    if i > 0 or headed or kinds[0].min() > Kind.LABEL:
        advice = "Correct it, and delete any notes or second table below or to the right."
        return f"{advice} {_labels.ONE_CELL}"
    advice = f"If that line is a title, pass skip_rows={line}. If not, correct it."
    # A corner is empty, is a word before several numbers, or is left out and shortens the row.
    empty, last = kinds[0, j] == Kind.EMPTY, len(kinds[0]) - 1
    corner = (empty or last > 1) if j == 0 else empty and j == last and left == 0
    if corner and np.sum(kinds[0] < Kind.INTEGER) == 1:
        both = f"skip_rows={line} and skip_columns={left + 1}"
        return f"If that line and the first column both hold labels, pass {both}. {advice}"
    return advice


def _check_gaps(lines: list[int], request: Request) -> None:
    blocks = np.diff(np.flatnonzero(np.diff([-2, *lines, -2]) != 1))
    if len(blocks) > 1 and blocks.min() == blocks.max() > 1:
        request.question(
            f"its {len(blocks)} blocks of {blocks[0]} rows are read as one matrix. If that is "
            f"right, delete the lines between them. If not: {_labels.ONE_MATRIX}"
        )
