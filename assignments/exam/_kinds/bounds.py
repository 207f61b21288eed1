from decimal import Decimal
from itertools import accumulate, combinations
from math import comb

from .._kit import Dice, Values, log, rounds_well

TITLE = "Three streams at one receiver"
CHAPTER = 8
MINUTES = 10
TEXT = r"""
The finite-field scheme serves $K = 4$ users with $L = <<L>>$ antennas and $t = <<t>>$, at
$\mathsf{SNR} = <<snr>>$. <<COPIES>> All streams are sent with the same power and rate. One user
hears three of them, which we call 1, 2 and 3, with the gains <<listed(gains)>>. It decodes them
jointly.

<<POWER>> Use <<logs(offered)>>.

ASK: How many streams are sent at once? With what power does each of the three reach this user?
ROOM: 2
ANSWER: There are $<<q>>$ streams, and the three arrive with the powers <<listed(powers)>>.
MARK 1: Each set of $t + 1$ of the four users has a stream.
MARK 1: So each stream is sent with the power $<<snr>>/<<q>>$, which its gain multiplies.

ASK: Find the largest total rate at which this user can decode the three, as a decimal. Which set of
streams has the tightest bound?
ROOM: 6
ANSWER: $R_{\mathrm{eff}} = <<effective>>$, and the tightest set is $<<braces(tight)>>$.
MARK 1: By (8.3), $n$ streams of total power $\gamma$ allow the total rate
$\frac{3}{n}\log_2(1 + \gamma)$. Only the weakest set of each size matters.
MARK 2: The weakest stream allows $3\log_2 <<totals[0]>> = <<limits[0]>>$, the weakest two allow
$\frac{3}{2}\log_2 <<totals[1]>> = <<limits[1]>>$, and all three allow
$\log_2 <<totals[2]>> = <<limits[2]>>$.
MARK 1: The least of these is the rate. Accept it rounded to one decimal place. The mark needs the
set too.

ASK: The gain of stream <<raised>> rises a little, and nothing else changes. Does the rate of (b)
rise? Give a reason.
ROOM: 2
ANSWER: <<verdict>>.
MARK 1: Stream <<raised>> is <<inside>> the tightest set, and only that set's bound holds the rate
down. The mark needs this reason.
"""


def draw(dice: Dice) -> Values:
    L, t = dice.pick([(2, 2), (3, 1)])
    q, each = comb(4, t + 1), dice.pick([2, 5, 10])
    snr = q * each
    powers = dice.shuffled([dice.between(1, 4), dice.between(2, 12), dice.between(5, 45)])
    totals = [1 + total for total in accumulate(sorted(powers))]
    if len(set(powers)) < 3 or not rounds_well(*totals):
        return None
    limits = [3 * log(total) / n for n, total in enumerate(totals, 1)]
    effective, next_limit, _ = sorted(limits)
    if (next_limit - effective) * 10 < 3:
        return None
    weakest_first = sorted((1, 2, 3), key=lambda i: powers[i - 1])
    tight = sorted(weakest_first[: limits.index(effective) + 1])
    gains = [Decimal(power) / each for power in powers]
    offered = [1 + sum(some) for n in (1, 2, 3) for some in combinations(powers, n)]
    raised = dice.pick(weakest_first[1:])
    verdict, inside = ("Yes", "in") if raised in tight else ("No", "not in")
    return locals()
