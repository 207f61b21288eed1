from decimal import Decimal
from itertools import product

from .._kit import Dice, Values, piece, terms, without, xor

TITLE = "Two unknowns, one equation"
CHAPTER = 7
MINUTES = 10
TEXT = r"""
Users 1, 2 and 3 ask for <<listed(demands.values())>>, in that order. Each subfile has three bits.
User <<r>> stores $<<piece("A", [r])>> = <<cache["A"]>>$, $<<piece("B", [r])>> = <<cache["B"]>>$ and
$<<piece("C", [r])>> = <<cache["C"]>>$.

The finite-field scheme sends the XORs for all three pairs at once, one bit of each in a channel
use: $+1$ for a 0, and $-1$ for a 1. User <<r>> hears
$y = <<c[0]>>x_1 <<sign>> <<abs(c[1])>>x_2 + z$, where $z$ is a little noise. The symbol $x_1$
carries $<<sums[0]>>$, and $x_2$ carries $<<sums[1]>>$. In three channel uses it hears
<<listed(heard)>>.

ASK: Find the three bits of each of these two XORs.
ROOM: 5
ANSWER: The first XOR is $<<sent[0]>>$, and the second is $<<sent[1]>>$.
MARK 1: Without noise, the bits 00, 01, 10 and 11 of the two streams would give
<<listed(points.values())>>.
MARK 2: The nearest of these to what is heard are <<listed(clean)>>. Give one mark for each XOR.

ASK: Write out the file that user <<r>> wants, as its three subfiles in order.
ROOM: 3
ANSWER: The subfiles are <<listed(file)>>.
MARK 2: Remove $<<known[0]>>$ from the first XOR to get $<<wanted[0]>>$, and $<<known[1]>>$ from the
second to get $<<wanted[1]>>$. Give one mark for each.
MARK 1: The remaining subfile, $<<piece(demands[r], [r])>>$, is in the cache.

ASK: In the complex-field scheme a user subtracts what it has cached from $y$, before it decodes.
Why can it not do so here?
ROOM: 2
ANSWER: The cached subfile is not a separate part of the signal.
MARK 1: The XOR is taken before encoding, so each symbol depends on an unknown bit too. Knowing one
term says nothing about the symbol.
"""


def draw(dice: Dice) -> Values:
    demands, r = dice.demands(3), dice.between(1, 3)
    size, other = dice.shuffled([2, 3, 4, 5])[:2]
    c = (size, other * dice.pick([1, -1]))
    sign = "+" if c[1] > 0 else "-"
    points = {(a, b): c[0] * (-1) ** a + c[1] * (-1) ** b for a, b in product((0, 1), repeat=2)}
    uses = dice.shuffled(points)[:3]
    clean = [points[use] for use in uses]
    heard = [y + Decimal(dice.pick([-4, -3, -2, 2, 3, 4])) / 10 for y in clean]
    sent = ["".join(str(use[i]) for use in uses) for i in (0, 1)]
    cache = dict(zip("ABC", (f"{n:03b}" for n in dice.shuffled(range(1, 8))), strict=False))
    subfiles, sums, known, wanted = {r: cache[demands[r]]}, [], [], []
    for k, bits in zip(without(demands, r), sent, strict=True):
        sums.append(xor(terms(demands, tuple(sorted((r, k)))).values()))
        known.append(piece(demands[k], (r,)))
        wanted.append(piece(demands[r], (k,)))
        subfiles[k] = f"{int(bits, 2) ^ int(cache[demands[k]], 2):03b}"
    file = [subfiles[k] for k in demands]
    return locals()
