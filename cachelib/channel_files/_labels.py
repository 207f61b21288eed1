"""What labels say of a block of numbers. The rule is the same for its rows and its columns.

Labels that are understood are dropped, or join parts into entries. Labels which say that the block
is no channel matrix are refused. Any others draw a warning, and the block is read as it stands.
"""

import re
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from ._parts import join, pairs
from ._request import Refusal, Request
from ._series import alike, repeats, words

ONE_CELL = "Write each entry as one complex number, as in 1+2i."
ONE_MATRIX = "Save one matrix of antennas by users, or all the draws as an array in .npy or .mat."
_NOT_WHOLE = (
    "real and imaginary parts, magnitudes or phases, not whole entries. "
    f"{ONE_CELL} If they are whole,"
)
_TWO_PARTS = r"\b(\w* ?)(r \1i|re \1im|real (and )?\1imag\w*|i \1q|cos \1sin|x y x y)\b"
_NO_GAIN = (
    r"\b(im|imag|imagin\w*|iq|quadrature|ph|phase|theta|ang|angle|arg|winkel|deg"
    r"|db[mi]?|power|rssi|rsrp|path ?loss)\b"
)
_PART = rf"{_NO_GAIN}|\b(mag|magnitude|abs|amp|ampl|amplitude)\b"


def apply(
    what: str, values: NDArray, layers: list[list[str]], whole: bool, request: Request
) -> NDArray:
    """Return the entries, given labels for the rows of ``values`` in layers, the nearest last.

    ``whole`` says that every cell is written as a complex number, and so is no part of one.
    """
    if not layers:
        return values
    layers = _layers(layers)
    labels = [" ".join(cells).strip() for cells in zip(*layers, strict=True)]
    shown, paired = f"the {what} {labels[:8]}", pairs(labels)
    if not (whole or values.imag.any()):
        if 2 * len(paired) == len(labels):
            parts = ([labels.index(pair[part]) for pair in paired.values()] for part in (0, 1))
            values = join(*(values.real[part] for part in parts))
            labels, layers, whole = list(paired), [], True
        elif _name_parts(labels):
            raise Refusal(f"{shown} suggest {_NOT_WHOLE} label them 'user 1', 'user 2' and so on.")
    # Names may go round, as polarisations do. Numbers do so only over draws or single entries.
    long = len(layers) > 1 and values.shape[1] == 1
    rounds = [layer for layer in layers if repeats(layer) and layer[0] != layer[1]]
    certain = any(long or "".join(layer).isdigit() for layer in rounds)
    if certain or not _understood(labels, whole or values.imag.any(axis=1).all()):
        request.question(
            f"{shown} are not understood: they may be out of order, name parts of entries, or run "
            "over two things at once. If each is one antenna or user, label them 'user 1', "
            f"'user 2' and so on. If not: {ONE_MATRIX} {ONE_CELL}",
            certain,
        )
    return values


def check_notes(notes: list[str], request: Request) -> None:
    """Question the lines of words that stand beside numbers which are all real."""
    for note in notes:
        certain = re.search(_TWO_PARTS, words(note)) is not None
        if certain or re.search(rf"{_PART}|\b(re|real)\b", words(note)):
            request.question(f"{note.strip()!r} suggests {_NOT_WHOLE} delete those words.", certain)


def _layers(layers: list[list[str]]) -> list[list[str]]:
    """Fill in merged cells, which have their text only once, and drop layers that add nothing."""
    layers = [list(accumulate(cells, _or_previous)) for cells in layers]
    if len(set(layers[-1])) == len(layers[-1]):
        return [layer for layer in layers[:-1] if pairs(layer) or repeats(layer)] + layers[-1:]
    return layers


def _or_previous(previous: str, label: str) -> str:
    return label or previous


def _name_parts(labels: list[str]) -> bool:
    text = words(" ".join(labels))
    several = sum(bool(re.search(_PART, words(label))) for label in labels) > 1
    return bool(re.search(_TWO_PARTS, text) or (several and re.search(_NO_GAIN, text)))


def _understood(labels: list[str], whole: bool | np.bool) -> bool:
    """Whether they are alike with evenly rising numbers, or distinct names of whole entries."""
    steps = set(np.diff([int(digits) for label in labels if (digits := re.sub(r"\D", "", label))]))
    if alike(labels) and len(steps) < 2 and min(steps, default=1) > 0:
        return True
    return bool(whole) and len(set(map(words, labels))) == len(labels)
