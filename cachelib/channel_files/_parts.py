"""Real and imaginary parts that are kept apart, in columns, rows, variables or fields."""

import re
from collections.abc import Iterable

from numpy.typing import NDArray

WORD = re.compile(r"dBm?|[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])|\ufffd+")
"""Words end at signs, digits and capitals: ``ReH_1`` has the words Re and H."""

_REAL = {"re", "real", "realpart", "realteil", "i", "inphase"}
_IMAGINARY = {"im", "imag", "imagpart", "imaginary", "imaginärteil", "q", "quadrature"}


def pairs(labels: Iterable[str]) -> dict[str, tuple[str, str]]:
    """Match labels that differ only in saying real or imaginary, by what else they say."""
    real: dict[str, str] = {}
    imaginary: dict[str, str] = {}
    for label in labels:
        marks = [word for word in WORD.finditer(label) if word[0].lower() in _REAL | _IMAGINARY]
        if marks:
            word = max(marks, key=lambda mark: len(mark[0]))  # in Re(h_i), not the i
            rest = label[: word.start()].rstrip("_./ #%") + label[word.end() :]
            side = real if word[0].lower() in _REAL else imaginary
            side.setdefault(rest.strip("_./ "), label)
    return {rest: (label, imaginary[rest]) for rest, label in real.items() if rest in imaginary}


def join(real: NDArray, imaginary: NDArray) -> NDArray:
    """Unlike ``real + 1j * imaginary``, this is quiet on infinities."""
    whole = real.astype(complex)
    whole.imag = imaginary
    return whole
