"""Backtests on demand, for any models and dates."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import date
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from flows.console import progress_bar
from fxtail.alarms.record import AlarmRecord, summarise
from fxtail.arrays import Bools
from fxtail.backtests.comparison import confidence_set, diebold_mariano, pinball
from fxtail.backtests.league import league_table
from fxtail.backtests.periods import Periods
from fxtail.backtests.pooling import pooled_record
from fxtail.backtests.tracks import BENCHMARK, Track, backtest_rows
from fxtail.backtests.verdicts import verdict_on
from fxtail.errors import InputError, unknown_name
from schemas.models import model_of
from schemas.settings import Settings
from warehouse.quotes import anchored_histories, live_series
from warehouse.results import coverage, models_among
from warehouse.statements import Database
from warehouse.stored_series import StoredSeries
from warehouse.summaries import Scope


@dataclass(frozen=True)
class Trial:
    """What to backtest. `first` is the first forecast day to judge, and `horizon` is in quotes."""

    models: tuple[str, ...]
    confidences: tuple[float, ...]
    first: date | None
    horizon: int = 1


@dataclass
class Judgement:
    """The backtests of one series: `rows` has the tests' figures, and `alarms` is by side."""

    rows: list[dict[str, Any]]
    alarms: dict[str, AlarmRecord] = field(default_factory=dict)
    losses: pd.DataFrame | None = None
    """Daily pinball loss at the highest confidence, a column per model, scaled to a mean of one."""
    correlation: pd.DataFrame | None = None
    """The correlation of the models' VaR of depreciation, as [model, model]."""
    periods: list[pd.DataFrame] = field(default_factory=list)
    """Over a longer horizon, each period's outcome."""


