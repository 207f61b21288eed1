from .._kit import Dice, Values, gain, inner, squared

TITLE = "One beam, two listeners"
CHAPTER = 1
MINUTES = 8
TEXT = r"""
Two users have the channels $\mathbf{h}_1 = <<h[1]>>$ and $\mathbf{h}_2 = <<h[2]>>$. The base
station sends one message on the beam $\mathbf{w} = <<unit(w)>>$, with $\mathsf{SNR} = <<snr>>$.

<<GAIN>> <<POWER>>

ASK: Find the gain of the beam at each user.
ROOM: 4
ANSWER: The gain is $<<g[1]>>$ at user 1 and $<<g[2]>>$ at user 2.
MARK 2: Conjugate each channel, and multiply it by $<<w>>$. That gives <<listed(heard)>>.
MARK 1: Take the squared moduli, and divide them by $<<length>>$.

ASK: Both users must decode the message. What is the highest rate at which it can be sent?
ROOM: 2
ANSWER: The rate is $<<rate>>$.
MARK 1: The weaker user, who is user <<weak>>, sets the rate.
MARK 1: It receives the power $<<g[weak]>> \cdot <<snr>> = <<2**rate - 1>>$, and
$\log_2 <<2**rate>> = <<rate>>$.

ASK: Now only user <<alone>> wants the message. Give the best beam, and its gain at that user.
ROOM: 2
ANSWER: The beam is $<<unit(h[alone])>>$, and the gain is $<<best>>$.
MARK 1: The matched beam is the channel over its length, with no conjugate. It may be multiplied by
any number of modulus 1.
MARK 1: Its gain is the squared length of the channel, by Proposition 1.1.
"""


def draw(dice: Dice) -> Values:
    h = {k: (dice.entry(), dice.entry()) for k in (1, 2)}
    w = (1, dice.pick([1j, -1j, 2j, -2j, 1 + 1j, 1 - 1j]))
    g = {k: gain(h[k], w) for k in h}
    weak, alone, rate = min(h, key=lambda k: g[k]), dice.pick([1, 2]), dice.between(2, 6)
    best = squared(*h[alone])
    if g[weak] == 0 or g[1] == g[2] or g[alone] == best:
        return None
    snr = (2**rate - 1) / g[weak]
    # A student who forgets the conjugate should not be right by luck.
    lucky = any(gain(h[k], (1, w[1].conjugate())) == g[k] for k in h)
    if lucky or snr.denominator > 1 or snr > 100:
        return None
    heard, length = [inner(h[k], w) for k in h], squared(*w)
    return locals()
