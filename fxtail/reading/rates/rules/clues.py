"""What a rule may look at. It changes none of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fxtail.arrays import Floats
from fxtail.reading.cells.labels import Label, best_label
from fxtail.reading.cells.numbers import guess_decimal, parse_numbers
from fxtail.reading.filters import filtered_columns
from fxtail.reading.grid import Grid
from fxtail.reading.rates.layout import RatesLayout
from fxtail.reading.rates.opening import OpenedRates, QuoteRows, open_table, quote_rows
from fxtail.reading.rates.options import ReadOptions
from fxtail.reading.refusals import Refusal
from fxtail.reading.table import Table

_ROWS_COMPARED = 500


@dataclass(frozen=True)
class RateClues:
    grid: Grid
    layout: RatesLayout
    """As far as the earlier rules have built it."""
    options: ReadOptions

    @property
    def opened(self) -> OpenedRates:
        return open_table(self.grid, self.layout)

    @cached_property
    def rows(self) -> QuoteRows:
        return quote_rows(self.grid, self.layout)

    @property
    def table(self) -> Table:
        return self.rows.table

    @cached_property
    def numeric(self) -> list[str]:
        """The columns of numbers that are not ignored."""
        return [column for column in self.rows.numeric if column in self._free_columns]

    @cached_property
    def texts(self) -> list[str]:
        """The columns of words: those that are not numbers, dates or times, and are not ignored."""
        return [column for column in self._free_columns if column not in self.rows.numeric]

    @cached_property
    def _free_columns(self) -> list[str]:
        ignored = map(self.table.find, self.layout.ignore)
        taken = [self.opened.date_column, self.layout.time_column, *ignored]
        return [column for column in self.table.columns if column not in taken]

    @property
    def asked_column(self) -> str | None:
        """The value of --column, or None if that has been taken for a kind of row."""
        name, added = self.options.column, self.layout.where[len(self.options.where) :]
        kinds = [f"{column}={name}" for column in filtered_columns(self.table, added)]
        return None if set(kinds) & set(added) else name

    def label(self, column: str) -> Label | None:
        """The currency or pair in its header."""
        return best_label(self.table.headers[column])

    def first_values(self, column: str) -> Floats:
        """The numbers of its first few hundred rows, under whichever mark; NaN where there is none."""
        cells = self.table.body[column].head(_ROWS_COMPARED)
        try:
            values = parse_numbers(cells, guess_decimal(cells, (), ".", are_rates=True) or ".")
        except Refusal:
            values = parse_numbers(cells, ",")
        return np.where(np.isfinite(values), values, np.nan)
