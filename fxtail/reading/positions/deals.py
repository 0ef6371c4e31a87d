"""The terms of each row's deal, by a layout: its product, its rates and its other currency."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fxtail.arrays import Bools, Dates, Floats
from fxtail.conventions import BOUGHT_OPTION, EXPOSURE, FORWARD, NDF, SOLD_OPTION
from fxtail.reading.cells.dates import NO_DATE
from fxtail.reading.cells.numbers import is_missing
from fxtail.reading.filters import comparable, filtered_columns, passing_rows
from fxtail.reading.grid import TYPED
from fxtail.reading.positions.due_days import days_of_cells
from fxtail.reading.positions.layout import PositionsLayout
from fxtail.reading.positions.legs import Leg, map_cells
from fxtail.reading.positions.money import code_of, pair_in
from fxtail.reading.positions.products import (
    OPTION,
    OTHER,
    option_terms,
    product_in,
    product_of_row,
)
from fxtail.reading.positions.vocabulary import says, says_only
from fxtail.reading.refusals import Refusal
from fxtail.reading.table import Table

Texts = NDArray[np.object_]
_NO_FEATURE = ("0", "1", "no", "none", "false")


@dataclass(frozen=True)
class DealTerms:
    """Each array has a value for each position."""

    product: Texts
    """As far as it is known before an option's terms are read."""
    fixing: Dates
    """The day of an NDF's fixing or of an option's expiry, if that is not its due date."""
    rate: Floats
    quote: Floats
    counter: Texts
    """The other currency of a deal with one leg. Empty if the file does not say."""
    priced: Texts
    """The currency of which the rates price one unit. Empty if the file does not say."""


def _own_words(layout: PositionsLayout) -> dict[str, str]:
    return {comparable(word): meaning for word, meaning in layout.products.items()}


def _products_in(table: Table, layout: PositionsLayout, column: str) -> "pd.Series[str]":
    own, is_prose = _own_words(layout), says(table.header(column), "prose")
    return map_cells(table, column, lambda c: product_in(own.get(comparable(c), c), is_prose) or "")


def named_products(table: Table, layout: PositionsLayout) -> Texts:
    """Return the product that each row's words name, or an empty text."""
    if not layout.product_columns:
        return np.full(len(table.body), "", dtype=object)
    cells = [_products_in(table, layout, column) for column in layout.product_columns]
    codes, combinations = pd.MultiIndex.from_arrays(cells).factorize()
    return np.array([product_of_row(row) or "" for row in combinations], dtype=object).take(codes)


def _product_cell(table: Table, layout: PositionsLayout, row: int) -> tuple[str, str]:
    """Return the column that names the row's option or other product, and its cell."""
    cells = {column: table.body[column].iloc[row] for column in layout.product_columns}
    column = max(cells, key=lambda c: (product_in(cells[c]) in (OPTION, OTHER), bool(cells[c])))
    return column, cells[column].lstrip(TYPED)


def _refusal(code: str, table: Table, layout: PositionsLayout, row: int, **fields: str) -> Refusal:
    """Return a refusal that names the row's product, and the filter that would leave it out."""
    (column, cell), line = _product_cell(table, layout, row), table.body.index[row]
    return Refusal(code, line=line, column=column, cell=cell, filter=f"{column}!={cell}", **fields)


def _is_unknown(table: Table, layout: PositionsLayout) -> Bools:
    """Whether a column that is headed as one of products has a word for no known deal."""
    is_unknown = np.zeros(len(table.body), dtype=bool)
    for column in layout.product_columns:
        if says(table.header(column), "product"):
            is_plain = table.rows_where(column, lambda cell: says_only(cell, "spot", "of_deals"))
            is_unknown |= (_products_in(table, layout, column) == "").to_numpy() & ~is_plain
    return is_unknown


def _rates(table: Table, columns: list[str], decimal: str, is_deal: Bools) -> Floats:
    """Return each deal's first rate among the columns, or NaN. A zero is a blank."""
    rates = np.full(len(table.body), np.nan)
    for column in columns:
        values = table.values(column, decimal)
        is_unread = is_deal & ~(values >= 0) & ~table.rows_where(column, is_missing)
        if len(bad := table.body[column][is_unread]):
            raise Refusal("unread_rate", line=bad.index[0], cell=bad.iloc[0], column=column)
        rates = np.where(np.isnan(rates) & is_deal & (values > 0), values, rates)
    return rates


def _counters(table: Table, column: str, codes: Texts, is_deal: Bools) -> tuple[Texts, Texts]:
    """Return each deal's other currency, and the one that its pair prices."""
    counter, priced = np.full((2, len(codes)), "", dtype=object)
    for row in np.flatnonzero(is_deal & (table.body[column] != "")).tolist():
        cell = table.body[column].iloc[row]
        others = {*(pair := pair_in(cell) or ()), *filter(None, [code_of(cell)])} - {codes[row]}
        if len(others) != 1:
            raise Refusal("other_pair", line=table.body.index[row], cell=cell, code=codes[row])
        counter[row], priced[row] = others.pop(), pair[0] if pair else ""
    return counter, priced


