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
    usable = {
        key: history
        for key, history in series.items()
        if (stored := done.get(key, {}).get("ensemble")) and stored.is_of(Ensemble(window))
    }
    sigmas = stored_garch_sigma(db, usable)
    return {k: Workings(garch_sigma=sigmas[k]) if k in sigmas else Workings() for k in series}


def one_series(keys: list[SeriesKey], currency: str) -> SeriesKey:
    matching = [key for key in keys if key.currency == currency]
    if not matching:
        raise unknown_name("currency", currency, sorted({key.currency for key in keys}))
    if len(matching) > 1:
        choices = "; ".join(f"--source {key.source} --base {key.base}" for key in matching)
        raise InputError(f"The warehouse holds {currency} more than once. Give one of: {choices}.")
    return matching[0]


@dataclass(frozen=True)
class StoredSeries:
    key: SeriesKey
    history: History
    definitions: dict[str, Coverage]
    tracks: dict[str, Track]
    levels: Ints
    crash_probability: Floats
    workings: Workings

    @classmethod
    def load(cls, db: Database, series: Series, window: int) -> Iterator[Self]:
        done = coverage(db)
        for batch in in_batches(series):
            stored = {key: models_among(done.get(key, {})) for key in batch}
            models = {k: {name: one.confidences for name, one in stored[k].items()} for k in batch}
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
            made = model.forecast(history, first, np.array(confidences), self.workings)
            track.fill(first, made.var, made.es, made.pit)
        return track

    def alarm_records(self, is_due: Bools) -> dict[str, AlarmRecord]:
        return {
            side: alarm_record(
                self.history, side, self.levels[i] >= WARNING, self.crash_probability[i], is_due
            )
            for i, side in enumerate(SIDES)
        }
