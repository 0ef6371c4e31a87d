"""The unused columns of a table of positions that may change the answer, and what is at stake."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fxtail.arrays import Bools
from fxtail.conventions import EXPOSURE
from fxtail.reading.cells.numbers import is_missing
from fxtail.reading.doubts import structure_of, unseen_values
from fxtail.reading.filters import comparable, filtered_columns, passing_rows
from fxtail.reading.notes import Note, note
from fxtail.reading.positions.applier import AppliedPositions
from fxtail.reading.positions.contract import unused_columns
from fxtail.reading.positions.layout import PositionsLayout
from fxtail.reading.positions.legs import written_amounts
from fxtail.reading.positions.money import code_of, is_translated
from fxtail.reading.positions.options import PositionOptions
from fxtail.reading.positions.products import product_in
from fxtail.reading.positions.vocabulary import (
    OF_A_RATE,
    is_money,
    says,
    says_just,
    says_only,
    side_of,
)

_MAY_MEAN_OWED = ("C", "H", "S", "P")


@dataclass(frozen=True)
class PositionDoubt:
    column: str
    reason: Note
    stake: dict[str, float]
    """By currency, the gross amount that may be wrong. Empty if that cannot be said."""


def _gross(entries: pd.DataFrame, rows: Bools) -> dict[str, float]:
    """Return the gross amount of those rows, by currency."""
    return gross_amounts(entries[rows[entries["row"]]])


def gross_amounts(entries: pd.DataFrame) -> dict[str, float]:
    sums = entries.assign(amount=entries["amount"].abs()).groupby("currency")["amount"].sum()
    return {str(code): float(amount) for code, amount in sums.items() if amount}


def _is_explained(applied: AppliedPositions, layout: PositionsLayout, column: str) -> bool:
    """Whether its header or its words show that it has no bearing, whatever its structure."""
    table, header = applied.table, applied.table.header(column)
    if says(header, "label", "party", "remark") and not (is_money(header) or says(header, "paid")):
        return not says(header, "type", "status", "side", "date", "currency", "payment")
    if header and says_only(header, "document", "terms", "payment", "numbered"):
        return says(header, "document", "terms", "numbered")
    if layout.has_two_legs and says(header, "rate"):
        return True
    if layout.rate_columns and says(header, "market", "valuation", "fee", "spot"):
        return True
    if column in layout.product_columns:
        rows = applied.entries.loc[applied.entries["product"] == EXPOSURE, "row"]
        cells = set(table.body[column].iloc[rows]) - {""}
        return len(cells) < 2 or all(product_in(cell) or side_of(cell) for cell in cells)
    if says(header, "status"):
        return all(says_only(cell, "live") for cell in table.distinct(column))
    first = layout.amounts[0]
    is_left = first.paid_columns or says(first.column, "unpaid", "due")
    if is_left and says(header, "paid", "total", "amount") and not says(header, "unpaid"):
        return bool(first.paid_columns) or not says(header, "date")
    is_of_issue = says(header, "past") and not says(header, "paid", "payment")
    if is_of_issue and structure_of(table, column) == "dates":
        return bool(layout.due_columns) and not table.rows_where(column, is_missing).any()
    if is_translated(header) and says(header, "amount", "total", "home", "currency"):
        return not says(header, "paid", "unpaid", "fee")
    return _repeats_the_signs(applied, column)


def _repeats_the_signs(applied: AppliedPositions, column: str) -> bool:
    """Whether its words say held or owed just as the amounts' signs do."""
    table = applied.table
    sides = table.body[column].map({cell: side_of(cell) for cell in table.distinct(column)[:50]})
    signs = np.sign(applied.entries["amount"].to_numpy())
    return bool((sides.to_numpy()[applied.entries["row"]] == signs).all())


def _of_numbers(applied: AppliedPositions, layout: PositionsLayout, column: str) -> PositionDoubt:
    """Return the doubt about a column of numbers. If none exceeds its amount, they may be payments."""
    table, entries, first = applied.table, applied.entries, layout.amounts[0]
    is_of_invoices = any(says(text, "document", "debtor", "creditor") for text in table.columns)
    if says_just(table.header(column), "rate", *OF_A_RATE) and not is_of_invoices:
        return PositionDoubt(column, note("contract_rates", column=column), {})
    if len(layout.amounts) == 1 and not says(table.header(column), "price", "quantity", "harmless"):
        decimal = first.decimal or layout.decimal
        amounts = np.nan_to_num(written_amounts(table, first.column, decimal))
        numbers = np.nan_to_num(written_amounts(table, column, decimal))
        shares = np.divide(numbers, amounts, np.zeros_like(numbers), where=amounts != 0)
        if 0.01 < np.abs(shares).max() <= 1:
            parts = entries.assign(amount=entries["amount"] * shares[entries["row"]])
            return PositionDoubt(column, note("part", column=column), _gross(parts, shares != 0))
    return PositionDoubt(column, note("numbers", column=column), {})


