from .._kit import Dice, Values, listed, piece, subsets, without
from .._sheets import Table

TITLE = "Fill the caches"
CHAPTER = 2
MINUTES = 7
TEXT = r"""
There are $K = <<K>>$ users and $N = <<N>>$ files $A$, $B$, $C$ and so on. Each cache holds
$M = <<M>>$ files' worth. <<PLACEMENT>>

ASK: How many users store each subfile, and how many subfiles has each file?
ROOM: 2
ANSWER: Each subfile is stored by $<<t>>$ users, and a file has $<<count>>$ subfiles.
MARK 1: The caches hold $t = KM/N$ copies of the library.
MARK 1: There is one subfile for each set of $t$ users out of $K$.

ASK: List the subfiles of file $<<file>>$ that each of these two users stores.
FILL: table
ROOM: 1
ANSWER: A user stores the subfiles whose subscript holds its number.
MARK 2: One mark for each row that is whole and has nothing extra.

ASK: User <<asker>> asks for $<<file>>$. Which of the subfiles that it lacks does user <<other>>
store? Why is it useful that another user stores them?
ROOM: 3
ANSWER: <<listed(useful)>>.
MARK 1: Their subscripts hold <<other>> and not <<asker>>.
MARK 1: User <<other>> can remove them from a sum. So they can be sent mixed with pieces for user
<<other>>, and one message serves both users.
"""


def draw(dice: Dice) -> Values:
    K, t = dice.pick([(4, 2), (5, 2), (5, 3), (6, 2)])
    scale = dice.between(1, 4)
    N, M = K * scale, t * scale
    file, (asker, other) = dice.pick("ABCD"), dice.shuffled(range(1, K + 1))[:2]
    labels = subsets(K, t)
    count = len(labels)
    stored = {k: [piece(file, tau) for tau in labels if k in tau] for k in sorted((asker, other))}
    table = Table(["User", "Subfiles"], [[str(k), listed(stored[k])] for k in stored])
    useful = [
        piece(file, tau) for tau in subsets(without(range(1, K + 1), asker), t) if other in tau
    ]
    return locals()
