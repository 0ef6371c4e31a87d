"""A model's daily forecasts beside a series' history, and their backtests."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Self

import numpy as np

from fxtail.arrays import Bools, Dates, Floats, Ints
from fxtail.backtests.battery import run_battery
from fxtail.backtests.record import Record
from fxtail.backtests.sums import Tally
from fxtail.conventions import SIDES, SIGNS
from fxtail.quotes.history import History

BENCHMARK = "riskmetrics"
RECENT_DAYS = 250
Level = tuple[str, float]
"""A side and a confidence."""
_NO_TALLIES: Mapping[Level, Tally] = MappingProxyType({})


@dataclass(frozen=True)
class Track:
    """A model's one-day forecasts, with a row per quote and NaN where there is none.

    `var` and `es` are [day, side, confidence], in log percent. `pit` is the forecast's distribution
    function at the next day's move.
    """

    confidences: tuple[float, ...]
    var: Floats
    es: Floats
    pit: Floats

    @classmethod
    def blank(cls, days: int, confidences: tuple[float, ...]) -> Self:
        """Return a track of `days` quotes that has no forecasts yet."""
        var, es = np.full((2, days, len(SIDES), len(confidences)), np.nan)
        return cls(confidences, var, es, np.full(days, np.nan))

    def fill(self, start: int, var: Floats, es: Floats, pit: Floats) -> None:
        """Write forecasts in place, from position `start` to the end."""
        self.var[start:], self.es[start:], self.pit[start:] = var, es, pit

    def only(self, confidences: tuple[float, ...]) -> Self:
        """Return a track with copies of these confidences' VaR and ES."""
        columns = [self.confidences.index(confidence) for confidence in confidences]
        is_all = confidences == self.confidences
        var, es = (
            values.copy() if is_all else values[..., columns] for values in (self.var, self.es)
        )
        return type(self)(confidences, var, es, self.pit)

    def at(self, confidence: float) -> tuple[Floats, Floats]:
        """Return VaR and ES at one confidence, each as [day, side]."""
        column = self.confidences.index(confidence)
        return self.var[..., column], self.es[..., column]

    def judged_days(self, history: History) -> Bools:
        """Return, for each quote, whether it has a forecast and is followed by a move."""
        return np.asarray(~np.isnan(self.var[:, 0, 0]) & np.append(history.has_move[1:], False))

    def records(
        self,
        history: History,
        days: Ints,
        benchmark: "Track | None" = None,
        earlier: Mapping[Level, Tally] = _NO_TALLIES,
    ) -> dict[Level, Record]:
        """Return the records of `days` by side and confidence, or none if any day lacks a forecast.

        Each is compared with `benchmark`, and goes on from its tally in `earlier`.
        """
        var, es = self.var[days], self.es[days]
        if np.isnan(var).any():
            return {}
        theirs = (
            dict(zip(benchmark.confidences, benchmark.var[days].T, strict=True))
            if benchmark
            else {}
        )
        moves, pit, records = history.moves[days + 1], self.pit[days], {}
        for i, (side, sign, survival) in enumerate(zip(SIDES, SIGNS, (1 - pit, pit), strict=True)):
            for j, confidence in enumerate(self.confidences):
                own = sign * moves, var[:, i, j], confidence, es[:, i, j], survival
                their_var = theirs[confidence][i] if confidence in theirs else None
                records[side, confidence] = Record(*own, their_var, earlier.get((side, confidence)))
        return records


def compared_records(
    history: History,
    name: str,
    tracks: Mapping[str, Track],
    days: Ints,
    earlier: Mapping[Level, Tally] = _NO_TALLIES,
) -> dict[Level, Record]:
    """Return the records of the model `name`, compared with the benchmark if `tracks` has it."""
    benchmark = tracks.get(BENCHMARK) if name != BENCHMARK else None
    records = tracks[name].records(history, days, benchmark, earlier)
    assert records, f"{name} lacks a forecast of a day that is to be judged"
    return records


def period_rows(
    period: str, dates: Dates, records: Mapping[Level, Record]
) -> Iterator[dict[str, Any]]:
    """Yield a row of tests for each record of a period. Its span is that of `dates`."""
    span = {"first_date": dates[0], "last_date": dates[-1]}
    for (side, confidence), record in records.items():
        yield {
            "period": period,
            "side": side,
            "confidence": confidence,
            **span,
            **run_battery(record),
        }


def backtest_rows(
    history: History, name: str, tracks: Mapping[str, Track], periods: Mapping[str, Ints]
) -> Iterator[dict[str, Any]]:
    """Yield a row of tests per period, side and confidence of the model `name`.

    `periods` maps each period's name to the positions of its judged days.
    """
    for period, days in periods.items():
        if len(days):
            records = compared_records(history, name, tracks, days)
            yield from period_rows(period, history.dates[days], records)


def standard_periods(history: History, track: Track) -> dict[str, Ints]:
    """Return the positions of the judged days in the periods "all" and "last_250"."""
    days = np.flatnonzero(track.judged_days(history))
    return {"all": days, "last_250": days[-RECENT_DAYS:]}
