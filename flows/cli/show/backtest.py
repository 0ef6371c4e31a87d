"""Run the backtests that were asked for, and print them."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from itertools import islice

import pandas as pd

from flows.cli.compute.backtest import Judgement, Trial, comparison_table, judge
from flows.cli.show.formats import print_frame, print_titled
from flows.console import progress_bar
from fxtail.alarms.record import summarise
from fxtail.backtests.battery import TESTS
from fxtail.backtests.league import league_table
from fxtail.conventions import SIDES
from fxtail.errors import InputError, unknown_name
from schemas.settings import Settings
from warehouse.quotes import histories, live_series
from warehouse.results import coverage, models_among
from warehouse.statements import Database
from warehouse.stored_series import StoredSeries
from warehouse.summaries import Scope

_DETAILS = ["days", "breaches", "violation_ratio", "traffic_light", "kupiec_exact_p"]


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


def _show_horizons(rows: pd.DataFrame) -> None:
    pooled = rows.groupby(["confidence", "model", "method"], as_index=False)[
        ["days", "breaches"]
    ].sum()
    pooled["violation_ratio"] = pooled["breaches"] / (pooled["days"] * (1 - pooled["confidence"]))
    title = (
        f"{rows['horizon_days'].iloc[0]}-day VaR on periods that do not overlap, both sides pooled"
    )
    print_titled(title, pooled.rename(columns={"days": "periods"}))


def _show_details(rows: pd.DataFrame, judgements: list[Judgement]) -> None:
    names = [*_DETAILS, *(f"{test}_p" for test in TESTS), "loss_over_es", "pinball_loss", "fz_loss"]
    highest = rows[rows["confidence"] == rows["confidence"].max()]
    for (source, base, currency, side), own in highest.groupby(
        ["source", "base", "currency", "side"], sort=False
    ):
        table = own.set_index("model")[names].T.rename_axis("figure").reset_index()
        print_titled(
            f"{base}{currency} ({source}), {side}, at {own['confidence'].iloc[0]:.1%}", table
        )
    crashes = [
        {"currency": one.rows[0]["currency"], **crash}
        for one in judgements
        if one.rows
        for record in one.alarms.values()
        for crash in record.crashes
    ]
    print_titled("Crashes", pd.DataFrame(crashes))


def _show_alarm_record(judgements: list[Judgement]) -> None:
    for side in SIDES:
        record = pd.DataFrame(summarise([one.alarms[side] for one in judgements]))
        title = f"Alarms of {side}: crashes of 10% in 20 quotes, and when they were warned of"
        print_titled(title, record.rename_axis("figure").reset_index())
    print("The slide rule is one line, a loss within five quotes, set to be on as long.\n")


def run_and_show(
    db: Database, scope: Scope, settings: Settings, first: date | None, horizon: int, format: str
) -> None:
    judgements = _judgements(db, scope, settings, first, horizon)
    rows = pd.DataFrame([row for one in judgements for row in one.rows])
    if rows.empty:
        raise InputError("No forecast in those dates has an outcome yet. Widen --from and --to.")
    if format != "table":
        print_frame(rows.drop(columns="period", errors="ignore"), format)
    elif horizon > 1:
        _show_horizons(rows)
    else:
        span = f"{rows['first_date'].min():%Y-%m-%d} to {rows['last_date'].max():%Y-%m-%d}"
        print_titled(
            f"Shares of series and sides that pass at the 5% level, {span}", league_table(rows)
        )
        if rows["model"].nunique() > 1:
            title = (
                f"Against the best at {rows['confidence'].max():.1%}, and the correlation of VaR"
            )
            print_titled(title, comparison_table(judgements))
        _show_alarm_record(judgements)
        if settings.currencies:
            _show_details(rows, judgements)
