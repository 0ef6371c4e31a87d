"""Rows for the alert policy, made by the real rules without a warehouse."""

import numpy as np
import pandas as pd

from fxtail.alarms.assessment import assess, evidence_for
from fxtail.alarms.market import MarketStress
from fxtail.alarms.thresholds import Thresholds
from fxtail.alerts.policy import stories_of
from fxtail.alerts.rows import SeriesRows, Signal, StoredRows
from fxtail.conventions import SeriesKey


def rows_of(history, currency="TRY", var=None):
    """By default VaR is 2.6 times an EWMA's sigma."""
    if var is None:
        var = 2.6 * np.sqrt((pd.Series(history.moves) ** 2).ewm(alpha=0.06, min_periods=20).mean())
    var = np.broadcast_to(np.reshape(var, (-1, 1)), (len(history), 2))
    evidence = list(evidence_for(history, var, 1.3 * var, MarketStress.of([history])))
    found, signals = [assess(seen, Thresholds()) for seen in evidence], {}
    for side, one in enumerate(found):
        for day, *signal in one.signals:
            signals.setdefault((day, side), []).append(Signal(*signal))
    return SeriesRows(
        key=SeriesKey("test", "USD", currency),
        history=history,
        published=history.rates,
        levels=np.column_stack([one.levels for one in found]),
        var=var,
        signals=signals,
        is_bouncing=evidence[0].is_bouncing,
        fallbacks=np.full(len(history), "", dtype=object),
        assessed=len(history),
        first_runs=np.zeros(len(history), dtype=np.int64),
    )


def stored_of(*series, **more):
    days = sorted({day for rows in series for day in rows.days})
    stored = StoredRows(series, {"test": days}, **more)
    return stored, list(stories_of(stored, lambda _: Thresholds()))
