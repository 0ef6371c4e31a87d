"""Backtest forecasts of several days, on periods that do not overlap."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Dates, Floats
from fxtail.backtests.battery import run_battery
from fxtail.backtests.comparison import pinball
from fxtail.backtests.record import Record
from fxtail.backtests.tracks import Track
from fxtail.conventions import ROOT_OF_TIME, SIDES, SIGNS, SIMULATION
from fxtail.models.forecasts import Model
from fxtail.models.horizons import simulate_horizons
from fxtail.models.outlook import Workings
from fxtail.quotes.history import History

_PATHS = 4000


@dataclass(frozen=True)
class Periods:
    """One model's forecasts of a series over periods that do not overlap, with the losses that came."""

    first_dates: Dates
    last_dates: Dates
    records: dict[tuple[str, str, float], tuple[Record, Record]]
    """By method, side and confidence: the model's record, and the benchmark's by the root of time."""

    @classmethod
    def of(
        cls,
        history: History,
        model: Model,
        workings: Workings,
        tracks: tuple[Track, Track],
        horizon: int,
        is_due: Bools,
        *seed: object,
    ) -> Self:
        """Forecast each period of `horizon` quotes that has no gap and starts on an `is_due` day.

        `tracks` are the one-day forecasts of the model and of the benchmark.
        """
        starts = np.arange(history.first_forecast, len(history) - horizon, horizon)
        is_unbroken = history.moves_seen[starts + horizon] - history.moves_seen[starts] == horizon
        starts = starts[is_unbroken & is_due[starts]]
        dates = history.dates[starts], history.dates[starts + horizon]
        if not len(starts):
            return cls(*dates, {})
        confidences, outlooks = tracks[0].confidences, model.outlooks(history, starts, workings)
        p = 1 - np.array(confidences)
        risks = [
            simulate_horizons(outlook, [horizon], p, _PATHS, *seed, day)[horizon]
            for day, outlook in zip(dates[0], outlooks, strict=True)
        ]
        scaled, benchmark = (
            np.sqrt(horizon) * np.array([track.var[starts], track.es[starts]]) for track in tracks
        )
        simulated = np.array([(risk.var, risk.es) for risk in risks]).swapaxes(0, 1)
        moves = 100 * np.log(history.rates[starts + horizon] / history.rates[starts])

        def record(forecasts: Floats, side: int, column: int) -> Record:
            var, es = forecasts[:, :, side, column]
            return Record(SIGNS[side] * moves, var, confidences[column], es, moves * np.nan)

        records = {
            (method, SIDES[i], confidences[j]): (record(forecasts, i, j), record(benchmark, i, j))
            for method, forecasts in ((SIMULATION, simulated), (ROOT_OF_TIME, scaled))
            for i, j in np.ndindex(scaled.shape[2:])
        }
        return cls(*dates, records)

    def tested(self) -> Iterator[dict[str, Any]]:
        """Yield a row of `run_battery` for each method, side and confidence."""
        for (method, side, confidence), records in self.records.items():
            yield {
                "method": method,
                "side": side,
                "confidence": confidence,
                **run_battery(*records),
            }

    def outcomes(self) -> Iterator[pd.DataFrame]:
        """Yield a frame per method, side and confidence, with a row per period, for `pooled_record`."""
        for (method, side, confidence), (record, benchmark) in self.records.items():
            labels = {"method": method, "side": side, "confidence": confidence}
            dates = {"first_date": self.first_dates, "last_date": self.last_dates}
            figures = {"loss": record.loss, "var": record.var, "es": record.es}
            losses = {"pinball": pinball(record), "benchmark_pinball": pinball(benchmark)}
            yield pd.DataFrame({**labels, **dates, **figures, **losses})
