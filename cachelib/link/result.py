"""What a simulated delivery reports."""

from dataclasses import dataclass, field

from .._checks import Complex


@dataclass(frozen=True, eq=False)
class Delivery:
    """The outcome of a scheme's ``deliver``. Each list has one entry for each user.

    Attributes:
        files: The bytes that each user decoded, errors included.
        channel_uses: The number of vectors x sent.
        power: The mean of ‖x‖² over them, or 0 if nothing was sent. Its target is the SNR as a
            ratio, or 1 when there is no noise.
        bit_errors: The number of wrong bits in each user's file.
        bits_delivered: The number of bits of each user's file that were not in its cache.
        constellations: Up to 4,096 samples that each user's detector saw in its first frame. For
            the complex field there is one row for each stream, after cancelling and unmixing.
            Otherwise there is one row: the received samples over the gain of the strongest stream.
    """

    files: list[bytes] = field(repr=False)
    channel_uses: int
    power: float
    bit_errors: list[int]
    bits_delivered: list[int]
    constellations: list[Complex] = field(repr=False)

    @property
    def bit_error_rate(self) -> float:
        """The fraction of the delivered bits that are wrong, or 0 if none were delivered."""
        return sum(self.bit_errors) / max(1, sum(self.bits_delivered))
