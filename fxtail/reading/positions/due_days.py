"""The days on which amounts fall due, from the cells or the headers that a layout names."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from fxtail.arrays import Dates
from fxtail.reading.cells.dates import NO_DATE, STAMP, looks_like_date, month_number, parse_dates
from fxtail.reading.cells.periods import CalendarPeriod, with_years
from fxtail.reading.cells.words import folded, words_in
from fxtail.reading.grid import TYPED
from fxtail.reading.positions.layout import PositionsLayout
from fxtail.reading.positions.vocabulary import period_in, says
from fxtail.reading.refusals import Refusal
from fxtail.reading.table import Table

_UNDATED = r"[-\u2013\u2014]?|n/?a|none|spot|open|cash|on demand|perpetual"
_MAY_BE_A_DAY = r"[^\W\d]{3,}\.? \d\d"
_YEARS_AHEAD, _FARTHEST = 60, np.timedelta64(36_500, "D")


def _last_days(periods: list[CalendarPeriod], layout: PositionsLayout, example: str) -> Dates:
    if not all(period.year for period in periods):
        raise Refusal("no_year", example=example)
    if any(period.is_fiscal for period in periods) and not layout.year_end:
        raise Refusal("fiscal_year", example=example)
    months = np.array([period.last_month(layout.year_end) for period in periods])
    return np.asarray((months + 1).astype("datetime64[D]") - 1)


def _with_titles_year(table: Table, periods: list[CalendarPeriod]) -> list[CalendarPeriod]:
    """Return the periods with the year of a title such as "Forecast 2027", if that is sure.

    A title that has a month or a day is passed over: it may say when the file was printed.
    """
    titles = [*table.titles, table.grid.sheet]
    titles = [title for title in titles if not any(map(month_number, words_in(title)))]
    text = " ".join(title for title in titles if not any(map(looks_like_date, title.split())))
    split = re.search(r"\b(20\d\d)[-/](?:20)?\d\d\b", text)
    stated = sorted({int(year) for year in re.findall(r"(?<!\d)20\d\d\b", text)})
    stated = [int(split[1]), int(split[1]) + 1] if split else stated
    is_fiscal = bool(split) or says(text, "fiscal")
    if is_fiscal and stated and all(period.months > 1 for period in periods):
        return [replace(period, is_fiscal=True) for period in with_years(periods, stated[-1])]
    dated = with_years(periods, stated[0]) if stated else periods
    is_sure = sorted({period.year or 0 for period in dated}) == stated
    return dated if is_sure and (split or not is_fiscal) else periods


def days_of_headers(table: Table, layout: PositionsLayout) -> dict[str, np.datetime64]:
    """By column of amounts, the last day of the period that its header names."""
    columns = layout.amount_columns
    # An empty column has no amounts, but may be the one that starts a year.
    headed = (c for c in table.columns if c in columns or not table.distinct(c))
    run = {column: period for column in headed if (period := period_in(table.header(column)))}
    days = {}
    if named := [column for column in columns if column in run]:
        periods = list(run.values())
        year = layout.year or periods[0].year
        periods = with_years(periods, year) if year else _with_titles_year(table, periods)
        days = dict(zip(run, _last_days(periods, layout, named[0]), strict=True))
    headers = pd.Series([table.header(column) for column in columns], dtype="str")
    daily = zip(columns, parse_dates(headers, layout.date_format, _YEARS_AHEAD), strict=True)
    return {c: days.get(c, day) for c, day in daily if c in days or not np.isnat(day)}


def _with_year_and_day(table: Table, column: str, layout: PositionsLayout) -> "pd.Series[str]":
    cells = table.body[column]
    if not layout.year_column:
        return cells
    year, part = table.body[layout.year_column].str.lstrip(TYPED), cells.str.lstrip(TYPED)
    if says(table.header(layout.year_column), "fiscal"):
        year = "FY" + year.str.lstrip("FYfy ")
    if says(table.header(column), "quarter"):
        part = part.str.replace(r"^(?=\d$)", "Q", regex=True)
    if layout.day_column:
        day = table.body[layout.day_column].str.lstrip(TYPED)
        return (year + "-" + part + "-" + day).mask(cells == "", "")
    return (part + "/" + year).mask(cells == "", "")


def days_of_cells(table: Table, column: str, layout: PositionsLayout) -> Dates:
    """Each row's day, or the last day of its period; NaT where there is neither."""
    codes, distinct = pd.factorize(_with_year_and_day(table, column, layout))
    days = parse_dates(pd.Series(distinct), (*layout.date_format, STAMP), _YEARS_AHEAD)
    is_day, is_monthly = ~np.isnat(days), says(table.header(column), "period")
    months = days[is_day].astype("datetime64[M]")
    # A spreadsheet keeps a month as its first day.
    if is_monthly and (days[is_day] == months).all():
        days[is_day] = (months + 1).astype("datetime64[D]") - 1
    periods = {}
    for at in np.flatnonzero(~is_day).tolist():
        may_be_day = not is_monthly and re.fullmatch(_MAY_BE_A_DAY, distinct[at])
        if not may_be_day and (period := period_in(distinct[at])):
            periods[at] = period
    if periods:
        dated = with_years([*periods.values()], layout.year) if layout.year else [*periods.values()]
        days[list(periods)] = _last_days(dated, layout, distinct[min(periods)])
    return np.asarray(days[codes])


def _days_of_rows(
    table: Table, columns: tuple[str, ...], layout: PositionsLayout, faults: list[Refusal]
) -> Dates:
    """Return each row's first day among the columns, and add any unreadable cells to `faults`."""
    days = np.full(len(table.body), NO_DATE)
    for column in columns:
        read = days_of_cells(table, column, layout)
        read[np.abs(read - np.datetime64("today")) > _FARTHEST] = NO_DATE
        is_undated = table.rows_where(column, lambda cell: re.fullmatch(_UNDATED, folded(cell)))
        if len(bad := table.body[column][np.isnat(read) & ~is_undated]):
            lines, cell = list(bad.index), bad.iloc[0]
            faults.append(Refusal("no_due_date", column=column, lines=lines, cell=cell))
        days = np.where(np.isnat(days), read, days)
    return days


def due_days(table: Table, layout: PositionsLayout) -> tuple[dict[str, Dates], list[Refusal]]:
    """Return each row's due day or NaT, by column of amounts; and why any could not be read."""
    faults: list[Refusal] = []
    days: dict[str, Dates] = {c: np.full(len(table.body), NO_DATE) for c in layout.amount_columns}
    try:
        by_header = days_of_headers(table, layout) if layout.due_in_headers else {}
        by_row = _days_of_rows(table, layout.due_columns, layout, faults)
        for amount in layout.amounts:
            if amount.due_column:
                days[amount.column] = _days_of_rows(table, (amount.due_column,), layout, faults)
            else:
                days[amount.column][:] = by_header.get(amount.column, by_row)
    except Refusal as refusal:
        faults.append(refusal)
    return days, faults
