"""The figures that the probability rests on, and the signs that the logit makes of them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from fxtail.fundamentals.panel import MonthlyPanel
from fxtail.fundamentals.terms import (
    CRISIS_LOG_PCT,
    CRISIS_MONTHS,
    GRACE_MONTHS,
    LAGS,
    PRICES,
    RATE,
    RESERVES,
)
from fxtail.models.fragility import slide_of

LEAST_MONTHS = 13
_DOLLAR_INFLATION = 0.2
"""In log percent a month. It is assumed, so that no currency needs another's prices."""

SIGNS: dict[str, Callable[[Any], Any]] = {
    "swing": lambda x: np.log(x + 0.3),
    "month_fall": lambda x: np.arcsinh(x.clip(-40, 40) / 2),
    "quarter_fall": lambda x: np.log1p(x.clip(0, 30) / 3),
    "worst_month": lambda x: np.log1p(x.clip(0, 40)) - 1.6,
    "crisis_share": np.sqrt,
    "slide": lambda x: 2 * x.clip(0, 2),
    "inflation": lambda x: np.arcsinh(x.clip(-5, 80) / 5) - 1,
    "dearness": lambda x: x.clip(-40, 40) / 10,
    "reserves_fall": lambda x: x.clip(-60, 60) / 20,
    "reserves_off_peak": lambda x: np.log1p(x.clip(0, 120) / 10) - 0.4,
}
"""How each figure becomes a predictor of the logit. Higher is worse, and a usual economy has about 0."""
FIGURES_OF = {PRICES: ("inflation", "dearness"), RESERVES: ("reserves_off_peak", "reserves_fall")}


def _last_month(condition: pd.DataFrame, panel: MonthlyPanel, lag: int = 0) -> pd.DataFrame:
    numbers = panel.months.astype(np.int64)[:, None] - lag
    return pd.DataFrame(np.where(condition, numbers, np.nan)).ffill()


def _slide(moves: "pd.Series[float]") -> "pd.Series[float]":
    """The steady crawl that the paths carry on. For crawls, they foresee more than the other signs."""
    known = moves.dropna()
    return pd.Series(slide_of(np.array(known, np.float64)), known.index).reindex(moves.index)


def _of_rates(panel: MonthlyPanel) -> dict[str, pd.DataFrame]:
    rate = panel.levels[RATE]
    carried = rate.ffill(limit=GRACE_MONTHS)
    move, year_low = rate - carried.shift(), rate.rolling(CRISIS_MONTHS + 1, min_periods=1).min()
    is_in_crisis = rate - year_low >= CRISIS_LOG_PCT
    return {
        "level": rate,
        "swing": move.abs().clip(upper=40).ewm(halflife=6).mean().fillna(0),
        "move": move,
        "month_fall": move.fillna(0),
        "quarter_fall": (rate - carried.shift(3)).fillna(0),
        "worst_month": move.rolling(120, min_periods=1).max().fillna(0),
        "crisis_share": (is_in_crisis * 1.0).where(rate.notna()).ewm(halflife=60).mean(),
        "slide": move.apply(_slide).ffill().fillna(0),
        "last_crisis": _last_month(is_in_crisis, panel),
    }


def _of_economy(panel: MonthlyPanel) -> dict[str, pd.DataFrame]:
    prices, reserves = panel.levels[PRICES], panel.levels[RESERVES]
    drift = _DOLLAR_INFLATION * panel.months.astype(np.int64)[:, None]
    real = prices - panel.levels[RATE] - drift
    fresh = {
        "inflation": prices - prices.ffill(limit=GRACE_MONTHS).shift(12),
        "dearness": real - real.rolling(60, min_periods=12).mean(),
        "reserves_fall": reserves.ffill(limit=GRACE_MONTHS).shift(12) - reserves,
        "reserves_off_peak": reserves.rolling(12, min_periods=4).max() - reserves,
    }
    return {
        **{name: frame.ffill(limit=GRACE_MONTHS) for name, frame in fresh.items()},
        **{f"last_{name}": frame.ffill() for name, frame in fresh.items()},
        **{
            f"last_{name}": _last_month(panel.levels[name].notna(), panel, LAGS[name])
            for name in FIGURES_OF
        },
    }


def figures_of(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a row of figures per currency and month that has a rate and twelve earlier ones.

    `rows` are checked indicators. Levels and changes are in log percent. Each `last_` column has
    the last known value of a figure, or the number of the last month with a crisis or a report.
    """
    panel = MonthlyPanel.of(rows)
    has_rate = panel.levels[RATE].notna().to_numpy(dtype=bool)
    column, month = np.nonzero(
        (panel.is_current & has_rate & (has_rate.cumsum(0) >= LEAST_MONTHS)).T
    )
    figures = _of_rates(panel) | _of_economy(panel)
    return pd.DataFrame(
        {
            "currency": pd.array(np.array(panel.currencies, dtype=object)[column], dtype="str"),
            "month": panel.months[month].astype("datetime64[s]"),
            **{name: frame.to_numpy(dtype=float)[month, column] for name, frame in figures.items()},
        }
    )


def signs_of(figures: pd.DataFrame) -> pd.DataFrame:
    """Return a column per sign. When reports stop, a bad last sign stays and a good one becomes 0."""
    signs = pd.DataFrame({name: sign(figures[name]) for name, sign in SIGNS.items()})
    for name in (name for names in FIGURES_OF.values() for name in names):
        last = SIGNS[name](figures[f"last_{name}"])
        signs[name] = signs[name].fillna(last.clip(lower=0)).fillna(0)
    return signs
