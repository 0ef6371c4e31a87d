"""roll_model: any model's daily forecasts for a series of rates, without a warehouse."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fxtail.arrays import as_sample
from fxtail.conventions import MIN_MOVES, SIDES, SIGNS
from fxtail.errors import InputError
from fxtail.history import History
from fxtail.models.catalogue import model_from, model_named
from fxtail.models.gaps import mark_gaps
from fxtail.models.options import ModelOptions
from fxtail.models.outlook import Workings


def _history(rates: "pd.Series[float]") -> History:
    if not isinstance(getattr(rates, "index", None), pd.DatetimeIndex):
        raise InputError("rates must be a pandas Series indexed by date. Set its index first.")
    known = rates.dropna().sort_index()
    dates = pd.DatetimeIndex(known.index).tz_localize(None).to_numpy().astype("datetime64[D]")
    history = History(dates, as_sample(known, "rates", 2))
    if (history.rates <= 0).any():
        raise InputError("rates must be above zero. Give exchange rates, not returns.")
    if (history.days_since_previous[1:] == 0).any():
        raise InputError("rates has several values on one day. Keep the last of each day.")
    if history.first_forecast == len(history):
        raise InputError(f"rates has {history.moves_seen[-1]} moves; give at least {MIN_MOVES}.")
    return history


def roll_model(
    rates: "pd.Series[float]",
    model: str | ModelOptions = "ensemble",
    confidences: Sequence[float] = (0.95, 0.975, 0.99),
    window: int = 1000,
) -> pd.DataFrame:
    """A row per day, side and confidence, with the columns of the warehouse's `outcomes` view.

    `rates` are units of the currency per one base. Loss and PIT are NaN where no move followed.
    """
    history, levels = _history(rates), np.unique(as_sample(confidences, "confidences", 1))
    if levels[0] < 0.9 or levels[-1] > 0.999 or window < MIN_MOVES:
        raise InputError(
            f"Give confidences from 0.9 to 0.999, and a window of {MIN_MOVES} or more."
        )
    chosen = model_named(model, window) if isinstance(model, str) else model_from(model, window)
    first = history.first_forecast
    made = chosen.forecast(history, first, levels, Workings())
    mark_gaps(history, first, made.status, made.reason)
    day, side, level = np.indices(made.var.shape).reshape(3, -1)
    loss = np.array(SIGNS)[side] * np.append(history.moves[first + 1 :], np.nan)[day]
    return pd.DataFrame(
        {
            "as_of": history.dates[first + day],
            "side": np.array(SIDES)[side],
            "confidence": levels[level],
            "var_log_pct": made.var.ravel(),
            "es_log_pct": made.es.ravel(),
            "loss_log_pct": loss,
            "is_breach": pd.arrays.BooleanArray(loss > made.var.ravel(), np.isnan(loss)),
            **{name: getattr(made, name)[day] for name in ("pit", "status", "served_by", "reason")},
        }
    )
