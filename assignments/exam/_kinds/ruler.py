from fractions import Fraction
from math import gcd

from .._kit import Dice, Values, gain, squared
from .._sheets import Grid

TITLE = "A beam for two, with a ruler"
CHAPTER = 4
MINUTES = 10
TEXT = r"""
Two users, with the real channels $\mathbf{h}_1 = <<h1>>$ and $\mathbf{h}_2 = <<h2>>$, must both
decode one message. <<GAIN>>

ASK: The base station tries the beam that is matched to user <<strong>>. Find the gain at each user.
ROOM: 2
ANSWER: The gain is $<<matched[0]>>$ at user 1 and $<<matched[1]>>$ at user 2.
MARK 1: User <<strong>> gets the squared length of its channel.
MARK 1: The other gets the square of $\mathbf{h}_1^H\mathbf{h}_2 = <<dot>>$, over that squared
length.

ASK: Find the max-min beam, and the smallest gain that it gives a user. You may read the beam from a
drawing.
FILL: grid
ROOM: 0
ANSWER: The beam is $<<unit(direction)>>$ or its negative, and the gain is $<<best>>$.
MARK 1: <<first_step>>
MARK 2: The point of that segment which is nearest to the origin is $\mathbf{p} = <<p>>$, <<where>>.
The beam is $\mathbf{p}/\|\mathbf{p}\|$. Algebra in place of a drawing earns these three marks too.
MARK 1: That gain is $\|\mathbf{p}\|^2$, as in the proof of Proposition 4.1.

ASK: The power is raised tenfold. Does the max-min beam change? Give a reason.
ROOM: 2
ANSWER: No.
MARK 1: At any power the rate rises with the smaller gain, and the gains do not depend on the power.
"""


def draw(dice: Dice) -> Values:
    h1, h2 = ((dice.between(-4, 4), dice.between(-4, 4)) for _ in range(2))
    dot = h1[0] * h2[0] + h1[1] * h2[1]
    if dot == 0 or h1[0] * h2[1] == h1[1] * h2[0] or squared(*h1) == squared(*h2):
        return None
    tip = h2 if dot > 0 else (-h2[0], -h2[1])
    step = (tip[0] - h1[0], tip[1] - h1[1])
    along = Fraction(squared(*h1) - abs(dot), squared(*step))  # From h1, at 0, to the tip, at 1.
    inside = 0 < along < 1
    clipped = min(max(along, Fraction(0)), Fraction(1))
    x, y = (h1[i] + clipped * step[i] for i in (0, 1))
    # Most pairs of small channels are nearest at an end, so most of those are thrown back.
    if along in (0, 1) or x % 1 or y % 1 or not (inside or dice.between(1, 15) == 1):
        return None
    p = (int(x), int(y))
    direction, best = (p[0] // gcd(*p), p[1] // gcd(*p)), squared(*p)
    strong, longer = (1, h1) if squared(*h1) > squared(*h2) else (2, h2)
    matched = [gain(h1, longer), gain(h2, longer)]
    first_step = (
        "The angle between the channels is acute, so join their tips as they are."
        if dot > 0
        else r"The angle between the channels is obtuse, so replace $\mathbf{h}_2$ by "
        r"$-\mathbf{h}_2$, which changes no gain. Then join the tips."
    )
    where = "where the segment is at right angles to it" if inside else "one of its ends"
    dots = {"h₁": h1, "h₂" if dot > 0 else "−h₂": tip} | ({"p": p} if inside else {})
    grid = Grid(-4, 4, ("", ""), [h1, tip, p, (0, 0)], dots)
    return locals()
