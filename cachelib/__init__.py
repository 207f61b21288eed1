"""Multi-antenna coded caching: placement, beams, rates and delivery."""

from .channels import rayleigh
from .network import Network

__all__ = ["Network", "rayleigh"]
