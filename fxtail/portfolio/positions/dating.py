"""When each amount falls due. What cannot be dated stays a spot position, and is named."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import pandas as pd

from fxtail.arrays import Dates
from fxtail.errors import InputError, listed
from fxtail.portfolio.positions.periods import Period, counted_from, period_in
from fxtail.portfolio.positions.table import Table, is_amount
from fxtail.portfolio.positions.vocabulary import says, says_only
from fxtail.sources.tables.dates import (
    looks_like_date,
    looks_like_stamp,
    month_number,
    read_dates,
)
from fxtail.sources.tables.grid import TYPED, shown
from fxtail.sources.tables.words import folded, words_in

UNDATED = np.datetime64("NaT", "D")
_NO_DATE = r"[-\u2013\u2014]?|n/?a|none|spot|open|cash|on demand|perpetual"
_MOST_YEARS = 100
_BY_NAME, _BY_PAYMENT, _BY_DAYS = 3, 2, 1
"""How sure a header is: "Due date", then "Value date", then a bare "Date" or "Month"."""


class _UndatedError(InputError):
    """The amounts can be read all the same."""


@dataclass
class Dating:
    by_row: Dates
    by_column: dict[int, np.datetime64] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)
    """Dates that were meant, and could not be read."""

    def of(self, column: int) -> Dates:
        own = self.by_column.get(column)
        return self.by_row if own is None else np.full(len(self.by_row), own)


def _last_days(table: Table, periods: list[Period], example: str) -> list[np.datetime64]:
    if not all(period.year for period in periods):
        raise _UndatedError(f"{example} has no year. Give --year with that of the first period.")
    if any(period.is_fiscal for period in periods) and not table.options.year_end:
        raise _UndatedError(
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
    stated = sorted({int(year) for text in titles for year in re.findall(r"\b20\d\d\b", text)})
    dated = counted_from(periods, stated[0]) if stated else periods
    if sorted({period.year or 0 for period in dated}) != stated:
        return periods
    is_fiscal = any(re.search(r"(?i)\bfy|fiscal", text) for text in titles)
    return [replace(period, is_fiscal=is_fiscal) for period in dated]


def _of_headers(table: Table, columns: list[int], today: np.datetime64) -> dict[int, np.datetime64]:
    periods = {c: period for c in columns if (period := period_in(table.header[c]))}
    found = {}
    if periods:
        dated = _with_years(table, list(periods.values()))
        with suppress(*[_UndatedError] * (len(periods) == 1)):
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
        raise _UndatedError(str(error)) from None


def _with_year_column(table: Table, column: int) -> "pd.Series[str]":
    cells = table.body[column]
    years = [c for c in table.unused if words_in(h := table.header[c]) and says_only(h, "year")]
    if len(years) != 1 or not all(
        re.fullmatch(r"\D*\d?\d?", cell) for cell in table.distinct(column)
    ):
        return cells
    table.used.add(years[0])
    year, cells = (one.str.lstrip(TYPED) for one in (table.body[years[0]], cells))
    if says(table.header[column], "quarter"):
        cells = cells.str.replace(r"^(?=\d$)", "Q", regex=True)
    return (cells + "/" + year).mask(cells == "", "")


def _of_cells(table: Table, column: int) -> Dates:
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
    if periods:
        example = f"{shown(distinct[min(periods)])!r} in {table.name(column)}"
        dated = [*periods.values()]
        dated = counted_from(dated, table.options.year) if table.options.year else dated
        days[list(periods)] = _last_days(table, dated, example)
    is_stamp = np.isnat(days) & np.array([looks_like_stamp(cell) for cell in distinct], dtype=bool)
    if is_stamp.any():
        days[is_stamp] = read_dates(pd.Series(distinct[is_stamp]), None, are_stamps=True).days
    return np.asarray(days[codes])


def _sureness(header: str) -> int:
    if says(header, "past", "snapshot") and not says(header, "due"):
        return 0
    if says(header, "due"):
        return _BY_NAME
    if says(header, "paid"):
        return _BY_PAYMENT
    return _BY_DAYS * says_only(header, "date", "period", "plain", "plan")


def _candidates(table: Table) -> dict[int, int]:
    """Unused columns that may hold due dates, with how sure their headers are."""
    timed = table.mostly(lambda cell: looks_like_date(cell) or period_in(cell))
    found = {}
    for column in table.unused:
        header = table.header[column]
        is_named = says_only(header, "due", "date") and says(header, "due")
        is_named &= folded(header) != "due" or column not in table.mostly(is_amount)
        is_numbered = says(header, "period") and any(says(h, "year") for h in table.header.values())
        if table.distinct(column) and (column in timed or is_named or is_numbered):
            found[column] = _sureness(header)
    return found


def _lies_ahead(table: Table, column: int, today: np.datetime64) -> bool:
    """Else its days are those on which the rows were booked."""
    trial = replace(table, used=set(table.used))
    for order in (table.options.date_order, "dmy"):
        trial.options = table.options.model_copy(update={"date_order": order})
        with suppress(_UndatedError):
            days = _of_cells(trial, column)
            return bool((days > today).sum() > (days <= today).sum())
    return True


def _due_column(table: Table, today: np.datetime64) -> int | None:
    if name := table.options.due_column:
        return table.column_named(name)
    ranked = _candidates(table)
    ahead = [c for c, sure in ranked.items() if sure <= _BY_DAYS and _lies_ahead(table, c, today)]
    ranked = {c: sure for c, sure in ranked.items() if sure > _BY_DAYS or c in ahead}
    best = [column for column, sure in ranked.items() if sure == max(ranked.values())]
    best = list({tuple(table.body[column]): column for column in reversed(best)}.values())[::-1]
    if len(best) > 1 or (best and not ranked[best[0]]):
        names = listed([table.name(column) for column in best])
        raise _UndatedError(
            f"{'Each of ' * (len(best) > 1)}{names} could be when the amounts fall due. Give "
            f"--due-column {table.argument(best[0])} if it is, or else --ignore-column."
        )
    return best[0] if best else None


def _of_rows(table: Table, column: int, today: np.datetime64, faults: list[str]) -> Dates:
    days, cells = _of_cells(table, column), table.body[column]
    days[np.abs(days - today) > np.timedelta64(365 * _MOST_YEARS, "D")] = UNDATED
    is_bad = np.isnat(days)
    is_bad[is_bad] = [not re.fullmatch(_NO_DATE, folded(cell)) for cell in cells[is_bad]]
    if is_bad.any():
        lines = listed([str(line) for line in cells.index[is_bad].unique()])
        faults.append(
            f"{table.name(column)} has no date on line {lines}, such as "
            f"{shown(cells[is_bad].iloc[0])!r}. Write a day, a month or a quarter."
        )
    table.used.add(column)
    is_day = all(map(looks_like_date, cells[~np.isnat(days)].head(1)))
    table.said.append(f"due {'on' if is_day else 'at the end of'} {table.name(column)}")
    return days


def dating_of(table: Table, amounts: list[int], today: date) -> Dating:
    """`table.body` must hold positions alone."""
    dating, day = Dating(np.full(len(table.body), UNDATED)), np.datetime64(today)
    try:
        if not table.options.due_column and (found := _of_headers(table, amounts, day)):
            dating.by_column = found
            table.said.append(
                f"due at the end of each column's period, {min(found.values())} to "
                f"{max(found.values())}"
            )
        elif (column := _due_column(table, day)) is not None:
            dating.by_row = _of_rows(table, column, day, dating.faults)
    except _UndatedError as error:
        dating.faults.append(str(error))
    return dating
