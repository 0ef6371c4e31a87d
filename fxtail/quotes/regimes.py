"""Whether a currency has lately floated, been managed, or been pegged, by its own past moves."""

import numpy as np

from fxtail.arrays import Objects
from fxtail.conventions import REGIMES
from fxtail.quotes.history import History
from fxtail.quotes.trailing import trailing_max, trailing_mean

PEG_NOTE = "pegged: VaR describes moves within the band, not the size of a break"

_DAYS, _MIN_DAYS = 120, 40
# A floating currency moves about 0.45% on an average day, and a band such as Hong Kong's is 1.3% wide.
_PEG_MOVE, _PEG_RANGE, MANAGED_MOVE = 0.07, 2.5, 0.18


def regimes(history: History) -> Objects:
    """Return "floating", "managed" or "pegged" for each quote, or None with under 40 recent moves.

    "Managed" needs a calm year as well, since a floating currency can have a calm half-year.
    """
    sizes, level = np.abs(history.moves), 100 * np.log(history.rates)
    size, yearly = (trailing_mean(sizes, days, _MIN_DAYS) for days in (_DAYS, 2 * _DAYS))
    width = trailing_max(level, _DAYS) + trailing_max(-level, _DAYS)
    is_pegged = (size < _PEG_MOVE) & (width < _PEG_RANGE)
    index = np.select(
        [np.isnan(size), is_pegged, np.maximum(size, yearly) < MANAGED_MOVE], [3, 2, 1], 0
    )
    return np.asarray(np.array([*REGIMES, None], dtype=object)[index])
