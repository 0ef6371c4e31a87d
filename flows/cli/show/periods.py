"""Print the backtest of a longer horizon."""

from typing import Any

import pandas as pd

from flows.cli.show.formats import print_titled, print_words
from fxtail.conventions import IN_LINE, SIMULATION, TOO_FEW, TOO_HIGH, TOO_LOW
from fxtail.errors import counted

_MEANINGS = {
    TOO_LOW: "more than chance explains, so the VaR was too low",
    TOO_HIGH: "fewer than chance explains, so the VaR was too high",
    IN_LINE: "within chance",
    TOO_FEW: "there are too few periods to judge",
}
_KEY = (
    "Periods do not overlap. Ratio is breaches over those expected, and its 95% interval allows for "
    "currencies crashing together. Loss/ES is the mean over the breaches: 1 is right. Score is the "
    "pinball loss over that of RiskMetrics times the root of time: below 1 is better."
)


def _sentence(row: Any, horizon: int) -> str:
    return (
        f"{row.side.capitalize()}: {row.model}'s {horizon}-day {100 * row.confidence:g}% VaR was "
        f"breached in {row.breaches:,} of {counted(row.periods, 'period')}, against "
        f"{row.periods * (1 - row.confidence):,.1f} expected: {_MEANINGS[row.verdict]}."
    )


def _table(rows: pd.DataFrame) -> pd.DataFrame:
    ends = zip(rows["low"], rows["high"], strict=True)
    return pd.DataFrame(
        {
            "Side": rows["side"],
            "VaR": rows["confidence"].map(lambda level: f"{100 * level:g}%"),
            "Breaches": rows["breaches"],
            "Ratio": rows["violation_ratio"],
            "Interval": [f"{low:.2f} to {high:.2f}" for low, high in ends],
            "Loss/ES": rows["loss_over_es"],
            "Score": rows["loss_ratio"],
            "Verdict": rows["verdict"],
        }
    )


def show_periods(record: pd.DataFrame, horizon: int) -> None:
    """Print a verdict per model and side, and a table per model and method, from `pooled_record`."""
    simulated = record[record["method"] == SIMULATION]
    for _, rows in simulated.groupby(["model", "side"], sort=False):
        judged = rows[rows["verdict"] != TOO_FEW]
        highest = judged.tail(1) if len(judged) else rows.head(1)
        print_words(_sentence(next(highest.itertuples()), horizon))
    print()
    for (model, method), rows in record.groupby(["model", "method"], sort=False):
        periods = counted(rows["periods"].iloc[0], "period")
        title = f"{model}, by {method}: {periods} of {horizon} days"
        print_titled(title, _table(rows), ".2f")
    print_words(_KEY)
