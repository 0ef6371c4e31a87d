"""Files of many series, made of the snapshot's real moves turned round in time."""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.samples import dollar_quotes
from fxtail.quotes.currencies import SUCCESSORS, is_currency, known_codes

_LONG_PANELS, _WIDE_SERIES, _WIDE_DAYS = "abcdefghij", 165, 6 * 256


def _live_series() -> tuple[list[pd.DataFrame], np.ndarray]:
    quotes = dollar_quotes().dropna(subset="move_log_pct")
    days = np.unique(quotes["quote_date"])
    by_currency = (series for _, series in quotes.groupby("currency"))
    return [series for series in by_currency if series["quote_date"].max() == days[-1]], days


def _rates(series: pd.DataFrame, days: int, turn: int) -> np.ndarray:
    level = np.exp(np.roll(np.resize(series["move_log_pct"], days), turn).cumsum() / 100)
    return np.asarray(level * series["rate"].median() / np.median(level))


def _write(path: Path, rates: dict[str, np.ndarray], days: np.ndarray) -> Path:
    pd.DataFrame(rates, pd.Index(days, name="date")).to_csv(path, float_format="%.7g")
    return path


def write_long_panels(folder: Path) -> list[Path]:
    """Write ten files, each of the snapshot's 29 live currencies over its 27 years."""
    live, days = _live_series()
    return [
        _write(
            folder / f"panel_{name}.csv",
            {f"USD{x['currency'].iloc[0]}": _rates(x, len(days), 500 * turn) for x in live},
            days,
        )
        for turn, name in enumerate(_LONG_PANELS)
    ]


def write_wide_panel(folder: Path) -> Path:
    """Write one file of 165 currencies over six years. Its levels are made up, so it needs --trust."""
    live, days = _live_series()
    own = [series["currency"].iloc[0] for series in live]
    others = sorted(filter(is_currency, known_codes() - {"USD", *own, *SUCCESSORS}))
    rates = {
        f"USD{code}": _rates(live[at % len(live)], len(days), 1000 * (at // len(live)))[
            -_WIDE_DAYS:
        ]
        for at, code in enumerate([*own, *others][:_WIDE_SERIES])
    }
    return _write(folder / "wide.csv", rates, days[-_WIDE_DAYS:])


def day_before_the_last() -> str:
    return str(np.unique(dollar_quotes()["quote_date"])[-2].astype("datetime64[D]"))
