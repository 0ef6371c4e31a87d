"""Forecasts just after a gap in the quotes, which describe the market as it was before."""

import numpy as np

from fxtail.arrays import Objects
from fxtail.quotes.history import History

AFTER_GAP = "after_gap"


def gap_reason(history: History, position: int) -> str:
    """Return the note for a forecast at `position`, with the length and the end of the latest gap."""
    resumed = history.resumed_at[position]
    return (
        f"it rests on moves from before a gap of {history.days_since_previous[resumed]:,} days, "
        f"which ended on {history.dates[resumed]}"
    )


def mark_gaps(history: History, start: int, status: Objects, reason: Objects) -> None:
    """Mark the forecasts just after a gap, by changing `status` and `reason` in place.

    Both arrays begin at position `start`. A status other than "ok" stays.
    """
    for row in np.flatnonzero(history.is_after_gap[start : start + len(status)]).tolist():
        status[row] = AFTER_GAP if status[row] == "ok" else status[row]
        reason[row] = "; ".join(filter(None, [reason[row], gap_reason(history, start + row)]))
