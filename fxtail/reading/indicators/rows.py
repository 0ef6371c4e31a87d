"""Indicators as a reader gives them, before any is checked."""

from dataclasses import dataclass

import pandas as pd

from fxtail.fundamentals.terms import PRICES, RATE
from fxtail.reading.indicators.layout import IndicatorsLayout
from fxtail.reading.notes import Note

KEY = ["indicator", "currency", "month"]
COLUMNS = [*KEY, "value", "text", "file", "line"]
_INVERTED = "the rates look like dollars per unit, and must be units per dollar"
_NO_INDEX = "the prices fall so often that they look like inflation rates, and must be an index"
_DEAREST_RATE = 0.2
"""No currency is worth five dollars."""


@dataclass(frozen=True)
class IndicatorReading:
    rows: pd.DataFrame
    """With COLUMNS. A month or a value that could not be read is missing."""
    notes: tuple[Note, ...] = ()
    layouts: tuple[IndicatorsLayout, ...] = ()
    """One for each table, as it would be saved."""


def implausible(rows: pd.DataFrame) -> "pd.Series[str]":
    """Why each row's whole series cannot be what it is taken for; missing if it can."""
    ordered = rows.sort_values("month")
    series = ordered.groupby(["indicator", "currency"])["value"]
    # By the highest rate, since early ones can be tiny in today's unit.
    is_inverted = (ordered["indicator"] == RATE) & (series.transform("max") < _DEAREST_RATE)
    has_fallen = ordered["value"] < 0.96 * series.shift()
    falls = has_fallen.groupby([ordered["indicator"], ordered["currency"]])
    falls_often = (falls.transform("mean") > 0.1) & (falls.transform("sum") > 2)
    is_jumpy = (ordered["indicator"] == PRICES) & falls_often
    reasons = pd.Series(None, ordered.index, dtype="str").mask(is_inverted, _INVERTED)
    return reasons.mask(is_jumpy, _NO_INDEX).loc[rows.index]
