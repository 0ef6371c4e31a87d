"""Read positions from a finance team's export, and account for everything in it."""

from fxtail.reading.positions.reader import read_positions
from fxtail.reading.positions.result import Positions

__all__ = ["Positions", "read_positions"]
