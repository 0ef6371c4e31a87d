"""Read positions from a finance team's export, and account for everything in it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fxtail.reading.positions.reader import read_positions
    from fxtail.reading.positions.result import Positions

__all__ = ["Positions", "read_positions"]


def __getattr__(name: str) -> Any:
    """Load the reader on first use. Every command loads this package's options with the settings."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.reader"), name)
