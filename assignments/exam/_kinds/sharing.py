from fractions import Fraction

from .._kit import Dice, Values

TITLE = "Between whole numbers"
CHAPTER = 3
MINUTES = 9
TEXT = r"""
There are $K = <<K>>$ users and $N = <<N>>$ files, and each cache holds $M = <<M>>$ files' worth.
All users want different files. They share an error-free link that carries <<C>> bits per channel
use. The base station uses coded delivery with memory sharing, between the two whole values next to
$t = KM/N$.

ASK: What share of each file is placed with each of those two values?
ROOM: 2
ANSWER: The share $<<1 - share>>$ is placed with $t = <<low>>$, and $<<share>>$ with
$t = <<low + 1>>$.
MARK 1: Here $t = <<t>>$.
MARK 1: The larger value gets the share $\lambda = <<t>> - <<low>>$, so that the caches are exactly
full.

ASK: Find the load, in files, as a fraction.
ROOM: 4
ANSWER: The load is $<<load>>$.
MARK 2: For a whole $t$ the load is $(K-t)/(t+1)$, which gives <<listed(loads)>>.
MARK 1: The loads of the shares add, as in (3.4):
$<<1 - share>> \cdot <<loads[0]>> + <<share>> \cdot <<loads[1]>>$.

ASK: Find the symmetric rate. Why is it wrong to average the symmetric rates at the two whole
values, with the shares as weights?
ROOM: 3
ANSWER: $R_{\mathrm{sym}} = <<rate>>$ bits per channel use.
MARK 1: The delivery takes $D = <<load>> \cdot \frac{F}{<<C>>}$ channel uses for files of $F$ bits,
and the rate is $F/D$.
MARK 1: The shares are sent one after the other, so their times add, and their rates do not.
"""


def draw(dice: Dice) -> Values:
    K = dice.between(3, 8)
    N = K * dice.between(2, 4)
    M = dice.between(1, N - 1)
    t = Fraction(K * M, N)
    low = int(t)
    share = t - low
    if share == 0 or not 1 <= low <= K - 2:
        return None
    loads = [Fraction(K - whole, whole + 1) for whole in (low, low + 1)]
    load = (1 - share) * loads[0] + share * loads[1]
    C = dice.between(2, 12)
    rate = C / load
    return locals() if load.denominator <= 12 and rate.denominator <= 3 and load != 1 else None
