"""roll_model: any model's daily forecasts for a series of rates, without a warehouse."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fxtail.arrays import as_sample
from fxtail.conventions import MIN_MOVES, SIDES, SIGNS
from fxtail.errors import InputError
from fxtail.inputs.arguments import checked
from fxtail.inputs.samples import as_history
from fxtail.models.catalogue import model_from, model_named
from fxtail.models.gaps import mark_gaps
from fxtail.models.options import ModelOptions
from fxtail.models.outlook import Workings


@checked
def roll_model(
    rates: "pd.Series[float]",
    model: str | ModelOptions = "ensemble",
    confidences: ArrayLike = (0.95, 0.975, 0.99),
    window: int = 1000,
) -> pd.DataFrame:
    """Return a model's one-day forecasts and their outcomes, as a row per day, side and confidence.

    `rates` are units of the currency per one base, indexed by date. The columns are those of the
    warehouse's `outcomes` view, with VaR, ES and loss in log percent. Loss and PIT are NaN where no
    move followed.
    """
    history = as_history(rates)
    if history.first_forecast == len(history):
        raise InputError(
            f"rates has {history.moves_seen[-1]} daily moves; give at least {MIN_MOVES}."
        )
    several: Any = [confidences] if np.isscalar(confidences) else confidences
    levels = np.unique(as_sample(several, "confidences", 1))
    if levels[0] < 0.9 or levels[-1] > 0.999 or window < MIN_MOVES:
        raise InputError(
            f"Give confidences from 0.9 to 0.999, and a window of {MIN_MOVES} or more."
        )
    chosen = model_named(model, window) if isinstance(model, str) else model_from(model, window)
    first = history.first_forecast
    forecasts = chosen.forecast(history, first, levels, Workings())
    mark_gaps(history, first, forecasts.status, forecasts.reason)
    day, side, level = np.indices(forecasts.var.shape).reshape(3, -1)
    loss = np.array(SIGNS)[side] * np.append(history.moves[first + 1 :], np.nan)[day]
    return pd.DataFrame(
        {
            "as_of": history.dates[first + day],
            "side": np.array(SIDES)[side],
            "confidence": levels[level],
            "var_log_pct": forecasts.var.ravel(),
            "es_log_pct": forecasts.es.ravel(),
            "loss_log_pct": loss,
            "is_breach": pd.arrays.BooleanArray(loss > forecasts.var.ravel(), np.isnan(loss)),
            **{
                name: getattr(forecasts, name)[day]
                for name in ("pit", "status", "served_by", "reason")
            },
        }
    )
