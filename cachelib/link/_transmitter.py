"""The base station: mini-files in, antenna signals out."""

from collections.abc import Mapping

import numpy as np

from .._checks import Complex
from ..placement import Subfile
from ._frames import Frame


def transmit(frame: Frame, subfiles: Mapping[Subfile, bytes]) -> Complex:
    """Return the antenna signals of one frame, of shape ``(L, channel uses)``."""
    streams = frame.transmission.streams
    data = np.array([[frame.read(subfiles, term) for term in s.terms] for s in streams])
    data ^= frame.scrambler()
    if frame.sigma is None:  # Algorithm 2: XOR, then modulate
        signals = frame.qam.modulate(np.bitwise_xor.reduce(data, axis=1))
    else:  # Algorithm 1: modulate, then add, once for each of v slots
        signals = (frame.sigma.swapaxes(0, 1) @ frame.qam.modulate(data)).reshape(len(streams), -1)
    return frame.beams @ signals
