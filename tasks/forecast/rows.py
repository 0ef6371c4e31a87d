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
    """Return a row of `fits` per day. An infinite figure becomes NaN."""
    finite = {
        name: np.where(np.isinf(values), np.nan, values)
        for name, values in forecasts.details.items()
    }
    return {"as_of": dates, **_provenance(forecasts), **finite}


def _repeated(values: Any, rows: Ints) -> Any:
    """Return `values[rows]`, or a single value as it is.

    Many words are coded first, so that a backfill does not look at each of them six times.
    """
    if not isinstance(values, np.ndarray):
        return values
    if values.dtype != object or len(rows) < LONG_PART_ROWS:
        return values[rows]
    codes, words = pd.factorize(values)
    return pd.Categorical.from_codes(codes[rows], pd.Index(words), validate=False)


def grid_rows(confidences: Floats, by_row: Rows, **by_cell: Floats) -> Rows:
    """Flatten arrays [row, side, confidence] to one row per cell, with confidence rising fastest.

    `by_row` has a value for each row of the arrays, or one for all, which is repeated over the
    cells.
    """
    row, side, confidence = np.indices(next(iter(by_cell.values())).shape).reshape(3, -1)
    return {
        **{name: _repeated(values, row) for name, values in by_row.items()},
        **{"side": _repeated(_SIDES, side), "confidence": confidences[confidence]},
        **{name: values.ravel() for name, values in by_cell.items()},
    }


def forecast_rows(dates: Dates, forecasts: Forecasts, confidences: Floats) -> Rows:
    """Return a row of one-day `forecasts` per day, side and confidence."""
    by_day = {"as_of": dates, "horizon_days": 1, **_provenance(forecasts)}
    return grid_rows(confidences, by_day, var_log_pct=forecasts.var, es_log_pct=forecasts.es)


def outcome_rows(history: History, first: int, pit: Floats) -> Rows:
    """Return a row of outcomes for each forecast from position `first` on that a move followed.

    `pit` starts at that position too.
    """
    target = first + 1 + np.flatnonzero(history.has_move[first + 1 :])
    return {
        "as_of": history.dates[target - 1],
        "horizon_days": 1,
        "target_date": history.dates[target],
        "move_log_pct": history.moves[target],
        "pit": pit[target - 1 - first],
    }


def alarm_rows(evidence: Evidence, assessment: Assessment, start: int) -> Rows:
    """Return one side's row of `alarms` for each day from position `start`, where `assessment` begins."""
    return {
        "as_of": evidence.history.dates[start:],
        "level": _LEVELS[assessment.levels],
        "is_alarm": np.where(
            assessment.levels == UNKNOWN, np.array(None), assessment.levels >= WARNING
        ),
        "crash_probability": assessment.crash_probability,
        "reasons": assessment.reasons,
        "regime": evidence.regimes[start:],
        "is_bouncing": evidence.is_bouncing[start:],
    }


def signal_rows(history: History, assessment: Assessment) -> Rows:
    """Return a row of `signals` for each day and rule that was above normal."""
    return from_records(
        {"as_of": history.dates[day], "rule": rule, "level": LEVELS[level], "reasons": words}
        for day, rule, level, words in assessment.signals
    )
