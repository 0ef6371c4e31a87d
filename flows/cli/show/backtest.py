"""Print backtests."""

import pandas as pd

from flows.cli.compute.backtest import Backtest, Judgement
from flows.cli.show.formats import print_frame, print_titled
from flows.cli.show.periods import show_periods
from fxtail.conventions import SIDES
from schemas.columns import BACKTEST_NAMES

_DETAILS = ["days", "breaches", "violation_ratio", "traffic_light", "kupiec_exact_p"]


def _show_details(rows: pd.DataFrame, judgements: list[Judgement]) -> None:
    names = [
        *_DETAILS,
        *(f"{test}_p" for test in BACKTEST_NAMES),
        "loss_over_es",
        "pinball_loss",
        "fz_loss",
    ]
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


def _show_alarm_record(found: Backtest) -> None:
    for side in SIDES:
        record = found.alarm_record(side)
        title = f"Alarms of {side}: crashes of 10% in 20 quotes, and when they were warned of"
        print_titled(title, record.rename_axis("figure").reset_index())
    print("The slide rule is one line, a loss within five quotes, set to be on as long.\n")


def show_backtest(found: Backtest, horizon: int, format: str, in_detail: bool) -> None:
    rows = found.rows
    if format != "table":
        print_frame(rows.drop(columns="period", errors="ignore"), format)
    elif horizon > 1:
        show_periods(found.pooled(), horizon)
    else:
        span = f"{rows['first_date'].min():%Y-%m-%d} to {rows['last_date'].max():%Y-%m-%d}"
        print_titled(
            f"Shares of series and sides that pass at the 5% level, {span}", found.league()
        )
        if rows["model"].nunique() > 1:
            title = (
                f"Against the best at {rows['confidence'].max():.1%}, and the correlation of VaR"
            )
            print_titled(title, found.comparison())
        _show_alarm_record(found)
        if in_detail:
            _show_details(rows, found.judgements)
