"""Pair each day's loss with the forecast that was made for it."""

from typing import Any

import numpy as np
import pandas as pd

from fxtail.arrays import Floats, as_floats, as_sample
from fxtail.errors import InputError, warn
from fxtail.inputs.dated import check_daily, days_of, one_series, refuse_repeats, stamps_of
from fxtail.inputs.samples import check_not_rates, traded_days

_LEAST_DAYS, _CLEAR_CORRELATION, _CLEAR_Z = 30, 0.15, 4.0
_SHIFT = "A forecast made on one day is for the next: give var.shift(1).dropna()."


def _rank_correlation(first: Floats, second: Floats) -> float:
    """Return Spearman's correlation, or zero unless it is both sizeable and significant."""
    frame = pd.DataFrame({"first": first, "second": second}).dropna()
    if len(frame) < _LEAST_DAYS or (frame.nunique() < 2).any():
        return 0.0
    correlation = float(frame.corr("spearman").to_numpy()[0, 1])
    least = max(_CLEAR_CORRELATION, _CLEAR_Z / np.sqrt(len(frame)))
    return correlation if abs(correlation) > least else 0.0


def _has_seen_its_loss(frame: pd.DataFrame) -> bool:
    """Return whether VaR tends to rise on the very days whose loss is large relative to it.

    A forecast that was made the day before cannot do that.
    """
    var = frame["var"].where(frame["var"] > 0)
    sizes, rises = (frame["losses"].abs() / var).to_numpy(), (var / var.shift()).to_numpy()
    return _rank_correlation(rises, sizes) > 0


def _by_position(samples: dict[str, Floats], stamps: pd.DatetimeIndex | None) -> pd.DataFrame:
    if len({len(sample) for sample in samples.values()}) > 1:
        sizes = ", ".join(f"{name} has {len(sample)}" for name, sample in samples.items())
        raise InputError(f"The inputs differ in length: {sizes}. Give one value per day.")
    return pd.DataFrame(samples, index=stamps).sort_index()


def _by_date(samples: dict[str, Floats], dated: dict[str, pd.DatetimeIndex]) -> pd.DataFrame:
    if undated := [name for name in samples if name not in dated]:
        raise InputError(f"{undated[0]} has no dates, and the others' differ. Give all as Series.")
    series = {name: pd.Series(samples[name], dated[name]).sort_index() for name in samples}
    frame = pd.concat(series, axis=1, join="inner").sort_index()
    if frame.empty:
        raise InputError("losses and var have no date in common. Give both for the same days.")
    days, var_days = series["losses"].index, series["var"].index
    if days[:-1].equals(var_days[1:]) and _has_seen_its_loss(frame):
        warn("var is dated by the day that it was made on, so each was taken for the next day.")
        moved = {
            name: column.set_axis(days)
            for name, column in series.items()
            if column.index.equals(var_days)
        }
        return pd.concat(series | moved, axis=1, join="inner")
    if (most := max(map(len, series.values()))) > len(frame):
        warn(f"The inputs were matched by date: {len(frame):,} of {most:,} days are in all.")
    return frame


def _matched(given: dict[str, Any]) -> pd.DataFrame:
    """Return the inputs as columns, matched by date or else by position, on trading days only."""
    samples = {
        name: as_sample(values, name, 1) if name in ("losses", "var") else as_floats(values, name)
        for name, values in given.items()
    }
    dated = {}
    for name, values in given.items():
        if (stamps := stamps_of(values, name)) is not None:
            if stamps.has_duplicates:
                refuse_repeats(np.sort(days_of(stamps)), name)
            # A close at 17:00 and a forecast dated midnight are of one day.
            dated[name] = stamps if stamps.normalize().has_duplicates else stamps.normalize()
    first = next(iter(dated.values()), None)
    is_alike = first is None or all(index.equals(first) for index in dated.values())
    frame = _by_position(samples, first) if is_alike else _by_date(samples, dated)
    if isinstance(frame.index, pd.DatetimeIndex):
        days = days_of(frame.index)
        check_daily(days, "losses")
        frame = frame.iloc[np.flatnonzero(traded_days(days, frame["losses"].to_numpy(), "losses"))]
    if frame.empty:
        raise InputError("losses has only weekends. Give the days on which the market traded.")
    return frame


def _check_sense(frame: pd.DataFrame) -> None:
    loss, var = frame["losses"], frame["var"]
    check_not_rates(loss.to_numpy(), "losses")
    if (var < 0).mean() > 0.5 and (loss > var).mean() > 0.5:
        warn("var is negative, so most days breach it. Give losses and var as positive amounts.")
    elif len(frame) >= _LEAST_DAYS and 0 < 10 * loss.abs().max() < var.median():
        warn("var is over ten times the largest loss. Give both in the same unit.")
    elif len(frame) >= _LEAST_DAYS and 0 < 5 * var.median() < loss.quantile(0.75):
        warn("var is far below an ordinary loss. Give both in the same unit.")
    elif loss.nunique() >= _LEAST_DAYS and (loss.abs().diff()[loss != 0] == 0).mean() > 0.45:
        warn("losses has each day's loss more than once. Give one side and one confidence.")
    elif _has_seen_its_loss(frame):
        warn(f"var seems to know its own day's loss, which hides breaches. {_SHIFT}")
    if (frame["es"] < var).mean() > 0.5:
        warn("es is below var on most days. Give it as a positive amount, at the same confidence.")
    if ((frame["survival"] < 0) | (frame["survival"] > 1)).any():
        raise InputError("survival has values outside 0 to 1. Give probabilities.")
    if _rank_correlation(loss.to_numpy(), frame["survival"].to_numpy()) > 0:
        warn("survival rises with the loss, as a PIT does. Give 1 - PIT.")


def as_forecasts(losses: Any, var: Any, es: Any, survival: Any) -> pd.DataFrame:
    """Return the columns losses, var, es and survival, with a row per trading day, oldest first.

    `es` and `survival` may be None, which gives a column of NaN. Likely mistakes of sign, unit or
    timing raise an InputWarning.
    """
    optional = {
        name: values for name, values in (("es", es), ("survival", survival)) if values is not None
    }
    given = {"losses": losses, "var": var, **optional}
    frame = _matched({name: one_series(values) for name, values in given.items()})
    frame = frame.reindex(columns=["losses", "var", "es", "survival"])
    frame["es"] = frame["es"].replace([np.inf, -np.inf], np.nan)  # a tail without a mean has no ES
    _check_sense(frame)
    return frame
