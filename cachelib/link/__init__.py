"""The link simulator behind every scheme's ``deliver``: files in, antennas and noise, files out."""

from .qam import QAM
from .result import Delivery

__all__ = ["QAM", "Delivery"]
