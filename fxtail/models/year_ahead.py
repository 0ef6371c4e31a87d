"""The paths' chance of losing a fifth within a year, which the vulnerability model also gives."""

import math
from collections.abc import Mapping

import numpy as np

from fxtail.arrays import Floats

FIFTH_LOG_PCT = 100 * math.log(1.25)
MONTH_ENDS = (21, 42, 63, 83, 104, 125, 146, 167, 188, 208, 229, 250)
"""In quotes. The vulnerability model looks at each month's average, for which these days stand."""


def chance_of_losing_a_fifth(moves: Mapping[int, Floats]) -> float:
    """Return the share of paths that have lost a fifth at any of `MONTH_ENDS`. `moves` are by day."""
    return float((np.max([moves[day] for day in MONTH_ENDS], axis=0) >= FIFTH_LOG_PCT).mean())
