"""Check a frame of monthly indicators that a Python caller gives."""

from typing import Any

import numpy as np
import pandas as pd

from fxtail.errors import InputError, listed, unknown_name, warn
from fxtail.fundamentals.terms import INDICATORS, RATE
from fxtail.quotes.currencies import parse_code
from fxtail.sources.indicators.months import read_months
from fxtail.sources.indicators.rows import KEY, implausible

_COLUMNS = [*KEY, "value"]


def _where(row: "pd.Series[Any]") -> str:
    return f"{row['indicator']} of {row['currency']} in {row['month']:%Y-%m}"


def as_indicators(frame: object) -> pd.DataFrame:
    """A missing value is no row. One that cannot be right is left out, with a warning."""
    if not isinstance(frame, pd.DataFrame) or not set(_COLUMNS) <= set(frame.columns):
        has = (
            f"the columns {listed(list(map(str, frame)))}"
            if isinstance(frame, pd.DataFrame)
            else None
        )
        raise InputError(
            f"indicators has {has or f'the type {type(frame).__name__}'}. Give a frame with the "
            f"columns {listed(_COLUMNS)}."
        )
    given = frame[_COLUMNS].dropna(subset="value").reset_index(drop=True)
    texts = given[KEY].astype("str").fillna("")
    for name in set(texts["indicator"]) - set(INDICATORS):
        raise unknown_name("indicator", name, INDICATORS)
    rows: pd.DataFrame = texts.assign(
        currency=texts["currency"].map({code: parse_code(code) for code in set(texts["currency"])}),
        month=read_months(texts["month"]),
        value=pd.to_numeric(given["value"], errors="coerce").astype(float),
    )
    for name, kind in (("month", "a month, such as 2024-05"), ("value", "a number")):
        if (is_unread := rows[name].isna()).any():
            raise InputError(
                f"The {name} {given[name][is_unread].iloc[0]!r} is not {kind}. Mend that row."
            )
    if not (is_good := np.isfinite(rows["value"]) & (rows["value"] > 0)).all():
        first = _where(rows[~is_good].iloc[0])
        warn(
            f"{(~is_good).sum():,} values are not above zero, or infinite. Left out: {first} first."
        )
    rows = rows[is_good].drop_duplicates()
    if (is_twice := rows.duplicated(KEY)).any():
        raise InputError(
            f"{_where(rows[is_twice].iloc[0])} has two values. Give one for each month."
        )
    for why, codes in rows["currency"].groupby(implausible(rows)):
        warn(f"{listed(sorted(set(codes)))}: {why}.")
    if not ((rows["indicator"] == RATE) & (rows["currency"] != "USD")).any():
        raise InputError(f"indicators has no {RATE}, on which the rest build. Add its rows.")
    return pd.DataFrame(rows)
