"""One quote a day: refuse anything slower, and take the last of anything faster."""

import numpy as np
import pandas as pd

from fxtail.arrays import Floats, Ints
from fxtail.reading.cells.dates import gaps_between
from fxtail.reading.notes import Note, note
from fxtail.reading.refusals import NotDailyError

_SLOWER_THAN_DAILY = {"yearly": 300, "quarterly": 80, "monthly": 25, "weekly": 6}
_MIN_WEEKLY_RUN, _DAYS_A_WEEK = 8, 5
_PAIR = ["base", "currency"]
PAIR_DAY = [*_PAIR, "quote_date"]


def _frequency_of(gaps: Ints) -> str:
    if len(gaps) < 2:
        return "daily"
    # A few quotes may merely straddle a holiday, so all of their gaps must be long.
    typical = gaps.min() if len(gaps) < 5 else np.median(gaps)
    return next((name for name, least in _SLOWER_THAN_DAILY.items() if typical >= least), "daily")


def _has_weekly_stretch(gaps: Ints) -> bool:
    others = np.flatnonzero(np.r_[True, gaps != 7, True])
    return bool(np.diff(others).max() > _MIN_WEEKLY_RUN)


def only_daily(rows: pd.DataFrame, notes: list[Note]) -> pd.DataFrame:
    """The rows of the series that are daily. If none is, the table is refused."""
    dates, is_daily, slow = rows["quote_date"].to_numpy(), np.ones(len(rows), dtype=bool), {}
    for positions in rows.groupby(_PAIR, observed=True).indices.values():
        name = rows["base"].iloc[positions[0]] + rows["currency"].iloc[positions[0]]
        gaps = gaps_between(dates[positions])
        if (frequency := _frequency_of(gaps)) != "daily":
            slow[name], is_daily[positions] = frequency, False
        elif _has_weekly_stretch(gaps):
            notes.append(note("partly_weekly", name=name))
    if not slow:
        return rows
    if not is_daily.any():
        raise NotDailyError("not_daily", frequency=next(iter(slow.values())))
    notes += (note("slow_series", name=name, frequency=slow[name]) for name in slow)
    return rows[is_daily]


def without_slow_starts(rows: pd.DataFrame, notes: list[Note]) -> pd.DataFrame:
    """The rows without what each series has before it turns daily."""
    days, keep, names = rows["quote_date"].to_numpy(), np.ones(len(rows), dtype=bool), []
    for positions in rows.groupby(_PAIR, observed=True).indices.values():
        quoted = np.unique(days[positions][~np.isnat(days[positions])])
        is_week = quoted[_DAYS_A_WEEK:] - quoted[:-_DAYS_A_WEEK] <= np.timedelta64(9, "D")
        first = int(is_week.argmax()) if is_week.any() else 0
        if first > _MIN_WEEKLY_RUN and _frequency_of(gaps_between(quoted[:first])) != "daily":
            first += int(np.argmax(np.diff(quoted[first:]) < np.timedelta64(4, "D")))
            keep[positions] = ~(days[positions] < quoted[first])
            currency = rows["currency"].iloc[positions[0]]
            names.append(f"{currency} before {quoted[first].astype('datetime64[D]')}")
    if names:
        notes.append(note("not_yet_daily", names=names))
    return rows[keep]


def last_of_each_day(rows: pd.DataFrame, seconds: Floats, notes: list[Note]) -> pd.DataFrame:
    """Each day's last quotes. All that share the last time stay, so that a contradiction is caught."""
    is_usable = (rows["rate"] > 0) & np.isfinite(rows["rate"]) & rows["quote_date"].notna()
    timed = rows[PAIR_DAY].assign(seconds=np.nan_to_num(seconds, nan=-1))[is_usable]
    latest = timed.groupby(PAIR_DAY, observed=True)["seconds"].transform("max")
    earlier = timed.index[timed["seconds"] < latest]
    if len(earlier):
        notes.append(note("intraday", count=len(rows)))
    return rows.drop(earlier)
