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
from warehouse.quotes import histories, live_series
from warehouse.results import coverage, models_among
from warehouse.statements import Database
from warehouse.stored_series import StoredSeries
from warehouse.summaries import Scope


@dataclass(frozen=True)
class Trial:
    models: tuple[str, ...]
    confidences: tuple[float, ...]
    first: date | None
    horizon: int = 1


@dataclass
class Judgement:
    """Of one series."""

    rows: list[dict[str, Any]]
    alarms: dict[str, AlarmRecord] = field(default_factory=dict)
    losses: pd.DataFrame | None = None
    """Daily pinball loss at the highest confidence, a column per model, scaled to a mean of one."""
    correlation: pd.DataFrame | None = None
    periods: list[pd.DataFrame] = field(default_factory=list)
    """Over a longer horizon, each period's outcome."""


def _compared(
    one: StoredSeries, tracks: dict[str, Track], days: np.ndarray, confidence: float
) -> tuple[pd.DataFrame, pd.DataFrame]:
    records = {
        name: list(track.only((confidence,)).records(one.history, days).values())
        for name, track in tracks.items()
    }
    losses = pd.DataFrame(
        {name: sum(map(pinball, sides)) for name, sides in records.items()}, one.history.dates[days]
    )
    var = pd.DataFrame({name: sides[0].var for name, sides in records.items()})
    return losses / (losses.to_numpy().mean() or np.nan), var.corr()


def _judge_periods(
    one: StoredSeries, trial: Trial, tracks: dict[str, Track], is_due: Bools, settings: Settings
) -> Judgement:
    found = Judgement([])
    for name in trial.models:
        model, daily = model_of(name, settings), (tracks[name], tracks[BENCHMARK])
        periods = Periods.of(
            one.history, model, one.workings, daily, trial.horizon, is_due, *one.key
        )
        labels = {**one.key._asdict(), "model": name, "horizon_days": trial.horizon}
        found.rows += [{**labels, **row} for row in periods.tested()]
        found.periods += [
            rows.assign(series=str(one.key), model=name) for rows in periods.outcomes()
        ]
    return found


def judge(one: StoredSeries, trial: Trial, settings: Settings) -> Judgement:
    history, labels = one.history, one.key._asdict()
    is_due = history.dates >= np.datetime64(trial.first or date.min)
    names = dict.fromkeys([*trial.models, BENCHMARK])
    tracks = {name: one.track(name, trial.confidences, settings) for name in names}
    if trial.horizon > 1:
        return _judge_periods(one, trial, tracks, is_due, settings)
    days = np.flatnonzero(is_due & tracks[BENCHMARK].judged_days(history))
    rows = [
        {**labels, "model": name, "horizon_days": 1, **row}
        for name in trial.models
        for row in backtest_rows(history, name, tracks, {"chosen": days})
    ]
    shown = {name: tracks[name] for name in trial.models}
    losses, correlation = (
        _compared(one, shown, days, max(trial.confidences)) if len(days) else (None, None)
    )
    return Judgement(rows, one.alarm_records(is_due), losses, correlation)


def comparison_table(judgements: list[Judgement]) -> pd.DataFrame:
    """Each model against the best, on each day's loss averaged over the series."""
    losses = (
        pd.concat([one.losses for one in judgements if one.losses is not None])
        .groupby(level=0)
        .mean()
        .dropna()
    )
    if len(losses) < 30:
        return pd.DataFrame()
    best = losses.mean().idxmin()
    correlation = pd.concat([one.correlation for one in judgements if one.correlation is not None])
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
    series, done = histories(db, settings.as_of, scope), coverage(db)
    for currency in set(settings.currencies) - {key.currency for key in series}:
        raise unknown_name("currency", currency, sorted({key.currency for key in series}))
    keys = [key for key in series if key.currency in settings.currencies]
    keys = keys or [key for key in live_series(series) if key in done]
    stored = sorted({name for key in keys for name in models_among(done.get(key, {}))})
    default = [settings.headline] if horizon > 1 else stored or settings.models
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
            for judgement in pool.map(lambda one: judge(one, trial, settings), batch):
                judgements.append(judgement)
                advance()
    return judgements


@dataclass(frozen=True)
class Backtest:
    rows: pd.DataFrame
    judgements: list[Judgement]
    headline: str

    def verdicts(self) -> list[str]:
        """On the headline model, or else the first, at the highest confidence."""
        rows = self.rows[self.rows["confidence"] == self.rows["confidence"].max()]
        model = self.headline if self.headline in set(rows["model"]) else rows["model"].iloc[0]
        return [
            verdict_on(own) for _, own in rows[rows["model"] == model].groupby("side", sort=False)
        ]

    def league(self) -> pd.DataFrame:
        return league_table(self.rows)

    def comparison(self) -> pd.DataFrame:
        return comparison_table(self.judgements)

    def periods(self) -> pd.DataFrame:
        return pd.concat(
            [rows for one in self.judgements for rows in one.periods], ignore_index=True
        )

    def pooled(self) -> pd.DataFrame:
        return pooled_record(self.periods(), int(self.rows["horizon_days"].iloc[0]))

    def alarm_record(self, side: str) -> pd.DataFrame:
        return pd.DataFrame(summarise([one.alarms[side] for one in self.judgements]))


def run_backtest(
    db: Database, scope: Scope, settings: Settings, first: date | None, horizon: int
) -> Backtest:
    judgements = _judgements(db, scope, settings, first, horizon)
    rows = pd.DataFrame([row for one in judgements for row in one.rows])
    if rows.empty:
        raise InputError("No forecast in those dates has an outcome yet. Widen --from and --to.")
    return Backtest(rows, judgements, settings.headline)
