from math import comb

from .._kit import Dice, Values, braces, listed, subsets, terms, without
from .._sheets import Table

TITLE = "Who hears what"
CHAPTER = 6
MINUTES = 10
TEXT = r"""
The complex-field scheme serves $K = 5$ users with $L = <<L>>$ antennas and $t = <<t>>$. <<COPIES>>
Users 1 to 5 ask for <<listed(demands.values())>>, in that order. <<PLACEMENT>>

It is the turn of the group $S = <<braces(S)>>$, and we follow user <<r>>. Each set $T$ of $t + 1$
users of the group has a stream.

ASK: For each stream, say at which users its beam has nulls, which piece user <<r>> keeps, and all
that it subtracts. If the user does not hear the stream, put dashes under Keeps and Subtracts. Name
each piece by its subfile, with no superscript.
FILL: table
ROOM: 1
ANSWER: User <<r>> hears only the streams whose $T$ holds it.
MARK 1: The nulls are at the users of $S$ outside $T$. The user outside $S$ is not listening, and
needs none.
MARK 2: User <<r>> keeps the subfile of $<<demands[r]>>$ that the rest of $T$ stores. Here and in
the next step, give one mark if just one row is wrong. Dashes count as entries.
MARK 2: It subtracts the terms for the rest of $T$. It has them, since their subscripts hold <<r>>.

ASK: How many blocks does this group need, and why would fewer not do? How many would a group need
in a larger cell, with $L = <<larger>>$ and the same $t$?
ROOM: 3
ANSWER: This group needs $<<v>>$ blocks, and the larger one $<<larger_v>>$.
MARK 1: After subtracting, a user has a sum of <<v>> unknown codewords, one from each stream that it
hears. Each block gives it one equation.
MARK 1: In the larger cell a user hears $v = \binom{<<t + larger - 1>>}{<<t>>}$ streams, by (6.1).
"""


def draw(dice: Dice) -> Values:
    L, t = dice.pick([(2, 2), (3, 1)])
    demands, S = dice.demands(5), dice.pick(subsets(5, t + L))
    r, rows = dice.pick(S), []
    for T in subsets(S, t + 1):
        carried = terms(demands, T)
        heard = [f"${carried.pop(r)}$", listed(carried.values())] if r in T else ["–", "–"]
        rows.append([f"${braces(T)}$", listed(without(S, *T)), *heard])
    table = Table(["$T$", "Nulls at", "Keeps", "Subtracts"], rows)
    v = sum(r in T for T in subsets(S, t + 1))
    larger = dice.between(4, 6)
    larger_v = comb(t + larger - 1, t)
    return locals()
