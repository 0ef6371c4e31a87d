"""What one series' task is given and returns: arrays, and no database."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from fxtail.alarms.market import MarketStress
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
    """One model's work on a series. Each start is the position of the first day to compute."""

    name: str
    model: Model
    confidences: tuple[float, ...]
    start: int
    """Position of the first day that has no stored forecast."""
    extras_start: int
    horizons_start: int


@dataclass(frozen=True)
class CarriedSums:
    """The backtests' running sums, as an earlier run left them."""

    start: int
    """Position of the first forecast that they lack."""
    packed: dict[str, bytes]
    """By model, a tally for each side and confidence."""


@dataclass(frozen=True)
class SeriesJob:
    """All that is needed to bring one series up to date, without the warehouse."""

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
    """The definition, as JSON, of each task that this job brings up to date."""
    outdated: dict[str, date]
    """By task, the day from which stored rows are to be retired first."""
    market: MarketStress | None = None
    stored: dict[str, Track] = field(default_factory=dict)
    """With `carried`, these have only the recent days that the job reads."""
    garch_sigma: Floats = field(default_factory=lambda: np.empty(0))
    carried: CarriedSums | None = None

    @property
    def headline(self) -> str:
        return self.models[-1].name

    @property
    def begun_models(self) -> dict[str, tuple[float, ...]]:
        """The confidences of each model that has stored forecasts, by its name."""
        first = self.history.first_forecast
        return {model.name: model.confidences for model in self.models if model.start > first}

    @property
    def days_to_fit(self) -> int:
        """The number of days to forecast, summed over the models."""
        return sum(len(self.history) - model.start for model in self.models)

    @property
    def is_light(self) -> bool:
        """Whether it has only a few new days, as in a daily run."""
        return self.days_to_fit <= _MAX_LIGHT_FITS


def fit_of(key: SeriesKey) -> str:
    """Return the subject under which a failure of this series' fit is told."""
    return f"the fit of {key}"


@dataclass(frozen=True)
class SeriesResult:
    key: SeriesKey
    parts: dict[str, list[tuple[Relation, Rows]]]
    """The rows of each task. They are not frames, which for one new day cost more than the fits."""
    failures: dict[str, str]
    """The error, by task."""
    headline: str

    def drop(self, task: str, error: str) -> None:
        """Record that a task failed, and drop its rows and those of the tasks that rest on it."""
        self.failures[task] = error
        dropped = [task, task + EXTRAS_SUFFIX, task + HORIZONS_SUFFIX]
        if task == self.headline:
            dropped.append(ALARM_TASK)
        for name in dropped:
            self.parts.pop(name, None)

    @property
    def failure(self) -> list[Failure]:
        """A list of one Failure that sums up all failed tasks, or an empty list if none failed."""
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
