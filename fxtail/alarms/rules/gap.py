"""A change across a gap in the quotes. The models do not count it, but a holder bears it."""

import numpy as np

from fxtail.alarms.evidence import Evidence, Finding, graded
from fxtail.alarms.thresholds import Thresholds


def gap_jump(evidence: Evidence, thresholds: Thresholds) -> Finding:
    """Flag a large loss across a gap as a warning, or as critical if it amounts to a crash."""
    history = evidence.history
    jump = np.where(history.has_move, 0.0, evidence.sign * history.changes)
    is_large = jump >= thresholds.gap_jump_pct
    return Finding(
        graded(is_large, is_large, is_large & (jump >= thresholds.crash_pct)),
        lambda day: (
            f"{evidence.moved(jump[day])} across "
            f"{history.days_since_previous[day]:,} days without a quote"
        ),
    )
