"""The definitions that every part of fxtail shares.

A rate is units of the currency per one unit of the base. A move is 100 ln(rate / previous rate), in
"log percent", so a positive move is a depreciation of the currency.
"""

import math
from typing import NamedTuple

SIDES = ("depreciation", "appreciation")
SIGNS = (1.0, -1.0)
"""A side's loss is its sign times the move."""

LEVELS = ("unknown", "normal", "watch", "warning", "critical")
UNKNOWN, NORMAL, WATCH, WARNING, CRITICAL = range(len(LEVELS))

REGIMES = ("floating", "managed", "pegged")
BOUNCING_NOTE = "its quotes keep undoing their moves, so VaR is too high"
BOUNCING_FAULT = (
    f"{BOUNCING_NOTE}. Only moves beyond the bounces raise alarms. Use another source, or leave "
    "out the bad quotes with [[exclude]] in the settings"
)

MAX_GAP_DAYS = 14
"""Quotes further apart than this make no move."""
MIN_MOVES = 250
"""A series gets its first forecast once it has this many moves."""
SIZE_TO_SIGMA = math.sqrt(math.pi / 2)
"""A normal move's standard deviation over its mean size."""
CRASH_LOG_PCT, CRASH_DAYS = 100 * math.log(1.1), 20
"""A crash is a move of the rate by 10% within 20 quotes."""
SPELL_BREAK_DAYS = 10
"""Alarms that are at most so many quotes apart belong to one spell."""
FORMULA_START = r"^(\s*[=+\-@]|[\t\r\n])"
"""In CSV, an apostrophe goes before such text, which a spreadsheet would take for a formula."""
HEADLINE_VAR_CONFIDENCE = 0.99
HEADLINE_ES_CONFIDENCE = 0.975
CASH_FLOW_CONFIDENCE = 0.95
"""History has too few years to backtest a higher confidence."""
SIGNIFICANCE = 0.05
"""A test fails below this p-value."""
SIMULATION, ROOT_OF_TIME = "simulation", "square root of time"
"""The methods by which a longer horizon is backtested."""
TOO_FEW, TOO_LOW, TOO_HIGH, IN_LINE = "too few periods", "too low", "too high", "in line"
"""The verdicts on a longer horizon's VaR."""
PRODUCTS = ("exposure", "forward", "ndf", "bought option", "sold option")
"""What an item of a portfolio can be. All but the first are deals."""
EXPOSURE, FORWARD, NDF, BOUGHT_OPTION, SOLD_OPTION = PRODUCTS
OPTIONS = (BOUGHT_OPTION, SOLD_OPTION)


class SeriesKey(NamedTuple):
    """Identifies a series: one source's rates of `currency` per unit of `base`."""

    source: str
    base: str
    currency: str

    def __str__(self) -> str:
        return f"{self.base}{self.currency} ({self.source})"


def rate_text(rate: float) -> str:
    """Format a rate to six significant digits, or as a whole number from 100,000 up."""
    return f"{rate:,.0f}" if rate >= 1e5 else f"{rate:,.6g}"


def value_change_pct(move_log_pct: float) -> float:
    """Return what a holding of the currency gains from a move, in percent of its value in the base."""
    return 100 * math.expm1(min(-move_log_pct / 100, 700.0))


def loss_pct(loss_log_pct: float, side: str) -> float:
    """Convert a loss in log percent to percent of the position's value.

    A loss of 53 log percent costs a holder of the currency 41%, and a debtor 70%.
    """
    sign = SIGNS[SIDES.index(side)]
    return -sign * value_change_pct(sign * loss_log_pct)


def percent_text(loss_log_pct: float, side: str) -> str:
    """Format a loss in log percent as a percentage of the position's value, such as "10.7%"."""
    percent = loss_pct(loss_log_pct, side)
    return f"{percent:z.2f}%" if abs(percent) < 1 else f"{percent:,.1f}%"


def move_text(loss_log_pct: float, side: str) -> str:
    """Describe a loss as the change in the currency's value, such as "fell 10.7%"."""
    return f"{'fell' if side == SIDES[0] else 'rose'} {percent_text(loss_log_pct, side)}"
