from fractions import Fraction

from .._kit import Dice, Values

TITLE = "Antennas or memory?"
CHAPTER = 9
MINUTES = 9
TEXT = r"""
A cell has $K = <<K>>$ users, $L = <<L>>$ antennas and $N = <<N>>$ files, and each cache holds
$M = <<M>>$ files' worth. The DoF of a scheme are the limit of
$R_{\mathrm{sym}}/\log_2 \mathsf{SNR}$ at high SNR. No gain that a scheme uses is zero.

ASK: Give the DoF of three schemes, as fractions: the baseline, which uses zero-forcing and mixes no
pieces; max-min multicasting; and the finite field.
ROOM: 3
ANSWER: In that order, they are <<listed(dof)>>.
MARK 1: Here $t = KM/N = <<t>>$, so the users lack $K - t = <<K - t>>$ files' worth.
MARK 2: Divide the users served at once by that, as in (9.2). They are $L$, $t + 1$ and $t + L$.

ASK: The operator uses the finite field at a very high SNR. It can afford either $L = <<new_L>>$
antennas or caches of $M = <<new_M>>$. Find the DoF with each, and choose.
ROOM: 4
ANSWER: The antennas give $<<by_antennas>>$, and the caches give $<<by_caches>>$. Choose the
<<winner>>.
MARK 1: More antennas serve <<t + new_L>> users at once, and leave $K - t$ as it was.
MARK 2: Larger caches make $t = <<new_t>>$. They serve <<new_t + L>> users at once, and also cut
what is lacking to <<K - new_t>> files' worth. The second mark is for the choice.

ASK: A colleague says that the scheme with the most DoF is the fastest at any SNR. Why is that
wrong?
ROOM: 2
ANSWER: The DoF are only a slope, and ignore power.
MARK 1: A steeper line can start lower, and so be slower at a low SNR. Accept that, or any one way
in which zero-forcing loses power: its beams cannot aim, the weakest of many gains sets the rate, or
the power is divided among streams.
"""


def draw(dice: Dice) -> Values:
    K, L, t, scale = dice.between(6, 12), dice.between(2, 4), dice.between(1, 4), dice.between(2, 5)
    new_t = t + dice.between(1, 2)
    new_L = L + new_t - t + dice.between(1, 2)  # One more copy always beats one more antenna.
    N, M, new_M = K * scale, t * scale, new_t * scale
    if t + new_L > K or t + 1 == L:
        return None
    dof = [Fraction(served, K - t) for served in (L, t + 1, t + L)]
    by_antennas, by_caches = Fraction(t + new_L, K - t), Fraction(new_t + L, K - new_t)
    winner = "antennas" if by_antennas > by_caches else "caches"
    return locals() if by_antennas != by_caches else None
