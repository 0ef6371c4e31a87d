"""Losses that add up over days, though no single one need be a breach."""

import numpy as np

from fxtail.alarms.evidence import Evidence, Finding, graded
from fxtail.alarms.thresholds import Thresholds
from fxtail.conventions import CRASH_DAYS

_FAST_DAYS = 5


def fast_slide(evidence: Evidence, thresholds: Thresholds) -> Finding:
    """Flag a large loss within five quotes.

    It is a warning if a further loss at VaR would take it far, or if the rate was managed or
    pegged. Otherwise it is a watch.
    """
    slide = evidence.slide(_FAST_DAYS)
    is_sliding = slide >= thresholds.fast_slide_pct
    var = np.nan_to_num(evidence.trusted_var)
    if thresholds.fast_slide_reach_pct is None:
        is_far = is_sliding & (slide + var >= thresholds.fast_slide_next_pct)
    else:
        is_far = is_sliding & (slide + 2 * var >= thresholds.fast_slide_reach_pct)
    was_managed = evidence.was("managed", _FAST_DAYS) | evidence.was("pegged", _FAST_DAYS)
    is_out_of_hand = was_managed & (slide >= thresholds.managed_slide_pct)
    return Finding(
        graded(is_sliding, is_far | is_out_of_hand),
        lambda day: f"{evidence.moved(slide[day])} within {_FAST_DAYS} days",
    )


def long_slide(evidence: Evidence, thresholds: Thresholds) -> Finding:
    """Flag a large loss within 20 quotes as a watch, and each new depth of a crash as critical."""
    slide = evidence.slide(CRASH_DAYS)
    is_new_depth = evidence.lost >= evidence.highest(evidence.lost, CRASH_DAYS)
    is_crash = (slide >= thresholds.crash_pct) & is_new_depth
    is_crash &= evidence.loss >= thresholds.trivial_move_pct
    return Finding(
        graded(slide >= thresholds.long_slide_pct, is_crash, is_crash),
        lambda day: f"{evidence.moved(slide[day])} within {CRASH_DAYS} days",
    )
