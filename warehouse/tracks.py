"""Read stored results back as arrays with a row per quote.

Many series are read at once, because a statement costs as much to start as one series does to read.
"""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from fxtail.arrays import Floats, Ints
from fxtail.backtests.tracks import Track
from fxtail.conventions import SIDES, SeriesKey
from fxtail.quotes.history import History
from warehouse.statements import Database

_SERIES_AT_ONCE, _ROWS_IN_CACHE = 16, 32_768
Series = Mapping[SeriesKey, History]
Models = Mapping[str, tuple[float, ...]]
"""The confidences of each model."""


def in_batches(series: Series) -> Iterator[Series]:
    """Yield a few series at a time, so that all their stored results are never in memory at once."""
    keys = list(series)
    for first in range(0, len(keys), _SERIES_AT_ONCE):
        yield {key: series[key] for key in keys[first : first + _SERIES_AT_ONCE]}


def _panel_arrays(
    db: Database, statement: str, series: Series, shape: tuple[int, ...], **more: Any
) -> Iterator[tuple[SeriesKey, Floats]]:
    """Pair each series with its array, as `_arrays` describes it. All share a source and base."""
    source, base, _ = next(iter(series))
    days = [history.dates.astype(np.int64) for history in series.values()]
    first, last = (
        int(min(series_days[0] for series_days in days)),
        int(max(series_days[-1] for series_days in days)),
    )
    ends = np.cumsum([len(series_days) for series_days in days])
    # The series' rows stand one below another. A day that a history lacks goes to a spare last row.
    row_of = np.full((len(days), last - first + 1), ends[-1], dtype=np.int32)
    for number, (series_days, end) in enumerate(zip(days, ends, strict=True)):
        row_of[number, series_days - first] = np.arange(end - len(series_days), end)
    chosen = {"source": source, "base": base, "currencies": [key.currency for key in series]}
    table = db.table(statement, **chosen, last_day=np.datetime64(last, "D").item(), **more)
    labels = 2 + len(shape)
    stacked = np.full((table.num_columns - labels, ends[-1] + 1, *shape), np.nan)
    for batch in table.to_batches(_ROWS_IN_CACHE):
        for column in range(2, labels):
            if batch[column].null_count:  # a model or a confidence that was not asked for
                batch = batch.filter(batch[column].is_valid())
        numbers, day, *along = (np.asarray(label.cast("int32")) for label in batch.columns[:labels])
        places = row_of.take((numbers - 1) * row_of.shape[1] + (day - first))
        for size, place in zip(shape, along, strict=True):
            places = places * size + (place - 1)
        for target, values in zip(stacked, batch.columns[labels:], strict=True):
            target.put(places, np.asarray(values))
    return zip(series, np.split(stacked, ends, axis=1), strict=False)


def _arrays(
    db: Database, statement: str, series: Series, *shape: int, **more: Any
) -> dict[SeriesKey, Floats]:
    """Return an array [value column, quote, *shape] per series, with NaN where nothing is stored."""
    arrays: dict[SeriesKey, Floats] = {}
    for panel in {key[:2] for key in series}:
        panel_series = {key: history for key, history in series.items() if key[:2] == panel}
        arrays.update(_panel_arrays(db, statement, panel_series, shape, **more))
    return arrays


def stored_tracks(
    db: Database, series: Series, models: Mapping[SeriesKey, Models], since: date = date.min
) -> dict[SeriesKey, dict[str, Track]]:
    """Return the stored one-day forecasts by series and model, at the confidences in `models`.

    Those before `since` are not read, and are NaN.
    """
    series = {key: history for key, history in series.items() if models[key]}
    names = sorted({name for key in series for name in models[key]})
    levels = sorted({level for key in series for asked in models[key].values() for level in asked})
    shape = (len(names), len(SIDES), len(levels))
    chosen = {"models": names, "since": since}
    figures = _arrays(db, "tracks.forecasts", series, *shape, confidences=levels, **chosen)
    pits = _arrays(db, "tracks.pits", series, len(names), **chosen)

    def track(key: SeriesKey, name: str) -> Track:
        number = names.index(name)
        (var, es), (pit,) = figures[key][:, :, number], pits[key][:, :, number]
        return Track(tuple(levels), var, es, pit.copy()).only(models[key][name])

    return {key: {name: track(key, name) for name in wanted} for key, wanted in models.items()}


class StoredSums(NamedTuple):
    """A row of `backtest_sums`."""

    definition: str
    through_date: date
    packed: bytes


def stored_sums(db: Database) -> dict[SeriesKey, dict[str, StoredSums]]:
    """Return the backtests' running sums that still hold, by series and model."""
    by_series: dict[SeriesKey, dict[str, StoredSums]] = {}
    for source, base, currency, model, *row in db.run("tracks.sums").fetchall():
        by_series.setdefault(SeriesKey(source, base, currency), {})[model] = StoredSums(*row)
    return by_series


def stored_garch_sigma(db: Database, series: Series) -> dict[SeriesKey, Floats]:
    """Return the volatility of the ensemble's GARCH member, in log percent, by series.

    Each array runs from the first forecast day to the last that is stored.
    """
    sigmas = _arrays(db, "tracks.sigma", series, model="ensemble")
    return {key: garch[~np.isnan(sigma)] for key, (sigma, garch) in sigmas.items()}


def stored_sigma(db: Database, key: SeriesKey, history: History, model: str) -> Floats:
    """Return a model's volatility for the next move on each day, in log percent; NaN if not stored."""
    sigma: Floats = _arrays(db, "tracks.sigma", {key: history}, model=model)[key][0]
    return sigma


def stored_alarms(db: Database, series: Series) -> dict[SeriesKey, tuple[Ints, Floats]]:
    """Return each series' levels and crash probabilities as [side, day]; UNKNOWN and NaN if absent."""
    arrays = _arrays(db, "tracks.alarms", series, len(SIDES))
    return {
        key: (np.nan_to_num(levels.T).astype(np.int64), chances.T)
        for key, (levels, chances) in arrays.items()
    }
