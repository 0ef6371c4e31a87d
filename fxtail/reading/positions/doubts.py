"""Columns that are not used, but show that the rows cannot simply be added up."""

import re

from fxtail.arrays import Floats
from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.cells.labels import Certainty, read_label
from fxtail.reading.cells.words import folded
from fxtail.reading.grid import shown
from fxtail.reading.positions.legs import Leg
from fxtail.reading.positions.signs import is_statement
from fxtail.reading.positions.table import Table, is_amount
from fxtail.reading.positions.vocabulary import is_reversal, period_of, says


def _is_pair(cell: str) -> bool:
    label = read_label(cell, by_land=False)
    return label is not None and label.certainty > Certainty.CODE


def _ask_of_days_and_pairs(table: Table, legs: list[Leg]) -> None:
    for column in table.mostly(looks_like_date):
        header = table.header[column]
        is_snapshot = says(header, "snapshot", "stock") or folded(header).startswith(
            ("as of", "as at")
        )
        if is_snapshot and len(table.distinct(column)) > 1:
            table.questions.append(
                f"The column {table.name(column)} has several days, whose positions would be added "
                f"up. Keep one day; or if that is meant, give --ignore-column {table.argument(column)}."
            )
    for column in table.mostly(_is_pair) if len(legs) == 1 else ():
        table.questions.append(
            f"The column {table.name(column)} names pairs, and a deal has two legs. Give each its "
            f"currency and amount, or --ignore-column {table.argument(column)} to count one alone."
        )


def _ask_of_rows(table: Table, amounts: Floats) -> None:
    for column in table.unused:
        words = table.distinct(column)
        ended = [one for one in words if one.isalpha() and says(one, "ended")]
        if amounts[table.body[column].isin(ended).to_numpy()].any() and not table.options.all_rows:
            table.questions.append(
                f"Some rows are {shown(ended[0])!r}, and may be no exposure any more. Delete them, "
                "or give --all-rows to count them."
            )
        is_reversing = table.body[column].isin(list(filter(is_reversal, words))).to_numpy()
        signs = [set(own[own != 0] > 0) for own in (amounts[is_reversing], amounts[~is_reversing])]
        if len(signs[0] | signs[1]) == 1 and all(signs) and not table.options.signed:
            table.questions.append(
                f"{table.name(column)} has credit notes or refunds with the same sign as the rest. "
                f"Give them the other sign, or --ignore-column {table.argument(column)}."
            )


def _ask_of_headers(table: Table, leg: Leg) -> None:
    options = table.options
    debits = [c for c, side in leg.sides.items() if side > 0 and says(table.header[c], "debit")]
    if debits and is_statement(table) and not options.short:
        table.questions.append(
            "A bank's debits are money paid out, and a ledger's are money held. Give --short with "
            "the header of the column that is owed or paid out."
        )
    for column in leg.sides if not options.amount_columns else ():
        if is_amount(header := table.header[column]) and not re.search(r"^\W?20\d\d$", header):
            table.questions.append(
                f"The amounts are headed {shown(header)}, which may be a position with an unknown "
                "currency. Mend that line, or put a header above it."
            )


def _ask_of_balances(table: Table, leg: Leg) -> None:
    """In a forecast, they stand among the flows."""
    periods = [column for column in leg.sides if period_of(table.header[column])]
    labels = (cell for c in table.header if c not in leg.sides for cell in table.distinct(c))
    if len(periods) > 1 and not table.options.all_rows:
        for cell in (one for one in labels if says(one, "standing") and says(one, "stock")):
            table.questions.append(
                f"{shown(cell)!r} is a balance, which must not be added up over periods. Delete "
                "such rows, or give --all-rows to count them as flows."
            )
            return


def ask_of_the_rest(table: Table, legs: list[Leg], values: dict[int, Floats]) -> None:
    _ask_of_days_and_pairs(table, legs)
    _ask_of_headers(table, legs[0])
    _ask_of_balances(table, legs[0])
    if len(legs[0].sides) == 1:
        _ask_of_rows(table, values[min(legs[0].sides)])
