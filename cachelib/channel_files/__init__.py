"""Reading channels from numpy, MATLAB, Octave and CSV files."""

from ._load import load_channels

__all__ = ["load_channels"]
