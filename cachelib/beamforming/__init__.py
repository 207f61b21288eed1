"""Beams: max-min fair for a group of users, and zero-forcing."""

from .multicast import Beam, max_min_beamformer
from .zero_forcing import stream_gains, zero_forcing_beam

__all__ = ["Beam", "max_min_beamformer", "stream_gains", "zero_forcing_beam"]
