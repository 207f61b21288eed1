"""Monte Carlo comparison of schemes on shared channels."""

from ._results import Crossover, Sweep
from ._run import sweep

__all__ = ["Crossover", "Sweep", "sweep"]