def deal_terms(table: Table, layout: PositionsLayout, legs: list[Leg], sums: Floats) -> DealTerms:
    """Return the terms of each position. `sums` are its amounts, as [leg, position]."""
    named, count = named_products(table, layout), len(table.body)
    has_both = (sums != 0).all(axis=0) & layout.has_two_legs
    is_marked = passing_rows(table, layout.deals) & bool(layout.deals) & (named != EXPOSURE)
    product = np.where(np.isin(named, ("", EXPOSURE)), EXPOSURE, named).astype(object)
    is_unnamed = (product == EXPOSURE) & (has_both | is_marked)
    product[is_unnamed] = FORWARD
    product[is_unnamed & _is_unknown(table, layout)] = OTHER
    fixing = np.full(count, NO_DATE)
    for column in filter(None, (layout.fixing_column, layout.expiry_column)):
        days = days_of_cells(table, column, layout)
        fixing = np.where(np.isnat(fixing) & (product != EXPOSURE), days, fixing)
        if column == layout.fixing_column:
            product[(product == FORWARD) & ~np.isnat(days)] = NDF
    is_deal = product != EXPOSURE
    counter, priced = np.full((2, count), "", dtype=object)
    if layout.counter_column:
        codes = np.where(sums[0] != 0, legs[0].codes, legs[-1].codes)
        counter, priced = _counters(table, layout.counter_column, codes, is_deal)
    rate = _rates(table, list(layout.rate_columns), layout.decimal, is_deal)
    quote = _rates(table, list(filter(None, [layout.quote_column])), layout.decimal, is_deal)
    return DealTerms(product, fixing, rate, quote, counter, priced)


def _option_words(table: Table, layout: PositionsLayout, row: int) -> tuple[list[str], bool]:
    """Return the row's words, and whether the layout has a meaning of its own for any."""
    own = _own_words(layout)
    columns = [*layout.product_columns, *filter(None, [layout.side_column])]
    cells = [table.body[column].iloc[row] for column in columns]
    return [own.get(comparable(c), c) for c in cells], any(comparable(c) in own for c in cells)


def _option(
    table: Table, layout: PositionsLayout, legs: list[Leg], terms: DealTerms, sums: Floats, row: int
) -> tuple[str, Floats]:
    """Return an option's product, and for each leg the sign of what its exercise would bring."""
    cells, is_own = _option_words(table, layout, row)
    option, signs = option_terms(cells), np.sign(sums[:, row])
    has_both, first = layout.has_two_legs and signs.all(), int(np.argmax(signs != 0))
    has_sides = has_both and not layout.side_column
    on = option.currency or (terms.priced[row] if not is_own else "") or legs[first].codes[row]
    lacks = {
        "whether it is a call or a put": not (option.right or has_sides),
        "whether it was bought or sold": not option.side,
        "its strike": not has_both and np.isnan(terms.rate[row]),
        'which currency the call or put is on, as "USD put" does': not has_sides
        and on != legs[first].codes[row]
        and not option.currency,
    }
    if lacking := [words for words, is_lacking in lacks.items() if is_lacking]:
        raise _refusal("option", table, layout, row, lacking=", nor ".join(lacking))
    if not has_sides:
        sign = option.right * option.side * (1 if on == legs[first].codes[row] else -1)
        signs = np.where(has_both & (np.arange(len(legs)) != first), -sign, sign)
    return BOUGHT_OPTION if option.side > 0 else SOLD_OPTION, signs


def open_products(
    table: Table,
    layout: PositionsLayout,
    legs: list[Leg],
    terms: DealTerms,
    sums: Floats,
    is_open: Bools,
    is_dated: Bools,
) -> tuple[Texts, Floats]:
    """Return each position's product, and factors [leg, position] that give options their signs.

    An open deal that cannot be valued is refused by name.
    """
    product, factors = terms.product.copy(), np.ones_like(sums)
    for row in np.flatnonzero(is_open & (product == OTHER))[:1]:
        raise _refusal("other_product", table, layout, int(row))
    for column in layout.exotic_columns:
        is_plain = table.rows_where(column, lambda c: is_missing(c) or comparable(c) in _NO_FEATURE)
        if len(cells := table.body[column][is_open & (product != EXPOSURE) & ~is_plain]):
            raise Refusal("exotic_term", line=cells.index[0], cell=cells.iloc[0], column=column)
    lacks_rate = (terms.counter != "") & np.isnan(terms.rate) & ((sums != 0).sum(axis=0) == 1)
    for row in np.flatnonzero(is_open & lacks_rate & (product != OPTION))[:1]:
        raise Refusal("no_contract_rate", line=table.body.index[row], code=terms.counter[row])
    for row in np.flatnonzero(is_open & (product == OPTION)).tolist():
        product[row], signs = _option(table, layout, legs, terms, sums, row)
        factors[:, row] = signs * np.sign(sums[:, row])
        if not is_dated[row]:
            raise _refusal("option", table, layout, row, lacking="the day on which it expires")
    return product, factors


def other_products(table: Table, layout: PositionsLayout) -> list[str]:
    """Return the name on each row that is an option, or a deal of no known kind."""
    if not layout.product_columns or table.body.empty:
        return []
    is_unknown = _is_unknown(table, layout) & bool(layout.deals) & passing_rows(table, layout.deals)
    rows = np.flatnonzero(np.isin(named_products(table, layout), (OPTION, OTHER)) | is_unknown)
    return [_product_cell(table, layout, row)[1] for row in rows.tolist()]


def products_left_out(table: Table, layout: PositionsLayout, is_filtered: Bools) -> dict[str, int]:
    """Count the rows of each option or other product that only a filter on products leaves out."""
    pairs = zip(layout.where, filtered_columns(table, layout.where), strict=True)
    naming = (*layout.product_columns, *layout.exotic_columns)
    others = [text for text, column in pairs if column not in naming]
    is_left = is_filtered & passing_rows(table, others) & ~passing_rows(table, layout.where)
    names = Counter[str]()
    for column in layout.exotic_columns:
        is_exotic = is_left & (table.body[column] != "").to_numpy()
        names[f"deals with {column}"], is_left = int(is_exotic.sum()), is_left & ~is_exotic
    return dict(names + Counter(other_products(table.only(is_left), layout)))
