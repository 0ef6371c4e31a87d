"""Follow a layout from a grid to positions, with a ledger of what was left out."""

from copy import deepcopy
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from fxtail.arrays import Bools, Dates, Floats
from fxtail.conventions import EXPOSURE
from fxtail.quotes.currencies import minor_digits
from fxtail.reading.cells.dates import NO_DATE
from fxtail.reading.cells.numbers import is_missing
from fxtail.reading.filters import comparable
from fxtail.reading.grid import TYPED, Grid
from fxtail.reading.notes import FileLedger
from fxtail.reading.positions.control_totals import check_totals
from fxtail.reading.positions.deals import DealTerms, deal_terms, open_products, products_left_out
from fxtail.reading.positions.due_days import due_days
from fxtail.reading.positions.layout import PositionsLayout
from fxtail.reading.positions.legs import Leg, legs_of, map_cells, open_table, written_amounts
from fxtail.reading.positions.money import code_of, unit_in, unit_of_currency
from fxtail.reading.positions.rows import sort_rows
from fxtail.reading.refusals import NoTableError, Refusal
from fxtail.reading.table import Table

_CLEAR_MAJORITY, _CLEAR_WEIGHT = 0.75, 0.9
_UNSEEN = r"(?:\x1b\[[0-9;]*m|[\x00-\x20\x7f])+"  # colour codes, spaces and control characters


@dataclass(frozen=True)
class AppliedPositions:
    table: Table
    """The rows that count."""
    entries: pd.DataFrame
    """As `Positions.entries`, with `row` for each one's position in `table`."""
    ledger: FileLedger
    date_faults: list[Refusal]
    has_totals: bool
    products_left_out: dict[str, int]


def _row_units(table: Table, leg: Leg, layout: PositionsLayout) -> Floats:
    units = np.ones(len(table.body))
    for column in layout.unit_columns:
        if unknown := [cell for cell in table.distinct(column) if not unit_in(cell)]:
            raise Refusal("no_unit", column=column, cell=unknown[0])
        units *= map_cells(table, column, unit_in).to_numpy(dtype=float)
    if leg.currency_column:
        units *= map_cells(table, leg.currency_column, unit_of_currency).to_numpy(dtype=float)
    if layout.minor_units:
        units *= np.array([10.0 ** -minor_digits(code) for code in leg.codes])
    return units


def _less_paid(table: Table, values: Floats, column: str, decimal: str) -> Floats:
    paid = np.abs(written_amounts(table, column, decimal))
    is_odd = (np.isnan(paid) & (table.body[column] != "")) | (paid > np.abs(values) + 0.01)
    if len(odd := table.body[column][is_odd]):
        raise Refusal("overpaid", line=odd.index[0], cell=odd.iloc[0], column=column)
    return np.asarray(values - np.sign(values) * np.nan_to_num(paid))


def owed_sign(values: Floats) -> float:
    """Return the factor that makes these debts negative, whether written with a minus or without.

    The majority decides, and the odd one out is a refund.
    """
    filled = values[np.isfinite(values) & (values != 0)]
    if not len(filled):
        return -1.0
    share, weight = (filled > 0).mean(), filled.clip(min=0).sum() / np.abs(filled).sum()
    sign, share, weight = (-1.0, share, weight) if share > 0.5 else (1.0, 1 - share, 1 - weight)
    if share < _CLEAR_MAJORITY and not (share > 0.5 and weight > _CLEAR_WEIGHT):
        raise Refusal("two_ways_of_owing")
    return sign


def _owed_rows(table: Table, column: str, layout: PositionsLayout) -> Bools:
    owed, held = set(map(comparable, layout.owed)), set(map(comparable, layout.held))
    if (is_new := table.rows_where(column, lambda cell: comparable(cell) not in owed | held)).any():
        cells = table.body[column][is_new]
        raise Refusal("new_side", column=column, word=cells.iloc[0], line=cells.index[0])
    return table.rows_where(column, lambda cell: comparable(cell) in owed)


def leg_sums(legs: list[Leg], counted: dict[str, Floats]) -> Floats:
    """Return the sum of each leg's columns, as [leg, position]."""
    return np.array([np.sum([counted[column] for column in leg.written], axis=0) for leg in legs])


def _side_factors(sums: Floats, is_owed: Bools, has_two_legs: bool) -> list[Floats]:
    """Return, for each leg, the factors that give its rows the signs of their sides."""
    sided = sums[:1] if has_two_legs else sums
    factors = [np.where(is_owed, owed_sign(sided[:, is_owed]), 1.0)] * len(sums)
    if has_two_legs:  # the side is the first leg's, and the second has the other
        first = np.where(sums[0] != 0, np.sign(factors[0] * sums[0]), np.where(is_owed, -1, 1))
        factors[1] = -first * np.sign(sums[1])
    return factors