def _compared(
    stored: StoredSeries, tracks: dict[str, Track], days: np.ndarray, confidence: float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    records = {
        name: list(track.only((confidence,)).records(stored.history, days).values())
        for name, track in tracks.items()
    }
    losses = pd.DataFrame(
        {name: sum(map(pinball, sides)) for name, sides in records.items()},
        stored.history.dates[days],
    )
    var = pd.DataFrame({name: sides[0].var for name, sides in records.items()})
    return losses / (losses.to_numpy().mean() or np.nan), var.corr()


def _judge_periods(
    stored: StoredSeries, trial: Trial, tracks: dict[str, Track], is_due: Bools, settings: Settings
) -> Judgement:
    judgement = Judgement([])
    for name in trial.models:
        model, daily = model_of(name, settings), (tracks[name], tracks[BENCHMARK])
        periods = Periods.of(
            stored.history, model, stored.workings, daily, trial.horizon, is_due, *stored.key
        )
        labels = {**stored.key._asdict(), "model": name, "horizon_days": trial.horizon}
        judgement.rows += [{**labels, **row} for row in periods.tested()]
        judgement.periods += [
            rows.assign(series=str(stored.key), model=name) for rows in periods.outcomes()
        ]
    return judgement


def judge(stored: StoredSeries, trial: Trial, settings: Settings) -> Judgement:
    """Backtest one series, and compute any forecasts of the trial's models that are not stored."""
    history, labels = stored.history, stored.key._asdict()
    is_due = history.dates >= np.datetime64(trial.first or date.min)
    names = dict.fromkeys([*trial.models, BENCHMARK])
    tracks = {name: stored.track(name, trial.confidences, settings) for name in names}
    if trial.horizon > 1:
        return _judge_periods(stored, trial, tracks, is_due, settings)
    days = np.flatnonzero(is_due & tracks[BENCHMARK].judged_days(history))
    rows = [
        {**labels, "model": name, "horizon_days": 1, **row}
        for name in trial.models
        for row in backtest_rows(history, name, tracks, {"chosen": days})
    ]
    shown = {name: tracks[name] for name in trial.models}
    losses, correlation = (
        _compared(stored, shown, days, max(trial.confidences)) if len(days) else (None, None)
    )
    return Judgement(rows, stored.alarm_records(is_due), losses, correlation)


def comparison_table(judgements: list[Judgement]) -> pd.DataFrame:
    """Compare each model with the best, on each day's pinball loss averaged over the series.

    Returns a row per model, best first: model, loss_over_best, diebold_mariano_p, confidence_set_p,
    and a column corr_<model> per model. With under 30 days it is empty.
    """
    losses = (
        pd.concat([series.losses for series in judgements if series.losses is not None])
        .groupby(level=0)
        .mean()
        .dropna()
    )
    if len(losses) < 30:
        return pd.DataFrame()
    best = losses.mean().idxmin()
    correlation = pd.concat(
        [series.correlation for series in judgements if series.correlation is not None]
    )
    table = pd.DataFrame(
        {
            "loss_over_best": losses.mean() / losses[best].mean(),
            "diebold_mariano_p": [
                diebold_mariano(losses[name].to_numpy(), losses[best].to_numpy()).p_value
                for name in losses
            ],
            "confidence_set_p": confidence_set(losses),
        }
    )
    table = table.join(correlation.groupby(level=0).mean().add_prefix("corr_"))
    return table.sort_values("loss_over_best").rename_axis("model").reset_index()


def _judgements(
    db: Database, scope: Scope, settings: Settings, first: date | None, horizon: int
) -> list[Judgement]:
    series, done = anchored_histories(db, settings.as_of, scope), coverage(db)
    for currency in set(settings.currencies) - {key.currency for key in series}:
        raise unknown_name("currency", currency, sorted({key.currency for key in series}))
    keys = [key for key in series if key.currency in settings.currencies]
    keys = keys or [key for key in live_series(series) if key in done]
    stored_models = sorted({name for key in keys for name in models_among(done.get(key, {}))})
    default = [settings.headline] if horizon > 1 else stored_models or settings.models
    models = settings.models if "models" in settings.model_fields_set else default
    trial = Trial(
        tuple(dict.fromkeys(models)), tuple(sorted(set(settings.confidences))), first, horizon
    )
    loaded = StoredSeries.load(db, {key: series[key] for key in keys}, settings.window)
    judgements = []
    with (
        ThreadPoolExecutor(settings.thread_count) as pool,
        progress_bar("Judging series", len(keys)) as advance,
    ):
        while batch := list(islice(loaded, 4 * settings.thread_count)):
            for judgement in pool.map(lambda stored: judge(stored, trial, settings), batch):
                judgements.append(judgement)
                advance()
    return judgements


@dataclass(frozen=True)
class Backtest:
    """The backtests of all chosen series. `rows` has the rows of all the `judgements` together."""

    rows: pd.DataFrame
    judgements: list[Judgement]
    headline: str

    def verdicts(self) -> list[str]:
        """Return a verdict per side on the headline model, or else the first, at the top confidence."""
        rows = self.rows[self.rows["confidence"] == self.rows["confidence"].max()]
        model = self.headline if self.headline in set(rows["model"]) else rows["model"].iloc[0]
        return [
            verdict_on(side_rows)
            for _, side_rows in rows[rows["model"] == model].groupby("side", sort=False)
        ]

    def league(self) -> pd.DataFrame:
        """Return a row per confidence and model, with the shares of series and sides that pass."""
        return league_table(self.rows)

    def comparison(self) -> pd.DataFrame:
        return comparison_table(self.judgements)

    def periods(self) -> pd.DataFrame:
        """Return each period's loss, VaR and ES, by series, model, method, side and confidence."""
        return pd.concat(
            [rows for judgement in self.judgements for rows in judgement.periods], ignore_index=True
        )

    def pooled(self) -> pd.DataFrame:
        """Return the periods' record over all series: a row per model, method, side and confidence."""
        return pooled_record(self.periods(), int(self.rows["horizon_days"].iloc[0]))

    def alarm_record(self, side: str) -> pd.DataFrame:
        """Return a row per figure, with the columns "alarms", "slide rule" and "chance"."""
        return pd.DataFrame(summarise([judgement.alarms[side] for judgement in self.judgements]))


def run_backtest(
    db: Database, scope: Scope, settings: Settings, first: date | None, horizon: int
) -> Backtest:
    """Backtest the chosen series from `first` on. Raise InputError if no forecast has an outcome."""
    judgements = _judgements(db, scope, settings, first, horizon)
    rows = pd.DataFrame([row for judgement in judgements for row in judgement.rows])
    if rows.empty:
        raise InputError("No forecast in those dates has an outcome yet. Widen --from and --to.")
    return Backtest(rows, judgements, settings.headline)
