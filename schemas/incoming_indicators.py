"""pandera's checks on indicators as they arrive. A bad value is set aside, and the rest go on."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pandera.pandas as pa

from fxtail.reading.indicators.rows import KEY, implausible
from schemas.incoming import first_failures, rule

_FIRST_MONTH = pd.Timestamp("1900-01")


@dataclass(frozen=True)
class CheckedIndicators:
    """Values of indicators, split into those that passed the checks and those that did not."""

    accepted: pd.DataFrame
    """Its columns are indicator, currency, month, value, file and line."""
    quarantined: pd.DataFrame
    """Its columns are those of the table `quarantine`, without source and run_id."""


def _schema(today: date) -> pa.DataFrameSchema:
    months = [
        rule("the month cannot be read", lambda month: month >= _FIRST_MONTH),
        rule("the month is in the future", lambda month: ~(month > pd.Timestamp(today))),
    ]
    values = [
        rule("the value is not a number", lambda value: value.notna()),
        rule("the value is infinite", lambda value: ~np.isinf(value)),
        rule("the value is zero or negative", lambda value: ~(value <= 0)),
    ]
    return pa.DataFrameSchema(
        {
            "month": pa.Column(checks=months, nullable=True),
            "value": pa.Column(float, values, nullable=True),
        }
    )


def check_indicators(rows: pd.DataFrame, today: date, as_of: date | None) -> CheckedIndicators:
    """Split a reader's rows into good and bad values.

    The month that is still running is ignored. With an `as_of` in the past, so is every month that
    had not ended by the close of that day.
    """
    is_past = as_of is not None and as_of < today
    running = pd.Timestamp(
        (as_of + timedelta(days=1) if as_of and is_past else today).replace(day=1)
    )
    rows = rows[~(rows["month"] >= running if is_past else rows["month"] == running)]
    reasons = first_failures(_schema(today), rows).astype("str")
    good = rows.drop(reasons.index).drop_duplicates([*KEY, "value"])
    doubts = implausible(good).mask(good.duplicated(KEY, keep=False), "the month has two values")
    reasons = pd.concat([reasons, doubts.dropna()]).sort_index()
    bad = rows.loc[reasons.index].rename(columns={"month": "quote_date"})
    quarantined = bad[["currency", "quote_date", "text", "file", "line"]].assign(
        base=pd.array([None] * len(bad), dtype="str"),
        reason=bad["indicator"] + ": " + reasons.astype("str"),
    )
    return CheckedIndicators(
        good.drop(reasons.index, errors="ignore").drop(columns="text"), quarantined
    )
