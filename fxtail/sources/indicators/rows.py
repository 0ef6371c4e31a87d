"""Indicators as a reader gives them, before any is checked."""

from dataclasses import dataclass

import pandas as pd

from fxtail.fundamentals.terms import RATE
from fxtail.sources.notes import Note

KEY = ["indicator", "currency", "month"]
COLUMNS = [*KEY, "value", "text", "file", "line"]
INVERTED = "the rates look like dollars per unit, and must be units per dollar"
_DEAREST_RATE = 0.2
"""No currency is worth five dollars."""


@dataclass(frozen=True)
class IndicatorReading:
    rows: pd.DataFrame
    """With COLUMNS. A month or a value that could not be read is missing."""
    notes: tuple[Note, ...] = ()


def looks_inverted(rows: pd.DataFrame) -> "pd.Series[bool]":
    """Judged by the highest rate, since early ones can be tiny in today's unit."""
    highest = rows.groupby(["indicator", "currency"])["value"].transform("max")
    return (rows["indicator"] == RATE) & (highest < _DEAREST_RATE)
