"""Backtest a portfolio: today's values, held through the past, against each day's own forecast."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fxtail.backtests.battery import run_battery
from fxtail.backtests.record import Record
from fxtail.backtests.tracks import RECENT_DAYS
from fxtail.conventions import MIN_MOVES
from fxtail.portfolio.book import Book
from fxtail.portfolio.dependence import CommonDays, age_weights


def replay(
    book: Book, days: CommonDays, confidences: Sequence[float], most_days: int
) -> pd.DataFrame:
    """Return a row per period and confidence, as in `backtests`, or none if the history is too short.

    At most the last `most_days` are judged. A currency counts on each day on which it has a move
    and enough earlier ones for a forecast.
    """
    z, p = days.residuals.astype(np.float32), 1 - np.array(confidences)
    values = book.net_values @ book.spread(np.eye(len(book.quoted))).T
    is_seen = ~np.isnan(z)
    is_included = is_seen & (np.cumsum(is_seen, axis=0) > MIN_MOVES) & (values != 0)
    judged = np.flatnonzero(is_included.any(axis=1))
    judged = judged[max(len(judged) - most_days, 0) :]
    losses = np.where(is_included, -np.expm1(-days.moves / 100), 0.0)[judged] @ values
    var, es = np.empty((2, len(judged), len(p)))
    survival, sigma = np.empty(len(judged)), (days.sigma / -100).astype(np.float32)
    scale = np.abs(values).sum() or 1.0
    shares = (values / scale).astype(np.float32)
    for row, day in enumerate(judged.tolist()):
        weights, included = age_weights(day), is_included[day]
        past = z[day - len(weights) : day]
        scenarios = -scale * (np.expm1(past[:, included] * sigma[day, included]) @ shares[included])
        if not (is_whole := ~np.isnan(scenarios)).any():
            var[row] = es[row] = survival[row] = np.nan
            continue
        scenarios, weights = scenarios[is_whole], weights[is_whole] / weights[is_whole].sum()
        order = np.argsort(-scenarios)
        reached, ordered = np.cumsum(weights[order]), scenarios[order]
        var[row] = ordered[np.searchsorted(reached, p)]
        es[row] = var[row] + np.maximum(scenarios - var[row, :, None], 0) @ weights / p
        survival[row] = weights[scenarios > losses[row]].sum()
    is_made = ~np.isnan(survival)
    dates = days.dates[judged[is_made]]
    if not len(dates):
        return pd.DataFrame([])
    losses, var, es, survival = losses[is_made], var[is_made], es[is_made], survival[is_made]
    rows = [
        {"period": period, "confidence": confidence}
        | {"first_date": dates[span][0], "last_date": dates[-1]}
        | run_battery(Record(losses[span], var[span, i], confidence, es[span, i], survival[span]))
        for period, span in (("all", slice(None)), ("last_250", slice(-RECENT_DAYS, None)))
        for i, confidence in enumerate(confidences)
    ]
    return pd.DataFrame(rows)
