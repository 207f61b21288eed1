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
_TWO_PARTS = r"\b(\w* ?)(r \1i|re \1im|real (and )?\1imag\w*|i \1q|cos \1sin|x y x y)\b"
_NO_GAIN = (
    r"\b(im|imag|imagin\w*|iq|quadrature|ph|phase|theta|ang|angle|arg|winkel|db[mi]?|power)\b"
)
_PART = rf"{_NO_GAIN}|\b(mag|magnitude|abs|amp|ampl|amplitude)\b"


def apply(what: str, values: NDArray, layers: list[list[str]], request: Request) -> NDArray:
    """Return the entries, given labels for the rows of ``values`` in layers, the nearest last."""
    layers = _layers(layers)
    labels = [" ".join(cells).strip() for cells in zip(*layers, strict=True)]
    shown, paired = f"the {what} {labels[:8]}", pairs(labels)
    if labels and not values.imag.any():
        if 2 * len(paired) == len(labels):
            parts = ([labels.index(pair[part]) for pair in paired.values()] for part in (0, 1))
            values, labels, layers = join(*(values.real[part] for part in parts)), list(paired), []
        elif _name_parts(labels):
            raise Refusal(
                f"{shown} suggest real and imaginary parts, magnitudes or phases, not whole "
                f"entries. {ONE_CELL} If they are whole, head them 'user 1', 'user 2' and so on."
            )
    if labels and not _understood(labels, values):
        # Names may go round, as polarisations do. Numbers do so only over draws or single entries.
        long = len(layers) > 1 and values.shape[1] == 1
        rounds = [layer for layer in layers if repeats(layer) and layer[0] != layer[1]]
        request.question(
            f"{shown} are not understood: they may be out of order, name parts of entries, or run "
            "over two things at once. If each is one antenna or user, label them 'user 1', "
            f"'user 2' and so on. If not: {ONE_MATRIX} {ONE_CELL}",
            any(long or "".join(layer).isdigit() for layer in rounds),
        )
    return values


def check_note(note: str, request: Request) -> None:
    """Question a title or a comment beside numbers that are all real."""
    certain = re.search(_TWO_PARTS, words(note)) is not None
    if certain or re.search(rf"{_PART}|\b(re|real)\b", words(note)):
        message = f"{note.strip()!r} suggests that the numbers are only parts of entries."
        request.question(f"{message} {ONE_CELL} If they are whole, delete those words.", certain)


def _layers(layers: list[list[str]]) -> list[list[str]]:
    """Fill in merged cells, which have their text only once, and drop layers that add nothing."""
    layers = [list(accumulate(cells, _or_previous)) for cells in layers if any(cells)]
    if layers and len(set(layers[-1])) == len(layers[-1]):
        return [*filter(pairs, layers[:-1]), layers[-1]]
    return layers


def _or_previous(previous: str, label: str) -> str:
    return label or previous


def _name_parts(labels: list[str]) -> bool:
    text = words(" ".join(labels))
    several = sum(bool(re.search(_PART, words(label))) for label in labels) > 1
    return bool(re.search(_TWO_PARTS, text) or (several and re.search(_NO_GAIN, text)))


def _understood(labels: list[str], values: NDArray) -> bool:
    """Whether they are alike with evenly rising numbers, or distinct names of complex entries."""
    steps = set(np.diff([int(digits) for label in labels if (digits := re.sub(r"\D", "", label))]))
    if alike(labels) and len(steps) < 2 and min(steps, default=1) > 0:
        return True
    return len(set(map(words, labels))) == len(labels) and bool(values.imag.any(axis=1).all())
