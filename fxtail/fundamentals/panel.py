"""Monthly series side by side, each as it could be known at the time."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Dates, Floats
from fxtail.fundamentals.mending import mended
from fxtail.fundamentals.terms import INDICATORS, LAGS, RATE


def month_numbers(months: "pd.Series[pd.Timestamp]") -> "pd.Series[int]":
    """Counted from January 1970."""
    return 12 * (months.dt.year - 1970) + months.dt.month - 1


def levels_of(rows: pd.DataFrame, first: int, count: int) -> dict[tuple[str, str], Floats]:
    """100 ln(value) of so many months, by indicator and currency."""
    places, logs = (
        month_numbers(rows["month"]).to_numpy() - first,
        100 * np.log(rows["value"].to_numpy()),
    )
    found = {}
    for (indicator, currency), at in rows.groupby(["indicator", "currency"]).indices.items():  # type: ignore[misc]
        found[indicator, currency] = own = np.full(count, np.nan)  # type: ignore[has-type]
        own[places[at]] = logs[at]
    return found


@dataclass(frozen=True)
class Panel:
    """[month, column]. A currency has a new column from each month that shows a value to be wrong."""

    months: Dates
    currencies: list[str]
    levels: dict[str, pd.DataFrame]
    """By indicator: the value that had just been published in that month."""
    is_current: Bools

    @classmethod
    def of(cls, rows: pd.DataFrame) -> Self:
        """From a row per indicator, currency and month, with values above zero."""
        numbers = month_numbers(rows["month"])
        first, count = (int(numbers.min()), int(np.ptp(numbers)) + 1) if len(rows) else (0, 1)
        raw, index = levels_of(rows, first, count), np.arange(count)
        currencies, is_current = [], []
        columns: dict[str, list[Floats]] = {name: [] for name in INDICATORS}
        for currency in sorted({code for name, code in raw if name == RATE} - {"USD"}):
            versions = {
                name: {
                    since + LAGS[name] * bool(since): levels
                    for since, levels in mended(
                        name, raw.get((name, currency), np.full(count, np.nan))
                    ).versions.items()
                }
                for name in INDICATORS
            }
            starts = sorted({since for own in versions.values() for since in own})
            for start, end in zip(starts, [*starts[1:], count], strict=True):
                currencies.append(currency)
                is_current.append((index >= start) & (index < end))
                for name, own in versions.items():
                    columns[name].append(own[max(since for since in own if since <= start)])
        levels = {
            name: pd.DataFrame(np.reshape(own, (-1, count)).T).shift(LAGS[name])
            for name, own in columns.items()
        }
        months = (first + index).astype("datetime64[M]")
        return cls(months, currencies, levels, np.reshape(is_current, (-1, count)).T.astype(bool))
