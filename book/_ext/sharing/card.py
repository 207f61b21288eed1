"""Draw the picture on a shared link: the book's name, and three beams that each miss one user."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

ALT = "The book's title, beside three beams that each have a null at one of three users."
_USERS = np.radians([38, 90, 142])
_COLOURS = ("#0072b2", "#e69f00", "#009e73")
_INK = "#1c2733"


def draw(title: str, tagline: str, path: Path) -> None:
    """Write a PNG of 1200 by 630 pixels, the size that previews expect."""
    figure = Figure(figsize=(12, 6.3), dpi=100, facecolor="white")
    figure.text(0.05, 0.5, title.replace(" ", "\n", 1), size=46, weight="bold", color=_INK)
    figure.text(0.05, 0.38, tagline, size=28, color="#55626f")
    axes = figure.add_axes((0.52, 0.05, 0.46, 0.9), aspect="equal")
    axes.set_axis_off()
    angles = np.linspace(0, np.pi, 361)
    for user, colour in zip(_USERS, _COLOURS, strict=True):
        # Two antennas, half a wavelength apart, in opposite phase as this user hears them.
        lobes = np.sin(np.pi / 2 * (np.cos(angles) - np.cos(user))) ** 2 * np.exp(1j * angles)
        axes.fill([0, *lobes.real], [0, *lobes.imag], facecolor=(colour, 0.3), ec=colour, lw=2.5)
        place = 1.15 * np.array([[0, np.cos(user)], [0, np.sin(user)]])
        axes.plot(*place, ":o", color=colour, lw=2, markersize=20, markevery=[1], clip_on=False)
    axes.plot([-0.05, 0.05], [0, 0], "^", color=_INK, markersize=18)
    figure.savefig(path, dpi=100)
