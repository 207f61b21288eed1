from fractions import Fraction

from .._kit import Dice, Values, braces, gain, squared, subsets, tex, unit, without
from .._sheets import Table

TITLE = "Rate a small channel"
CHAPTER = 5
MINUTES = 11
TEXT = r"""
Three users want different files of $F$ bits, with two antennas and $t = 1$. <<COPIES>> In the
complex-field scheme, each pair has a stream, on a beam with a null at the third user. Two blocks
deliver six codewords of $F/3$ bits, all at one rate. Once a user has unmixed the blocks, a codeword
of gain $g$ arrives with the power $g\,\mathsf{SNR}/3$.

The channels are $\mathbf{h}_1 = <<h[1]>>$, $\mathbf{h}_2 = <<h[2]>>$ and $\mathbf{h}_3 = <<h[3]>>$,
and $\mathsf{SNR} = <<snr>>$. <<GAIN>> <<POWER>>

ASK: Fill in the gain of each pair's beam at each user.
FILL: table
ROOM: 4
ANSWER: Each beam is at right angles to the channel of the user outside its pair.
MARK 1: So that user has the gain 0.
MARK 3: One mark for the other two gains of each row. The beams are <<listed(beams)>>, up to their
signs. Beams that are not scaled to length 1 lose one mark in all.

ASK: Find the rate of the codewords, and the symmetric rate.
ROOM: 4
ANSWER: The codewords have the rate $<<rate>>$, and $R_{\mathrm{sym}} = <<symmetric>>$.
MARK 1: The weakest of the six wanted gains, $<<weakest>>$, sets the rate.
MARK 1: It arrives with the power $<<weakest>> \cdot <<snr>>/3 = <<2**rate - 1>>$, and
$\log_2 <<2**rate>> = <<rate>>$.
MARK 1: Each of two blocks lasts $F/(3 \cdot <<rate>>)$ channel uses, and $R_{\mathrm{sym}} = F/D$,
as in (5.6).
"""


def draw(dice: Dice) -> Values:
    h = {k: (dice.between(1, 3), dice.between(-3, 3)) for k in (1, 2, 3)}
    rows, wanted, beams = [], [], []
    for pair in subsets(3, 2):
        (nulled,) = without(h, *pair)
        u = (-h[nulled][1], h[nulled][0])
        beams.append(unit(u))
        rows.append([f"${braces(pair)}$", *(f"${tex(gain(h[k], u))}$" for k in h)])
        wanted += [gain(h[k], u) for k in pair]
    weakest, rate = min(wanted), dice.between(2, 6)
    if weakest == 0 or wanted.count(weakest) > 1 or any(squared(*h[k]) > 10 for k in h):
        return None
    snr = 3 * (2**rate - 1) / weakest
    symmetric = Fraction(3, 2) * rate
    table = Table(["Beam for", "User 1", "User 2", "User 3"], rows)
    return locals() if snr.denominator == 1 and snr <= 500 else None
