"""One monthly dollar rate per currency, from daily quotes where there are any."""

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.fundamentals.panel import month_numbers
from fxtail.fundamentals.terms import RATE


def _spliced(levels: Floats, published: Floats) -> tuple[Floats, Floats]:
    """Join the sources into one series, and return its log levels and its rates as published.

    Both arguments are [month, source], the best source first. `levels` are logs, each source in its
    own unit. A better source takes over only after a month in common, so that the difference
    between two fixings never counts as a move.
    """
    joined, shown = np.full((2, len(levels)), np.nan)
    is_known, source, last, offset = ~np.isnan(levels), 0, -1, 0.0
    for month in np.flatnonzero(is_known.any(axis=1)).tolist():
        is_linked = is_known[month] & is_known[last] & (last >= 0)
        best = int((is_linked if is_linked.any() else is_known[month]).argmax())
        if best != source and is_linked.any():
            offset = joined[last] - levels[last, best]
        elif best != source and last >= 0:
            change = np.log(published[month, best] / shown[last])
            offset = joined[last] + change - levels[month, best]
        source, last = best, month
        joined[month], shown[month] = levels[month, best] + offset, published[month, best]
    return joined, shown


def dollar_rates(averages: pd.DataFrame, indicators: pd.DataFrame) -> pd.DataFrame:
    """Return a row of the indicator usd_rate per currency and month, with its rate as `published`.

    `averages` are the monthly means of daily quotes, and are preferred to the rates in
    `indicators`. Their columns are source, currency, month, value (in one unit throughout) and
    published.
    """
    given = indicators[indicators["indicator"] == RATE]
    rows = pd.concat(
        [
            averages.assign(rank=pd.factorize(averages["source"], sort=True)[0]),
            given.assign(published=given["value"], rank=len(averages)),
        ],
        ignore_index=True,
    )
    numbers, ranks = month_numbers(rows["month"]).to_numpy(), rows["rank"].to_numpy()
    figures = np.array([np.log(rows["value"].to_numpy(float)), rows["published"].to_numpy(float)])
    for at in rows.groupby("currency").indices.values():
        month, (_, source) = (
            numbers[at] - numbers[at].min(),
            np.unique(ranks[at], return_inverse=True),
        )
        table = np.full((2, month.max() + 1, source.max() + 1), np.nan)
        table[:, month, source] = figures[:, at]
        figures[:, at] = np.array(_spliced(*table))[:, month]
    rows = rows[["currency", "month"]].assign(
        indicator=RATE, value=np.exp(figures[0]), published=figures[1]
    )
    return rows.drop_duplicates(["currency", "month"])
