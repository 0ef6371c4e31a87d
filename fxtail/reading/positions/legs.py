"""Choose the columns that hold currencies and amounts, and how they add up."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fxtail.errors import InputError, listed
from fxtail.quotes.currencies import known_codes
from fxtail.reading.cells.labels import codes_in
from fxtail.reading.cells.words import words_in
from fxtail.reading.grid import NoTableError, matches
from fxtail.reading.positions.periods import follow_each_other, period_in
from fxtail.reading.positions.signs import as_owed, is_named_short, is_reversed
from fxtail.reading.positions.table import Table, code_of, code_or_letters, is_amount
from fxtail.reading.positions.vocabulary import (
    is_money,
    month_of,
    period_of,
    says,
    says_only,
    side_of,
    spaced,
)


@dataclass(frozen=True)
class Leg:
    """Each row has an amount in one currency: the sum of these columns."""

    currency: int
    sides: dict[int, int]
    """By column: 1 if its header means held, -1 if owed, and 0 if it does not say."""


def foreign_code(header: str) -> str | None:
    return min(codes_in(spaced(header)), default=None)


def _is_translated(header: str) -> bool:
    return bool(foreign_code(header) or says(header, "home"))


def _is_amounts(header: str) -> bool:
    return says(header, "amount") and not says(header, "date", "type", "side", "currency")


def _unclear(table: Table, columns: list[int], kind: str) -> InputError:
    names = listed([table.name(column) for column in columns])
    more = " for each that counts, and --short for each that is owed" if kind == "amount" else ""
    return InputError(f"Each of {names} could be the {kind}. Give --{kind}-column{more}.")


def _currency_columns(table: Table) -> list[int]:
    if name := table.options.currency_column:
        return [table.column_named(name)]
    coded = table.mostly(code_of) or table.mostly(
        lambda cell: not side_of(cell) and code_or_letters(cell)
    )
    named = [column for column in coded if says(table.header[column], "currency")]
    sided = [column for column in coded if side_of(table.header[column])]
    columns = sorted({*named, *sided}) or coded
    columns = [c for c in columns if not says(table.header[c], "home")] or columns
    columns = [c for c in columns if says(table.header[c], "own")] or columns
    # A column of names beside the codes says nothing more.
    kinds = {tuple(map(code_of, table.body[c].head(400))): c for c in reversed(columns)}
    if len(columns) > 1:
        exact = table.mostly(lambda cell: cell in known_codes())
        columns = [c for c in kinds.values() if c in exact] or list(kinds.values())
    return sorted(columns)


def _side(table: Table, column: int) -> int:
    header = table.header[column]
    if is_named_short(table.argument(column).strip('"'), table.options):
        return -1
    return abs(side_of(header)) if is_reversed(table.options) else side_of(header)


def _adds_up_to(table: Table, sides: dict[int, int], column: int) -> bool:
    parts = (
        as_owed(values) if side < 0 else values
        for part, side in sides.items()
        for values in [np.nan_to_num(table.numbers(part))]
    )
    total, stated = np.sum(list(parts), axis=0), table.numbers(column)
    is_near = np.isclose(
        total, stated, rtol=1e-3, atol=len(sides) * min(np.nanmax(np.abs(stated)) / 100, 1)
    )
    return bool(is_near[~np.isnan(stated)].all())


def _periods(table: Table, columns: list[int]) -> dict[int, int]:
    """Months or quarters are flows, which add up. Balances on several days do not."""
    kinds = {column: kind for column in columns if (kind := period_of(table.header[column]))}
    planned = [c for c in columns if says(h := table.header[c], "plan") and not side_of(h)]
    kinds = kinds or {column: "planned" for column in planned if period_in(table.header[column])}
    if len(kinds) < 2:
        return {}
    sides = dict.fromkeys(kinds, 0)
    totals = [c for c in columns if says(table.header[c], "total", "amount", "net")]
    is_proven = any(_adds_up_to(table, sides, column) for column in totals)
    is_stock = any(says(text, "stock") for text in (*table.titles, *table.header.values()))
    months = np.array([month_of(table.header[column]) or 0 for column in kinds])
    is_stock |= bool(months.all() and set(np.diff(months) % 12) not in ({1}, {11}))
    is_of_one_kind = set(kinds.values()) in ({"month"}, {"quarter"}, {"half"})
    is_run = is_of_one_kind or follow_each_other([period_in(table.header[c]) for c in kinds])
    if not is_proven and (totals or is_stock or not is_run):
        raise _unclear(table, [*kinds, *totals], "amount")
    table.used.update(totals)
    return sides


def _of_both_sides(table: Table, sides: dict[int, int], others: list[int]) -> dict[int, int]:
    """Assets and liabilities, or debits and credits; a net or a balance must agree with them."""
    stated = [column for column in others if says(table.header[column], "net", "amount", "total")]
    if agreeing := [column for column in stated if _adds_up_to(table, sides, column)]:
        table.used.update(agreeing)
    words = [word for column in sides for word in words_in(table.header[column]) if side_of(word)]
    is_doubled = len(set(words)) < len(words)  # the same debits in two currencies, perhaps
    if not (others or is_doubled) or (agreeing and len(agreeing) == len(stated)):
        return sides
    raise _unclear(table, [*sides, *(stated or others)], "amount")


def _refuse_running_balance(table: Table, columns: list[int]) -> None:
    values = {column: np.nan_to_num(table.numbers(column)) for column in columns}
    for balance in (column for column in columns if says(table.header[column], "stock")):
        steps = np.abs(np.diff(values[balance]))
        others = np.abs([own for column, own in values.items() if column != balance])
        for moves in (others[:, 1:], others[:, :-1]) if len(others) and len(steps) > 1 else ():
            is_step = np.isclose(moves, steps).any(axis=0) & (steps > 0)
            if is_step.sum() > 1 and is_step.mean() > 0.5:
                raise InputError(
                    f"{table.name(balance)} is a running balance, and its rows must not be added "
                    "up. Keep the latest row of each account."
                )


def _amount_columns(table: Table, columns: list[int]) -> dict[int, int]:
    header = table.header
    columns = [c for c in columns if not _is_translated(header[c])] or columns
    columns = [c for c in columns if not says(header[c], "date") or period_of(header[c])] or columns
    if periods := _periods(table, columns):
        return periods
    if len(columns) > 1 and any(says(header[column], "stock") for column in columns):
        _refuse_running_balance(table, columns)
    likely = [c for c in columns if is_money(header[c]) or not says(header[c], "harmless")]
    likely = [c for c in likely if "%" not in header[c]] or likely
    # Else an account's number would do, when the real amounts cannot be read.
    numeric = table.mostly(is_amount)
    unread = [c for c in table.unused if c not in numeric and _is_amounts(header[c])]
    if not any(says(header[c], "amount") or side_of(header[c]) for c in likely) and unread:
        return {unread[0]: _side(table, unread[0])}
    if not likely and len(columns) > 1:
        raise _unclear(table, columns, "amount")
    likely = likely or columns
    sides = {column: side for column in likely if (side := _side(table, column))}
    if len(set(sides.values())) == 2:
        return _of_both_sides(table, sides, [c for c in likely if c not in sides])
    nets = [column for column in likely if says(header[column], "net")]
    if any(says(header[column], "tax") for column in columns):
        raise _unclear(table, likely, "amount")
    named = [column for column in likely if says(header[column], "amount")]
    named = (
        nets or [c for c in named if says(header[c], "own")] or sorted({*named, *sides}) or likely
    )
    if not nets and not any(says(header[column], "amount") for column in named):
        named = likely  # beside the payables, a column with an unknown name may be what is held
    if len(named) > 1:
        raise _unclear(table, named, "amount")
    is_count = says(header[named[0]], "quantity") and says_only(header[named[0]], "quantity", "net")
    if is_count and any(says(header[column], "price") for column in columns):
        raise InputError(
            f"Beside a price, {table.name(named[0])} may count shares. Give --amount-column with "
            "a column of money."
        )
    return {named[0]: sides.get(named[0], 0)}


def _two_legs(table: Table, currencies: list[int], numeric: list[int]) -> list[Leg]:
    header = table.header
    numeric = [column for column in numeric if not says(header[column], "date")]
    amounts = [c for c in numeric if says(header[c], "amount") or side_of(header[c])]
    amounts = [column for column in amounts if not _is_translated(header[column])]
    amounts = amounts or [column for column in numeric if not says(header[column], "harmless")]
    if len(currencies) != 2 or len(amounts) != 2:
        raise _unclear(table, currencies, "currency")
    sides = [[_side(table, column) for column in pair] for pair in (currencies, amounts)]
    if sides[0] == sides[1][::-1] and all(sides[0]):
        amounts.reverse()
    return [
        Leg(currency, {amount: _side(table, currency) or _side(table, amount)})
        for currency, amount in zip(currencies, amounts, strict=True)
    ]


def _refuse_split_amounts(table: Table, numeric: list[int]) -> None:
    """Its last digits stand beyond the headers, or in the next column, among words."""
    body, headed = table.body, [column for column, header in table.header.items() if header]
    lines = [body.index[body[c] != ""][0] for c in numeric if headed and c > max(headed)]
    for column, after in pairwise(table.header):
        if says(table.header[column], "amount") and after not in numeric:
            is_split = matches(body[column], r"-?\d{1,3}") & matches(body[after], r"\d{3}(\.\d+)?")
            lines += list(body.index[is_split])
    if lines and table.grid.separator == ",":
        raise InputError(
            f"Line {lines[0]} has an amount that is split at its comma. Put it in quotes."
        )


def find_legs(table: Table) -> list[Leg]:
    options = table.options
    table.used.update(
        map(
            table.column_named,
            filter(None, [options.book_column, options.side_column, options.due_column]),
        )
    )
    currencies = _currency_columns(table)
    table.used.update(currencies)
    numeric = table.mostly(is_amount)
    _refuse_split_amounts(table, numeric)
    # A column that is all errors, or nearly, must still be seen.
    broken = table.mostly(lambda cell: cell.startswith("#") or is_amount(cell))
    named = list(dict.fromkeys(map(table.column_named, options.amount_columns)))
    if not currencies or not (named or broken):
        raise NoTableError("No column holds currencies, or none holds amounts. Give both.")
    if len(currencies) > 1:
        legs = _two_legs(table, currencies, named or broken)
    elif named:
        legs = [Leg(currencies[0], {column: _side(table, column) for column in named})]
    else:
        legs = [Leg(currencies[0], _amount_columns(table, broken))]
    if (own := _side(table, currencies[0])) and len(legs) == 1 and -own in legs[0].sides.values():
        raise InputError(
            f"{table.name(currencies[0])} gives one leg's currency, and nothing gives the other's. "
            "Add that column, or give --amount-column to count one leg alone."
        )
    table.used.update(column for leg in legs for column in leg.sides)
    return legs
