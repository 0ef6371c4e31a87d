"""What a rule may look at. It changes none of it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from fxtail.arrays import Floats
from fxtail.quotes.currencies import Pair
from fxtail.quotes.reference import Reference
from fxtail.reading.cells.dates import looks_like_date
from fxtail.reading.cells.numbers import guess_decimal
from fxtail.reading.grid import Grid
from fxtail.reading.positions.applier import counted_amounts, leg_sums
from fxtail.reading.positions.contract import unused_columns
from fxtail.reading.positions.layout import Amount, PositionsLayout
from fxtail.reading.positions.legs import Leg, legs_of, open_table, written_amounts
from fxtail.reading.positions.money import is_amount
from fxtail.reading.positions.options import PositionOptions
from fxtail.reading.positions.rows import RowKinds, sort_rows
from fxtail.reading.positions.vocabulary import is_money, says, side_of
from fxtail.reading.refusals import NoTableError
from fxtail.reading.table import Table, plain


@dataclass(frozen=True)
class PositionClues:
    grid: Grid
    layout: PositionsLayout
    """As far as the earlier rules have built it."""
    options: PositionOptions
    today: date

    @cached_property
    def whole(self) -> Table:
        """Every row under the header."""
        return open_table(self.grid, self.layout.header_line, self.layout.split)

    @cached_property
    def rows(self) -> RowKinds:
        return sort_rows(self.whole, self.layout)

    @cached_property
    def table(self) -> Table:
        """The positions alone, once the amounts are known."""
        if self.layout.amounts and not self.rows.is_position.any():
            raise NoTableError("only_totals")
        return self.rows.positions if self.layout.amounts else self.whole

    @cached_property
    def legs(self) -> list[Leg]:
        return legs_of(self.table, self.layout)

    @cached_property
    def sums(self) -> Floats:
        """The counted amounts so far, as [leg, position]."""
        return leg_sums(self.legs, counted_amounts(self.table, self.layout))

    @property
    def unused(self) -> list[str]:
        return unused_columns(self.whole, self.layout)

    @property
    def wordy(self) -> list[str]:
        """The unused columns and those of products, whose words may say more."""
        return [
            *self.unused,
            *(c for c in self.layout.product_columns if c != self.layout.book_column),
        ]

    @property
    def texts_above(self) -> list[str]:
        """The titles, the sheet's name, and any lines of words above the first position."""
        texts, remarks = [*self.whole.titles, self.grid.sheet], self.rows.remarks
        if not self.layout.header_line:
            texts.extend(remarks[remarks.index < self.table.body.index[0]])
        return texts

    @property
    def headers(self) -> list[str]:
        return list(map(self.whole.header, self.whole.columns))

    def header(self, column: str) -> str:
        return self.whole.header(column) if column in self.whole.headers else ""

    def says(self, column: str, *kinds: str) -> bool:
        """Whether the column's header has a word of those kinds."""
        return says(self.header(column), *kinds)

    def mentions(self, kind: str) -> bool:
        """Whether any title or header has a word of that kind."""
        return any(says(text, kind) for text in (*self.table.titles, *self.headers))

    def headed(self, columns: Iterable[str], *kinds: str) -> list[str]:
        """Those of the columns whose header has a word of those kinds."""
        return [column for column in columns if self.says(column, *kinds)]

    def not_headed(self, columns: Iterable[str], *kinds: str) -> list[str]:
        return [column for column in columns if not self.says(column, *kinds)]

    def flagged(self, *names: str | None) -> list[str]:
        """The columns that the user means by those flags' values. One that is not set gives none."""
        return [self.table.find(name, is_typed=True) for name in names if name]

    def mostly(self, test: Callable[[str], object]) -> list[str]:
        """The unused columns in which at least half of the filled cells pass the test."""
        return [column for column in self.unused if self.table.is_mostly(column, test)]

    @cached_property
    def numeric(self) -> list[str]:
        """The unused columns of numbers."""
        return self.mostly(is_amount)

    @cached_property
    def dated(self) -> list[str]:
        """The unused columns of dates."""
        return self.mostly(looks_like_date)

    def decimal_of(self, column: str) -> str | None:
        """Its decimal mark, or None if it reads the same with either."""
        body, usual = self.whole.body, self.grid.usual_decimal
        others = (body[c] for c in self.whole.columns if c != column and is_money(self.header(c)))
        return self.options.decimal or guess_decimal(body[column], others, usual, are_rates=False)

    def numbers(self, column: str) -> Floats:
        """Its amounts as they are written, with NaN where there is none."""
        return written_amounts(self.table, column, self.decimal_of(column) or ".")

    def is_named_short(self, text: str) -> bool:
        return plain(text) in map(plain, self.options.short)

    @property
    def is_banks_view(self) -> bool:
        """Whether --short names a word such as "debit", as it does for a bank's statement."""
        return any(side_of(word) > 0 for word in self.options.short)

    def side(self, column: str) -> int:
        """1 if its header means held, -1 if owed, and 0 if it does not say."""
        if self.is_named_short(column) or str(self.whole.numbers.get(column)) in self.options.short:
            return -1
        side = side_of(self.header(column))
        return abs(side) if self.is_banks_view else side

    def side_of_amount(self, amount: Amount) -> int:
        """The `side` of the amount's column. Of two legs, the currency's header has the first say."""
        if self.layout.has_two_legs and amount.currency_column:
            return self.side(amount.currency_column) or self.side(amount.column)
        return self.side(amount.column)

    def log_rates(self, codes: list[str]) -> Floats:
        """Roughly, the logarithm of each currency's units per dollar today; NaN if unknown."""
        today = np.array([self.today], dtype="datetime64[D]")
        known = {code: Reference().of(Pair("USD", code), today).rough[0] for code in set(codes)}
        return np.array([known[code] for code in codes])
