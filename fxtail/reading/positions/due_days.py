"""The days that headers and cells stand for."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from fxtail.arrays import Dates
from fxtail.errors import InputError
from fxtail.reading.cells.dates import (
    looks_like_date,
    looks_like_stamp,
    month_number,
    read_dates,
)
from fxtail.reading.cells.words import words_in
from fxtail.reading.grid import TYPED, shown
from fxtail.reading.positions.periods import Period, counted_from, period_in
from fxtail.reading.positions.table import Table
from fxtail.reading.positions.vocabulary import says, says_only

UNDATED = np.datetime64("NaT", "D")
_DAY = r"[^\W\d]{3,}\.? \d\d"


class UndatedError(InputError):
    """The amounts can be read all the same."""


def _last_days(table: Table, periods: list[Period], example: str) -> list[np.datetime64]:
    if not all(period.year for period in periods):
        raise UndatedError(f"{example} has no year. Give --year with that of the first period.")
    if any(period.is_fiscal for period in periods) and not table.options.year_end:
        raise UndatedError(
            f"{example} is in a fiscal year. Give --year-end with that year's last month, such as 3."
        )
    return [period.last_day(table.options.year_end) for period in periods]


def _with_years(table: Table, periods: list[Period]) -> list[Period]:
    """From a title such as "Forecast 2027". One that has a month may say when it was printed."""
    if year := table.options.year or periods[0].year:
        return counted_from(periods, year)
    titles = [
        text
        for text in (*table.titles, table.grid.sheet)
        if not any(map(looks_like_date, text.split()))
        and not any(map(month_number, words_in(text)))
    ]
    text = " ".join(titles)
    split = re.search(r"\b(20\d\d)[-/](?:20)?\d\d\b", text)
    stated = sorted({int(year) for year in re.findall(r"(?<!\d)20\d\d\b", text)})
    stated = [int(split[1]), int(split[1]) + 1] if split else stated
    is_fiscal = bool(split) or says(text, "fiscal")
    if is_fiscal and stated and all(period.months > 1 for period in periods):
        return [replace(one, is_fiscal=True) for one in counted_from(periods, stated[-1])]
    dated = counted_from(periods, stated[0]) if stated else periods
    is_sure = sorted({period.year or 0 for period in dated}) == stated
    return dated if is_sure and (split or not is_fiscal) else periods


def days_of_headers(
    table: Table, columns: list[int], today: np.datetime64
) -> dict[int, np.datetime64]:
    periods = {c: period for c in sorted(columns) if (period := period_in(table.header[c]))}
    found = {}
    if periods:
        # An empty column has no amounts, but may be the one that starts a year.
        headed = {
            c: period_in(h)
            for c, h in table.header.items()
            if c in periods or not table.distinct(c)
        }
        run = {column: period for column, period in headed.items() if period}
        dated = [
            one
            for c, one in zip(run, _with_years(table, [*run.values()]), strict=True)
            if c in periods
        ]
        with suppress(*[UndatedError] * (len(periods) == 1)):
            days = _last_days(table, dated, f"The column {table.name(min(periods))}")
            found = dict(zip(periods, days, strict=True))
    if daily := [c for c in columns if c not in periods and looks_like_date(table.header[c])]:
        found |= zip(daily, _days(table, pd.Series([table.header[c] for c in daily])), strict=True)
    # One column that is headed by a past day is that day's balance.
    return {} if len(found) == 1 and max(found.values()) <= today else found


def _days(table: Table, cells: "pd.Series[str]") -> Dates:
    """The table's other dates can settle whether the day comes first."""
    others = [table.body[column] for column in table.mostly(looks_like_date)]
    if not (order := table.options.date_order):
        with suppress(InputError):
            return read_dates(pd.concat([cells, *others]), None).days[: len(cells)]
    try:
        return read_dates(cells, order).days
    except InputError as error:
        raise UndatedError(str(error)) from None


def _with_year_column(table: Table, column: int) -> "pd.Series[str]":
    """And with that of days, if there is one."""
    cells, header = table.body[column], table.header
    years, days = (
        [c for c in table.unused if says(header[c], kind) and says_only(header[c], kind, "fiscal")]
        for kind in ("year", "day")
    )
    is_bare = all(re.fullmatch(r"\D*\d?\d?", cell) for cell in table.distinct(column))
    if len(years) != 1 or not is_bare or says(header[column], "day"):
        return cells
    table.used.update([*years, *days[:1]])
    year, cells = (one.str.lstrip(TYPED) for one in (table.body[years[0]], cells))
    if says(header[years[0]], "fiscal"):
        year = "FY" + year.str.lstrip("FYfy ")
    if says(header[column], "quarter"):
        cells = cells.str.replace(r"^(?=\d$)", "Q", regex=True)
    if days:
        return (year + "-" + cells + "-" + table.body[days[0]].str.lstrip(TYPED)).mask(
            cells == "", ""
        )
    return (cells + "/" + year).mask(cells == "", "")


def days_of_cells(table: Table, column: int) -> Dates:
    codes, distinct = pd.factorize(_with_year_column(table, column))
    days = np.full(len(distinct), UNDATED)
    is_day = np.array([looks_like_date(cell) for cell in distinct], dtype=bool)
    is_monthly = says(table.header[column], "period")
    if is_day.any():
        days[is_day] = _days(table, pd.Series(distinct[is_day]))
        # A spreadsheet keeps a month as its first day.
        if is_monthly and (days[is_day] == (months := days[is_day].astype("datetime64[M]"))).all():
            days[is_day] = (months + 1).astype("datetime64[D]") - 1
    periods = {
        at: one for at in np.flatnonzero(~is_day).tolist() if (one := period_in(distinct[at]))
    }
    if not is_monthly:  # Dec 28 may be a day
        periods = {at: one for at, one in periods.items() if not re.fullmatch(_DAY, distinct[at])}
    if periods:
        example = f"{shown(distinct[min(periods)])!r} in {table.name(column)}"
        dated = [*periods.values()]
        dated = counted_from(dated, table.options.year) if table.options.year else dated
        days[list(periods)] = _last_days(table, dated, example)
    is_stamp = np.isnat(days) & np.array([looks_like_stamp(cell) for cell in distinct], dtype=bool)
    if is_stamp.any():
        days[is_stamp] = read_dates(pd.Series(distinct[is_stamp]), None, are_stamps=True).days
    return np.asarray(days[codes])
