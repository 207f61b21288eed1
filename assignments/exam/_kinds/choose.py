from fractions import Fraction

from .._kit import Dice, Values

TITLE = "Choose a scheme"
CHAPTER = 9
MINUTES = 11
TEXT = r"""
A cell has $K = <<K>>$ users, $L = <<L>>$ antennas and $t = <<t>>$. <<COPIES>>

Take the symmetric rate of each scheme to be the straight line
$\mathrm{DoF} \cdot \log_2(\mathsf{SNR} \cdot \Gamma)$, where the DoF are those of one user and
$\mathsf{SNR}$ is the total power, as a ratio. The offset $\Gamma$ is $2^{<<offsets[0]>>}$ for
max-min multicasting, $2^{<<offsets[1]>>}$ for the complex field and $2^{<<offsets[2]>>}$ for the
finite field.

ASK: Give the DoF of the three schemes.
ROOM: 2
ANSWER: Max-min, the complex field and the finite field have <<listed(dof)>>.
MARK 1: Max-min serves $t + 1$ users at once, and the users lack $K - t$ files' worth.
MARK 1: The other two serve $t + L$ users at once, as in (9.2).

ASK: Find the three rates at $\mathsf{SNR} = 2^{<<x>>}$. Which scheme would you choose? Say why it
wins, in terms of users served at once and of power.
ROOM: 5
ANSWER: In the same order, the rates are <<listed(rates)>>. Choose <<winner>>.
MARK 2: The logarithms are <<listed(bits)>>, and each is multiplied by its DoF.
MARK 1: <<why>> Give the mark for the fastest by the student's own rates, with a reason that
speaks of both users and power.

ASK: Cheaper phones can subtract and unmix signals, but can decode a codeword only once it is alone
in the noise. Which scheme does that rule out? At what $\mathsf{SNR}$, as a power of 2, do the lines
of the other two cross?
ROOM: 4
ANSWER: It rules out the finite field. The other two cross at $\mathsf{SNR} = 2^{<<crossing>>}$.
MARK 1: A finite-field user must decode several XORs from their sum in one block.
MARK 2: With $x = \log_2 \mathsf{SNR}$, solve
$<<t + 1>>(x - <<-offsets[0]>>) = <<t + L>>(x - <<-offsets[1]>>)$.
"""

WHY = {
    "max-min": "Max-min serves fewer users at once, but it aims its beam and gives one message all "
    "the power. At this SNR that counts for more than the slope.",
    "the finite field": "The finite field serves more users at once than max-min, and at this SNR "
    "that repays the power that its nulls cost. It wastes less power than the complex field.",
}


def draw(dice: Dice) -> Values:
    t, L = dice.between(1, 3), dice.between(2, 4)
    K = t + L + dice.between(0, 2)
    dof = [Fraction(served, K - t) for served in (t + 1, t + L, t + L)]
    finite = -dice.between(3, 6)
    offsets = [-1, finite - dice.between(2, 3), finite]  # The XOR saves at least a factor t + 1.
    x = dice.between(8, 16)
    bits = [x + offset for offset in offsets]
    rates = [slope * n for slope, n in zip(dof, bits, strict=True)]
    crossing = (dof[0] * offsets[0] - dof[1] * offsets[1]) / (dof[1] - dof[0])
    if min(bits) < 3 or len(set(rates)) < 3 or crossing.denominator > 1 or crossing > 24:
        return None
    winner = "max-min" if rates[0] > rates[2] else "the finite field"
    why = WHY[winner]
    # The finite field would win most draws, so some of those are thrown back.
    return locals() if winner == "max-min" or dice.between(1, 3) == 1 else None