def counted_amounts(table: Table, layout: PositionsLayout) -> dict[str, Floats]:
    """By column, each position's amount in whole units, and negative if it is owed."""
    legs, counted = legs_of(table, layout), {}
    for leg in legs:
        units = _row_units(table, leg, layout)
        for amount in leg.amounts:
            values = np.nan_to_num(leg.written[amount.column])
            for paid in amount.paid_columns:
                values = _less_paid(table, values, paid, amount.decimal or layout.decimal)
            sign = owed_sign(values) if amount.owed else 1.0
            counted[amount.column] = sign * values * amount.unit * units
    if not layout.side_column:
        return counted
    is_owed = _owed_rows(table, layout.side_column, layout)
    factors = _side_factors(leg_sums(legs, counted), is_owed, layout.has_two_legs)
    by_leg = zip(legs, factors, strict=True)
    return {column: factor * counted[column] for leg, factor in by_leg for column in leg.written}


def _has_ended(terms: DealTerms, due: dict[str, Dates], today: np.datetime64) -> Bools:
    """Whether each position is a deal that has been settled, fixed or has expired."""
    is_past = np.all([days < today for days in due.values()], axis=0) | (terms.fixing <= today)
    return np.asarray(is_past & (terms.product != EXPOSURE))


def _functional_currencies(table: Table, column: str | None) -> "pd.Series[str]":
    if column is None:
        return pd.Series("", table.body.index)
    codes = map_cells(table, column, lambda cell: "" if is_missing(cell) else code_of(cell))
    if len(bad := table.body[column][codes.isna()]):
        raise Refusal("no_functional", line=bad.index[0], cell=bad.iloc[0], column=column)
    return codes


def _references(table: Table, name: str | None) -> "pd.Series[str]":
    columns = table.named(name) if name else []
    return table.body[columns[0]].str.lstrip(TYPED) if columns else pd.Series("", table.body.index)


def _books(table: Table, column: str | None) -> "pd.Series[str]":
    """Return each row's book. Names that look alike, or differ in case, get the first spelling."""
    if column is None:
        return pd.Series("", table.body.index)
    names = table.body[column].str.lstrip(TYPED).str.normalize("NFKC")
    names = names.str.replace(_UNSEEN, " ", regex=True).str.strip()
    return names.groupby(names.str.casefold()).transform("first")


def apply_layout(grid: Grid, layout: PositionsLayout, today: date) -> AppliedPositions:
    """Return the open positions. The layout must name columns as `contract.resolved` does."""
    whole = open_table(grid, layout.header_line, layout.split)
    rows = sort_rows(whole, layout)
    table, ledger = rows.positions, deepcopy(rows.ledger)
    if table.body.empty:
        raise NoTableError("only_totals")
    counted = counted_amounts(table, layout)
    if layout.check_totals and rows.is_total.any():
        ledger.notes += check_totals(whole, layout, rows, counted)
    due, faults = due_days(table, layout)
    legs = legs_of(table, layout)
    sums = leg_sums(legs, counted)
    terms = deal_terms(table, layout, legs, sums)
    due = {column: np.where(np.isnat(days), terms.fixing, days) for column, days in due.items()}
    is_open = ~_has_ended(terms, due, np.datetime64(today)) | layout.keep_matured
    if not is_open.any():
        raise Refusal("all_matured", today=today)
    ledger.leave_rows("matured", table.body.index[~is_open], today=today)
    is_dated = np.asarray(~np.isnat(list(due.values())).any(axis=0))
    products, factors = open_products(table, layout, legs, terms, sums, is_open, is_dated)
    by_row = pd.DataFrame(
        vars(terms)
        | {
            "product": products,
            "fixing": terms.fixing.astype("datetime64[s]"),
            "row": np.cumsum(is_open) - 1,
            "line": table.body.index,
            "reference": _references(table, layout.named_by).to_numpy(),
            "book": _books(table, layout.book_column).to_numpy(),
            "functional": _functional_currencies(table, layout.functional_column).to_numpy(),
        }
    )
    frames = []
    for leg, factor in zip(legs, factors, strict=True):
        for column, written in leg.written.items():
            days = np.where(counted[column] != 0, due[column], NO_DATE).astype("datetime64[s]")
            is_stated = leg.codes != "" if leg.currency_column else ~np.isnan(written)
            frame = by_row.assign(currency=leg.codes, due=days, amount=factor * counted[column])
            frames.append(frame[is_open & is_stated])
    entries = pd.concat(frames, ignore_index=True).astype({"book": "str", "currency": "str"})
    return AppliedPositions(
        table.only(is_open),
        entries,
        ledger,
        faults,
        bool(rows.is_total.any()),
        products_left_out(whole, layout, rows.is_filtered),
    )
