"""A true move of a rate whose quotes bounce. Their VaR is too high for any breach to show it."""

import numpy as np

from fxtail.alarms.bouncing import RANGE_DAYS
from fxtail.alarms.evidence import Evidence, Finding, graded
from fxtail.alarms.thresholds import Thresholds
from fxtail.quotes.trailing import previous, trailing_max

_STAY_DAYS = 5


def range_break(seen: Evidence, limits: Thresholds) -> Finding:
    """Beyond all recent bounces it counts at once; within them, once it outlasts them."""
    kept = -trailing_max(-seen.lost, _STAY_DAYS)
    stayed = np.nan_to_num(kept - previous(trailing_max(kept, RANGE_DAYS)))
    past = np.maximum(seen.past_range(1), stayed) * seen.is_bouncing

    def describe(day: int) -> str:
        if past[day] > stayed[day]:
            return f"{seen.moved(past[day])} past the range of its bouncing quotes"
        return f"{seen.moved(past[day])} and has stayed there for {_STAY_DAYS} days"

    sizes = (limits.peg_break_pct, limits.peg_break_pct, 2 * limits.peg_break_pct)
    return Finding(graded(*(past >= size for size in sizes)), describe)
