"""The search for a beam when antennas are few and users many. Arguments are as in ``relaxation``.

Each user forbids the beams near its null, and so many nulls leave only small, scattered peaks. It
then pays to try many beams with a cheap step: turn each towards its weakest user, by less and less.
After every round the worse half drops out.
"""

import numpy as np
from numpy.typing import NDArray

from .._checks import Complex, Real

_ROUNDS, _STEPS_PER_ANTENNA = 7, 3
_FIRST_STEP, _LAST_STEP = 2.0, 3e-4
"""What a step adds to the weakest user's amplitude, in units of the best amplitude so far."""


def suits(L: int, users: int) -> bool:
    """From seven antennas on, ADMM does as well or better in the same time."""
    return L < 7 and users > L**2


def winner(W: Complex, G: Complex, c: Real, trials: Complex) -> Complex:
    """Return the best beam, as a column, that grows from ``trials`` with a covariance near W."""
    draws, L, users = G.shape
    players, draw = min(2 * users, 16 * L, 64), np.arange(draws)[:, None]
    # The last digits, which change with the channel's units, could lead to another peak. Drop them.
    covariance = np.round(W / abs(W).max(axis=(1, 2), keepdims=True), 3) + 0.01 * np.eye(L)
    root = np.sqrt(c)[:, None]
    hear, towards = (G.conj() / root).astype(np.complex64), (G * root).mT.astype(np.complex64)
    best = _unit((np.linalg.cholesky(covariance) @ trials[:, : 4 * players]).mT).astype(hear.dtype)
    least = abs(hear.mT @ best.mT).min(axis=1)
    plan = np.geomspace(_FIRST_STEP, _LAST_STEP, _ROUNDS * _STEPS_PER_ANTENNA * L, dtype=np.float32)
    for steps in plan.reshape(_ROUNDS, -1):
        order = np.argsort(-least, axis=-1)[:, :players]
        best, least = best[draw, order], least[draw, order]
        w, player = best.copy(), np.arange(players)
        for step in steps[:, None, None] * least[:, :1]:
            heard = w @ hear
            weakest = abs(heard).argmin(axis=-1)
            heard = heard[draw, player, weakest]
            size = abs(heard)
            np.copyto(best, w, where=(size > least)[..., None])
            np.maximum(least, size, out=least)
            w = _unit(w + towards[draw, weakest] * (heard * (step / (size + 1e-30)))[..., None])
        players = max(1, players // 2)
    return best[:, :1].mT.astype(complex)


def _unit(rows: NDArray) -> NDArray:
    return rows * (np.vecdot(rows, rows).real ** -0.5)[..., None]
