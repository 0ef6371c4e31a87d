"""A true move of a rate whose quotes bounce. Their VaR is too high for any breach to show it."""

import numpy as np

from fxtail.alarms.bouncing import RANGE_DAYS
from fxtail.alarms.evidence import Evidence, Finding, graded
from fxtail.alarms.thresholds import Thresholds
from fxtail.quotes.trailing import previous, trailing_max

_STAY_DAYS = 5


def range_break(evidence: Evidence, thresholds: Thresholds) -> Finding:
    """Flag a bouncing rate that passes all its recent bounces, or keeps a new level for five quotes."""
    kept = -trailing_max(-evidence.lost, _STAY_DAYS)
    stayed = np.nan_to_num(kept - previous(trailing_max(kept, RANGE_DAYS)))
    past = np.maximum(evidence.past_range(1), stayed) * evidence.is_bouncing

    def describe(day: int) -> str:
        if past[day] > stayed[day]:
            return f"{evidence.moved(past[day])} past the range of its bouncing quotes"
        return f"{evidence.moved(past[day])} and has stayed there for {_STAY_DAYS} days"

    sizes = (thresholds.peg_break_pct, thresholds.peg_break_pct, 2 * thresholds.peg_break_pct)
    return Finding(graded(*(past >= size for size in sizes)), describe)
