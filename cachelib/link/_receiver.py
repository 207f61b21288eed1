"""A user: its own cache, its own samples and public information in, its file out."""

from collections.abc import Mapping

import numpy as np

from .._checks import Complex
from ..placement import Subfile, Users
from . import _joint
from ._frames import Frame
from .qam import Bytes

_KEPT_SAMPLES = 4096


class Receiver:
    """Rebuilds file ``demand``, laid out as ``spans``, for the ``user`` whose channel is ``h``."""

    def __init__(
        self,
        user: int,
        h: Complex,
        cache: Mapping[Subfile, bytes],
        demand: int,
        spans: dict[Users, slice],
    ) -> None:
        self.user, self.h, self.cache, self.spans = user, h, cache, spans
        self.file = bytearray(max(span.stop for span in spans.values()))
        self.constellation: Complex = np.zeros((0, 0), dtype=complex)
        for cached_by, span in spans.items():
            if user in cached_by:
                self.file[span] = cache[Subfile(demand, cached_by)]

    def receive(self, frame: Frame, samples: Complex) -> None:
        """Decode this user's v mini-files from the samples of one frame."""
        heard = frame.heard_by(self.user)
        streams = [frame.transmission.streams[s] for s in heard]
        gains = self.h.conj() @ frame.beams[:, heard]
        own = np.array([[k == self.user for k in stream.users] for stream in streams])
        known = frame.scrambler()[heard]
        for s, i in np.argwhere(~own):
            known[s, i] ^= frame.read(self.cache, streams[s].terms[i])
        if frame.sigma is None:
            seen = samples[None] / gains[np.abs(gains).argmax()]
            data = frame.qam.demodulate(_joint.detect(samples, gains, frame.qam))
            data ^= np.bitwise_xor.reduce(known, axis=1)
        else:
            mix = frame.sigma[:, heard] * gains[:, None]
            cached = mix[:, ~own] @ frame.qam.modulate(known[~own])
            seen = _unmix(mix[:, own], samples.reshape(len(mix), -1) - cached)
            data = frame.qam.demodulate(seen) ^ known[own]
        if self.constellation.size == 0:
            self.constellation = seen[:, :_KEPT_SAMPLES].copy()
        for (s, i), row in zip(np.argwhere(own), data, strict=True):
            term = streams[s].terms[i]
            self._store(row, frame.part(term), self.spans[term.cached_by].start)

    def _store(self, row: Bytes, part: range, offset: int) -> None:
        self.file[offset + part.start : offset + part.stop] = row[: len(part)].tobytes()


def _unmix(mix: Complex, samples: Complex) -> Complex:
    """Invert a mix with orthogonal columns: correlate with each, and divide by its energy."""
    return (mix / np.sum(np.abs(mix) ** 2, axis=0)).conj().T @ samples
