"""Which columns say when each amount falls due. What cannot be dated stays spot, and is named."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from fxtail.arrays import Dates
from fxtail.errors import listed
from fxtail.reading.cells.dates import looks_like_date, looks_like_stamp
from fxtail.reading.cells.words import folded
from fxtail.reading.grid import shown
from fxtail.reading.positions.due_days import (
    UNDATED,
    UndatedError,
    days_of_cells,
    days_of_headers,
)
from fxtail.reading.positions.legs import Leg
from fxtail.reading.positions.periods import period_in
from fxtail.reading.positions.table import Table, is_amount
from fxtail.reading.positions.vocabulary import says, says_only, side_of

_NO_DATE = r"[-\u2013\u2014]?|n/?a|none|spot|open|cash|on demand|perpetual"
_MOST_YEARS = 100
_BY_NAME, _BY_PAYMENT, _BY_DAYS, _UNKNOWN = 3, 2, 1, 0
"""How sure a header is: "Due date", then "Value date", then a bare "Date" or "Month"."""


@dataclass
class Dating:
    by_row: Dates
    by_column: dict[int, Dates] = field(default_factory=dict)
    """For a column of amounts that has days of its own."""
    faults: list[str] = field(default_factory=list)
    """Dates that were meant, and could not be read."""

    def of(self, column: int) -> Dates:
        return self.by_column.get(column, self.by_row)


def _sureness(header: str) -> int:
    if says(header, "due"):
        return _BY_NAME
    if says(header, "past", "snapshot", "cleared"):
        return _UNKNOWN
    if says(header, "paid") or side_of(header):
        return _BY_PAYMENT
    return _BY_DAYS * says_only(header, "date", "period", "plain", "plan", "fiscal")


def _candidates(table: Table) -> dict[int, int]:
    """Unused columns that may hold due dates, with how sure their headers are."""
    # A bare name is not enough: "Out" is October in Portugal.
    timed = table.mostly(
        lambda cell: looks_like_date(cell) or (not cell.isalpha() and period_in(cell))
    )
    found = {}
    for column in filter(table.distinct, table.unused):
        header = table.header[column]
        is_named = says(header, "due", "period") and says_only(
            header, "due", "date", "period", "fiscal"
        )
        if folded(header) == "due" and column not in timed and column in table.mostly(is_amount):
            if all(map(looks_like_stamp, table.distinct(column))):
                found[column] = _UNKNOWN
        elif column in timed or (is_named and not any(map(side_of, table.distinct(column)))):
            found[column] = _sureness(header)
    return found


def _roughly(table: Table, column: int) -> Dates:
    """With any doubt settled by a guess, to see only whether the days lie ahead."""
    for guesses in ({}, {"date_order": "dmy", "year_end": 12}):
        options = table.options.model_copy(update=guesses)
        with suppress(UndatedError):
            return days_of_cells(replace(table, used=set(table.used), options=options), column)
    return np.full(len(table.body), UNDATED)


def _doubt(table: Table, columns: list[int]) -> UndatedError:
    table.used.update(columns)
    names = listed([table.name(column) for column in columns])
    return UndatedError(
        f"{'Each of ' * (len(columns) > 1)}{names} could be when the amounts fall due. Give "
        f"--due-column {table.argument(columns[0])} if it is, or else --ignore-column."
    )


def _due_columns(table: Table, today: np.datetime64) -> list[int]:
    """The surest, and then any that fill its blanks. Another day ahead is a doubt."""
    ranked = _candidates(table)
    days = {column: _roughly(table, column) for column in ranked}
    is_ahead = {c: (own > today).sum() >= (own <= today).sum() for c, own in days.items()}
    likely = [c for c in ranked if ranked[c] > _BY_DAYS or is_ahead[c]]
    if not likely:
        return []
    best = max(likely, key=lambda column: ranked[column])
    has_terms = any(says(header, "terms") for header in table.header.values())
    chosen, rivals = [best], []
    for other in (c for c in ranked if c != best):
        differs = ~np.isnat(days[best]) & ~np.isnat(days[other]) & (days[best] != days[other])
        is_due = ranked[other] or not says(table.header[other], "past", "snapshot", "period")
        if ranked[other] == _BY_DAYS and says(table.header[other], "period"):
            continue
        if (differs & ((days[other] > today) | (ranked[other] == ranked[best]))).any() and is_due:
            rivals.append(other)
        elif ranked[other] > _BY_DAYS and (np.isnat(days[best]) & ~np.isnat(days[other])).any():
            chosen.append(other)
    if rivals or not ranked[best] or (has_terms and ranked[best] < _BY_NAME):
        raise _doubt(table, [best, *rivals])
    words = (cell for c in table.unused for cell in table.distinct(c)[:50])
    if sum(rank > _BY_DAYS for rank in ranked.values()) > 1 and any(says(w, "swap") for w in words):
        raise UndatedError(
            "A swap is two exchanges. Give each a row, and --due-column with the day of each."
        )
    return chosen


def _of_rows(table: Table, column: int, today: np.datetime64, faults: list[str]) -> Dates:
    table.used.add(column)
    days, cells = days_of_cells(table, column), table.body[column]
    days[np.abs(days - today) > np.timedelta64(365 * _MOST_YEARS, "D")] = UNDATED
    is_bad = np.isnat(days)
    is_bad[is_bad] = [not re.fullmatch(_NO_DATE, folded(cell)) for cell in cells[is_bad]]
    if is_bad.any():
        lines = listed([str(line) for line in cells.index[is_bad].unique()])
        faults.append(
            f"{table.name(column)} has no date on line {lines}, such as "
            f"{shown(cells[is_bad].iloc[0])!r}. Write a day, a month or a quarter, with its year."
        )
    if not np.isnat(days).all():
        is_period = any(map(period_in, cells[~np.isnat(days)].head(1)))
        is_period |= says(table.header[column], "period")
        table.said.append(f"due {'at the end of' if is_period else 'on'} {table.name(column)}")
    return days


def _of_each_leg(table: Table, legs: list[Leg]) -> dict[int, int]:
    """By column of amounts, that of its dates: a pay date and a receive date."""
    sided = {side_of(table.header[c]): c for c in table.mostly(looks_like_date)}
    sides = {column: side for leg in legs for column, side in leg.sides.items()}
    is_paired = len(legs) == 2 and set(sides.values()) == {1, -1} <= set(sided)
    return {column: sided[side] for column, side in sides.items()} if is_paired else {}


def _date(dating: Dating, table: Table, legs: list[Leg], today: np.datetime64) -> None:
    if name := table.options.due_column:
        dating.by_row = _of_rows(table, table.column_named(name), today, dating.faults)
    elif found := days_of_headers(table, [c for leg in legs for c in leg.sides], today):
        dating.by_column = {c: np.full(len(table.body), day) for c, day in found.items()}
        span = f"{min(found.values())} to {max(found.values())}"
        table.said.append(f"due at the end of each column's period, {span}")
        table.steady[table.said[-1]] = "due at the end of each column's period"
    elif paired := _of_each_leg(table, legs):
        dating.by_column = {
            c: _of_rows(table, own, today, dating.faults) for c, own in paired.items()
        }
    else:
        for column in _due_columns(table, today):
            days = _of_rows(table, column, today, dating.faults)
            dating.by_row = np.where(np.isnat(dating.by_row), days, dating.by_row)


def dating_of(table: Table, legs: list[Leg], today: date) -> Dating:
    """`table.body` must hold positions alone."""
    dating = Dating(np.full(len(table.body), UNDATED))
    try:
        _date(dating, table, legs, np.datetime64(today))
    except UndatedError as error:
        dating.faults.append(str(error))
    return dating