def _doubt(applied: AppliedPositions, layout: PositionsLayout, column: str) -> PositionDoubt | None:
    table, entries = applied.table, applied.entries
    structure, cells = structure_of(table, column), table.body[column]
    values, is_filled = table.distinct(column), ~table.rows_where(column, is_missing)
    if table.is_mostly(column, code_of) and len(values[0]) == 3:
        is_other = cells.map(code_of).to_numpy()[entries["row"]] != entries["currency"].to_numpy()
        reason = note("currencies", column=column, values=values)
        stake = _gross(entries[is_other], is_filled)
        return PositionDoubt(column, reason, stake) if stake else None
    if structure == "numbers":
        return _of_numbers(applied, layout, column)
    if structure == "dates" and is_filled.all():
        return PositionDoubt(column, note("dates", column=column), {})
    if structure == "dates":
        return PositionDoubt(column, note("some_dates", column=column), _gross(entries, is_filled))
    has_kinds = structure == "kinds" or (says(table.header(column), "status") and len(values) > 1)
    if has_kinds or (len(values) == 1 and values[0] in _MAY_MEAN_OWED):
        usual = cells.value_counts().index[0]
        reason = note("kinds", column=column, values=values, example=f"{column}={usual}")
        is_unusual = (cells != usual).to_numpy() if has_kinds else is_filled
        return PositionDoubt(column, reason, _gross(entries, is_unusual))
    return None


def _of_deals(applied: AppliedPositions, layout: PositionsLayout) -> Iterator[PositionDoubt]:
    """Yield the doubts about what the rows are: repeated deals, exotic ones, or trades in goods."""
    table, entries, unused = applied.table, applied.entries, unused_columns(applied.table, layout)
    deals = entries[entries["product"] != EXPOSURE]
    same = deals[deals["reference"] != ""].duplicated(
        ["reference", "product", "currency", "amount", "due"]
    )
    if same.any() and layout.named_by:
        again = deals.loc[same.index[same]]
        reason = note("repeated_deal", column=layout.named_by, numbers=sorted(set(again["line"])))
        yield PositionDoubt(layout.named_by, reason, gross_amounts(again))
    for column in (c for c in unused if says(table.header(c), "remark", "prose") and len(deals)):
        cells = table.body[column].iloc[deals["row"]]
        if (is_exotic := cells.map(lambda cell: says(cell, "exotic", "barrier")).to_numpy()).any():
            reason = note("maybe_exotic", column=column, cell=cells[is_exotic].iloc[0])
            yield PositionDoubt(column, reason, gross_amounts(deals[is_exotic]))
    is_trade = {comparable(word) for word in layout.owed} == {"sell"} and deals.empty
    for column in (c for c in unused if is_trade and says(table.header(c), "product")):
        if table.distinct(column) and not any(map(product_in, table.distinct(column))):
            reason = note(
                "goods_or_money", column=str(layout.side_column), product=column, word="Buy"
            )
            yield PositionDoubt(str(layout.side_column), reason, gross_amounts(entries))
            return


def find_doubts(
    applied: AppliedPositions, layout: PositionsLayout, options: PositionOptions
) -> Iterator[PositionDoubt]:
    """Yield a doubt for each unsettled column that may matter, and for each with new values."""
    table = applied.table
    settled = filtered_columns(table, options.where)
    if options.signed:
        settled += [c for c in table.columns if table.is_mostly(c, side_of) or says(c, "side")]
    # A column of products may sort the exposures too, unless it is known to give their sides.
    products = [
        c for c in layout.product_columns if c not in (layout.book_column, layout.side_column)
    ]
    for column in (*unused_columns(table, layout), *(() if options.layout else products)):
        if column in settled or not table.distinct(column):
            continue
        doubt = _doubt(applied, layout, column)
        if doubt and not _is_explained(applied, layout, column):
            reason = note("new_column", column=column) if options.layout else doubt.reason
            yield replace(doubt, reason=reason)
    yield from _of_deals(applied, layout)
    for column, values in unseen_values(table, layout):
        is_new = passing_rows(table, [f"{column}={value}" for value in values])
        reason = note("new_values", column=column, values=values)
        yield PositionDoubt(column, reason, _gross(applied.entries, is_new))
