"""What one series' task is given and returns: arrays, and no database."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from fxtail.alarms.market import Market
from fxtail.alarms.thresholds import Thresholds
from fxtail.alerts.rows import Failure
from fxtail.arrays import Floats
from fxtail.backtests.tracks import Track
from fxtail.conventions import SeriesKey
from fxtail.filters.spec import FilterSpec
from fxtail.models.forecasts import Model
from fxtail.quotes.history import History
from schemas.frames import Rows
from schemas.settings import Extras
from schemas.tables import ALARM_TASK, EXTRAS_SUFFIX, HORIZONS_SUFFIX, Relation

MANY_SERIES = 100
"""From so many on, light jobs share tasks."""
_MAX_LIGHT_FITS = 300


@dataclass(frozen=True)
class ModelJob:
    name: str
    model: Model
    confidences: tuple[float, ...]
    start: int
    """Position of the first day that has no stored forecast."""
    extras_start: int
    horizons_start: int


@dataclass(frozen=True)
class SeriesJob:
    key: SeriesKey
    history: History
    is_live: bool
    models: tuple[ModelJob, ...]
    """The headline is last, so that it can reuse the others' fits."""
    extras: Extras
    diagnosed: tuple[FilterSpec, int] | None
    """The filter and window to diagnose on the last day, if that is still to do."""
    thresholds: Thresholds
    alarms_start: int
    definitions: dict[str, str]
    """By task, for those that this job brings up to date."""
    outdated: dict[str, date]
    """By task, the day from which stored rows are to be retired first."""
    market: Market | None = None
    stored: dict[str, Track] = field(default_factory=dict)
    garch_sigma: Floats = field(default_factory=lambda: np.empty(0))

    @property
    def headline(self) -> str:
        return self.models[-1].name

    @property
    def begun_models(self) -> dict[str, tuple[float, ...]]:
        """The confidences of the models that have stored forecasts."""
        first = self.history.first_forecast
        return {one.name: one.confidences for one in self.models if one.start > first}

    @property
    def days_to_fit(self) -> int:
        return sum(len(self.history) - model.start for model in self.models)

    @property
    def is_light(self) -> bool:
        """Whether it has only a few new days, as in a daily run."""
        return self.days_to_fit <= _MAX_LIGHT_FITS


def fit_of(key: SeriesKey) -> str:
    return f"the fit of {key}"


@dataclass(frozen=True)
class SeriesResult:
    key: SeriesKey
    parts: dict[str, list[tuple[Relation, Rows]]]
    """By task. Not as frames: for one new day, making them would cost more than the fits."""
    failures: dict[str, str]
    """The error, by task."""
    headline: str

    def drop(self, task: str, error: str) -> None:
        """With the tasks that rest on it."""
        self.failures[task] = error
        own = (task + suffix for suffix in ("", EXTRAS_SUFFIX, HORIZONS_SUFFIX))
        for name in (*own, *[ALARM_TASK] * (task == self.headline)):
            self.parts.pop(name, None)

    @property
    def failure(self) -> list[Failure]:
        """One, or none."""
        if not (failed := self.failures):
            return []
        cause = failed.get(self.headline) or next(iter(failed.values()))
        lack = "lacks" if ALARM_TASK in failed else "has its forecasts and alarms, but not"
        lack = "has no new results" if self.headline in failed else f"{lack} {', '.join(failed)}"
        return [
            Failure(
                fit_of(self.key), f"{self.key} {lack}: {cause}. The next run tries again.", lack
            )
        ]
