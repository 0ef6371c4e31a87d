"""Figures over each day and the days before it. No later day changes one, even in its last digit."""

import numpy as np
from scipy import ndimage

from fxtail.arrays import Bools, Floats, Ints


def previous(values: Floats, days: int = 1) -> Floats:
    """Return each day's value of `days` days before, or NaN where there is none."""
    return np.concatenate([np.full(days, np.nan), values])[: len(values)]


def trailing_max(values: Floats | Ints | Bools, days: int) -> Floats:
    """Return the maximum over each day and the days - 1 before it."""
    return np.asarray(
        ndimage.maximum_filter1d(
            values.astype(np.float64), days, mode="nearest", origin=(days - 1) // 2
        )
    )


def restarting_max(values: Floats | Ints | Bools, days: int, resumed_at: Ints) -> Floats:
    """Return `trailing_max` without ever looking back across a gap. `resumed_at` is a History's."""
    stretches = np.split(values.astype(np.float64), 1 + np.flatnonzero(np.diff(resumed_at)))
    return np.concatenate([trailing_max(stretch, days) for stretch in stretches])


def trailing_sum(values: Floats | Bools, days: int) -> Floats:
    """Return the sum over each day and the days - 1 before it. The values must have no NaN."""
    totals = np.cumsum(values, dtype=np.float64)
    totals[days:] -= totals[:-days].copy()
    return totals


def trailing_mean(values: Floats, days: int, least: int) -> Floats:
    """Return the mean over each day and the days - 1 before it, skipping NaN.

    It is NaN where fewer than `least` of those values are known.
    """
    is_known = ~np.isnan(values)
    total, count = trailing_sum(np.where(is_known, values, 0.0), days), trailing_sum(is_known, days)
    return np.asarray(total / np.where(count >= least, count, np.nan))
