"""Choose the one column that holds a pair's rates, from all that hold numbers."""

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.quotes.currencies import Pair
from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.rates.checking import is_wild
from fxtail.reading.rates.rules.clues import RateClues

_PREFERRED = ("close", "adjusted", "mid", "rate")
_NEVER = ("other", "amount", "date", "open", "high", "low")
Roles = dict[str, str | None]
Values = dict[str, Floats]


def _is_counter(values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return len(known) > 2 and bool((known % 1 == 0).all()) and set(np.diff(known)) <= {-1, 0, 1}


def _without_counters(values: Values) -> Values:
    return {column: numbers for column, numbers in values.items() if not _is_counter(numbers)}


def _close_of_bars(values: Values, is_newest_first: bool) -> str | None:
    """The close among the first four columns, if they are an open, a high, a low and a close."""
    if len(columns := list(values)[:4]) < 4:
        return None
    bars = np.column_stack([values[column] for column in columns])
    bars = bars[np.isfinite(bars).all(axis=1)][:: -1 if is_newest_first else 1]
    for high, low, first, last in ((1, 2, 0, 3), (2, 3, 1, 0)):
        is_bar = (bars[:, high] >= bars.max(axis=1)) & (bars[:, low] <= bars.min(axis=1))
        if len(bars) and min(is_bar.mean(), (bars[:, high] <= 2 * bars[:, low]).mean()) >= 0.9:
            # A day opens near the last close, so the gap one way round is much the smaller.
            forward = np.abs(bars[1:, first] - bars[:-1, last]).sum()
            backward = np.abs(bars[1:, last] - bars[:-1, first]).sum()
            return columns[first if backward < 0.5 * forward else last]
    return None


def _is_copy(first: Floats, second: Floats) -> bool:
    """Whether they are the same rates, but for a unit."""
    with np.errstate(all="ignore"):
        zeros = np.log10(first) - np.log10(second)
    known = zeros[np.isfinite(zeros)]
    return bool(len(known) > len(zeros) / 2 and np.abs(known - np.rint(known)).max() < 1e-7)


def _is_moving_average(values: Floats, rates: Floats) -> bool:
    for step in (1, -1):
        for window in range(2, min(len(values) // 2, 60)):
            means = pd.Series(rates[::step]).rolling(window).mean().to_numpy()[::step]
            errors, gaps = (np.nansum(np.abs(line - means)) for line in (values, rates))
            if errors < gaps / 10 and np.isfinite(values - means).sum() > 3:
                return True
    return False


def _is_unlike(first: Floats, second: Floats) -> bool:
    """Whether they differ in size by a factor of more than three that is no power of ten."""
    with np.errstate(all="ignore"):
        zeros = pd.Series(np.log10(first / second)).median()
    return bool(np.isfinite(zeros) and abs(zeros) > 0.5 and abs(zeros - round(zeros)) > 0.05)


def _impostors(clues: RateClues, roles: Roles, values: Values, pair: Pair | None) -> list[str]:
    """Columns that are no rates whatever their headers say: dates, errors, averages, rare crosses."""
    impostors = [column for column in roles if clues.table.is_mostly(column, looks_like_date)]
    rates = [column for column in roles if roles[column] == "rate" and column not in impostors]
    filled = {column: np.isfinite(values[column]).sum() for column in roles}
    most = max((filled[column] for column in roles if roles[column] == "quote"), default=0)
    impostors += [column for column in rates if filled[column] < 0.75 * most]
    if pair is None:  # the rows are of several series
        return impostors
    wild = [column for column in roles if is_wild(pd.Series(values[column]))]
    if len(wild) < len(roles):
        impostors += wild
    for column in (column for column in roles if roles[column] in ("close", "mid")):
        is_unlike = any(_is_unlike(values[column], values[other]) for other in rates)
        is_average = any(_is_moving_average(values[column], values[other]) for other in rates)
        if is_average or (is_unlike and not _is_near_known(clues, pair, values[column])):
            impostors.append(column)
    return impostors


def _is_near_known(clues: RateClues, pair: Pair, values: Floats) -> bool:
    """Whether they are within three times the known rate, either way up. True if none is known."""
    days = clues.rows.days[~np.isnat(clues.rows.days)][:1]
    known = clues.options.reference.of(pair, days).rough[0] if all(pair) else np.nan
    typical = pd.Series(values[values > 0]).median()
    return not min(abs(np.log(typical) - known), abs(np.log(typical) + known)) > np.log(3)


def likely_columns(clues: RateClues, columns: list[str], pair: Pair | None) -> list[str]:
    """The one column with the rates; or, if that cannot be told, the several or none that are left.

    `pair` is None if the rows are of several series.
    """
    roles = {column: clues.table.role(column) for column in columns}
    if len(columns) == 1:
        return columns if roles[columns[0]] not in _NEVER else []
    values = {column: clues.first_values(column) for column in columns}
    roles |= dict.fromkeys(_impostors(clues, roles, values, pair), "other")
    by_role = ([column for column in columns if roles[column] == role] for role in _PREFERRED)
    possible = [column for column in columns if roles[column] not in _NEVER]
    left = next(filter(None, by_role), possible)
    if len(left) > 1:
        uncounted = _without_counters(values)
        left = [column for column in left if column in uncounted] or left
        # Whole numbers are more likely to be ids than rates.
        left = [column for column in left if np.nansum(values[column] % 1)] or left
        days = clues.rows.days[~np.isnat(clues.rows.days)]
        close = _close_of_bars(uncounted, days[0] > days[-1])
        left = [close] if close in left else left
    return left[:1] if all(_is_copy(values[left[0]], values[c]) for c in left[1:]) else left


def could_be_the_rates(clues: RateClues, column: str) -> bool:
    """Whether an unused column is neither a count nor a copy of a series, nor part of a candle."""
    values, chosen = clues.first_values(column), [series.column for series in clues.layout.series]
    if len(chosen) == 1 and (_is_counter(values) or is_wild(pd.Series(values))):
        return False
    bars = _without_counters({other: clues.first_values(other) for other in clues.numeric[:5]})
    is_of_candle = _close_of_bars(bars, is_newest_first=False) is not None
    return not (is_of_candle or _is_copy(values, clues.first_values(chosen[0])))
