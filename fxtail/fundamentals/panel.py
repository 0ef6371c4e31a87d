"""Monthly series side by side, each as it could be known at the time."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Dates, Floats
from fxtail.fundamentals.mending import mended
from fxtail.fundamentals.terms import INDICATORS, LAGS, RATE


def month_numbers(months: "pd.Series[pd.Timestamp]") -> "pd.Series[int]":
    """Return each month's number, counting January 1970 as 0."""
    return 12 * (months.dt.year - 1970) + months.dt.month - 1


def levels_of(rows: pd.DataFrame, first: int, count: int) -> dict[tuple[str, str], Floats]:
    """Return 100 ln(value) by indicator and currency, for `count` months from month number `first`."""
    places, logs = (
        month_numbers(rows["month"]).to_numpy() - first,
        100 * np.log(rows["value"].to_numpy()),
    )
    levels = {}
    for (indicator, currency), at in rows.groupby(["indicator", "currency"]).indices.items():  # type: ignore[misc]
        levels[indicator, currency] = series = np.full(count, np.nan)  # type: ignore[has-type]
        series[places[at]] = logs[at]
    return levels


@dataclass(frozen=True)
class MonthlyPanel:
    """The indicators of all currencies, as [month, column].

    A currency gets a new column in each month that shows an earlier value to be wrong. `currencies`
    names each column's currency, and `is_current` marks the months for which a column applies.
    """

    months: Dates
    currencies: list[str]
    levels: dict[str, pd.DataFrame]
    """By indicator: 100 ln of the value that had just been published in that month."""
    is_current: Bools

    @classmethod
    def of(cls, rows: pd.DataFrame) -> Self:
        """Build the panel from a row per indicator, currency and month, with values above zero."""
        numbers = month_numbers(rows["month"])
        first, count = (int(numbers.min()), int(np.ptp(numbers)) + 1) if len(rows) else (0, 1)
        raw, index = levels_of(rows, first, count), np.arange(count)
        currencies, is_current = [], []
        columns: dict[str, list[Floats]] = {name: [] for name in INDICATORS}
        for currency in sorted({code for name, code in raw if name == RATE} - {"USD"}):
            versions = {
                name: {
                    (since + LAGS[name] if since else 0): levels
                    for since, levels in mended(
                        name, raw.get((name, currency), np.full(count, np.nan))
                    ).versions.items()
                }
                for name in INDICATORS
            }
            starts = sorted({since for by_start in versions.values() for since in by_start})
            for start, end in zip(starts, [*starts[1:], count], strict=True):
                currencies.append(currency)
                is_current.append((index >= start) & (index < end))
                for name, by_start in versions.items():
                    columns[name].append(
                        by_start[max(since for since in by_start if since <= start)]
                    )
        levels = {
            name: pd.DataFrame(np.reshape(series, (-1, count)).T).shift(LAGS[name])
            for name, series in columns.items()
        }
        months = (first + index).astype("datetime64[M]")
        return cls(months, currencies, levels, np.reshape(is_current, (-1, count)).T.astype(bool))


Panel = MonthlyPanel  # its released name
