"""Find the dates of a pandas input, and check that they are distinct and daily."""

from typing import Any

import numpy as np
import pandas as pd

from fxtail.arrays import Dates
from fxtail.conventions import MAX_GAP_DAYS
from fxtail.errors import InputError, warn

_WEEKLY_GAP = 6


def one_series(values: Any) -> Any:
    """Return the column of a one-column DataFrame, and anything else unchanged."""
    is_column = isinstance(values, pd.DataFrame) and values.shape[1] == 1
    return values.iloc[:, 0] if is_column else values


def _parsed(index: "pd.Index[Any]", name: str) -> "pd.Index[Any]":
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if index.inferred_type in ("date", "datetime"):
        return pd.DatetimeIndex([pd.Timestamp(label).tz_localize(None) for label in index])
    if index.inferred_type == "string" and index.str.match(r"\d+[-/. ]\w+[-/. ]\d+").all():
        is_iso = index.str.match(r"\d{4}-\d\d-\d\d").all()
        if is_iso:
            return pd.to_datetime(index.str[:19], format="ISO8601", errors="coerce", utc=True)
        warn(f"{name} has text for dates, so its order is not checked. Use pd.to_datetime.")
    return index


def stamps_of(values: Any, name: str) -> pd.DatetimeIndex | None:
    """Return a Series' timestamps in local time, without a zone, or None if `values` has no dates."""
    if not isinstance(values, pd.Series) or values.empty:
        return None
    index = values.index
    levels = (_parsed(index.get_level_values(at), name) for at in range(index.nlevels))
    stamps = next((level for level in levels if isinstance(level, pd.DatetimeIndex)), None)
    if stamps is not None and stamps.hasnans:
        raise InputError(f"{name} has a value without a valid date. Drop it first.")
    return None if stamps is None else stamps.tz_localize(None)


def days_of(stamps: pd.DatetimeIndex) -> Dates:
    return stamps.to_numpy().astype("datetime64[D]")


def refuse_repeats(days: Dates, name: str) -> None:
    """Raise InputError if a day occurs twice. `days` must be sorted."""
    if len(repeated := days[1:][days[1:] == days[:-1]]):
        raise InputError(
            f"{name} has several values on one day, first on {repeated[0]}. "
            "Give one series, with the last value of each day."
        )


def check_daily(days: Dates, name: str) -> None:
    """Warn if the sorted `days` are typically a week or more apart."""
    gaps = np.diff(days).astype(np.int64)
    if len(gaps) >= 5 and (usual := np.median(gaps)) >= _WEEKLY_GAP:
        kind = "weekly" if usual <= MAX_GAP_DAYS else "monthly or slower"
        warn(
            f"{name} is {kind}: its dates are {usual:g} days apart. The results are for that span, "
            "and not for one day. Give daily values."
        )
