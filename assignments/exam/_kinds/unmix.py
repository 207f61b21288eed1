from .._kit import Dice, Values, piece, terms, without

TITLE = "Two blocks, two subfiles"
CHAPTER = 5
MINUTES = 9
TEXT = r"""
Users 1, 2 and 3 ask for <<listed(demands.values())>>, in that order, and user $k$ stores $A_k$,
$B_k$ and $C_k$. The complex-field scheme sends two blocks. We follow one symbol of each codeword,
and call it by the name of its subfile. Without the noise, user <<r>> hears

<<heard>>

It knows the symbols <<listed(known)>> from its cache.

ASK: Find the two symbols that user <<r>> wants.
ROOM: 6
ANSWER: $<<wanted[0]>> = <<x[0]>>$ and $<<wanted[1]>> = <<x[1]>>$.
MARK 2: Subtract the cached terms. That leaves $<<rest[0]>>$ of the first block and $<<rest[1]>>$ of
the second.
MARK 2: As in (5.4), the sum of these is $<<2 * c[0]>><<wanted[0]>>$, and their difference is
$<<2 * c[1]>><<wanted[1]>>$. Give one mark for each symbol.

ASK: The base station sends a third stream too. Which two subfiles does it carry, and why does user
<<r>> not hear it?
ROOM: 3
ANSWER: It carries <<listed(unheard)>>.
MARK 1: It is the stream for the other two users. Each wants the subfile that the other stores.
MARK 1: Its beam has a null at user <<r>>. That alone earns the mark. The null is needed because
this user stores neither subfile.
"""


def draw(dice: Dice) -> Values:
    demands, r = dice.demands(3), dice.between(1, 3)
    others = without(demands, r)
    wanted = [piece(demands[r], (k,)) for k in others]
    cached = [piece(demands[k], (r,)) for k in others]
    c = dice.shuffled([2, 3, 4, 5])[:2]
    x, z = ([dice.pick([-3, -1, 1, 3]) for _ in others] for _ in range(2))
    known = [f"{name} = {symbol}" for name, symbol in zip(cached, z, strict=True)]
    # In the second block, the user's own second term flips. The cached terms are as they fall.
    flips = [dice.pick("+-") for _ in others]
    rest = [c[0] * x[0] + c[1] * x[1], c[0] * x[0] - c[1] * x[1]]
    y1 = rest[0] + c[0] * z[0] + c[1] * z[1]
    y2 = rest[1] + c[0] * int(f"{flips[0]}1") * z[0] + c[1] * int(f"{flips[1]}1") * z[1]
    heard = (
        f"$y_1 = {c[0]}({wanted[0]} + {cached[0]}) + {c[1]}({wanted[1]} + {cached[1]}) = {y1}$,\n\n"
        f"$y_2 = {c[0]}({wanted[0]} {flips[0]} {cached[0]})"
        f" + {c[1]}(-{wanted[1]} {flips[1]} {cached[1]}) = {y2}$."
    )
    unheard = list(terms(demands, others).values())
    return locals() if x[0] != x[1] and 0 not in rest else None
