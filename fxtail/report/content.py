"""What the report is made from."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fxtail.arrays import Floats, Ints
from fxtail.backtests.tracks import Track
from fxtail.conventions import HEADLINE_ES_CONFIDENCE, HEADLINE_VAR_CONFIDENCE, SeriesKey
from fxtail.market.words import Cause, cause_of, sharpest_cause
from fxtail.models.outlook import Outlook
from fxtail.quotes.history import History
from fxtail.report.fan import Fan
from fxtail.report.portfolio_day import PortfolioDay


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
    explained: Floats
    """The part of each move that the base's own explains."""

    @property
    def bands(self) -> tuple[Floats, Floats]:
        """Each day's headline VaR and ES, as [day, side] in log percent."""
        var, has_es = (
            self.track.at(HEADLINE_VAR_CONFIDENCE)[0],
            HEADLINE_ES_CONFIDENCE in self.track.confidences,
        )
        return var, self.track.at(HEADLINE_ES_CONFIDENCE)[1] if has_es else np.full_like(
            var, np.nan
        )

    def own_move(self, days: int) -> float:
        """Return the currency's own part of its last moves, or NaN."""
        return float((self.history.moves - self.explained)[-days:].sum())

    @cached_property
    def cause(self) -> Cause | None:
        """The cause of its move on the side that is in alarm, or else of its sharpest."""
        down, up = self.levels[:, -1]
        if down == up:
            return sharpest_cause(self.key, self.history.moves, self.explained)
        return cause_of(self.key, int(up > down), self.history.moves, self.explained)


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
    portfolios: list[PortfolioDay]
    vulnerability: pd.DataFrame
    """Each currency's months until the day."""
    markets: Sequence[pd.DataFrame] = ()
    """For each source and base, its rows of `market` until the day."""
    passed_limits: Mapping[tuple[str, str, str], str] = field(default_factory=dict)
    """A sentence on each standing breach, by portfolio, home currency and measure."""
    input_faults: Sequence[str] = ()
    left_out: Sequence[str] = ()
    """The currencies that the settings leave out."""
    unheard: Collection[str] = ()
    """What is no currency, and so no alarm of the first screen."""
    unfollowed: str = ""
    """A sentence on the stored series that the settings do not follow, without its full stop."""
