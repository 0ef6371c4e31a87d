"""A model's daily forecasts beside a series' history, and their backtests."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fxtail.arrays import Bools, Floats, Ints
from fxtail.backtests.battery import run_battery
from fxtail.backtests.record import Record
from fxtail.conventions import SIDES, SIGNS
from fxtail.quotes.history import History

BENCHMARK = "riskmetrics"
RECENT_DAYS = 250


@dataclass(frozen=True)
class Track:
    """A row per quote, NaN where there is no forecast. `var` and `es` are [day, side, confidence]."""

    confidences: tuple[float, ...]
    var: Floats
    es: Floats
    pit: Floats

    @classmethod
    def blank(cls, days: int, confidences: tuple[float, ...]) -> Self:
        var, es = np.full((2, days, len(SIDES), len(confidences)), np.nan)
        return cls(confidences, var, es, np.full(days, np.nan))

    def fill(self, start: int, var: Floats, es: Floats, pit: Floats) -> None:
        self.var[start:], self.es[start:], self.pit[start:] = var, es, pit

    def only(self, confidences: tuple[float, ...]) -> Self:
        columns = [self.confidences.index(one) for one in confidences]
        is_all = confidences == self.confidences
        var, es = (one.copy() if is_all else one[..., columns] for one in (self.var, self.es))
        return type(self)(confidences, var, es, self.pit)

    def at(self, confidence: float) -> tuple[Floats, Floats]:
        """VaR and ES as [day, side]."""
        column = self.confidences.index(confidence)
        return self.var[..., column], self.es[..., column]

    def judged_days(self, history: History) -> Bools:
        """Days with a forecast and a move after it."""
        return np.asarray(~np.isnan(self.var[:, 0, 0]) & np.append(history.has_move[1:], False))

    def records(self, history: History, days: Ints) -> dict[tuple[str, float], Record]:
        """By side and confidence; none if one of the days has no forecast."""
        var, es = (one.take(days, axis=0).transpose(1, 2, 0).copy() for one in (self.var, self.es))
        if np.isnan(var).any():
            return {}
        moves, pit = history.moves[days + 1], self.pit[days]
        sides = zip(SIDES, (sign * moves for sign in SIGNS), (1 - pit, pit), strict=True)
        return {
            (side, confidence): Record(loss, var[i, j], confidence, es[i, j], survival)
            for i, (side, loss, survival) in enumerate(sides)
            for j, confidence in enumerate(self.confidences)
        }


def backtest_rows(
    history: History, name: str, tracks: Mapping[str, Track], periods: Mapping[str, Ints]
) -> Iterator[dict[str, Any]]:
    """A row per period, side and confidence of the model `name`. A period lists judged days."""
    rival = tracks.get(BENCHMARK) if name != BENCHMARK else None
    for period, days in periods.items():
        if not len(days):
            continue
        span = {"first_date": history.dates[days[0]], "last_date": history.dates[days[-1]]}
        records, benchmarks = (
            track.records(history, days) if track else {} for track in (tracks[name], rival)
        )
        assert records
        for (side, confidence), record in records.items():
            tested = run_battery(record, benchmarks.get((side, confidence)))
            yield {"period": period, "side": side, "confidence": confidence, **span, **tested}


def standard_periods(history: History, track: Track) -> dict[str, Ints]:
    days = np.flatnonzero(track.judged_days(history))
    return {"all": days, "last_250": days[-RECENT_DAYS:]}
