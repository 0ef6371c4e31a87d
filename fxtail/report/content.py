"""What the report is made from."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import pandas as pd

from fxtail.arrays import Floats, Ints
from fxtail.backtests.tracks import Track
from fxtail.conventions import SeriesKey
from fxtail.models.outlook import Outlook
from fxtail.quotes.history import History
from fxtail.report.fan import Fan


@dataclass(frozen=True)
class SeriesContent:
    key: SeriesKey
    today: dict[str, Any]
    """Its row of latest_risk."""
    history: History
    track: Track
    """The headline model's."""
    sigma: Floats
    levels: Ints
    """[side, day]"""
    crash_probability: Floats
    outlook: Outlook | None
    fan: Fan | None
    interval_level: float
    backtests: list[dict[str, Any]]


@dataclass(frozen=True)
class SourceContent:
    name: str
    last_date: date
    freshness: str
    is_fresh: bool
    has_crosses: bool


@dataclass(frozen=True)
class ReportContent:
    as_of: date
    is_past: bool
    sources: list[SourceContent]
    series: list[SeriesContent]
    """Riskiest first."""
    without_results: list[dict[str, Any]]
    faults: list[dict[str, Any]]
    league: pd.DataFrame
    alarm_record: dict[str, dict[str, dict[str, float]]]
    portfolios: list[dict[str, Any]]
    vulnerability: pd.DataFrame
    """Each currency's months until the day."""
    passed_limits: Sequence[str] = ()
    input_faults: Sequence[str] = ()
    left_out: Sequence[str] = ()
    """The currencies that the settings leave out."""
    unheard: Collection[str] = ()
    """What is no currency, and so no alarm of the first screen."""
    unfollowed: str = ""
    """A sentence on the stored series that the settings do not follow, without its full stop."""
