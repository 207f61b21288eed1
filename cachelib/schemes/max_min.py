"""Coded caching over max-min fair multicasting: one XOR at a time, on the best common beam."""

from fractions import Fraction

from numpy.typing import ArrayLike

from .._checks import Complex, Real
from ..beamforming import stream_gains
from ..network import Network
from ..schedule import Schedule, schedules
from . import _rates


def _group_rates(schedule: Schedule, H: Complex, snr: Real) -> Real:
    weakest = stream_gains(schedule, H).min(axis=(-2, -1))
    return _rates.capacity(snr[:, None, None] * weakest)


def symmetric_rate(net: Network, H: ArrayLike, snr_db: ArrayLike) -> Real:
    r"""Return the symmetric rate of Section III of the paper, in bits per channel use per user.

    .. math::
        R = \binom{K}{t} \Big[ \sum_{|S|=t+1}
            \frac{1}{\log_2(1 + \mathsf{SNR} \min_{k \in S} |h_k^H w_S|^2)} \Big]^{-1}

    The beams are optimal for t ≤ 2. For larger t this is the rate that the beams found achieve.

    Args:
        net: The network. Any t from 0 to K will do.
        H: Channels of shape ``(..., L, K)``.
        snr_db: The total transmit power over the noise power, in dB, of any shape.

    Returns:
        Rates of shape ``H.shape[:-2] + shape(snr_db)``.

    Example:
        >>> net = Network(users=3, antennas=2, files=3, cache_size=1)
        >>> print(symmetric_rate(net, [[1, 1j, 1 + 1j], [2, -1, 0.5j]], snr_db=20).round(4))
        7.6917
    """
    return _rates.symmetric_rate(net, H, snr_db, schedules(net, antennas=1), _group_rates)


def dof(net: Network) -> Fraction | float:
    """Return the degrees of freedom per user: (t+1)/(K−t) for whole t, and ``inf`` at t = K."""
    return _rates.dof(schedules(net, antennas=1))
