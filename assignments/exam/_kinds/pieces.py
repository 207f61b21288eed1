from math import comb, gcd

from .._kit import Dice, Values, subsets

TITLE = "What one label tells"
CHAPTER = 2
MINUTES = 8
TEXT = r"""
A library of $N = <<N>>$ films, each of <<size>> MB, is cached by $K = <<K>>$ users. <<PLACEMENT>>
One of the subfiles is called $<<piece("A", label)>>$.

ASK: How many films' worth, $M$, does each cache hold?
ROOM: 2
ANSWER: $M = <<M>>$.
MARK 1: The subscript names $t = <<t>>$ users.
MARK 1: From $t = KM/N$ we get $M = tN/K$.

ASK: How large is one subfile, in MB? A user asks for a film. How many of its subfiles does the user
lack?
ROOM: 3
ANSWER: A subfile has $<<each>>$ MB, and a user lacks $<<lacking>>$ of them.
MARK 1: A film has $\binom{<<K>>}{<<t>>} = <<count>>$ subfiles of equal size.
MARK 1: A user lacks those that are named after $t$ of the other users, and there are
$\binom{<<K - 1>>}{<<t>>}$ of them.

ASK: The cell grows to <<more>> users, with the same library and the same $M$, and all caches are
filled afresh. How many subfiles has a film now? Why is this growth a problem in a large cell?
ROOM: 4
ANSWER: A film has $<<new_count>>$ subfiles.
MARK 1: Now $t = <<more>> \cdot <<M>>/<<N>> = <<new_t>>$.
MARK 1: So there are $\binom{<<more>>}{<<new_t>>}$ subfiles.
MARK 1: The number grows exponentially with $K$. The pieces soon become too short to code well, or
even smaller than a bit. The mark is for saying that they become too small.
"""


def draw(dice: Dice) -> Values:
    K, t = dice.pick([(4, 2), (4, 3), (6, 2), (6, 3), (6, 4), (8, 2), (8, 4), (5, 2), (5, 3)])
    scale, each = dice.pick([2, 3, 5, 10]), dice.pick([10, 20, 30, 50, 100])
    N, M = K * scale, t * scale
    label, count, lacking = dice.pick(subsets(K, t)), comb(K, t), comb(K - 1, t)
    size = each * count
    more = K + K // gcd(K, t) * dice.between(1, 2)
    new_t = more * M // N
    new_count = comb(more, new_t)
    return locals() if new_count <= 260 and len({M, each, lacking}) == 3 else None
