from .._kit import Dice, Values, log, rounds_well, tex
from .._sheets import Grid, Point

TITLE = "Draw a pentagon"
CHAPTER = 7
MINUTES = 11
TEXT = r"""
A user hears the sum of two streams with independent Gaussian codebooks, and must decode both. They
arrive with the powers $\gamma_1 = <<gamma[1]>>$ and $\gamma_2 = <<gamma[2]>>$, in noise of power 1.
Their rates are $R_1$ and $R_2$ bits per channel use. Work to one decimal place, with
<<logs(offered)>>.

ASK: Draw the region of the pairs $(R_1, R_2)$ that the user can decode. Give the coordinates of the
two corners that lie on neither axis.
FILL: grid
ROOM: 0
ANSWER: The corners are $<<corners[1]>>$ and $<<corners[2]>>$.
MARK 2: By (7.3) the walls are $R_1 = \log_2 <<1 + gamma[1]>>$, $R_2 = \log_2 <<1 + gamma[2]>>$ and
$R_1 + R_2 = \log_2 <<total>>$.
MARK 2: One mark for the pentagon, and one for both corners, where the sloping wall meets the
others.

ASK: The two streams must have equal rates. What is the largest total $R_1 + R_2$, and which bound
sets it?
ROOM: 2
ANSWER: The total is $<<effective>>$, and the bound on <<wall>> sets it.
MARK 2: By (7.4) it is the least of $<<both>>$, $2 \cdot <<alone[1]>>$ and $2 \cdot <<alone[2]>>$.
Give one mark for the total and one for the bound.

ASK: Successive cancellation reaches the corner of (a) with the larger $R_{<<last>>}$. Which stream
is decoded first, and why?
ROOM: 2
ANSWER: Stream <<first>>.
MARK 1: There stream <<last>> runs as fast as if it were alone, so the other must already have been
subtracted. The mark needs this reason.
"""


def draw(dice: Dice) -> Values:
    gamma = dict(enumerate(dice.shuffled([dice.between(1, 15), dice.between(2, 31)]), 1))
    total = 1 + gamma[1] + gamma[2]
    if gamma[1] == gamma[2] or total > 32 or not rounds_well(1 + gamma[1], 1 + gamma[2], total):
        return None
    alone, both = {i: log(1 + gamma[i]) for i in gamma}, log(total)
    corners = {1: (alone[1], both - alone[1]), 2: (both - alone[2], alone[2])}
    bounds = [(both, "$R_1 + R_2$"), (2 * alone[1], "$R_1$"), (2 * alone[2], "$R_2$")]
    (effective, wall), (next_bound, _), _ = sorted(bounds)
    # Every side must be long enough to see, and no two bounds may be close.
    if min(next_bound - effective, *corners[1], *corners[2]) * 10 < 2:
        return None
    if effective == both and dice.between(1, 3) > 1:  # Or the sum would nearly always be the wall.
        return None
    first, last = dice.shuffled([1, 2])
    offered = [total, total - 1, *gamma.values(), *(1 + power for power in gamma.values())]
    outline: list[Point] = [(0, 0), (alone[1], 0), corners[1], corners[2], (0, alone[2]), (0, 0)]
    dots = {tex(corner).replace("\\", ""): corner for corner in corners.values()}
    grid = Grid(0, 5, ("R₁", "R₂"), outline, dots)
    return locals()
