from fractions import Fraction

from .._kit import Dice, Values, braces, subsets, terms, without, xor
from .._sheets import Table

TITLE = "Write a block"
CHAPTER = 8
MINUTES = 10
TEXT = r"""
The finite-field scheme serves $K = 5$ users with $L = 2$ antennas and $t = <<t>>$. <<COPIES>> Users
1 to 5 ask for <<listed(demands.values())>>, in that order. <<PLACEMENT>> A superscript numbers the
mini-files of a subfile from 1, in the order in which they are sent.

The groups take their turns in dictionary order: $<<braces(groups[0])>>$, $<<braces(groups[1])>>$
and so on. It is now the turn of $S = <<braces(S)>>$.

ASK: For the stream of each set $T$, say at which user its beam has a null, and write the XOR that
it carries, with subscripts and superscripts.
FILL: table
ROOM: 3
ANSWER: Each user of $T$ gets the next mini-file of the subfile that the rest of $T$ stores.
MARK 1: The null is at the user of $S$ outside $T$.
MARK 2: The letters and subscripts are those of the shared link's message (3.1) for $T$. Give one
mark if just one row is wrong.
MARK 2: The superscript is 1 more than the number of earlier groups that hold $T$. Row by row, those
numbers are <<listed(earlier)>>. Give one mark if just one row is wrong, but none if every row has
the same superscript.

ASK: The total power is shared equally. What fraction of it does one XOR get? What fraction would
one mini-file get in one block of the complex-field scheme?
ROOM: 3
ANSWER: An XOR gets $<<per_xor>>$, and a mini-file would get $<<per_term>>$.
MARK 1: An XOR is one signal, and there are <<len(earlier)>> of them.
MARK 1: The complex field sends the <<t + 1>> terms of each stream as separate signals.
"""


def draw(dice: Dice) -> Values:
    t, demands = dice.pick([1, 2]), dice.demands(5)
    groups = subsets(5, t + 2)
    S, rows, earlier = dice.pick(groups), [], []
    for T in subsets(S, t + 1):
        earlier.append(sum(set(T) <= set(group) for group in groups if group < S))
        carried = xor(terms(demands, T, earlier[-1] + 1).values())
        rows.append([f"${braces(T)}$", f"${without(S, *T)[0]}$", f"${carried}$"])
    table = Table(["$T$", "Null at", "XOR"], rows)
    per_xor = Fraction(1, len(rows))
    per_term = per_xor / (t + 1)
    return locals() if len(set(earlier)) > 1 else None
