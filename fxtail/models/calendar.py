"""The windows of a series' days, on a calendar grid that makes results independent of run dates."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.filters.spec import FilterSpec
from fxtail.filters.windows import Windows
from fxtail.quotes.history import History


@dataclass(frozen=True)
class Block:
    """Consecutive days that are fitted together, of which the first is always a restart.

    Each day has its position in the history, its window, and the move that followed it or NaN.
    """

    positions: Ints
    windows: Windows
    next_moves: Floats

    def key(self, spec: FilterSpec, window: int) -> tuple[FilterSpec, int, int, int]:
        """Return the key of this block's fits in Workings.filter_fits."""
        return spec, int(self.positions[0]), len(self.positions), window


def period_starts(history: History, months: int) -> Ints:
    """Return the positions of the first forecast day and of each later period's first quote.

    A period is `months` calendar months: 3 gives quarters, and 12 years.
    """
    periods = history.months[history.month_starts] // months
    return history.month_starts[np.flatnonzero(np.diff(periods, prepend=periods[:1] - 1))]


def blocks(history: History, start: int, window: int, months: int = 12) -> Iterator[Block]:
    """Yield blocks of up to `months`, from the last restart at or before position `start`.

    Warm starts begin afresh on each month's first quote, so replaying from there gives exactly
    the fits of a full backfill.
    """
    restarts = history.month_starts
    begin = restarts[restarts <= start][-1]
    edges = period_starts(history, months)
    returns = history.moves[history.has_move]
    next_moves = np.append(history.moves[1:], np.nan)
    is_restart = np.zeros(len(history), bool)
    is_restart[restarts] = True
    for positions in np.split(np.arange(begin, len(history)), edges[edges > begin] - begin):
        stop = history.moves_seen[positions]
        windows = Windows(returns, np.maximum(stop - window, 0), stop, is_restart[positions])
        yield Block(positions, windows, next_moves[positions])
