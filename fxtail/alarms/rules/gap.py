"""A change across a gap in the quotes. The models do not count it, but a holder bears it."""

import numpy as np

from fxtail.alarms.evidence import Evidence, Finding, graded
from fxtail.alarms.thresholds import Thresholds


def gap_jump(seen: Evidence, limits: Thresholds) -> Finding:
    history = seen.history
    jump = np.where(history.has_move, 0.0, seen.sign * history.changes)
    is_large = jump >= limits.gap_jump_pct
    return Finding(
        graded(is_large, is_large, is_large & (jump >= limits.crash_pct)),
        lambda day: (
            f"{seen.moved(jump[day])} across "
            f"{history.days_since_previous[day]:,} days without a quote"
        ),
    )
