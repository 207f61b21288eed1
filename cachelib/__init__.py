"""Multi-antenna coded caching: placement, beams, rates and delivery."""

from ._version import __version__ as __version__
from .arrays import DeliveryArray
from .beamforming import max_min_beamformer
from .channel_files import load_channels
from .channels import correlate_antennas, noisy_estimate, path_loss, rayleigh, rician
from .network import Network
from .simulation import sweep

__all__ = [
    "DeliveryArray",
    "Network",
    "correlate_antennas",
    "load_channels",
    "max_min_beamformer",
    "noisy_estimate",
    "path_loss",
    "rayleigh",
    "rician",
    "sweep",
]
