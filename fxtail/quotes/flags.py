"""Doubts about a quote. A flagged quote is still used: a large move may be the crisis itself."""

import numpy as np

from fxtail.arrays import Floats, Objects
from fxtail.quotes.history import History

_TYPICAL_DAYS = 60
_LARGE_OVER_TYPICAL = 7.0
_MIN_SPIKE_LOG_PCT = 2.0
_MIN_FLIP_LOG_PCT = 10.0
_SPIKE_REMAINDER = 0.25
_FLIP_REMAINDER = 0.1


def flag_quotes(history: History, published: Floats, steps: Floats) -> tuple[Objects, Objects]:
    """Return each quote's flag and its explanation, as two arrays with None where there is no doubt.

    A flag is "reversal", "reciprocal" or "new_unit", and depends on no later quote. `published` has
    the rates before they were put in one unit, and `steps` comes from `unit_steps`.
    """
    flags, notes = np.full((2, len(history)), None, dtype=object)
    change, size = history.changes, np.abs(history.changes)

    def is_unusual(day: np.integer) -> bool:
        before = size[max(day - _TYPICAL_DAYS, 1) : day]
        return bool(not len(before) or size[day] > _LARGE_OVER_TYPICAL * np.median(before))

    is_undone = np.abs(change[1:] + change[:-1]) < _SPIKE_REMAINDER * size[:-1]
    for day in 1 + np.flatnonzero((size[:-1] > _MIN_SPIKE_LOG_PCT) & is_undone):
        if not is_unusual(day - 1):
            continue
        flags[day] = "reversal"
        notes[day] = (
            f"undoes a move of {change[day - 1]:+.1f} log percent: "
            f"the quote of {history.dates[day - 1]} may be a misprint"
        )

    from_reciprocal = 100 * np.abs(np.log(published[1:]) + np.log(published[:-1]))
    is_mirrored = from_reciprocal < np.minimum(_FLIP_REMAINDER * size[1:], _MIN_FLIP_LOG_PCT / 2)
    for day in filter(is_unusual, 1 + np.flatnonzero((size[1:] > _MIN_FLIP_LOG_PCT) & is_mirrored)):
        flags[day] = "reciprocal"
        notes[day] = (
            f"{published[day]:.6g} is about 1 / {published[day - 1]:.6g}, the quote before: "
            "the pair may have been flipped"
        )

    for day in np.flatnonzero(steps != 1):
        flags[day] = "new_unit"
        notes[day] = f"a new unit, worth {steps[day]:,.12g} of the old: chained, and not a move"
    return flags, notes
