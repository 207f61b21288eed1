"""What a kind of question is written with: dice, exact arithmetic and the book's notation.

Nothing here uses ``cachelib``, so that the tests can hold each to the other. Users count from 1.
"""

import math
import random
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import Any, TypeVar

Item = TypeVar("Item")
Users = tuple[int, ...]
Vector = tuple[complex, ...]
Values = dict[str, Any] | None

# Any question can state a convention by its name, as in <<POWER>>.
CONVENTIONS = {
    "GAIN": r"A beam $\mathbf{w}$ has length 1, and its gain at user $k$ is "
    r"$|\mathbf{h}_k^H \mathbf{w}|^2$, where $(\cdot)^H$ is the conjugate transpose.",
    "POWER": r"$\mathsf{SNR}$ is the power of all antennas together, as a ratio, and the noise has "
    "power 1. Rates are in bits per channel use, so logarithms have base 2.",
    "COPIES": "Here $t$ is the number of users who store each subfile.",
    "PLACEMENT": "The caches follow the Maddah-Ali–Niesen placement, and the subscript of a "
    "subfile lists the users who store it.",
}


class Dice:
    """Random choices that depend only on a name. Python keeps ``random()`` the same for ever."""

    def __init__(self, name: str) -> None:
        self._random = random.Random(name).random

    def pick(self, items: Sequence[Item]) -> Item:
        return items[int(self._random() * len(items))]

    def between(self, low: int, high: int) -> int:
        """Pick a whole number. Both ends are included."""
        return self.pick(range(low, high + 1))

    def shuffled(self, items: Iterable[Item]) -> list[Item]:
        return sorted(items, key=lambda _: self._random())

    def entry(self) -> complex:
        """Pick a small complex number that is not zero."""
        return self.pick([1, 2, 3, 1 + 1j, 2 + 1j, 1 + 2j]) * self.pick([1, 1j, -1, -1j])

    def demands(self, K: int) -> dict[int, str]:
        """Give each user the letter of a different file. F is no file, so K is at most 5."""
        return dict(zip(range(1, K + 1), self.shuffled("ABCDE"[:K]), strict=True))


def subsets(users: int | Users, size: int) -> list[Users]:
    """List in dictionary order the sets of ``size`` out of some users, or out of users 1 to K."""
    return list(combinations(range(1, users + 1) if isinstance(users, int) else users, size))


def without(users: Iterable[int], *removed: int) -> Users:
    return tuple(k for k in users if k not in removed)


def inner(h: Vector, w: Vector) -> complex:
    """Return hᴴw. It is exact, since the entries have whole real and imaginary parts."""
    return sum(a.conjugate() * b for a, b in zip(h, w, strict=True))


def squared(*entries: complex) -> int:
    """Return the squared modulus of one number, or the squared length of several."""
    return round(inner(entries, entries).real)


def gain(h: Vector, direction: Vector) -> Fraction:
    """Return the gain at a channel of the unit beam in this direction."""
    return Fraction(squared(inner(h, direction)), squared(*direction))


def log(x: int) -> Decimal:
    """Return log₂ x to one decimal place, as :func:`logs` prints it."""
    return Decimal(f"{math.log2(x):.1f}")


def rounds_well(*numbers: int) -> bool:
    """Say whether even three times the rounded logarithm of each is within 0.05 of the truth."""
    return all(abs(math.log2(x) - float(log(x))) < 0.016 for x in numbers)


def tex(value: object) -> str:
    """Write a number or a vector in LaTeX. Text stays as it is."""
    match value:
        case Fraction(numerator=top, denominator=bottom) if bottom > 1:
            return rf"{'-' * (top < 0)}\frac{{{abs(top)}}}{{{bottom}}}"
        case complex(real=real, imag=imag) if imag:
            size = "" if abs(imag) == 1 else f"{abs(imag):g}"
            sign = "-" if imag < 0 else "+" if real else ""
            return rf"{f'{real:g}' if real else ''}{sign}{size}\mathrm{{i}}"
        case complex(real=real):
            return str(round(real))
        case tuple():
            return "(" + r",\ ".join(map(tex, value)) + ")"
        case str() | int() | Fraction() | Decimal():
            return str(value)
    raise TypeError(f"{value!r} cannot be printed: use text, an int, a Fraction or a Decimal")


def listed(items: Iterable[object]) -> str:
    """Write '$a$, $b$ and $c$'. Each is a formula of its own, so that a line can break between."""
    *others, last = (f"${tex(item)}$" for item in items)
    return f"{', '.join(others)} and {last}" if others else last


def braces(users: Users) -> str:
    return r"\{" + ",".join(map(str, users)) + r"\}"


def piece(file: str, holders: Users, mini_file: int | None = None) -> str:
    """Name a subfile, or one mini-file of it."""
    return f"{file}_{{{''.join(map(str, holders))}}}" + (f"^{{{mini_file}}}" if mini_file else "")


def terms(demands: dict[int, str], users: Users, mini_file: int | None = None) -> dict[int, str]:
    """Name for each of these users the piece that it wants and all the others store."""
    return {k: piece(demands[k], without(users, k), mini_file) for k in users}


def xor(pieces: Iterable[str]) -> str:
    return r" \oplus ".join(pieces)


def unit(direction: Vector) -> str:
    """Write a vector divided by its length."""
    square = squared(*direction)
    root = math.isqrt(square)
    length = str(root) if root**2 == square else rf"\sqrt{{{square}}}"
    return tex(direction) if square == 1 else f"{tex(direction)}/{length}"


def logs(numbers: Iterable[int]) -> str:
    """List the logarithms that a student may need, in place of a calculator."""
    return listed(rf"\log_2 {x} = {log(x)}" for x in sorted(set(numbers) - {1}))
