from .._kit import Dice, Values, gain, inner, squared, without

TITLE = "Find a null"
CHAPTER = 5
MINUTES = 10
TEXT = r"""
A base station has two antennas. Three users have the channels $\mathbf{h}_1 = <<h[1]>>$,
$\mathbf{h}_2 = <<h[2]>>$ and $\mathbf{h}_3 = <<h[3]>>$. <<GAIN>>

ASK: Find a beam of length 1 that user <<nulled>> cannot hear.
ROOM: 3
ANSWER: $<<unit(u)>>$, or this times any number of modulus 1.
MARK 1: By (5.1), swap the entries of $\mathbf{h}_{<<nulled>>}$, conjugate them and change the sign
of the first.
MARK 1: Divide by the length.

ASK: Find the gain of that beam at user <<a>> and at user <<b>>.
ROOM: 5
ANSWER: The gain is $<<g[a]>>$ at user <<a>> and $<<g[b]>>$ at user <<b>>.
MARK 2: Conjugate each channel, and multiply it by $<<u>>$. That gives <<listed(heard)>>.
MARK 1: Take the squared moduli, and divide them by $<<length>>$.

ASK: What fraction of its best possible gain does each of those two users keep? Whose channel is
nearer to being parallel to $\mathbf{h}_{<<nulled>>}$?
ROOM: 3
ANSWER: User <<a>> keeps $<<kept[a]>>$, and user <<b>> keeps $<<kept[b]>>$. The channel of user
<<nearer>> is the nearer.
MARK 1: The best gains are the squared lengths of the channels, <<listed(best)>>.
MARK 1: By Proposition 5.1 the fraction is $\sin^2\chi$, so the smaller fraction has the smaller
angle.
"""


def draw(dice: Dice) -> Values:
    h = {k: tuple(dice.shuffled([dice.between(1, 2), dice.entry()])) for k in (1, 2, 3)}
    nulled = dice.between(1, 3)
    a, b = without(h, nulled)
    first, second = h[nulled]
    if not (first * second).imag:  # The conjugate should matter.
        return None
    u = (-second.conjugate(), first.conjugate())
    g = {k: gain(h[k], u) for k in (a, b)}
    kept = {k: g[k] / squared(*h[k]) for k in g}
    if g[a] == g[b] or squared(*h[a]) == squared(*h[b]) or abs(kept[a] - kept[b]) * 5 < 1:
        return None
    if any(not 1 < share.denominator <= 25 for share in kept.values()):
        return None
    nearer = min(kept, key=lambda k: kept[k])
    heard, length, best = [inner(h[k], u) for k in g], squared(*u), [squared(*h[k]) for k in g]
    return locals()
