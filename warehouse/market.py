"""Read the market's stored days, and the common part of each series' moves."""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.conventions import SeriesKey
from fxtail.quotes.history import History
from warehouse.statements import Database
from warehouse.summaries import Scope


def market_days(db: Database, source: str, base: str, as_of: date | None) -> pd.DataFrame:
    """Return the rows of `market` up to `as_of`, the oldest first."""
    return db.frame("market.days", source=source, base=base, as_of=as_of or date.max)


def explained_moves(
    db: Database, series: Mapping[SeriesKey, History], since: date = date.min
) -> dict[SeriesKey, Floats]:
    """Return the common part of each quote's move from `since` on, and NaN where none is stored."""
    explained = {key: np.full(len(history), np.nan) for key, history in series.items()}
    last = max((history.dates[-1].item() for history in series.values()), default=since)
    scope = Scope(only=frozenset(series)).parameters
    for *key, days, common in db.frame(
        "market.explained", since=since, as_of=last, **scope
    ).to_numpy():
        dates = series[SeriesKey(*key)].dates
        _, at, stored = np.intersect1d(dates.astype(np.int64), days, True, return_indices=True)
        explained[SeriesKey(*key)][at] = np.asarray(common)[stored]
    return explained
