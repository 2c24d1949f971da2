"""Policy effects under clustered interference, by way of the spillover command-line tool."""

from ._commands import read, simulate, spillover, study
from ._estimates import Estimates
from ._tool import SpilloverError, SpilloverWarning

__version__ = "0.1.0"
__all__ = [
    "Estimates", "SpilloverError", "SpilloverWarning", "read", "simulate", "spillover", "study",
]
