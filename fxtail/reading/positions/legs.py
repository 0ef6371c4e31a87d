"""Open a table of positions by its layout, and parse each leg's currencies and amounts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fxtail.arrays import Floats
from fxtail.reading.grid import TYPED, Grid, matches, remembered
from fxtail.reading.positions.layout import Amount, PositionsLayout
from fxtail.reading.positions.money import DASH, WITH_CODE, WITH_SIDE, code_or_letters
from fxtail.reading.refusals import Refusal
from fxtail.reading.table import Table, plain

MARKS = "CR or DR"
"""The header of a column of sides that were attached to amounts."""
_CLEAR_MAJORITY, _CLEAR_WEIGHT = 0.75, 0.9


def _with_attached_words(table: Table, column: str) -> Table:
    for noun, header, patterns in (("side", MARKS, WITH_SIDE), ("currency", "Currency", WITH_CODE)):
        numbers, words = table.body[column], pd.Series("", table.body.index, dtype="str")
        for pattern in patterns:
            parts = numbers.str.extract(f"^{pattern}$")
            numbers, words = (
                parts["number"].str.strip().fillna(numbers),
                parts["word"].fillna(words),
            )
        if (words != "").any():
            table = table.with_column(column, "", numbers)
            table = table.with_column(f"{column} {noun}", header, words)
    return table


@remembered
def open_table(grid: Grid, header_line: int, split: tuple[str, ...]) -> Table:
    """All the rows below the header, totals and remarks too."""
    cells = grid.cells
    above, header = cells[cells.index < header_line], cells[cells.index == header_line]
    names = header.iloc[0].tolist() if len(header) else [""] * cells.shape[1]
    headers = {
        int(column): (name.lstrip(TYPED),) if name else ()
        for column, name in zip(cells.columns, names, strict=True)
    }
    titles = (" ".join(filter(None, row)).replace(TYPED, "") for row in above.to_numpy())
    table = Table.of(grid, headers, cells.iloc[len(above) + len(header) :], titles)
    for name in split:
        table = _with_attached_words(table, table.find(name))
    return table


def written_amounts(table: Table, column: str, decimal: str) -> Floats:
    """NaN where a cell is blank or no number. A dash is zero."""
    return np.where(matches(table.body[column], DASH), 0.0, table.values(column, decimal))


@dataclass(frozen=True)
class Leg:
    """Each row has an amount in one currency: the sum of these columns."""

    currency_column: str | None
    amounts: tuple[Amount, ...]
    codes: NDArray[np.object_]
    """By row; empty where no currency is named."""
    written: dict[str, Floats]
    """By column, the amounts as they stand."""


def legs_of(table: Table, layout: PositionsLayout) -> list[Leg]:
    groups: dict[tuple[str | None, str | None], list[Amount]] = {}
    for amount in layout.amounts:
        groups.setdefault((amount.currency_column, amount.currency), []).append(amount)
    users_names, legs = {plain(name): code for name, code in layout.currencies.items()}, []
    for (column, code), amounts in groups.items():
        codes = np.full(len(table.body), code, dtype=object)
        if column:
            cells = ("", *table.distinct(column))
            known = {c: users_names.get(plain(c)) or code_or_letters(c) or "" for c in cells}
            codes = table.body[column].map(known).to_numpy(dtype=object)
        written = {
            amount.column: written_amounts(table, amount.column, amount.decimal or layout.decimal)
            for amount in amounts
        }
        legs.append(Leg(column, tuple(amounts), codes, written))
    return legs


def owed_sign(values: Floats) -> float:
    """What makes debts negative: they may be written with a minus or without.

    The odd one out is a refund.
    """
    filled = values[np.isfinite(values) & (values != 0)]
    if not len(filled):
        return -1.0
    share, weight = (filled > 0).mean(), filled.clip(min=0).sum() / np.abs(filled).sum()
    sign, share, weight = (-1.0, share, weight) if share > 0.5 else (1.0, 1 - share, 1 - weight)
    if share < _CLEAR_MAJORITY and not (share > 0.5 and weight > _CLEAR_WEIGHT):
        raise Refusal("two_ways_of_owing")
    return sign
