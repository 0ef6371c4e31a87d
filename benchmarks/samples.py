"""Real moves from the ECB snapshot, of calm, crisis and pegged currencies."""

import functools

import numpy as np
import pandas as pd

from fxtail.arrays import Floats
from fxtail.quotes.series import SeriesRules, build_series
from fxtail.sources.snapshot import read_snapshot

WINDOW = 1000

# Each stretch of windows ends after the day given, so that a crisis enters them on the way.
STRETCHES = {
    "calm": {"USDEUR": "2006-01", "USDJPY": "2019-01", "USDCAD": "2014-01", "USDSGD": "2025-01"},
    "crisis": {"USDTRY": "2018-07", "USDRUB": "2014-11", "EURCHF": "2014-12", "USDISK": "2008-06"},
    "pegged": {"EURDKK": "2019-12", "USDHKD": "2016-01", "USDCNY": "2015-07", "USDMYR": "2010-01"},
}
_OTHERS = ("GBP", "SEK", "AUD", "PLN", "HUF", "ZAR", "MXN", "KRW", "INR", "BRL", "THB", "IDR")
"""Ordinary currencies, which the cold fits take as well."""


def dollar_quotes() -> pd.DataFrame:
    return build_series("ecb", read_snapshot().rows, SeriesRules()).quotes


@functools.cache
def _moves(pair: str) -> tuple[Floats, np.ndarray]:
    quotes = build_series("ecb", read_snapshot().rows, SeriesRules(base=pair[:3])).quotes
    rows = quotes[quotes["currency"] == pair[3:]].dropna(subset="move_log_pct")
    return rows["move_log_pct"].to_numpy(), rows["quote_date"].to_numpy()


def stretches(windows: int) -> list[Floats]:
    """Runs of returns that hold so many overlapping windows, scaled as the peers like them."""
    runs = []
    for starts in STRETCHES.values():
        for pair, month in starts.items():
            moves, dates = _moves(pair)
            end = max(int(np.searchsorted(dates, np.datetime64(month))), WINDOW)
            stretch = moves[end - WINDOW : end + windows - 1]
            runs.append(stretch / stretch[:WINDOW].std())
    return runs


def separate_windows(per_pair: int) -> list[Floats]:
    """Windows spread evenly over each pair's whole history, scaled to unit variance."""
    windows = []
    pairs = [pair for starts in STRETCHES.values() for pair in starts]
    for pair in (*pairs, *(f"USD{code}" for code in _OTHERS)):
        moves, _ = _moves(pair)
        for first in np.linspace(0, len(moves) - WINDOW, per_pair).astype(int):
            window = moves[first : first + WINDOW]
            windows.append(window / window.std())
    return windows
