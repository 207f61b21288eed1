"""The conventional baseline: identical caches, and zero-forcing to L users at a time."""

from fractions import Fraction

from numpy.typing import ArrayLike

from .._checks import Real
from ..network import Network, check_network
from ..schedule import Schedule
from . import _rates
from .complex_field import _group_rates


def _plan(net: Network) -> _rates.Plan:
    missing = 1 - check_network(net).cache_size / net.files
    return [(missing, Schedule(net.users, net.antennas, t=0))] if missing else []


def symmetric_rate(net: Network, H: ArrayLike, snr_db: ArrayLike) -> Real:
    """Return the rate of zero-forcing with no caches (Theorem 1 at t = 0), over 1 − M/N.

    Arguments and shapes are as for :func:`cachelib.schemes.max_min.symmetric_rate`.

    Example:
        >>> net = Network(users=2, antennas=2, files=2, cache_size=1)
        >>> print(symmetric_rate(net, [[1, 0], [0, 1]], snr_db=20).round(4))  # 2 log₂(1 + 100/2)
        11.3449
    """
    return _rates.symmetric_rate(net, H, snr_db, _plan(net), _group_rates)


def dof(net: Network) -> Fraction | float:
    """Return the degrees of freedom per user: min(K, L)/(K−t), and ``inf`` at t = K."""
    return _rates.dof(_plan(net))
