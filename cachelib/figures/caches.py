"""Diagrams of who caches which subfile, and of who can use a coded message."""

from collections.abc import Sequence
from math import comb

import numpy as np
from matplotlib.axes import Axes

from .. import _checks
from ..network import Network, check_network
from ..notation import piece_name
from ..placement import subsets, without
from .style import USER_COLORS

_EMPTY = "#EEEEEE"
_MOST_LABELS = 21


def _user_color(user: int) -> str:
    return USER_COLORS[user % len(USER_COLORS)]


def _label_rows(ax: Axes, users: int) -> None:
    ax.set_yticks(range(users), [f"user {k + 1}" for k in range(users)])
    ax.set_ylim(users - 0.5, -0.5)
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)


def draw_caches(ax: Axes, net: Network) -> None:
    """Draw file A once for each user, with the subfiles that the user caches filled in.

    A column is a subfile, as wide as its share of the file. Every file is placed alike.
    """
    sizes = {
        cached_by: float(share / comb(net.users, t))
        for t, share in check_network(net).memory_shares.items()
        for cached_by in subsets(net.users, t)
    }
    widths = np.array(list(sizes.values()))
    starts = np.cumsum(widths) - widths
    for k in range(net.users):
        colors = [_user_color(k) if k in cached_by else _EMPTY for cached_by in sizes]
        spans = list(zip(starts, widths, strict=True))
        ax.broken_barh(spans, (k - 0.45, 0.9), facecolors=colors, edgecolor="white")
    if len(sizes) <= _MOST_LABELS:
        names = [piece_name(0, cached_by) for cached_by in sizes]
        ax.set_xticks(starts + widths / 2, names, rotation=90 if len(sizes) > 10 else 0)
    else:
        ax.set(xticks=[], xlabel=f"the {len(sizes)} subfiles of A")
    ax.set_xlim(0, 1)
    _label_rows(ax, net.users)


def draw_message(ax: Axes, net: Network, demands: Sequence[int], group: Sequence[int]) -> None:
    """Draw the terms of the XOR for ``group`` as columns, and what each user makes of them."""
    d = _checks.demands(demands, check_network(net).users, net.files)
    S = tuple(sorted(group))
    if not any(S in subsets(net.users, t + 1) for t in net.memory_shares):
        raise ValueError(f"group is {S}; it must be t+1 different users of {net}, counted from 0.")
    for k in range(net.users):
        words = ["wants" if r == k else "has" for r in S] if k in S else ["lacks"] * len(S)
        fill = {"wants": "white", "has": _user_color(k), "lacks": _EMPTY}
        ax.broken_barh(
            [(column - 0.47, 0.94) for column in range(len(S))],
            (k - 0.42, 0.84),
            facecolors=[fill[word] for word in words],
            edgecolor=_user_color(k) if k in S else _EMPTY,
        )
        for column, word in enumerate(words):
            ink = "white" if word == "has" else "black"
            ax.text(column, k, word, color=ink, ha="center", va="center")
    ax.set_xticks(range(len(S)), [piece_name(d[k], without(S, k)) for k in S])
    ax.set_xlim(-0.5, len(S) - 0.5)
    _label_rows(ax, net.users)
