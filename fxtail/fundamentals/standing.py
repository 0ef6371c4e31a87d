"""Stored months as people are shown them: today's ranking, the crises that came, and the record."""

from datetime import date

import pandas as pd

from fxtail.fundamentals.fitted import fitted
from fxtail.fundamentals.panel import month_numbers
from fxtail.fundamentals.terms import CRISIS_LOG_PCT, CRISIS_MONTHS, GRACE_MONTHS, inputs_age_text

MEANING = (
    "the chance of losing a fifth of the dollar value, by monthly averages, within twelve months"
)


def ranking(history: pd.DataFrame) -> pd.DataFrame:
    """Return each currency's latest row, the most vulnerable first, and those that are stale last."""
    latest = history.drop_duplicates("currency", keep="last")
    months = month_numbers(latest["month"])
    marked = latest.assign(is_stale=months < months.max() - GRACE_MONTHS)
    return marked.sort_values(
        ["is_stale", "crisis_probability", "currency"], ascending=[True, False, True]
    )


def in_crisis(history: pd.DataFrame) -> "pd.Series[bool]":
    """Return whether each month of one currency stood a fifth below its best of the past year."""
    level = history["move_log_pct"].fillna(0).cumsum()
    best = level.set_axis(history["month"]).rolling(f"{31 * CRISIS_MONTHS}D").min()
    return level - best.to_numpy() >= CRISIS_LOG_PCT


def age_words(history: pd.DataFrame, today: date) -> str:
    """Say how old the median currency's prices and reserves are in the latest month, or return ""."""
    latest = history[history["month"] == history["month"].max()]
    months = [latest[name].dropna().sort_values() for name in ("prices_month", "reserves_month")]
    prices, reserves = (
        column.iloc[(len(column) - 1) // 2].date() if len(column) else None for column in months
    )
    if not (age := inputs_age_text(prices, reserves, today)):
        return ""
    return f"It rests on {age}." if len(latest) == 1 else f"A typical currency's rests on {age}."


def record_words() -> str:
    """Describe the warning's past skill in a paragraph."""
    record = fitted()["record"]
    low, elevated, high = (f"{band['A crisis followed']:.0%}" for band in record["bands"])
    whole = record["skill"][0]
    return (
        f"The model's skill is modest. In {record['currencies']} currencies from "
        f"{record['years'][0]} to {record['years'][1]}, a crisis followed {low} of low months, "
        f"{elevated} of elevated ones and {high} of high ones. {record['crises_from_low']} of the "
        f"{record['crises']} crises came from the low band. Given one month that a crisis followed "
        f"and one that none did, the model picks the right one {whole['AUC']:.0%} of the time. "
        f"Volatility alone does so {whole['By volatility alone']:.0%} of the time. The inputs of "
        "that backtest are revised figures, which nobody had at the time."
    )
