"""The rule for when each amount falls due. What cannot be dated stays spot, and is named."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from fxtail.arrays import Dates
from fxtail.reading.cells.date_formats import guess_formats
from fxtail.reading.cells.dates import NO_DATE, looks_like_date, looks_like_stamp, order_of
from fxtail.reading.cells.words import folded
from fxtail.reading.layout import Findings
from fxtail.reading.notes import note
from fxtail.reading.positions.due_days import days_of_cells, days_of_headers
from fxtail.reading.positions.rules.clues import PositionClues
from fxtail.reading.positions.vocabulary import period_in, says, says_just, says_only, side_of
from fxtail.reading.refusals import Refusal

_BY_NAME, _BY_PAYMENT, _BY_DAYS, _UNKNOWN = 3, 2, 1, 0
"""How sure a header is: "Due date", then "Value date", then a bare "Date" or "Month"."""
Keys = dict[str, Any]


def _sureness(header: str) -> int:
    if says(header, "due"):
        return _BY_NAME
    if says(header, "past", "snapshot", "paid"):
        return _UNKNOWN
    if says(header, "payment") or side_of(header):
        return _BY_PAYMENT
    return _BY_DAYS if says_only(header, "date", "period", "plain", "plan", "fiscal") else _UNKNOWN


def _is_time(cell: str) -> bool:
    """Whether it is a day or a period. A bare name is not enough: "Out" is October in Portugal."""
    return looks_like_date(cell) or bool(not cell.isalpha() and period_in(cell))


def _candidates(clues: PositionClues) -> dict[str, int]:
    """Return the unused columns that may hold due dates, with how sure their headers are."""
    timed, ranks = clues.mostly(_is_time), {}
    for column in filter(clues.table.distinct, clues.not_headed(clues.unused, "fixing")):
        header, cells = clues.header(column), clues.table.distinct(column)
        is_plain = says_only(header, "due", "date", "period", "fiscal")
        if column in timed:
            ranks[column] = _sureness(header)
        elif folded(header) == "due" and column in clues.numeric:  # perhaps an amount that is due
            if all(map(looks_like_stamp, cells)):
                ranks[column] = _UNKNOWN
        elif is_plain and says(header, "due", "period") and not any(map(side_of, cells)):
            ranks[column] = _sureness(header)
    return ranks


def _formats(clues: PositionClues, cells: list[str], order: str | None) -> tuple[str, ...]:
    """Return the cells' date formats. The table's other dates can settle whether the day is first."""
    cells = list(filter(looks_like_date, cells))
    if not order:
        others = [cell for column in clues.dated for cell in clues.table.distinct(column)]
        with suppress(Refusal):
            order = order_of(guess_formats([*cells, *others], None, are_due=True))
    return guess_formats(cells, order, are_due=True)


def _keys_for(clues: PositionClues, columns: list[str], order: str | None) -> Keys:
    """The layout's keys for reading those columns, with the year and the day if they stand apart."""
    fixings = [*clues.headed(clues.unused, "fixing"), *filter(None, [clues.layout.expiry_column])]
    cells = [cell for column in (*columns, *fixings) for cell in clues.table.distinct(column)]
    keys: Keys = {"date_format": _formats(clues, cells, order)}
    years = [c for c in clues.unused if says_just(clues.header(c), "year", "fiscal")]
    days = [c for c in clues.unused if says_just(clues.header(c), "day", "fiscal")]
    is_bare = all(re.fullmatch(r"\D*\d?\d?", cell) for cell in cells)
    if len(years) == 1 and is_bare and not clues.says(columns[0], "day"):
        keys |= {"year_column": years[0], "day_column": days[0] if days else None}
    return keys


def _roughly(clues: PositionClues, column: str) -> Dates:
    """The column's days with any doubt settled by a guess, to see only whether they lie ahead."""
    for order in (clues.options.date_order, "dmy"):
        with suppress(Refusal):
            keys = _keys_for(clues, [column], order) | {"year_end": clues.layout.year_end or 12}
            return days_of_cells(clues.table, column, clues.layout.changed(**keys))
    return np.full(len(clues.table.body), NO_DATE)


