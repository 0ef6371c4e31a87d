"""Print the alarms' record."""

import pandas as pd

from flows.cli.compute.backtest import Backtest
from flows.cli.show.formats import figure, print_titled
from fxtail.conventions import SIDES
from fxtail.errors import counted

_FIGURES = {
    "crashes": ("Crashes", ".0f"),
    "before": ("Warned of before they began", ".0f"),
    "under_way": ("Warned of when under way", ".0f"),
    "missed": ("Missed", ".0f"),
    "time_on": ("Share of days in alarm", ".1%"),
    "false_alarms_a_year": ("False alarms a year, per series", ".2f"),
}
_MORE = {
    "spells_a_year": ("Spells of alarm a year, per series", ".2f"),
    "median_lead_days": ("Median days from alarm to a full crash", ".0f"),
    "auc": ("Crash probability: AUC", ".3f"),
    "brier_skill": ("Crash probability: Brier skill", ".3f"),
    "predicted_over_observed": ("Crashes predicted over those seen", ".2f"),
    "size_log_pct": ("The slide rule's loss, log percent", ".1f"),
}
_TITLE = "Alarms, against crashes: moves of the rate by 10% within 20 quotes"


def alarm_verdict(records: dict[str, pd.DataFrame]) -> str:
    """Say in a sentence how many depreciation crashes the alarms warned of. `records` is by side."""
    alarms = records[SIDES[0]]["alarms"]
    if not alarms["crashes"]:
        return "There was no crash to judge the alarms by."
    return (
        f"Of {counted(int(alarms['crashes']), 'crash', 'crashes')}, the alarms warned of "
        f"{alarms['before']:.0f} beforehand and {alarms['under_way']:.0f} under way, and missed "
        f"{alarms['missed']:.0f}."
    )


def _table(
    columns: dict[str, "pd.Series[float]"], figures: dict[str, tuple[str, str]]
) -> pd.DataFrame:
    return pd.DataFrame(
        {"": label} | {name: figure(column[key], digits) for name, column in columns.items()}
        for key, (label, digits) in figures.items()
    )


def show_alarm_record(records: dict[str, pd.DataFrame], is_whole: bool) -> None:
    """Print the alarms' record on each side; with `is_whole`, beside the slide rule's and chance's."""
    if not is_whole:
        sides = {side.capitalize(): record["alarms"] for side, record in records.items()}
        print_titled(_TITLE, _table(sides, _FIGURES))
        return
    for side, record in records.items():
        rivals = {str(name).capitalize(): column for name, column in record.items()}
        print_titled(f"{_TITLE}: {side}", _table(rivals, _FIGURES | _MORE))
    print("The slide rule is one line, a loss within five quotes, set to be on as long.\n")


def show_crashes(backtest: Backtest) -> None:
    crashes = [
        {"currency": judgement.rows[0]["currency"], **crash}
        for judgement in backtest.judgements
        if judgement.rows
        for record in judgement.alarms.values()
        for crash in record.crashes
    ]
    table = pd.DataFrame(crashes).rename(
        columns={"reached": "10% reached", "lead_days": "days ahead"}
    )
    print_titled("Crashes", table.rename(columns=str.capitalize))
