"""Quotes that keep undoing their moves, as when a vendor mixes two markets or misprints a peg."""

import numpy as np

from fxtail.arrays import Bools
from fxtail.quotes.history import History
from fxtail.quotes.trailing import trailing_max, trailing_sum

RANGE_DAYS = 120
_SPAN_DAYS, _FLAGGED_DAYS = 10, 20
_LARGE_PCT, _LEAST_ROUND_TRIPS = 1.0, 3
_MOST_KEPT = 0.25


def is_bouncing(history: History) -> Bools:
    """Return, for each quote, whether the rate has lately kept undoing its moves.

    The test is the variance ratio of ten quotes, which is 1 for a random walk and 0.1 for pure
    noise. Both of its sums weigh each move alike, so that a fresh jump does not look undone.
    """
    moves = np.nan_to_num(history.moves)
    kept = trailing_sum(trailing_sum(moves, _SPAN_DAYS) ** 2, RANGE_DAYS)
    moved = trailing_sum(trailing_sum(moves**2, _SPAN_DAYS), RANGE_DAYS)
    ups, downs = (trailing_sum(sign * moves >= _LARGE_PCT, RANGE_DAYS) for sign in (1, -1))
    is_noise = (kept < _MOST_KEPT * moved) & (np.minimum(ups, downs) >= _LEAST_ROUND_TRIPS)
    return trailing_max(is_noise & (history.moves_seen >= 2 * _FLAGGED_DAYS), _FLAGGED_DAYS) > 0
