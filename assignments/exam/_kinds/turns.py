from fractions import Fraction
from itertools import product

from .._kit import Dice, Values, Vector

TITLE = "One user at a time"
CHAPTER = 1
MINUTES = 9
TEXT = r"""
A base station with two antennas serves three users, who want different files of $F$ bits. Every
user has cached the same share $\mu = <<mu>>$ of each file. The base station sends each user in turn
what it lacks, on the beam that is best for that user, with $\mathsf{SNR} = <<snr>>$. The channels
are $\mathbf{h}_1 = <<h[0]>>$, $\mathbf{h}_2 = <<h[1]>>$ and $\mathbf{h}_3 = <<h[2]>>$.

<<GAIN>> <<POWER>>

ASK: At what rate does each user receive during its turn?
ROOM: 3
ANSWER: Users 1, 2 and 3 receive at <<listed(rates)>>.
MARK 2: The matched beam has the gain $\|\mathbf{h}_k\|^2$, by Proposition 1.1. These gains are
<<listed(gains)>>.
MARK 1: A gain $g$ gives the rate $\log_2(1 + g\,\mathsf{SNR})$.

ASK: Find the symmetric rate, as a fraction.
ROOM: 4
ANSWER: $R_{\mathrm{sym}} = <<symmetric>>$.
MARK 2: Each user lacks $<<1 - mu>>F$ bits, and the times add:
$D = <<1 - mu>>F\left(<<1 / rates[0]>> + <<1 / rates[1]>> + <<1 / rates[2]>>\right)$. An average of
the rates earns nothing.
MARK 1: So $D = <<1 / symmetric>>F$, and the symmetric rate is $F/D$.

ASK: With the same power, what share $\mu$ would double the symmetric rate?
ROOM: 2
ANSWER: $\mu = <<doubling>>$.
MARK 1: The time is proportional to $1 - \mu$, which must fall from $<<1 - mu>>$ to
$<<1 - doubling>>$.
"""

SQUARES = {complex(a, b): a * a + b * b for a, b in product(range(8), range(-6, 7)) if a or b}
# With these powers and squared lengths, 1 + g SNR is a power of two.
LENGTHS = {1: [3, 7, 15, 31, 63], 3: [5, 21, 85]}


def channel(dice: Dice, length: int) -> Vector:
    possible = set(SQUARES.values())
    first = dice.pick([a for a in SQUARES if length - SQUARES[a] in possible])
    return first, dice.pick([b for b in SQUARES if SQUARES[first] + SQUARES[b] == length])


def draw(dice: Dice) -> Values:
    snr = dice.pick([1, 1, 3])
    mu = Fraction(dice.pick(["1/5", "1/4", "3/5", "2/5", "1/2", "2/3", "3/4"]))
    gains = dice.shuffled(LENGTHS[snr])[:3]
    rates = [Fraction((1 + g * snr).bit_length() - 1) for g in gains]
    symmetric = Fraction(1) / sum((1 - mu) / rate for rate in rates)
    if symmetric.numerator > 60 or symmetric == 1:
        return None
    h = [channel(dice, g) for g in gains]
    doubling = 1 - (1 - mu) / 2
    return locals()
