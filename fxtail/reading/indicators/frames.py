"""Read a frame of monthly indicators that a Python caller gives, and assess it."""

from typing import Any

import numpy as np
import pandas as pd

from fxtail.errors import InputError, counted, listed, unknown_name, warn
from fxtail.fundamentals.model import assess
from fxtail.fundamentals.terms import INDICATORS, RATE
from fxtail.quotes.currencies import parse_code
from fxtail.reading.cells.date_formats import guess_month_formats
from fxtail.reading.cells.periods import parse_months
from fxtail.reading.indicators.rows import KEY, implausible

_COLUMNS = [*KEY, "value"]
_PUBLIC = ["currency", "month", "crisis_probability", "band", "reasons", "inputs"]


def _where(row: "pd.Series[Any]") -> str:
    return f"{row['indicator']} of {row['currency']} in {row['month']:%Y-%m}"


def _wrong_shape(has: str) -> InputError:
    return InputError(f"indicators has {has}. Give a frame with the columns {listed(_COLUMNS)}.")


def _parsed(frame: object) -> pd.DataFrame:
    """The rows that have a value, with their codes, months and numbers parsed."""
    if not isinstance(frame, pd.DataFrame):
        raise _wrong_shape(f"the type {type(frame).__name__}")
    if not set(_COLUMNS) <= set(frame.columns):
        raise _wrong_shape(f"the columns {listed(list(map(str, frame)))}")
    given = frame[_COLUMNS].dropna(subset="value").reset_index(drop=True)
    texts = given[KEY].astype("str").fillna("")
    if unknown := set(texts["indicator"]) - set(INDICATORS):
        raise unknown_name("indicator", unknown.pop(), INDICATORS)
    rows: pd.DataFrame = texts.assign(
        currency=texts["currency"].map({code: parse_code(code) for code in set(texts["currency"])}),
        month=parse_months(texts["month"], guess_month_formats(texts["month"].unique().tolist())),
        value=pd.to_numeric(given["value"], errors="coerce").astype(float),
    )
    for name, kind in (("month", "a month, such as 2024-05"), ("value", "a number")):
        if len(unread := given[name][rows[name].isna()]):
            raise InputError(f"The {name} {unread.iloc[0]!r} is not {kind}. Correct that row.")
    return rows


def as_indicators(frame: object) -> pd.DataFrame:
    """The frame's rows, checked. A value that cannot be right is left out, with a warning."""
    rows = _parsed(frame)
    is_good = np.isfinite(rows["value"]) & (rows["value"] > 0)
    if len(bad := rows[~is_good]):
        first = _where(bad.iloc[0])
        values = counted(len(bad), "value is", "values are")
        warn(f"{values} not above zero, or infinite. Left out: {first} first.")
    rows = rows[is_good].drop_duplicates()
    if len(repeated := rows[rows.duplicated(KEY)]):
        raise InputError(f"{_where(repeated.iloc[0])} has two values. Give one for each month.")
    for why, codes in rows["currency"].groupby(implausible(rows)):
        warn(f"{listed(sorted(set(codes)))}: {why}.")
    if not ((rows["indicator"] == RATE) & (rows["currency"] != "USD")).any():
        raise InputError(f"indicators has no {RATE}, on which the rest build. Add its rows.")
    return pd.DataFrame(rows)


def vulnerability(indicators: pd.DataFrame) -> pd.DataFrame:
    """The chance that each currency loses a fifth of its dollar value within twelve months.

    `indicators` has the columns indicator (usd_rate, cpi or reserves), currency, month and value.
    usd_rate is the month's average, in units per dollar. There is a row for each month from 2005
    that has a rate and twelve before it, with its month as text, a period or a date, as was given.
    """
    result, given = assess(as_indicators(indicators))[_PUBLIC], indicators["month"]
    if isinstance(given.dtype, pd.PeriodDtype):
        return result.assign(month=result["month"].dt.to_period("M"))
    is_text = pd.api.types.is_string_dtype(given.astype(object).dropna())
    return result.assign(month=result["month"].dt.strftime("%Y-%m")) if is_text else result
