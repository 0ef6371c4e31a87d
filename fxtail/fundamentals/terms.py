"""The names and sizes that the vulnerability model shares with its readers and its tables."""

import math
from datetime import date

from fxtail.errors import counted

RATE, PRICES, RESERVES = INDICATORS = ("usd_rate", "cpi", "reserves")
LAGS = {RATE: 0, PRICES: 2, RESERVES: 3}
"""The months that each indicator takes to be published."""
GRACE_MONTHS = 3
"""A value may be this many months later still before it counts as missing."""

CRISIS_LOG_PCT, CRISIS_MONTHS = 100 * math.log(1.25), 12
"""A crisis is the loss of a fifth of the dollar value, by monthly averages, within a year."""
LOW, ELEVATED, HIGH = BANDS = ("low", "elevated", "high")
BAND_EDGES = (0.1, 0.2)

WORLD_BANK = "worldbank"
CREDIT = "World Bank, Global Economic Monitor (CC BY 4.0)"


def chance_text(probability: float) -> str:
    """Format a probability in whole percent, rounded down so that it never seems in a higher band."""
    return f"{math.floor(round(100 * probability, 6))}%" if probability >= 0.01 else "under 1%"


def disagreement(of_paths: float, of_vulnerability: float) -> str | None:
    """Give both chances of a crisis and why they differ, or None if they are within ten points."""
    if abs(of_paths - of_vulnerability) <= 0.1:
        return None
    why = (
        "The paths also see this month's quotes and today's volatility, and carry a crawl on"
        if of_paths > of_vulnerability
        else "The vulnerability model also weighs past crises, and any prices and reserves"
    )
    return (
        f"The chance of losing a fifth within a year is {chance_text(of_paths)} by the simulated "
        f"paths, and {chance_text(of_vulnerability)} by the vulnerability model. {why}."
    )


def inputs_age_text(prices_month: date | None, reserves_month: date | None, today: date) -> str:
    """Return words such as "prices to July 2026 (5 months old)", or "" if neither month is known."""
    parts = []
    for noun, month in (("prices", prices_month), ("reserves", reserves_month)):
        if month:
            age = 12 * (today.year - month.year) + today.month - month.month
            parts.append(f"{noun} to {month:%B %Y} ({counted(age, 'month')} old)")
    return " and ".join(parts)
