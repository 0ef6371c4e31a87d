"""pandera's checks on quotes as they arrive. A bad quote is set aside, and the rest go on."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from fxtail.errors import InputError
from fxtail.reading.rates.cut_off import CUT_MARK
from fxtail.reading.rates.result import Reading
from schemas.outgoing import check_types

_SMALLEST_RATE, _LARGEST_RATE = 1e-30, 1e30
_MAX_CONFLICTING_DAYS = 30
CUT_OFF_REASON = "the file seems cut off inside this number"
_CONFLICT = "another quote of this pair and day has a different rate"


@dataclass(frozen=True)
class CheckedQuotes:
    """One source's quotes, split into those that passed the checks and those that did not.

    Both frames have base, currency, quote_date, file and line. `accepted` adds rate, and
    `quarantined` adds text and reason. `may_revise` says whether they may replace stored quotes.
    """

    source: str
    accepted: pd.DataFrame
    quarantined: pd.DataFrame
    may_revise: bool


def rule(reason: str, holds: Callable[[Any], Any]) -> pa.Check:
    """Return a check that also sees missing values, and gives `reason` for each row that fails it."""
    return pa.Check(holds, error=reason, ignore_na=False)


def _schema(today: date) -> pa.DataFrameSchema:
    # Some central banks publish tomorrow's rate, and tomorrow has already begun in Asia.
    latest = pd.Timestamp(today + timedelta(days=1))
    dates = [
        rule("the date cannot be read", lambda day: day.notna()),
        rule("the date is in the future", lambda day: ~(day > latest)),
    ]
    rates = [
        rule("the rate is not a number", lambda rate: rate.notna()),
        rule("the rate is infinite", lambda rate: ~np.isinf(rate)),
        rule("the rate is zero", lambda rate: rate != 0),
        rule("the rate is negative", lambda rate: ~(rate < 0)),
        rule(
            f"the rate is outside {_SMALLEST_RATE:g} to {_LARGEST_RATE:g}",
            lambda rate: ~((rate < _SMALLEST_RATE) | (rate > _LARGEST_RATE)),
        ),
    ]
    return pa.DataFrameSchema(
        {
            "quote_date": pa.Column(checks=dates, nullable=True),
            "rate": pa.Column(float, rates, nullable=True),
        }
    )


def first_failures(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> "pd.Series[str]":
    """Return the reason of each bad row's first failed check, indexed by the row's label."""
    try:
        schema.validate(rows[list(schema.columns)], lazy=True)
    except SchemaErrors as errors:
        failures = errors.failure_cases.sort_values(["column", "check_number"])
        first = failures.drop_duplicates("index")
        return pd.Series(first["check"].to_numpy(), index=first["index"].astype("int64"))
    return pd.Series([], index=pd.Index([], dtype="int64"), dtype=str)


def _without_repeats(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.Index]:
    """Return one row per pair and day, and the index of the rows dropped for conflicting rates.

    A pair is the same pair whichever way round it is written.
    """
    codes, names = pd.factorize(pd.concat([rows["base"], rows["currency"]]))
    base, currency = codes.reshape(2, -1)
    pair = np.minimum(base, currency) * len(names) + np.maximum(base, currency)
    day = rows["quote_date"].to_numpy().astype("datetime64[D]").astype(np.int64)
    key = pd.Series(pair * 2**24 + day, index=rows.index)
    is_shared = key.duplicated(keep=False)
    if not is_shared.any():
        return rows, rows.index[:0]
    log_rate = pd.Series(np.sign(currency - base) * np.log(rows["rate"]))[is_shared]
    groups = log_rate.groupby(key[is_shared])
    conflicts = log_rate.index[groups.transform("max") - groups.transform("min") > 1e-12]
    return rows[~key.duplicated() & ~rows.index.isin(conflicts)], conflicts


def _refuse_two_publishers(source: str, rows: pd.DataFrame, conflicts: pd.Index) -> None:
    """A few contradictions are slips. Files that disagree day after day have different fixings."""
    files = rows.loc[conflicts].groupby("file")["quote_date"].nunique()
    if (files > _MAX_CONFLICTING_DAYS).sum() > 1:
        first, second = files.nlargest(2).index
        raise InputError(
            f"{first} and {second} disagree on {files.nlargest(2).min():,} days, so they cannot "
            f"both be source {source!r}. Run them one at a time, each with its own --source-name."
        )


def _check(source: str, rows: pd.DataFrame, may_revise: bool, today: date) -> CheckedQuotes:
    check_types(rows[["base", "currency", "quote_date", "rate"]])
    reasons = first_failures(_schema(today), rows)
    accepted, conflicts = _without_repeats(rows.drop(reasons.index))
    _refuse_two_publishers(source, rows, conflicts)
    reasons = pd.concat([reasons, pd.Series(_CONFLICT, index=conflicts)]).sort_index()
    bad = rows.loc[reasons.index].assign(reason=reasons)
    bad["text"] = bad["text"].astype(object).fillna(bad["rate"].map("{:.15g}".format))
    bad.loc[bad["text"].astype(str).str.endswith(CUT_MARK), "reason"] = CUT_OFF_REASON
    if accepted.empty and not bad.empty:
        first = bad.iloc[0]
        raise InputError(
            f"None of the {len(bad):,} quotes in {first['file']} can be used. On line "
            f"{first['line']}, {first['reason']} ({first['text']}). Check the file or --column, "
            "or describe the file in a layout: --save-layout FILE writes one to edit."
        )
    return CheckedQuotes(
        source, accepted.drop(columns="text"), bad.drop(columns="rate"), may_revise
    )


def check_readings(
    readings: Iterable[Reading], today: date, as_of: date | None = None
) -> list[CheckedQuotes]:
    """Check each source's readings together, so that two files cannot contradict each other.

    Quotes after `as_of` are dropped. Readings that may not revise stored quotes are checked apart,
    and come first in the result.
    """
    groups: dict[tuple[bool, str], list[pd.DataFrame]] = {}
    for reading in readings:
        rows = reading.rows
        if as_of is not None:
            rows = rows[~(rows["quote_date"] > pd.Timestamp(as_of))]
        groups.setdefault((reading.may_revise, reading.source), []).append(rows)
    return [
        _check(source, pd.concat(parts, ignore_index=True), may_revise, today)
        for (may_revise, source), parts in sorted(groups.items(), key=lambda item: item[0])
    ]
