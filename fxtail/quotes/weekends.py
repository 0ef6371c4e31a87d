"""Rows of days on which a market was shut. Counted as trading days, they would be false calm ones.

A vendor's weekend rows repeat Friday, or move a little. Leaving one out loses no move: the next
trading day's is then taken from the last trading day's rate.
"""

import numpy as np

from fxtail.arrays import Bools, Dates, Floats
from fxtail.quotes.history import History

_MIDWEEK, _FRIDAY, _SATURDAY, _SUNDAY = (1, 2, 3), 4, 5, 6
_REMEMBERED = np.timedelta64(26 * 7, "D")
_LEAST_WEEKS = 4
_TRADING_SHARE = 0.5
"""A weekday is traded if its moves are at least this share of the midweek's."""
_NOISE_LOG_PCT = 0.1
"""A peg's quotes can wobble this much on every day alike, which is no trading."""
_LARGE_LOG_PCT, _NOTABLE_LOG_PCT, _NOTABLE_OVER_USUAL = 5.0, 1.0, 4.0


class _RecentWeeks:
    """For each row, how each weekday has moved in the half year up to that row."""

    def __init__(self, history: History, sizes: Floats) -> None:
        self._weekdays, self._sizes = history.weekdays, np.minimum(sizes, _LARGE_LOG_PCT)
        self._starts = np.searchsorted(history.dates, history.dates - _REMEMBERED, "right")
        self.usual_size = self.mean_size(*_MIDWEEK)

    def _sum(self, values: Floats | Bools) -> Floats:
        totals = np.append(0.0, np.cumsum(values))
        return np.asarray(totals[1:] - totals[self._starts])

    def count(self, *weekdays: int) -> Floats:
        return self._sum(np.isin(self._weekdays, weekdays))

    def mean_size(self, *weekdays: int) -> Floats:
        total = self._sum(np.where(np.isin(self._weekdays, weekdays), self._sizes, 0.0))
        return total / np.maximum(self.count(*weekdays), 1)

    def is_traded(self, weekday: int, least_size: float = 1e-9) -> Bools:
        return self.mean_size(weekday) >= np.maximum(_TRADING_SHARE * self.usual_size, least_size)

    def is_quoted(self, weekday: int) -> Bools:
        """Return, for each row, whether most recent weeks have a row on that weekday."""
        count = self.count(weekday)
        return (count >= _LEAST_WEEKS) & (2 * count > self.count(*_MIDWEEK) / len(_MIDWEEK))


def is_off_market(dates: Dates, sizes: Floats) -> Bools:
    """Return whether each row is of a day on which this market is shut, and shows no large move.

    `sizes` are the absolute changes from the row before, in log percent, and NaN for the first.
    No later row is consulted, so a verdict never changes.
    """
    history = History(dates, sizes)
    weekday = history.weekdays
    if not (weekday >= _SATURDAY).any():
        return np.zeros(len(dates), dtype=bool)
    weeks = _RecentWeeks(history, np.nan_to_num(sizes))

    opens_on_sunday = weeks.is_traded(_SUNDAY) & ~weeks.is_traded(_FRIDAY)
    has_sunday = opens_on_sunday | weeks.is_traded(_SUNDAY, _NOISE_LOG_PCT)
    # A vendor that takes its rows at midnight has Friday's move on Saturday, and none on Sunday.
    has_saturday = weeks.is_traded(_SATURDAY, _NOISE_LOG_PCT) & (
        has_sunday | ~weeks.is_quoted(_SUNDAY)
    )
    # After Thursday with no row between, Sunday opens the week.
    follows_friday = history.days_since_previous <= 2
    is_shut = (
        ((weekday == _FRIDAY) & opens_on_sunday)
        | ((weekday == _SATURDAY) & ~has_saturday)
        | ((weekday == _SUNDAY) & ~has_sunday & follows_friday)
    )

    # A week of five rows has none to spare, whichever days they are dated by.
    has_spare_rows = np.sum([weeks.is_quoted(day) for day in range(7)], axis=0) > 5
    large = np.clip(_NOTABLE_OVER_USUAL * weeks.usual_size, _NOTABLE_LOG_PCT, _LARGE_LOG_PCT)
    is_filler: Bools = is_shut & ((sizes == 0) | (has_spare_rows & (sizes < large)))
    return is_filler


def is_weekend_filler(dates: Dates, rates: Floats) -> Bools:
    """Return whether each rate only fills a day on which the market was shut: see `is_off_market`."""
    return is_off_market(dates, np.abs(History(dates, rates).changes))


def has_long_weeks(dates: Dates) -> bool:
    """Return whether the last half year has more than five and a half quotes a week."""
    return bool(np.sum(dates > dates[-1] - _REMEMBERED) > 5.5 * 26)
