"""Returns, losses and rates, oldest first and without the days on which nothing traded."""

from typing import Any

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Dates, Floats, as_sample, check_count
from fxtail.conventions import MAX_GAP_DAYS
from fxtail.errors import InputError, warn
from fxtail.inputs.dated import check_daily, days_of, one_series, refuse_repeats, stamps_of
from fxtail.quotes.history import History
from fxtail.quotes.units import unit_steps
from fxtail.quotes.weekends import is_off_market, is_weekend_filler

_WEEK, _LEAST_WEEKS, _LEAST_VALUES = 7, 8, 20
_USUAL_LOG_PCT = 0.5
_SMOOTH = 0.25
"""A limit on mean |change| over mean |value|, which is about 1.4 for returns and 0.01 for rates."""


def _traded(is_filled: Bools, name: str) -> Bools:
    if is_filled.any():
        warn(
            f"{name} is filled over weekends. Those {is_filled.sum():,} false calm days were left "
            "out, as they would lower the risk."
        )
    return ~is_filled


def traded_days(days: Dates, moves: Floats, name: str) -> Bools:
    """Return a mask of the days to keep, leaving out zero moves on days when the market was shut.

    `days` are sorted, and `moves` may be in any unit. Unlike a weekend's rate, a weekend's move
    that is not zero stays, as it cannot be carried to Monday.
    """
    if (np.diff(days).astype(np.int64) == 0).any():
        return np.ones(len(days), dtype=bool)
    sizes = np.abs(moves) * _USUAL_LOG_PCT / (np.abs(moves).mean() or 1.0)  # whatever their unit
    before = np.busday_offset(days[:1], -1, roll="forward", weekmask="Mon Tue Wed Thu")
    is_shut = is_off_market(np.r_[before, days], np.r_[np.nan, sizes])[1:]
    if (is_shut & (moves != 0)).sum() > len(moves) / (2 * _WEEK):
        warn(
            f"{name} has small moves on weekends, which lower the risk. Drop the weekends from the "
            "rates, and then take their changes."
        )
    return _traded(is_shut & (moves == 0), name)


def _check_undated_weekends(sample: Floats, name: str) -> None:
    weeks = len(sample) // _WEEK
    if weeks >= _LEAST_WEEKS and len(sample) - np.count_nonzero(sample) > weeks:
        zeros = np.sort((sample[: weeks * _WEEK].reshape(weeks, _WEEK) == 0).mean(axis=0))
        if zeros[-2] > 0.9 and zeros[-3] < 0.5:
            warn(f"{name} is zero on two days in seven, which lowers the risk. Drop the weekends.")


def check_not_rates(sample: Floats, name: str, is_path: bool = False) -> None:
    """Warn if the sample looks like rates or, if `is_path`, like overlapping or sorted changes."""
    changes = np.diff(sample)
    if (
        len(sample) >= _LEAST_VALUES
        and np.abs(changes).mean() < _SMOOTH * np.abs(sample).mean()
        and changes.min() < 0 < changes.max()  # or it is sorted
    ):
        warn(f"{name} looks like rates, not their changes. Give 100 * np.log(rates).diff().")
    elif is_path and len(sample) >= 5 * _LEAST_VALUES and changes.var() < 0.5 * sample.var():
        warn(f"{name} follows its own last value, as if overlapping or sorted. Give daily changes.")


def _check_jumps(days: Dates, sample: Floats, name: str) -> None:
    gaps = np.diff(days).astype(np.int64)
    if np.median(gaps) < _WEEK - 1 and gaps.max() > MAX_GAP_DAYS:
        warn(
            f"{name} has no value for {gaps.max():,} days before {days[gaps.argmax() + 1]}. "
            "A change across a gap is no daily move: if it is one of these, drop it."
        )
    top = int(np.abs(sample).argmax())
    zeros = abs(sample[top]) / np.log(10) / np.array([1, 100])
    is_power = (zeros > 1.9) & (np.abs(zeros - np.rint(zeros)) < 0.02)
    if is_power.any() and abs(sample[top]) > 100 * np.abs(np.delete(sample, top)).mean():
        warn(f"{name} is {sample[top]:.6g} on {days[top]}. If that is a change of unit, drop it.")


def as_moves(
    values: Any, name: str, minimum: int, is_path: bool = True
) -> tuple[Floats, "pd.Index[Any]"]:
    """Return checked returns or losses, oldest first and without filled weekends, and their labels.

    `is_path` says that they are one series' successive moves. A tail's losses need not be, so
    several of them may share a day.
    """
    values = one_series(values)
    sample, stamps = as_sample(values, name, minimum), stamps_of(values, name)
    labels = values.index if isinstance(values, pd.Series) else pd.RangeIndex(len(sample))
    if stamps is None:
        _check_undated_weekends(sample, name)
    else:
        order = stamps.argsort(kind="stable")
        days = days_of(stamps)[order]
        if is_path and stamps.has_duplicates:
            refuse_repeats(days, name)
        if is_path and len(np.unique(days)) < len(days):
            warn(f"{name} has several values a day. The results are for one step, not one day.")
        check_daily(days, name)
        if is_path:
            _check_jumps(days, sample[order], name)
        order = order[traded_days(days, sample[order], name)]
        sample, labels = sample[order], labels[order]
        check_count(len(sample), name, minimum)
    check_not_rates(sample, name, is_path)
    return sample, labels


def as_history(rates: Any) -> History:
    """Return a dated Series of rates as a History: sorted, without filled weekends, in one unit."""
    rates = one_series(rates)
    known = rates.dropna() if isinstance(rates, pd.Series) else rates
    sample, stamps = as_sample(known, "rates", 2), stamps_of(known, "rates")
    if stamps is None:
        raise InputError("rates must be a pandas Series indexed by date. Set its index first.")
    if (sample <= 0).any():
        raise InputError("rates must be above zero. Give exchange rates, not returns.")
    order = stamps.argsort()
    days, sample = days_of(stamps)[order], sample[order]
    refuse_repeats(days, "rates")
    check_daily(days, "rates")
    is_traded = _traded(is_weekend_filler(days, sample), "rates")
    days, sample = days[is_traded], sample[is_traded]
    steps = unit_steps(days, sample, np.ones(len(days)), ())
    for at in np.flatnonzero(steps != 1)[:3]:
        warn(f"rates has a new unit on {days[at]}, worth {steps[at]:g} of the old. It is no move.")
    return History(days, sample * np.cumprod(steps))
