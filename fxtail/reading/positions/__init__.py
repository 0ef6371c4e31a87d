"""Read positions from a finance team's export, and account for everything in it."""

from fxtail.reading.positions.reader import Positions, read_positions

__all__ = ["Positions", "read_positions"]