def _refuse_swaps(clues: PositionClues, ranks: dict[str, int]) -> None:
    """Refuse to choose between what may be the near and the far day of a swap."""
    cells = (cell for column in clues.wordy for cell in clues.table.distinct(column)[:50])
    if sum(rank > _BY_DAYS for rank in ranks.values()) > 1 and any(says(c, "swap") for c in cells):
        raise Refusal("swap")


def _due_columns(clues: PositionClues) -> list[str]:
    """Return the surest column of due dates, then any that fill its blanks. A rival is refused."""
    ranks, today = _candidates(clues), np.datetime64(clues.today)
    days = {column: _roughly(clues, column) for column in ranks}
    ahead = [c for c in ranks if (days[c] > today).sum() >= (days[c] <= today).sum()]
    likely = [column for column in ranks if ranks[column] > _BY_DAYS or column in ahead]
    if not likely:
        return []
    best = max(likely, key=lambda column: ranks[column])
    chosen, rivals = [best], []
    for other, rank in ranks.items():
        if other == best or (rank == _BY_DAYS and clues.says(other, "period")):
            continue
        differs = ~np.isnat(days[best]) & ~np.isnat(days[other]) & (days[best] != days[other])
        is_due = rank or not clues.says(other, "past", "snapshot", "period")
        if is_due and (differs & ((days[other] > today) | (rank == ranks[best]))).any():
            rivals.append(other)
        elif rank > _BY_DAYS and (np.isnat(days[best]) & ~np.isnat(days[other])).any():
            chosen.append(other)
    has_terms = any(says(header, "terms") for header in clues.headers)
    if rivals or not ranks[best] or (has_terms and ranks[best] < _BY_NAME):
        raise Refusal("which_due", columns=[best, *rivals], column=best)
    _refuse_swaps(clues, ranks)
    return chosen


def _in_headers(clues: PositionClues) -> Keys:
    """Return the keys for amounts headed by periods. A lone past one is a balance, and gets none."""
    headers = map(clues.header, clues.layout.amount_columns)
    timed = [header for header in headers if period_in(header) or looks_like_date(header)]
    if not timed:
        return {}
    days = [header for header in timed if not period_in(header)]
    keys = {"due_in_headers": True, "date_format": _formats(clues, days, clues.options.date_order)}
    if len(timed) > 1:
        return keys
    with suppress(Refusal):
        ends = days_of_headers(clues.table, clues.layout.changed(**keys)).values()
        return keys if any(day > np.datetime64(clues.today) for day in ends) else {}
    return {}


def _of_each_leg(clues: PositionClues) -> Keys:
    """Return the keys for a deal that has a pay date and a receive date, or none."""
    dated = {side_of(clues.header(column)): column for column in clues.dated}
    sides = {amount: clues.side_of_amount(amount) for amount in clues.layout.amounts}
    if not (clues.layout.has_two_legs and set(sides.values()) == {1, -1} <= set(dated)):
        return {}
    amounts = tuple(amount.changed(due_column=dated[side]) for amount, side in sides.items())
    return _keys_for(clues, [dated[1], dated[-1]], clues.options.date_order) | {"amounts": amounts}


def _of_rows(clues: PositionClues) -> Keys:
    if not (columns := list(clues.layout.due_columns) or _due_columns(clues)):
        return {}
    return _keys_for(clues, columns, clues.options.date_order) | {"due_columns": tuple(columns)}


def due_dates(clues: PositionClues) -> Findings:
    """Due dates come from the user's column, the headers, a column per leg, or the likeliest one."""
    ways = (_of_rows,) if clues.layout.due_columns else (_in_headers, _of_each_leg, _of_rows)
    try:
        yield next(filter(None, (way(clues) for way in ways)), {})
    except Refusal as question:
        yield {"due_columns": ()}
        yield note("undated", question=str(question))
