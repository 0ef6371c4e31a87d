"""Print backtests: the verdict, and then the tables behind it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from flows.cli.compute.backtest import Backtest
from flows.cli.show.alarm_record import alarm_verdict, show_alarm_record, show_crashes
from flows.cli.show.formats import (
    SIGNIFICANCE_WORDS,
    figure,
    marked,
    p_value,
    print_frame,
    print_titled,
    print_words,
)
from flows.cli.show.periods import show_periods
from fxtail.conventions import SIDES, SeriesKey

Rows = dict[str, tuple[str, Callable[[Any], str]]]
_MODELS_ACROSS = 3
_MANY_FAIL = 0.8
_FIGURES: Rows = {
    "breaches": ("Breaches", "{:,}".format),
    "violation_ratio": ("Over those expected", figure),
    "traffic_light": ("Basel's traffic light", str),
    "kupiec_exact_p": ("The right number (Kupiec), p", p_value),
    "independence_p": ("Not in clusters (Christoffersen), p", p_value),
    "dynamic_quantile_p": ("Not foreseeable (dynamic quantile), p", p_value),
    "loss_over_es": ("Loss over ES, on breaches", figure),
    "mcneil_frey_p": ("ES high enough (McNeil-Frey), p", p_value),
    "acerbi_szekely_p": ("ES high enough (Acerbi-Szekely), p", p_value),
}
_MORE_FIGURES: Rows = {
    "days": ("Days", "{:,}".format),
    "z_p": ("The right number (Z), p", p_value),
    "kupiec_p": ("The right number (Kupiec, asymptotic), p", p_value),
    "conditional_coverage_p": ("Number and clusters together, p", p_value),
    "tuff_p": ("Time until the first breach, p", p_value),
    "duration_p": ("Waits between breaches (Weibull), p", p_value),
    "discrete_duration_p": ("Waits, as whole days, p", p_value),
    "du_escanciano_p": ("The tail's depth (Du-Escanciano), p", p_value),
    "du_escanciano_conditional_p": ("Its independence (Du-Escanciano), p", p_value),
    "pinball_loss": ("Pinball loss", partial(figure, digits=".4f")),
    "fz_loss": ("Fissler-Ziegel loss", partial(figure, digits=".3f")),
}


def _share(value: float) -> str:
    return marked(figure(value, ".0%"), value < _MANY_FAIL)


_LEAGUE: Rows = {
    "violation_ratio": ("Breaches over those expected", figure),
    "kupiec_pass": ("Pass: the right number (Kupiec)", _share),
    "independence_pass": ("Pass: not in clusters (Christoffersen)", _share),
    "cc_pass": ("Pass: both together", _share),
    "dq_pass": ("Pass: not foreseeable (dynamic quantile)", _share),
    "es_pass": ("Pass: ES high enough (Acerbi-Szekely)", _share),
    "loss_over_es": ("Loss over ES, on breaches", figure),
    "loss_ratio": ("Pinball loss over RiskMetrics'", partial(figure, digits=".3f")),
}
_COMPARISON: Rows = {
    "loss_over_best": ("Pinball loss over the best's", partial(figure, digits=".3f")),
    "diebold_mariano_p": ("As good as the best (Diebold-Mariano), p", p_value),
    "confidence_set_p": ("In the model confidence set, p", p_value),
}


def _by_model(title: str, rows: pd.DataFrame, figures: Rows) -> None:
    records = rows.to_dict("records")
    for first in range(0, len(records), _MODELS_ACROSS):
        some = records[first : first + _MODELS_ACROSS]
        table = pd.DataFrame(
            {"": label} | {record["model"]: text(record[key]) for record in some}
            for key, (label, text) in figures.items()
        )
        print_titled(title, table)


def _show_series(rows: pd.DataFrame, figures: Rows) -> None:
    keys = ["source", "base", "currency", "side", "confidence"]
    for (*key, side, level), group in rows.groupby(keys, sort=False):
        _by_model(f"{SeriesKey(*map(str, key))}, {side!s}, at {level:.1%}", group, figures)


def _show_comparison(comparison: pd.DataFrame, level: float) -> None:
    if len(comparison):
        figures = _COMPARISON | {
            f"corr_{name}": (f"Correlation of VaR with {name}'s", figure)
            for name in comparison["model"]
        }
        _by_model(f"Against the best at {level:.1%}", comparison, figures)


def _best(league: pd.DataFrame) -> list[str]:
    if len(league) < 2 or league["loss_ratio"].isna().all():
        return []
    model, ratio = league["model"].iloc[0], league["loss_ratio"].iloc[0]
    margin = f", {1 - ratio:.1%} below RiskMetrics'" if ratio < 1 else ""
    name = "the ensemble" if model == "ensemble" else model
    return [f"Of the {len(league)} models, {name} had the lowest pinball loss{margin}."]


def _show_days(backtest: Backtest, in_detail: bool, is_whole: bool) -> None:
    rows, league = backtest.rows, backtest.league()
    level, records = rows["confidence"].max(), {side: backtest.alarm_record(side) for side in SIDES}
    series = rows.drop_duplicates(["source", "base", "currency"])
    subject = (
        f"{len(series)} series"
        if len(series) > 1
        else "{base}{currency} ({source})".format_map(series.iloc[0])
    )
    span = f"{rows['first_date'].min():%Y-%m-%d} to {rows['last_date'].max():%Y-%m-%d}"
    highest = league[league["confidence"] == level]
    print_words(*backtest.verdicts(), *_best(highest), alarm_verdict(records))
    print(f"\nOne-day forecasts of {subject}, {span}\n")
    if len(series) > 1:
        shown = league if is_whole else highest
        for _, group in shown.groupby("confidence", sort=False):
            _by_model(
                f"At {group['confidence'].iloc[0]:.1%}, over all series and both sides",
                group,
                _LEAGUE,
            )
        print("* Under four in five pass at the 5% level. A right model passes 19 times in 20.\n")
    if in_detail or len(series) == 1:
        shown = rows if is_whole else rows[rows["confidence"] == level]
        _show_series(shown, _FIGURES | _MORE_FIGURES if is_whole else _FIGURES)
    if is_whole and rows["model"].nunique() > 1:
        _show_comparison(backtest.comparison(), level)
    if is_whole or in_detail or len(series) == 1:
        print(SIGNIFICANCE_WORDS, end="\n\n")
    show_alarm_record(records, is_whole)
    if is_whole and in_detail:
        show_crashes(backtest)
    if not is_whole:
        print("--all adds the other tests and confidences, and with --currency each crash.")


def show_backtest(
    backtest: Backtest, horizon: int, format: str, in_detail: bool, is_whole: bool = False
) -> None:
    """Print a backtest. `in_detail` adds a table per series, and `is_whole` every test."""
    if format != "table":
        print_frame(backtest.rows.drop(columns="period", errors="ignore"), format)
    elif horizon > 1:
        show_periods(backtest.pooled(), horizon)
    else:
        _show_days(backtest, in_detail, is_whole)
