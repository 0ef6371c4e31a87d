"""A logit on ten signs. Each year has its own coefficients, fitted on the outcomes known by then."""

from importlib import import_module

import numpy as np
import pandas as pd
from scipy import special

from fxtail.fundamentals.fitted import fitted
from fxtail.fundamentals.panel import month_numbers
from fxtail.fundamentals.reasons import inputs_of, reasons_of
from fxtail.fundamentals.signs import SIGNS, figures_of, signs_of
from fxtail.fundamentals.terms import BAND_EDGES, BANDS, PRICES, RESERVES


def _as_months(numbers: "pd.Series[float]") -> "pd.Series[pd.Timestamp]":
    months = numbers.fillna(0).to_numpy(np.int64).astype("datetime64[M]").astype("datetime64[s]")
    return pd.Series(months).where(numbers.notna())


def assess(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a row per currency and month with its crisis_probability, band, reasons and inputs.

    `rows` are checked indicators. The result also has the month's `move_log_pct`, and the last
    months of prices and reserves known by then: `prices_month` and `reserves_month`.
    """
    by_year = pd.DataFrame(fitted()["coefficients"], index=["constant", *SIGNS]).T.rename(int)
    figures = figures_of(rows)
    figures = figures[figures["month"].dt.year >= by_year.index[0]].reset_index(drop=True)
    coefficients = by_year.loc[figures["month"].dt.year.clip(upper=by_year.index[-1])].reset_index(
        drop=True
    )
    weights = signs_of(figures) * coefficients[list(SIGNS)]
    log_odds = coefficients["constant"] + weights.sum(axis=1)
    chance = special.expit(log_odds.to_numpy(dtype=float)).round(4)
    numbers = figures.drop(columns=["currency", "month"])
    records, weighed = (
        [dict(zip(frame, row, strict=True)) for row in frame.to_numpy().tolist()]
        for frame in (numbers, weights)
    )
    months = month_numbers(figures["month"]).tolist()
    keys: pd.DataFrame = figures[["currency", "month"]]
    return keys.assign(
        crisis_probability=chance,
        band=pd.array(np.array(BANDS)[np.searchsorted(BAND_EDGES, chance, "right")], dtype="str"),
        reasons=pd.array(list(map(reasons_of, months, records, weighed)), dtype="str"),
        inputs=pd.array([", ".join(inputs_of(record)) for record in records], dtype="str"),
        move_log_pct=figures["move"].round(6),
        prices_month=_as_months(figures[f"last_{PRICES}"]),
        reserves_month=_as_months(figures[f"last_{RESERVES}"]),
    )


def __getattr__(name: str) -> object:
    """`vulnerability` was released here, and has moved up to the reader of its frame."""
    if name != "vulnerability":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module("fxtail").vulnerability
