"""Lay a series' results out as rows of the warehouse's tables."""

from typing import Any

import numpy as np
import pandas as pd

from fxtail.alarms.assessment import Assessment
from fxtail.alarms.evidence import Evidence
from fxtail.arrays import Dates, Floats, Ints, Objects
from fxtail.conventions import LEVELS, SIDES, UNKNOWN, WARNING
from fxtail.models.forecasts import Forecasts
from fxtail.quotes.history import History
from schemas.frames import LONG_PART_ROWS, Rows, from_records

_SIDES, _LEVELS = np.array(SIDES, dtype=object), np.array(LEVELS, dtype=object)


def _provenance(forecasts: Forecasts) -> dict[str, Objects]:
    return {name: getattr(forecasts, name) for name in ("status", "served_by", "reason")}


def fit_rows(dates: Dates, forecasts: Forecasts) -> Rows:
    finite = {name: np.where(np.isinf(one), np.nan, one) for name, one in forecasts.details.items()}
    return {"as_of": dates, **_provenance(forecasts), **finite}


def _repeated(values: Any, rows: Ints) -> Any:
    """Words are numbered first, so that a backfill does not look at each of them six times."""
    if not isinstance(values, np.ndarray):
        return values
    if values.dtype != object or len(rows) < LONG_PART_ROWS:
        return values[rows]
    codes, words = pd.factorize(values)
    return pd.Categorical.from_codes(codes[rows], pd.Index(words), validate=False)


def grid_rows(confidences: Floats, by_row: Rows, **by_cell: Floats) -> Rows:
    """Arrays [row, side, confidence] as one row per cell, with confidence rising fastest."""
    row, side, confidence = np.indices(next(iter(by_cell.values())).shape).reshape(3, -1)
    return {
        **{name: _repeated(one, row) for name, one in by_row.items()},
        **{"side": _repeated(_SIDES, side), "confidence": confidences[confidence]},
        **{name: one.ravel() for name, one in by_cell.items()},
    }


def forecast_rows(dates: Dates, forecasts: Forecasts, confidences: Floats) -> Rows:
    by_day = {"as_of": dates, "horizon_days": 1, **_provenance(forecasts)}
    return grid_rows(confidences, by_day, var_log_pct=forecasts.var, es_log_pct=forecasts.es)


def outcome_rows(history: History, first: int, pit: Floats) -> Rows:
    """For the forecasts from position `first` on that were followed by a move."""
    target = first + 1 + np.flatnonzero(history.has_move[first + 1 :])
    return {
        "as_of": history.dates[target - 1],
        "horizon_days": 1,
        "target_date": history.dates[target],
        "move_log_pct": history.moves[target],
        "pit": pit[target - 1 - first],
    }


def alarm_rows(seen: Evidence, found: Assessment, start: int) -> Rows:
    return {
        "as_of": seen.history.dates[start:],
        "level": _LEVELS[found.levels],
        "is_alarm": np.where(found.levels == UNKNOWN, np.array(None), found.levels >= WARNING),
        "crash_probability": found.crash_probability,
        "reasons": found.reasons,
        "regime": seen.regimes[start:],
        "is_bouncing": seen.is_bouncing[start:],
    }


def signal_rows(history: History, found: Assessment) -> Rows:
    return from_records(
        {"as_of": history.dates[day], "rule": rule, "level": LEVELS[level], "reasons": words}
        for day, rule, level, words in found.signals
    )
