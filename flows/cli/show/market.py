"""Print the market's day."""

import math
from collections.abc import Sequence

import pandas as pd

from flows.cli.compute.market import MarketAnswer
from flows.cli.show.formats import print_frame, print_titled
from fxtail.conventions import value_change_pct
from fxtail.market.words import market_sentence

_ON_A_SCREEN = 10
_MOVES = {
    "Last move": "move_log_pct",
    "Its own": "own_log_pct",
    "20 days": "move_20_days_log_pct",
    "Own in 20": "own_20_days_log_pct",
}


def _change(move: float) -> str | None:
    return None if math.isnan(move) else f"{value_change_pct(move):+z.1f}%"


def _show(market: MarketAnswer, shows_all: bool) -> None:
    today, rows = market.days.iloc[-1], market.currencies
    print(market_sentence(market.days))
    if not math.isnan(today["alarm_share"]):
        breaches = today["breach_share"]
        ending = "" if math.isnan(breaches) else f", and {breaches:.0%} breached their 99% VaR"
        print(f"{today['alarm_share']:.0%} of the currencies are in alarm{ending}.")
    print(
        f"\nAgainst {today['base']}, as of {today['as_of']:%Y-%m-%d} (source {today['source']})\n"
    )
    shown = rows if shows_all else rows.head(_ON_A_SCREEN)
    table = {"Currency": shown["currency"]} | {
        name: shown[x].map(_change) for name, x in _MOVES.items()
    }
    title = "Changes in value, with the largest of the currencies' own first"
    print_titled(title, pd.DataFrame(table | {"Why": shown["cause"]}))
    if len(shown) < len(rows):
        print(f"--all shows the other {len(rows) - len(shown)}.")
    if market.freshness:
        print(market.freshness)


def show_markets(markets: Sequence[MarketAnswer], format: str, shows_all: bool) -> None:
    if format != "table":
        print_frame(pd.concat([market.currencies for market in markets]), format)
        return
    for at, market in enumerate(markets):
        print(end="\n" if at else "")
        _show(market, shows_all)
