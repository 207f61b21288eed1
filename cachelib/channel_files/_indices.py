"""Whether the first row or column of a block of numbers is an index, and holds no entries.

Each sign of an index is weighed by itself, and the heaviest decides. The arrays have the line in
question first, so rows and columns share the rules.
"""

import re

import numpy as np
from numpy.typing import NDArray

from ._cells import Kind
from ._labels import ONE_MATRIX
from ._request import Request
from ._series import alike, counts, repeats, words

_INDEX = re.compile(
    r"(draw|antenna|user|index|idx|id|row|t|time|timestamp|f|freq|frequency|subcarrier|sample"
    r"|snapshot|tx|rx|ue|snr|distance|i|j)([\W_]\D{2,})?|unnamed: 0|",
    re.IGNORECASE,
)
_NO, _PERHAPS, _SURELY = range(3)


def check(
    line: str,
    values: NDArray,
    kinds: NDArray,
    labels: list[str],
    at: int,
    request: Request,
    title: str = "",
) -> None:
    """Question the first ``line``, "row" or "column", whose number in the file is ``at``."""
    skipped = request.skip_rows if line == "row" else request.skip_columns
    first = values[0].real
    if skipped == 0 or len(values) < 2 or kinds[0].max() == Kind.COMPLEX or np.isinf(first).any():
        return
    plain, crossed = _plain(first, kinds), _crossed(values.real, kinds)
    # Two rows often begin with 1 and 2, so a column that short needs a second sign.
    backed = line == "row" or (plain and first[0] == 0) or bool(labels and not alike(labels[:2]))
    counting = _counting(values, kinds, backed)
    weight = max(plain, crossed, counting, _labelled(first, labels, plain), _titled(first, title))
    if skipped:  # the caller has decided, and is only reminded of a count that is left
        weight = _PERHAPS if counting == _SURELY else _NO
    elif weight == _PERHAPS and alike(labels) and labels[0][-1:].isdigit():
        return  # it is labelled as the first of several, such as "user 1"
    if weight:
        advice = _advice(line, at, several=bool(crossed) or len(set(first)) < len(first) > 2)
        shown = ", ".join(f"{x:g}" for x in first[:4])
        request.question(f"the {line} {shown} {advice}", certain=weight == _SURELY)


def _plain(first: NDArray, kinds: NDArray) -> int:
    """It is written in whole numbers beside fractions, or in real ones beside complex ones."""
    sizes = first[0] == len(kinds) - 1 > 1  # as in a line that gives the matrix's shape
    varies = np.ptp(first) > 0 if len(first) > 2 else first[0] < first[-1] or sizes
    return _PERHAPS if kinds[0].max() < kinds[1:].min() and (varies or not first.any()) else _NO


def _counting(values: NDArray, kinds: NDArray, backed: bool) -> int:
    """It reads 0, 1, 2 or 1, 2, 3, which proves little if the rest is written likewise."""
    first = values[0].real
    if len(first) < 3 - backed or first[0] not in (0, 1) or (np.diff(first) != 1).any():
        return _NO
    if kinds[0].max() == Kind.INTEGER < kinds.max():
        return _SURELY
    stands_out = first[0] == 0 or (values != values.real.round()).any()
    return _PERHAPS if stands_out and len(first) > 2 else _NO


def _crossed(values: NDArray, kinds: NDArray) -> int:
    """It is one of several indices, which between them tell all the entries apart."""
    count = np.argmin([*(kinds[:-1] == Kind.INTEGER).all(axis=1), False])
    indices = [[f"{x:.0f}" for x in line] for line in values[:count]]
    distinct = len(set(zip(*indices, strict=True))) == values.shape[1]
    if distinct and any(counts(index) and repeats(index) for index in indices):
        return _SURELY if kinds.max() > Kind.INTEGER else _PERHAPS
    return _NO


def _labelled(first: NDArray, labels: list[str], plain: int) -> int:
    """Its label is empty or a word like "time". That needs support: "user" may be beside "eve"."""
    if not labels or not _INDEX.fullmatch(labels[0]) or (labels[0] and alike(labels)):
        return _NO
    rest = labels[1:]
    table = not labels[0] or (len(rest) > 1 and (alike(rest) or _INDEX.fullmatch(rest[0])))
    rises = (np.diff(first) >= 0).all()
    return _SURELY if (table and (rises or plain)) or (plain and len(first) > 2) else _NO


def _titled(first: NDArray, title: str) -> int:
    """It rises, under a line that opens with such a word but could not be split into labels."""
    word, *rest = words(title).split(" ")
    rises = len(first) > 1 and (np.diff(first) > 0).all()
    return _PERHAPS if word and _INDEX.fullmatch(word) and word not in rest and rises else _NO


def _advice(line: str, at: int, several: bool) -> str:
    if several:  # then skipping it would run several matrices together
        return (
            f"may be an index, as with one entry a row or several draws. {ONE_MATRIX} "
            f"If it holds entries, give the {line}s numbered labels, such as 'user 1'."
        )
    others, keep = ("columns", 0) if line == "row" else ("rows", at - 1)
    return (
        f"may number the {others}. Pass skip_{line}s={at} if so, "
        f"or skip_{line}s={keep} if it holds entries."
    )
