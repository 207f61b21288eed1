from fractions import Fraction
from math import comb

from .._kit import Dice, Values

TITLE = "Groups that take turns"
CHAPTER = 6
MINUTES = 10
TEXT = r"""
The complex-field scheme serves $K = <<K>>$ users, who want different files, with $L = <<L>>$
antennas and $t = <<t>>$. <<COPIES>>

ASK: How many users are in a group? How many streams are sent to a group at once, and how many of
them does one of its users hear?
ROOM: 3
ANSWER: A group has $<<size>>$ users. It is sent $<<q>>$ streams, and a user hears $<<v>>$.
MARK 1: A stream serves $t + 1$ users, and its beam has nulls at $L - 1$ more.
MARK 1: Each set of $t + 1$ users of the group has a stream, so $q = \binom{<<size>>}{<<t + 1>>}$.
MARK 1: A user is in $v = \binom{<<size - 1>>}{<<t>>}$ of those sets.

ASK: Into how many mini-files is each subfile cut? Say why.
ROOM: 3
ANSWER: Into $<<J>>$ mini-files.
MARK 1: By (6.2), $J = \binom{<<K - t - 1>>}{<<L - 1>>}$.
MARK 1: Each set of $t + 1$ users lies in that many groups, and must be sent something new in each.

ASK: Of the <<count>> groups, <<slow>> have the rate $R_S = <<low>>$ and the others have
$R_S = <<high>>$ bits per channel use. Each user of a group gets new bits at that rate. Find the
symmetric rate, as a fraction.
ROOM: 4
ANSWER: $R_{\mathrm{sym}} = <<symmetric>>$.
MARK 2: Times add, so take the harmonic mean:
$R = \frac{<<count>>}{<<slow>>/<<low>> + <<count - slow>>/<<high>>} = <<mean>>$. An ordinary mean
loses these two marks, but can earn the next.
MARK 1: By (6.8), multiply it by $(t+L)/(K-t) = <<factor>>$. Working from (6.7) earns all three
marks too.
"""


def draw(dice: Dice) -> Values:
    L, t = dice.between(2, 4), dice.between(1, 3)
    size = t + L
    K = size + dice.between(1, 2)
    q, v, J, count = comb(size, t + 1), comb(size - 1, t), comb(K - t - 1, L - 1), comb(K, size)
    slow, low, high = dice.between(2, count - 2), dice.between(1, 3), dice.pick([4, 6, 8])
    mean = count / (Fraction(slow, low) + Fraction(count - slow, high))
    factor = Fraction(size, K - t)
    symmetric = factor * mean
    if K > 7 or factor == 1 or mean.denominator > 3 or symmetric.denominator > 10:
        return None
    return locals()
