"""A stored series, with its models' forecasts: read if they are there, computed if not."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import numpy as np

from fxtail.alarms.record import AlarmRecord, alarm_record
from fxtail.arrays import Bools, Floats, Ints
from fxtail.backtests.tracks import Track
from fxtail.conventions import SIDES, WARNING, SeriesKey
from fxtail.errors import InputError, unknown_name
from fxtail.models.ensemble.model import Ensemble
from fxtail.models.outlook import Workings
from fxtail.quotes.history import History
from schemas.models import model_of
from schemas.settings import Settings
from warehouse.results import Coverage, coverage, models_among
from warehouse.statements import Database
from warehouse.tracks import Series, in_batches, stored_alarms, stored_garch_sigma, stored_tracks


def remembered_workings(
    db: Database, series: Series, done: Mapping[SeriesKey, dict[str, Coverage]], window: int
) -> dict[SeriesKey, Workings]:
    """Return each series' workings, with the ensemble's stored GARCH volatility to save refitting.

    They are empty where the stored ensemble is not the one that `window` defines today.
    """
    usable = {
        key: history
        for key, history in series.items()
        if (stored := done.get(key, {}).get("ensemble")) and stored.is_of(Ensemble(window))
    }
    sigmas = stored_garch_sigma(db, usable)
    return {
        key: Workings(garch_sigma=sigmas[key]) if key in sigmas else Workings() for key in series
    }


def one_series(keys: list[SeriesKey], currency: str) -> SeriesKey:
    """Return the only series of a currency. Raise InputError if there is none, or more than one."""
    matching = [key for key in keys if key.currency == currency]
    if not matching:
        raise unknown_name("currency", currency, sorted({key.currency for key in keys}))
    if len(matching) > 1:
        choices = "; ".join(f"--source {key.source} --base {key.base}" for key in matching)
        raise InputError(f"The warehouse holds {currency} more than once. Give one of: {choices}.")
    return matching[0]


@dataclass(frozen=True)
class StoredSeries:
    """A series' quotes and stored results. `definitions` and `tracks` are by model name.

    `levels` (indices into LEVELS) and `crash_probability` are [side, day].
    """

    key: SeriesKey
    history: History
    definitions: dict[str, Coverage]
    tracks: dict[str, Track]
    levels: Ints
    crash_probability: Floats
    workings: Workings

    @classmethod
    def load(cls, db: Database, series: Series, window: int) -> Iterator[Self]:
        """Yield each of `series` in order with its stored results, which are read a batch at a time."""
        done = coverage(db)
        for batch in in_batches(series):
            stored = {key: models_among(done.get(key, {})) for key in batch}
            models = {
                key: {name: covered.confidences for name, covered in stored[key].items()}
                for key in batch
            }
            tracks, alarms = stored_tracks(db, batch, models), stored_alarms(db, batch)
            workings = remembered_workings(db, batch, done, window)
            for key, history in batch.items():
                yield cls(key, history, stored[key], tracks[key], *alarms[key], workings[key])

    def is_redefined(self, name: str, settings: Settings) -> bool:
        """Whether the settings give that name to another model than the stored one."""
        with suppress(InputError):  # a model of the user's own that is no longer in the settings
            return not self.definitions[name].is_of(model_of(name, settings))
        return False

    def track(self, name: str, confidences: tuple[float, ...], settings: Settings) -> Track:
        """Return a model's one-day forecasts: the stored ones if they still serve, or else new ones."""
        stored, history = self.tracks.get(name), self.history
        if (
            stored
            and set(confidences) <= set(stored.confidences)
            and not np.isnan(stored.var[-1]).any()
            and not self.is_redefined(name, settings)
        ):
            return stored.only(confidences)
        track, first = Track.blank(len(history), confidences), history.first_forecast
        if first < len(history):
            model = model_of(name, settings)
            forecasts = model.forecast(history, first, np.array(confidences), self.workings)
            track.fill(first, forecasts.var, forecasts.es, forecasts.pit)
        return track

    def alarm_records(self, is_due: Bools) -> dict[str, AlarmRecord]:
        """Return the record of the stored alarms by side, judged on the days that `is_due` marks."""
        return {
            side: alarm_record(
                self.history, side, self.levels[i] >= WARNING, self.crash_probability[i], is_due
            )
            for i, side in enumerate(SIDES)
        }
