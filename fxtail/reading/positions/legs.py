"""Open a table of positions by its layout, and parse each leg's currencies and amounts."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fxtail.arrays import Floats
from fxtail.reading.grid import TYPED, Grid, matches, remembered
from fxtail.reading.positions.layout import Amount, PositionsLayout
from fxtail.reading.positions.money import DASH, WITH_CODE, WITH_SIDE, code_or_letters, pair_in
from fxtail.reading.table import Table, plain

MARKS = "CR or DR"
"""The header of a column of sides that were attached to amounts."""


def _with_attached_words(table: Table, column: str) -> Table:
    """Return the table with a side or a code in the amounts moved to a column of its own.

    A column of pairs stays, and gives one with the first currency of each.
    """
    if table.is_mostly(column, pair_in):
        firsts = map_cells(table, column, lambda cell: (pair_in(cell) or [""])[0])
        return table.with_column(f"{column} currency", "Currency", firsts)
    for noun, header, patterns in (("side", MARKS, WITH_SIDE), ("currency", "Currency", WITH_CODE)):
        numbers, words = table.body[column], pd.Series("", table.body.index, dtype="str")
        for pattern in patterns:
            parts = numbers.str.extract(f"^{pattern}$")
            numbers = parts["number"].str.strip().fillna(numbers)
            words = parts["word"].fillna(words)
        if (words != "").any():
            table = table.with_column(column, "", numbers)
            table = table.with_column(f"{column} {noun}", header, words)
    return table


def row_text(cells: Iterable[str]) -> str:
    return " ".join(filter(None, cells))


def map_cells(table: Table, column: str, parse: Callable[[str], Any]) -> "pd.Series[Any]":
    """Return each row's parsed cell. Each different text is parsed only once."""
    return table.body[column].map({cell: parse(cell) for cell in ("", *table.distinct(column))})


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
    titles = (row_text(row).replace(TYPED, "") for row in above.to_numpy())
    table = Table.of(grid, headers, cells.iloc[len(above) + len(header) :], titles)
    for name in split:
        table = _with_attached_words(table, table.find(name))
    return table


def written_amounts(table: Table, column: str, decimal: str) -> Floats:
    """Return the column's numbers, with zero for a dash and NaN where there is no number."""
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
    """Return a leg for each currency column, or fixed currency, that the amounts have."""
    groups: dict[tuple[str | None, str | None], list[Amount]] = {}
    for amount in layout.amounts:
        groups.setdefault((amount.currency_column, amount.currency), []).append(amount)
    users_codes = {plain(name): code for name, code in layout.currencies.items()}

    def code_in(cell: str) -> str:
        return users_codes.get(plain(cell)) or code_or_letters(cell) or ""

    legs = []
    for (column, code), amounts in groups.items():
        codes = np.full(len(table.body), code, dtype=object)
        if column:
            codes = map_cells(table, column, code_in).to_numpy(dtype=object)
        written = {
            amount.column: written_amounts(table, amount.column, amount.decimal or layout.decimal)
            for amount in amounts
        }
        legs.append(Leg(column, tuple(amounts), codes, written))
    return legs
