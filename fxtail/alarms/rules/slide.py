"""Losses that add up over days, though no single one need be a breach."""

import numpy as np

from fxtail.alarms.evidence import Evidence, Finding, graded
from fxtail.alarms.thresholds import Thresholds
from fxtail.conventions import CRASH_DAYS

_FAST_DAYS = 5


def fast_slide(seen: Evidence, limits: Thresholds) -> Finding:
    slide = seen.slide(_FAST_DAYS)
    is_sliding = slide >= limits.fast_slide_pct
    var = np.nan_to_num(seen.trusted_var)
    if limits.fast_slide_reach_pct is None:
        is_far = is_sliding & (slide + var >= limits.fast_slide_next_pct)
    else:
        is_far = is_sliding & (slide + 2 * var >= limits.fast_slide_reach_pct)
    is_out_of_hand = (seen.was("managed", _FAST_DAYS) | seen.was("pegged", _FAST_DAYS)) & (
        slide >= limits.managed_slide_pct
    )
    return Finding(
        graded(is_sliding, is_far | is_out_of_hand),
        lambda day: f"{seen.moved(slide[day])} within {_FAST_DAYS} days",
    )


def long_slide(seen: Evidence, limits: Thresholds) -> Finding:
    """Critical on each day that a crash reaches a new depth."""
    slide = seen.slide(CRASH_DAYS)
    is_crash = (slide >= limits.crash_pct) & (seen.lost >= seen.highest(seen.lost, CRASH_DAYS))
    is_crash &= seen.loss >= limits.trivial_move_pct
    return Finding(
        graded(slide >= limits.long_slide_pct, is_crash, is_crash),
        lambda day: f"{seen.moved(slide[day])} within {CRASH_DAYS} days",
    )
