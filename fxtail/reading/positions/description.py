"""A layout of positions in words."""

from collections.abc import Iterator

import pandas as pd

from fxtail.conventions import EXPOSURE
from fxtail.errors import listed
from fxtail.reading.positions.layout import HEADINGS, PositionsLayout
from fxtail.reading.positions.vocabulary import period_in, says
from fxtail.reading.table import Table

_UNIT_NAMES = {1e3: "thousands", 1e6: "millions", 1e9: "billions"}


def _of_amounts(layout: PositionsLayout) -> Iterator[str]:
    terms: dict[str, list[str]] = {}
    for amount in layout.amounts:
        money = amount.currency or f"the currency of {amount.currency_column!r}"
        paid = "".join(f" net of {column!r}" for column in amount.paid_columns)
        sign = "less" if amount.owed else "plus"
        terms.setdefault(money, []).append(f"{sign} {amount.column!r}{paid}")
    for money, words in terms.items():
        yield f"{' '.join(words).removeprefix('plus ')} in {money}"
    for unit in {amount.unit for amount in layout.amounts} - {1}:
        yield f"in {_UNIT_NAMES.get(unit, f'units of {unit:g}')}"
    yield from (f"times {column!r}" for column in layout.unit_columns)
    if layout.minor_units:
        yield "in each currency's smallest unit"
    if layout.amounts_in:
        yield f"as values in {layout.amounts_in}, at the latest rates"


def _of_deals(entries: pd.DataFrame, layout: PositionsLayout) -> Iterator[str]:
    if count := entries.loc[entries["product"] != EXPOSURE, "line"].nunique():
        rates = " or ".join(map(repr, layout.rate_columns))
        yield f"deals on {count:,} of the rows" + (f", with rates in {rates}" if rates else "")


def phrases(
    table: Table, entries: pd.DataFrame, layout: PositionsLayout
) -> tuple[list[str], list[str]]:
    """Return phrases for how the table was read; and the same without what a day's rows change."""
    steady = list(_of_amounts(layout))
    if layout.due_in_headers:
        steady.append("due at the end of each column's period")
    for column in layout.all_due_columns:
        first_cell = table.sample(column)[:1]
        is_period = says(table.header(column), "period") or any(map(period_in, first_cell))
        steady.append(f"due {'at the end of' if is_period else 'on'} {column!r}")
    if layout.book_column:
        steady.append(f"books in {layout.book_column!r}")
    if layout.functional_column:
        steady.append(f"each entity's own currency in {layout.functional_column!r}")
    told = [*steady, *_of_deals(entries, layout)]
    if not (side := layout.side_column):
        return told, steady
    where = "a heading" if side == HEADINGS else repr(side)
    if layout.owed:
        told.append(f"owed where {where} says {listed(list(map(repr, layout.owed)))}")
    if layout.owed or says(table.header(side), "side", "type"):
        steady.append(f"signs from {where}")
    return told, steady
