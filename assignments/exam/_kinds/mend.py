from fractions import Fraction

from .._kit import Dice, Values, piece, subsets, terms, without, xor

TITLE = "Mend a schedule"
CHAPTER = 3
MINUTES = 10
TEXT = r"""
Four users share an error-free link. There are four files, and each cache holds $M = <<t>>$
<<worth>> worth. <<PLACEMENT>> Users 1 to 4 ask for <<listed(demands.values())>>, in that order.

The base station sends these XORs. Exactly one term has a wrong subscript.

<<schedule>>

ASK: Which message is faulty? Write it as it should be.
ROOM: 3
ANSWER: Message <<number>> should be $<<xor(right.values())>>$.
MARK 1: Its letters show that it is for the users $<<braces(S)>>$. Each term must be stored by all
of them but the one who wants it, and $<<wrong>>$ is not.
MARK 2: By (3.1), the term for user <<victim>> is $<<right[victim]>>$.

ASK: If the fault is left in, which users cannot rebuild their files? Give the reason for each.
ROOM: 4
ANSWER: Users <<listed(failing)>>.
MARK 1: User <<victim>> needs $<<right[victim]>>$, which is in no message.
MARK 2: User <<blocked>> does not store $<<wrong>>$, so it cannot remove that term to get
$<<right[blocked]>>$. Give one mark for the user and one for the reason. Take one off for any third
user.

ASK: Find the load of the mended schedule, in files. What would it be with the same caches and no
XORs?
ROOM: 2
ANSWER: The load is $<<load>>$, and would be $<<plain>>$.
MARK 1: There are <<len(groups)>> messages, each $<<share>>$ of a file long.
MARK 1: Sent alone, each of the <<len(groups) * (t + 1)>> terms would take as long as a message.
"""


def draw(dice: Dice) -> Values:
    t, demands = dice.pick([1, 2]), dice.demands(4)
    groups = dice.shuffled(subsets(4, t + 1))
    S = dice.pick(groups)
    number, right = groups.index(S) + 1, terms(demands, S)
    victim, blocked = dice.shuffled(S)[:2]
    stranger = dice.pick(without(demands, *S))
    wrong = piece(demands[victim], tuple(sorted((*without(S, victim, blocked), stranger))))
    sent = [right | {victim: wrong} if T == S else terms(demands, T) for T in groups]
    schedule = "\n".join(f"{n}. ${xor(message.values())}$" for n, message in enumerate(sent, 1))
    worth = "file's" if t == 1 else "files'"
    failing = sorted((victim, blocked))
    share = Fraction(1, len(subsets(4, t)))
    load = len(groups) * share
    plain = load * (t + 1)
    return locals()
