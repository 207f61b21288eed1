"""Random channels. Column k of a channel matrix is h_k, and user k hears h_k^H x + z."""

import numpy as np

from . import _checks
from ._checks import Complex, Seed
from .network import Network, check_network


def rayleigh(net: Network, draws: int = 1, rng: Seed = None) -> Complex:
    """Draw channels with independent CN(0, 1) entries, of shape ``(draws, L, K)``.

    With the same seed, a longer run begins with the channels of a shorter one.

    Example:
        >>> rayleigh(Network(users=3, antennas=2, files=3, cache_size=1), draws=5, rng=0).shape
        (5, 2, 3)
    """
    check_network(net)
    shape = (_checks.integer("draws", draws), net.antennas, net.users, 2)
    parts = _checks.generator(rng).standard_normal(shape)
    return (parts[..., 0] + 1j * parts[..., 1]) / np.sqrt(2)
