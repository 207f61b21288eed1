from decimal import Decimal
from fractions import Fraction

from .._kit import Dice, Values, braces, subsets
from .._sheets import Table

TITLE = "Three messages, three beams"
CHAPTER = 4
MINUTES = 10
TEXT = r"""
Three users want different files of $F$ bits, and $t = 1$. <<COPIES>> The base station sends one XOR
of $F/3$ bits to each pair of users in turn, with $\mathsf{SNR} = <<snr>>$. It has only three fixed
beams, and may use any one of them for each XOR. The table has their gains. <<POWER>>

<<gains>>

ASK: Choose the best beam for each pair, and give the rate of its XOR.
FILL: table
ROOM: 1
ANSWER: The best beam has the largest *smaller* gain, since both users must decode.
MARK 3: One mark for each row. Those gains are <<listed(best)>>, and a gain $g$ gives
$\log_2(1 + <<snr>>g)$.

ASK: Find the symmetric rate, as a fraction.
ROOM: 3
ANSWER: $R_{\mathrm{sym}} = <<symmetric>>$.
MARK 1: The times add:
$D = \frac{F}{3}\left(<<1 / rates[0]>> + <<1 / rates[1]>> + <<1 / rates[2]>>\right)$.
MARK 1: The symmetric rate is $F/D$, as in (4.5).

ASK: Suppose that $\mathsf{SNR}$ is very high, and that more antennas multiply every gain by
<<factor>>. By about how many bits does the symmetric rate rise? Give a reason.
ROOM: 2
ANSWER: By about $<<rise>>$ bits per channel use.
MARK 1: A gain sits inside the logarithm, so the rate of each pair rises by $\log_2 <<factor>>$.
MARK 1: Here $R_{\mathrm{sym}}$ is the harmonic mean of the three rates, with no factor in front.
When all are large, it rises by about as much as each. The right rise earns this mark, even if the
mean is not named.
"""


def draw(dice: Dice) -> Values:
    snr = dice.pick([2, 5, 10])
    # bits[beam][user] is log₂(1 + g SNR).
    bits = {b: dict(enumerate(dice.shuffled(range(1, 7))[:3], 1)) for b in "XYZ"}
    g = {b: {k: Decimal(2**n - 1) / snr for k, n in bits[b].items()} for b in bits}
    rows, rates, best = [], [], []
    for pair in subsets(3, 2):
        *_, second, (rate, beam) = sorted((min(bits[b][k] for k in pair), b) for b in bits)
        if second[0] == rate:
            return None
        rows.append([f"${braces(pair)}$", beam, f"${rate}$"])
        rates.append(Fraction(rate))
        best.append(min(g[beam][k] for k in pair))
    symmetric = Fraction(3) / sum(1 / rate for rate in rates)
    if len({row[1] for row in rows}) == 1 or len(set(rates)) == 1 or symmetric.numerator > 60:
        return None
    table = Table(["Pair", "Beam", "Rate"], rows)
    gains = "| Gain at | user 1 | user 2 | user 3 |\n|-|-|-|-|\n" + "\n".join(
        f"| beam {b} | {g[b][1]} | {g[b][2]} | {g[b][3]} |" for b in g
    )
    rise = dice.between(2, 5)
    factor = 2**rise
    return locals()
